"""Fitting a figure to the screen, and its dimension and area."""

import math

import numpy as np
import pytest

from bbcmode_engine.figures.drawing import (
    Drawing,
    enclosed_area,
    fit_to_screen,
    similarity_dimension,
)


@pytest.mark.parametrize(
    ("diagonal", "expected_scale"),
    [(10 + 1j, 0.94 * 128), (10 + 10j, 0.94 * 102.4), (1e-6j, 0.94 * 1024e6), (0j, 1)],
)
def test_a_figure_is_centred_and_fills_94_percent_of_the_screen(diagonal, expected_scale):
    middle = 3 - 7j
    scale, shift = fit_to_screen(middle + np.array([0.5, -0.5, 0.25]) * diagonal)
    assert scale == pytest.approx(expected_scale)
    assert scale * middle + shift == pytest.approx(640 + 512j)


def test_fitting_scales_widths_and_rounds_points_to_six_places():
    parts, inks = np.array([[0, 1], [1, 7]], complex), np.array([0, 1], np.uint8)
    fitted = Drawing(parts, inks, np.array([0.7, 0])).fitted_to_screen()
    # The figure spans 1203.2 units from x = 38.4, and a seventh of that is 171.8857142...
    assert fitted.parts.tolist() == [
        [38.4 + 512j, 210.285714 + 512j],
        [210.285714 + 512j, 1241.6 + 512j],
    ]
    assert fitted.widths == pytest.approx([120.32, 0])
    assert fitted.inks.tolist() == [0, 1]


def test_hairlines_have_the_first_ink_and_no_width():
    drawing = Drawing.from_hairlines(np.ones((3, 2), complex))
    assert drawing.inks.tolist() == drawing.widths.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("ratios", "dimension"),
    [
        ([1 / 3] * 2, math.log(2, 3)),
        ([1 / 2] * 3, math.log2(3)),
        ([1 / 2, 1 / 4], math.log2((1 + 5**0.5) / 2)),
        ([0.6, 0.8], 2),
        ([0.99] * 2, math.log(2, 1 / 0.99)),
        ([0.5], 0),
    ],
)
def test_similarity_dimension_solves_morans_equation(ratios, dimension):
    assert similarity_dimension(ratios) == pytest.approx(dimension, abs=2e-12)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_area_of_a_triangle_is_positive_in_either_direction(direction):
    corners = np.array([1 + 1j, 5 + 1j, 1 + 4j])[::direction]
    assert enclosed_area(np.column_stack([corners, np.roll(corners, -1)])) == 6
