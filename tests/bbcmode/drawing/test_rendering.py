"""Turning a frame into the picture that is saved."""

import itertools

import numpy as np

import bbcmode_palettes as palettes
from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.drawing.legend import Entry
from bbcmode.drawing.rendering import indexed_image, render, unannotated_pixels

BBC = palettes.load_built_in("bbc")
LEGEND = tuple(Entry(n, f"k{n}", "Use", n) for n in range(1, 6))
CELLS = np.arange(20, dtype=np.uint8).reshape(4, 5) % 6


def test_an_indexed_image_keeps_its_values_and_colours():
    picture = indexed_image(np.array([[1, 0]], np.uint8), [(1, 2, 3), (4, 5, 6)])
    assert np.asarray(picture).tolist() == [[1, 0]]
    assert np.asarray(picture.convert("RGB")).tolist() == [[[4, 5, 6], [1, 2, 3]]]


def test_only_a_modern_picture_gets_a_legend():
    assert render(screen_frame(bytes(20_480), LEGEND), BBC).size == (640, 512)
    modern = np.asarray(render(Frame(pixels=CELLS, legend=LEGEND, size=(100, 80)), BBC))
    assert np.array_equal(modern[:80], CELLS.repeat(20, 0).repeat(20, 1))
    assert {1, 2, 3, 4, 5} <= set(modern[80:].ravel())


def test_a_given_size_overrides_the_frames_and_skips_smoothing():
    frame = Frame(pixels=CELLS, supersampled=lambda: np.zeros((8, 10), np.uint8))
    assert np.array_equal(render(frame, BBC, size=(5, 4)), CELLS)


def test_scanlines_cover_the_picture_and_not_its_legend():
    frame = Frame(pixels=np.ones((4, 5), np.uint8), legend=LEGEND, size=(100, 80))
    plain = np.asarray(render(frame, BBC).convert("RGB"))
    on_crt = np.asarray(render(frame, BBC, True))
    assert np.array_equal(on_crt[80:], plain[80:])
    assert on_crt[1:80:2, 50].tolist() == [[163, 0, 0]] * 40


def test_smoothing_gives_every_block_of_four_its_mean_colour():
    blocks = np.array(list(itertools.product(range(6), repeat=4)), np.uint8)
    fine = np.ascontiguousarray(blocks.reshape(36, 36, 2, 2).transpose(0, 2, 1, 3)).reshape(72, 72)
    frame = Frame(pixels=CELLS, legend=LEGEND, supersampled=lambda: fine)
    colours = frame.colours(BBC)
    values = unannotated_pixels(frame, colours).ravel()
    assert np.array_equal(np.array(colours)[values], np.array(BBC.physical)[blocks].sum(1) // 4)
    is_pure = (blocks == blocks[:, :1]).all(axis=1)
    assert values[is_pure].tolist() == [0, 1, 2, 3, 4, 5]
    assert values[~is_pure].min() > 15
