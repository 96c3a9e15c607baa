"""The monitor effect: scanlines, a soft beam and a glow."""

import numpy as np
import pytest

from bbcmode.drawing import crt

COLOURS = [(0, 0, 0), (100, 50, 0), (200, 200, 200)]


def red_channel(values, *arguments):
    return crt.apply_crt_effect(values, COLOURS, *arguments)[..., 0].astype(int)


def flat_rows(height, *arguments):
    return red_channel(np.ones((height, 8), np.uint8), *arguments)[:, 4]


@pytest.mark.parametrize("pitch", [2, 3, 4, 10])
def test_256_scanlines_keep_the_mean_brightness(pitch):
    rows = flat_rows(256 * pitch)
    assert np.flatnonzero(rows == 64).tolist() == list(range(pitch - 1, 256 * pitch, pitch))
    assert rows.min() == 64
    assert rows.mean() == pytest.approx(99.5, abs=0.6)


def test_a_scanline_is_a_half_sine_wave():
    shape = np.sin(np.pi * np.arange(1, 11) / 10)
    assert flat_rows(10, 1) == pytest.approx(64 + 36 * shape / shape.mean(), abs=1.2)


@pytest.mark.parametrize(("height", "pitch"), [(100, 2), (700, 3), (1900, 7)])
def test_thin_scanlines_are_a_whole_number_of_rows(height, pitch):
    rows = flat_rows(height)
    assert set(np.diff(np.flatnonzero(rows == 64))) == {pitch}


def test_thick_scanlines_keep_their_exact_spacing():
    rows = flat_rows(84, 10)
    assert np.flatnonzero(rows == 64).tolist() == [41, 83]


def test_scanlines_move_with_the_view():
    assert flat_rows(40, 4, 7.3).tolist() == np.roll(flat_rows(40, 4), -3).tolist()


def test_the_levels_are_those_that_a_picture_uses():
    assert crt.scanline_levels(512) == pytest.approx([0.64, 1.36])


def test_an_overdriven_colour_whitens_by_two_fifths_of_its_excess():
    found = crt.colours_at_levels([(200, 100, 0)], np.array([0.5, 1.5]))
    assert found.tolist() == [[[100, 50, 0, 0]], [[255, 168, 18, 0]]]


@pytest.mark.parametrize(("width", "weights"), [(640, [0, 4, 8, 4, 0]), (1280, [1, 4, 6, 4, 1])])
def test_the_beam_blurs_along_a_row_by_binomial_weights(width, weights):
    values = np.zeros((4, width), np.uint8)
    values[:, 101] = 2  # The glow samples every second or fifth column, and misses this one.
    gap = red_channel(values, 2)[1]
    assert gap[99:104].tolist() == [128 * weight // 16 for weight in weights]
    assert gap.sum() == 128


def test_a_bright_area_glows_for_two_pixels_at_three_tenths_of_its_brightness():
    values = np.zeros((20, 20), np.uint8)
    values[:10] = 2
    assert red_channel(values, 10)[10:14, 10].tolist() == [24, 12, 0, 0]


def test_the_glow_widens_with_the_picture():
    values = np.zeros((20, 480), np.uint8)
    values[:10] = 2
    assert red_channel(values, 10)[10:15, 10].tolist() == [24, 24, 12, 12, 0]
