"""Opening a screen dump, alone, compressed or on a disc, and guessing its colours."""

import gzip
import zipfile
from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.runs.dumps import guess_scene, load_dump

pytestmark = pytest.mark.usefixtures("folder")

# In MODE 2 a byte holds two pixels. These bytes give the colours 1, 2 and 4, as `landuse` uses.
LAND_USE_SCREEN = bytes([0x03, 0x0C, 0x30, 0x00]) * 5120


def disc_with_a_screen():
    """Return a DFS disc whose only file is $.SCREEN, from sector 2."""
    names = (b"TITLE   " + b"SCREEN $").ljust(256, b"\0")
    addresses = bytes([0, 0, 0, 0, 0, 8, 0x03, 0x20, 0x00, 0x30, 0x00, 0x30, 0x00, 0x50, 0, 2])
    return names + addresses.ljust(256, b"\0") + LAND_USE_SCREEN


def load(name, content, file_on_disc=None, colours="default", **more):
    Path(name).write_bytes(content)
    return load_dump(Path(name), file_on_disc, colours, **more)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("screen.bin", LAND_USE_SCREEN),
        ("screen.bin.GZ", gzip.compress(LAND_USE_SCREEN)),
        ("disc.ssd", disc_with_a_screen()),
        ("disc.img", disc_with_a_screen()),
    ],
    ids=["plain", "gzip", "a disc by its name", "a disc by its size"],
)
def test_a_dump_is_found_in_its_file(name, content):
    frame = load(name, content)
    assert (frame.memory, frame.mode, frame.legend) == (LAND_USE_SCREEN, 2, ())
    assert frame.pixels[:4, 0].tolist() == [1, 2, 4, 0]


def test_a_disc_in_a_zip_file_is_opened_and_its_file_picked_by_name():
    with zipfile.ZipFile("disc.zip", "w") as archive:
        archive.writestr("disc.ssd", disc_with_a_screen())
    assert load_dump(Path("disc.zip"), "SCREEN", "default").memory == LAND_USE_SCREEN
    with pytest.raises(bbcmode.Error, match="OTHER"):
        load_dump(Path("disc.zip"), "OTHER", "default")


def test_a_file_name_is_refused_for_a_plain_dump():
    with pytest.raises(bbcmode.Error, match=r"screen\.bin"):
        load("screen.bin", LAND_USE_SCREEN, "SCREEN")


@pytest.mark.parametrize(
    ("name", "size", "words"), [("a.bin", 20_481, "20,481"), ("a.SSD", 20_480, "screen|disc")]
)
def test_a_file_that_is_neither_a_dump_nor_a_disc_with_one_is_refused(name, size, words):
    with pytest.raises(bbcmode.Error, match=words):
        load(name, bytes(size))


def test_a_dump_that_is_a_little_short_is_padded_with_a_notice(capsys):
    assert load("a.bin", b"\x03" * 20_477).memory == b"\x03" * 20_477 + bytes(3)
    assert "3 bytes" in capsys.readouterr().err


@pytest.mark.parametrize("colours", ["auto", "default"])
def test_another_mode_keeps_the_machines_colours(colours):
    frame = load("a.bin", LAND_USE_SCREEN[:10_240], colours=colours, mode=5)
    assert (frame.mode, frame.legend) == (5, ())


def test_a_scenes_colours_are_refused_in_another_mode():
    with pytest.raises(bbcmode.Error, match="london"):
        load("a.bin", LAND_USE_SCREEN, colours="london", mode=1)


@pytest.mark.parametrize(
    ("content", "colours", "key", "is_announced"),
    [
        (LAND_USE_SCREEN, "auto", "residential", True),
        (LAND_USE_SCREEN, "london", "terraced", False),
        (bytes(20_480), "auto", None, False),
    ],
    ids=["guessed", "named", "no guess"],
)
def test_a_scenes_colours_may_be_named_or_guessed(capsys, content, colours, key, is_announced):
    keys = [item.key for item in load("a.bin", content, colours=colours).legend]
    assert key in keys if key else keys == []
    assert bool(capsys.readouterr().err) == is_announced


@pytest.mark.parametrize(
    ("colours", "scene"),
    [
        ([9, 10, 11], "london"),
        ([0, 3, 7, 8, 9, 12], "london"),
        ([3, 9, 10], None),  # Only two of London's five output colours.
        ([9, 10, 11, 13], None),  # London has no colour 13.
        ([0, 1, 2], "landuse"),
        ([1, 2], None),
    ],
)
def test_a_scene_is_guessed_from_most_of_its_colours_and_no_others(colours, scene):
    assert guess_scene(np.array([colours], np.uint8)) == scene
