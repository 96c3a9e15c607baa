"""Recovering a frame's classes from the colours of its picture."""

import numpy as np
from PIL import Image

import bbcmode_palettes as palettes
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry
from bbcmode.runs.frame_recovery import recover_frame

BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)
# The classes 3 and 1 are both red.
LEGEND = Entry(3, "new", "New", 1), Entry(1, "old", "Old", 1), Entry(2, "sea", "Sea", 4)


def classes_in(picture):
    template = Frame(pixels=np.zeros((4, 5), np.uint8), legend=LEGEND, size=(5, 4))
    return recover_frame(picture, template, palettes.load_built_in("bbc")).pixels[0].tolist()


def paletted(row, colours):
    picture = Image.fromarray(np.array([row] * 4, np.uint8))
    picture.putpalette(np.ravel(colours).tolist())
    return picture


def test_each_pixel_takes_the_first_class_of_the_nearest_colour():
    row = [RED, BLUE, (130, 0, 120), (120, 0, 130), (200, 90, 0)]
    assert classes_in(Image.fromarray(np.array([row] * 4, np.uint8))) == [3, 2, 3, 2, 3]


def test_classes_that_look_alike_stay_apart_if_the_pictures_palette_is_intact():
    assert classes_in(paletted([1, 2, 3, 1, 3], [BLACK, RED, BLUE, RED])) == [1, 2, 3, 1, 3]


def test_a_renumbered_palette_is_read_by_its_colours():
    assert classes_in(paletted([0, 1, 2, 1, 0], [BLUE, BLUE, RED])) == [2, 2, 3, 2, 2]
