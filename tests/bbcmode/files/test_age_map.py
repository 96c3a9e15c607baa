"""The age map's PNG format, and age maps given as screen dumps."""

import base64
import io
import json
import zlib

import numpy as np
import pytest
from PIL import Image

from bbcmode.files import age_map
from bbcmode.files.picture import encode_png
from bbcmode_engine.city.age_map import AgeGrid, AgeMap
from tests.bbcmode.files.inputs import has_note, make_source, picture_bytes, refused

SCREEN = np.zeros((256, 160), np.uint8)
SCREEN[1, 2], SCREEN[255, 159] = 1, 7
DETAIL = AgeGrid(np.array([[0, 1, 2], [5, 6, 7]], np.uint8), -150.0, 40.0, 100.0, 50.0)
PNG = age_map.encode(AgeMap(SCREEN, DETAIL, 20.0, (530_000.0, 180_000.0), "EPSG:27700", "A survey"))


def packed(content):
    return base64.b64encode(zlib.compress(content)).decode()


def with_stored(**changes):
    """The map, with some of its stored values replaced."""
    image = Image.open(io.BytesIO(PNG))
    stored = json.loads(image.info["bbcmode-map"])
    for key, value in changes.items():
        (stored if key in stored else stored["detail"])[key] = value
    return make_source(encode_png(image, {"bbcmode-map": json.dumps(stored)}), "city.png")


def test_everything_in_a_map_survives_saving():
    found = age_map.decode(make_source(PNG))
    grid = found.detail
    assert np.array_equal(found.screen, SCREEN)
    assert np.array_equal(grid.classes, DETAIL.classes)
    assert (grid.west, grid.north, grid.cell_width, grid.cell_height) == (-150, 40, 100, 50)
    assert (found.units_per_km, found.centre) == (20, (530_000, 180_000))
    assert (found.crs, found.credit) == ("EPSG:27700", "A survey")
    assert age_map.decoding_notes(make_source(PNG)) == []


def test_a_map_need_not_be_placed():
    found = age_map.decode(with_stored(centre=None, crs=None))
    assert (found.centre, found.crs) == (None, None)


def test_the_picture_is_the_screen_with_pixels_four_wide_and_two_high():
    expected = np.zeros((512, 640, 3), np.uint8)
    expected[2:4, 8:12], expected[510:, 636:] = (255, 0, 0), (255, 255, 255)
    assert np.array_equal(Image.open(io.BytesIO(PNG)).convert("RGB"), expected)


@pytest.mark.parametrize(
    ("key", "allowed", "beyond"),
    [
        ("units_per_km", 0.01, 0.0099),
        ("units_per_km", 1e6, 1.01e6),
        ("cell_width", 1e-3, 0.99e-3),
        ("cell_height", 1e6, 1.01e6),
        ("west", -1e8, -1.01e8),
        ("north", 1e8, 1.01e8),
        ("centre", [1e9, -1e9], [1.01e9, 0]),
        ("centre", [-1e9, 1e9], [0, -1.01e9]),
        ("shape", [1, 6], [0, 6]),
        ("shape", [6, 1], [3, 3]),
        ("classes", packed(b"\7" * 6), packed(b"\10" * 6)),
        ("classes", packed(bytes(6)), "AAAA"),
        ("west", 0, "far"),
    ],
)
def test_a_stored_value_beyond_its_range_is_damage(key, allowed, beyond):
    assert age_map.decode(with_stored(**{key: allowed})).credit == "A survey"
    with refused("city.png", "damaged"):
        age_map.decode(with_stored(**{key: beyond}))


def test_the_detailed_grid_has_at_most_4096_cells_a_side():
    widest = with_stored(shape=[1, 4096], classes=packed(bytes(4096)))
    assert age_map.decode(widest).detail.classes.shape == (1, 4096)
    with refused("4097"):
        age_map.decode(with_stored(shape=[1, 4097], classes=packed(bytes(4097))))


def test_a_newer_version_is_refused():
    with refused("version 2"):
        age_map.decode(with_stored(version=2))


def test_an_edited_picture_must_be_made_into_a_map_again():
    image = Image.open(io.BytesIO(PNG))
    image.putpixel((300, 300), 1)
    edited = encode_png(image, {"bbcmode-map": image.info["bbcmode-map"]})
    with refused("edited", "bbcmode map city.png"):
        age_map.decode(make_source(edited, "city.png"))


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.png", picture_bytes(SCREEN)), ("a.CSV", b"x,y"), ("a.gpkg", bytes(20_480))],
    ids=["picture", "table", "layer"],
)
def test_other_data_is_refused_with_the_command_that_makes_a_map(name, content):
    with refused(f"bbcmode map {name}"):
        age_map.decode(make_source(content, name))


def test_a_screen_dump_is_a_map():
    # In MODE 2 the left pixel has bits 7, 5, 3 and 1 of a byte, and the right pixel the rest.
    source = make_source(bytes([0b00101011]) + bytes(20_478))
    assert age_map.decode(source).screen[0, :3].tolist() == [7, 1, 0]
    assert has_note(age_map.decoding_notes(source), "1 byte")


def test_a_dump_of_a_finished_city_is_refused():
    with refused("2 pixels"):
        age_map.decode(make_source(bytes([0b11000000]) + bytes(20_479)))
