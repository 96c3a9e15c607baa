"""Saving a screen that belongs to no run."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.drawing.frame import screen_frame
from bbcmode.runs import formats

# The first byte is the top left pair of pixels: red, then green.
MEMORY = bytes([0b0000_0110]) + bytes(20_479)


def test_a_screen_is_saved_as_its_memory_its_pixels_or_its_picture(folder):
    for name in "a.bin", "a.npy", "a.PNG":
        formats.save_screen(Path(name), screen_frame(MEMORY))
    assert Path("a.bin").read_bytes() == MEMORY
    assert np.load("a.npy")[0, :3].tolist() == [1, 2, 0]
    with Image.open("a.PNG") as picture:
        assert "bbcmode" not in picture.info
        colours = np.asarray(picture.convert("RGB"))[0, :12:4]
    assert colours.tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 0]]


def test_another_ending_is_refused(folder):
    with pytest.raises(bbcmode.Error, match=r"a\.csv"):
        formats.save_screen(Path("a.csv"), screen_frame(MEMORY))
