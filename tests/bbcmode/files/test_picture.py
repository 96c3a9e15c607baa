"""Opening pictures, converting their colours, and writing PNGs."""

import io
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from bbcmode.core.errors import OptionError
from bbcmode.files import picture
from tests.bbcmode.files.inputs import make_source, picture_bytes, refused

GREYS = np.array([[0, 50, 100], [150, 200, 250]], np.uint8)


@pytest.mark.parametrize("file_format", ["PNG", "GIF", "JPEG", "TIFF", "BMP", "WEBP", "PPM"])
def test_each_format_is_recognised_and_opened(file_format):
    content = picture_bytes(GREYS, file_format)
    assert picture.is_picture(content)
    assert picture.open_picture(make_source(content)).size == (3, 2)


@pytest.mark.parametrize("text", [b"", b"BMI,age\n20,30\n", b"P1 P2\n1 2\n", b"RIFF0000WAVE"])
def test_text_that_starts_like_a_picture_is_not_one(text):
    assert not picture.is_picture(text)
    with refused("a.png"):
        picture.open_picture(make_source(text, "a.png"))


def test_a_picture_that_is_cut_short_is_refused():
    noise = np.random.default_rng(0).integers(256, size=(40, 40))
    with refused("a.png", "truncated"):
        picture.open_picture(make_source(picture_bytes(noise)[:500], "a.png"))


def test_the_size_limit_is_inclusive_and_pillows_own_is_restored(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 1)
    source = make_source(picture_bytes(GREYS))
    assert picture.open_picture(source, 6).size == (3, 2)
    with refused("3 × 2", "5"):
        picture.open_picture(source, 5)
    assert Image.MAX_IMAGE_PIXELS == 1


def test_over_100_million_pixels_are_refused_from_the_header_alone():
    content = picture_bytes(GREYS)
    header = b"IHDR" + struct.pack(">II", 10_001, 10_000) + content[24:29]
    content = content[:12] + header + zlib.crc32(header).to_bytes(4) + content[33:]
    with refused("10,001 × 10,000", "100,000,000"):
        picture.open_picture(make_source(content))


@pytest.mark.parametrize(
    ("count", "wanted", "index"), [(1, None, 0), (1, 1, 0), (3, 1, 0), (3, 3, 2)]
)
def test_bands_are_numbered_from_one(count, wanted, index):
    assert picture.select_band(Path("a"), count, "band", wanted) == index


@pytest.mark.parametrize(("count", "wanted"), [(2, None), (1, 2), (3, 4)])
def test_a_band_that_is_absent_or_not_chosen_is_refused(count, wanted):
    with refused(f"{count} band", "--band", kind=OptionError):
        picture.select_band(Path("a"), count, "band", wanted)


@pytest.mark.parametrize("file_format", ["TIFF", "GIF"])
@pytest.mark.parametrize("page", [1, 2, 3])
def test_the_chosen_page_is_read(file_format, page):
    first, *rest = (Image.new("L", (2, 2), 50 * number) for number in (1, 2, 3))
    source = make_source(picture_bytes(first, file_format, save_all=True, append_images=rest))
    assert picture.to_rgba(picture.open_picture(source, page=page))[0, 0, 0] == 50 * page


def test_a_cameras_preview_is_not_a_page():
    first, preview = Image.new("RGB", (8, 8)), Image.new("RGB", (4, 4))
    source = make_source(picture_bytes(first, "MPO", save_all=True, append_images=[preview]))
    assert picture.open_picture(source).size == (8, 8)


def test_a_photograph_is_turned_as_its_camera_says():
    exif = Image.Exif()
    exif[0x0112] = 6  # Orientation: turn a quarter clockwise to view.
    opened = picture.open_picture(make_source(picture_bytes(GREYS, exif=exif)))
    assert picture.to_rgba(opened)[..., 0].tolist() == [[150, 0], [200, 50], [250, 100]]


def test_sixteen_bit_greys_are_scaled_and_keep_their_transparency():
    deep = Image.fromarray(np.array([[0, 250, 400, 1000]], np.uint16))
    deep.info["transparency"] = 400
    assert picture.to_rgba(deep)[0].tolist() == [
        [0, 0, 0, 255],
        [64, 64, 64, 255],
        [102, 102, 102, 0],
        [255, 255, 255, 255],
    ]


def test_negative_and_undefined_greys_are_black():
    deep = Image.fromarray(np.array([[-1, np.nan, 0.1, 0.5]], np.float32))
    assert picture.to_rgba(deep)[0, :, 0].tolist() == [0, 0, 51, 255]


@pytest.mark.parametrize(
    ("colour", "number"),
    [
        ((127, 127, 127, 255), 0),
        ((128, 0, 0, 255), 1),
        ((0, 128, 0, 128), 2),
        ((255, 255, 0, 255), 3),
        ((0, 0, 128, 255), 4),
        ((255, 255, 255, 255), 7),
        ((255, 255, 255, 127), 0),
    ],
)
def test_a_colour_becomes_the_nearest_of_the_machines_eight(colour, number):
    assert picture.primary_colours(np.array([[colour]], np.uint8)).tolist() == [[number]]


@pytest.mark.parametrize("repeats", [1, 700])
def test_a_png_keeps_its_pixels_and_text(repeats):
    pixels = GREYS.repeat(repeats, 0).repeat(repeats // 2 + 1, 1)
    content = picture.encode_png(Image.fromarray(pixels).convert("P"), {"a": "1", "b": "Łódź"})
    with Image.open(io.BytesIO(content)) as saved:
        assert np.array_equal(saved.convert("L"), pixels)
        assert saved.text == {"a": "1", "b": "Łódź"}


def test_a_large_repeating_pattern_is_compressed_as_well_as_pillow_would():
    tile = np.random.default_rng(0).integers(8, size=(1, 32), dtype=np.uint8)
    pattern = Image.fromarray(np.tile(tile, (1024, 32))).convert("P")
    assert len(picture.encode_png(pattern, {})) <= 1.1 * len(picture_bytes(pattern))
