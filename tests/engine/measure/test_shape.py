"""A pattern's width, solidity, sparseness and separate centres, on shapes built for each."""

import numpy as np
import pytest

from bbcmode_engine.measure import shape


def rectangle(rows, columns):
    return np.ones((rows, columns), bool)


@pytest.mark.parametrize(
    ("rows", "columns", "width"),
    [(20, 20, 20), (10, 40, 16), (9, 72, 16), (7, 72, 72), (1, 1, 1), (300, 1, 300)],
)
def test_a_rectangles_width_is_the_harmonic_mean_of_its_sides_or_a_lines_length(
    rows, columns, width
):
    built = np.pad(rectangle(rows, columns), [(3, 0), (5, 1)])
    assert shape.effective_width(built) == pytest.approx(width)


def test_the_width_does_not_depend_on_how_a_rectangle_is_turned():
    y, x = np.mgrid[-50:50, -50:50] + 0.3
    built = (abs(0.8 * x + 0.6 * y) < 40) & (abs(0.6 * x - 0.8 * y) < 10)
    assert shape.effective_width(built) == pytest.approx(32, rel=0.01)


def test_sampling_the_rows_of_a_tall_pattern_keeps_its_width():
    assert shape.effective_width(rectangle(600, 30)) == pytest.approx(
        2 / (1 / 600 + 1 / 30), rel=1e-4
    )


@pytest.mark.parametrize(
    ("side", "width", "is_solid"),
    [
        (50, 50, True),
        (50, 49, False),
        (50, 588, True),
        (50, 589, False),
        (25, 30, True),
        (24, 30, False),
    ],
)
def test_a_solid_is_24_cells_thick_and_between_a_twelfth_of_its_width_and_the_whole(
    side, width, is_solid
):
    thickness = side**2 / (side + 1)
    expected = pytest.approx(thickness) if is_solid else None
    assert shape.solid_width(rectangle(side, side), width) == expected


@pytest.mark.parametrize(("holes", "is_solid"), [(300, True), (324, False)])
def test_a_shape_whose_gaps_close_as_it_is_dilated_is_not_solid(holes, is_solid):
    # Dilation leaves 86% of the girth with 300 holes, and 84% with 324.
    built = rectangle(200, 200)
    built[5:185:10, 5:185:10].flat[:holes] = False
    assert (shape.solid_width(built, 200) is not None) == is_solid


def dots(spacing, side=256):
    built = np.zeros((side, side), bool)
    built[::spacing, ::spacing] = True
    return built


@pytest.mark.parametrize(("spacing", "side"), [(1, None), (2, None), (4, 8), (8, 16)])
def test_regular_points_join_up_at_twice_their_spacing(spacing, side):
    assert shape.connecting_cell_size(dots(spacing)) == side


def test_a_cantor_dust_is_not_taken_for_scattered_points():
    line = np.array([True])
    for _ in range(5):
        line = np.kron(line, [True, False, True])
    assert shape.connecting_cell_size(np.outer(line, line)) is None


@pytest.mark.parametrize(("paired_rows", "side"), [(21, 16), (22, None)])
def test_points_are_scattered_only_if_a_fifth_of_the_cells_stand_alone(paired_rows, side):
    built = dots(8)  # 32 rows, so 11 of 53 cells are alone, or 10 of 54
    built[: 8 * paired_rows : 8, 1::8] = True
    assert shape.connecting_cell_size(built) == side


def test_only_the_middle_of_a_vast_pattern_is_judged_for_sparseness():
    built = rectangle(64, 4000)
    built[:, 1250:2750] = dots(8, 1500)[:64]
    assert shape.connecting_cell_size(built) == shape.connecting_cell_size(built.T) == 16


@pytest.mark.parametrize("side", [1, 3, 20])
def test_merging_counts_the_cells_in_each_square_including_those_cut_by_the_edge(side):
    built = np.random.default_rng(1).random((14, 10)).T < 0.5
    squares = [
        [built[y : y + side, x : x + side].sum() for x in range(0, 14, side)]
        for y in range(0, 10, side)
    ]
    assert shape.block_sums(built, side).tolist() == squares


def strips(*spans):
    built = np.zeros((4, spans[-1][1]), bool)
    for start, end in spans:
        built[:, start:end] = True
    return built


@pytest.mark.parametrize(
    ("built", "centres"),
    [
        (strips((0, 100)), 1),
        (strips((0, 20), (40, 60), (80, 100)), 3),
        (strips((0, 48), (52, 100)), 1),  # a gap of a twenty-fifth of the width
        (strips((0, 48), (53, 100)), 2),
        (strips((0, 85), (135, 150)), 2),  # 15% of the built land
        (strips((0, 86), (136, 150)), 1),
        (strips((0, 40), (43, 53), (80, 100)), 2),  # One piece holds 80% of the first part.
        (strips((0, 39), (42, 53), (80, 100)), 1),
        (strips((0, 30), (31, 60), (80, 100)), 2),  # A crack does not break a part.
        (strips(*[(x, x + 2) for x in range(0, 100, 10)]), 1),
        (strips((0, 300), (600, 900)), 2),
    ],
)
def test_separate_centres_are_large_well_apart_and_each_in_one_piece(built, centres):
    assert shape.count_separate_centres(built) == centres
