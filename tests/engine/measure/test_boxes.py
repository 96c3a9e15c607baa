"""Plain box counting, on shapes whose counts are known."""

import numpy as np
import pytest
from scipy import ndimage

from bbcmode_engine.measure import boxes

NOISE = np.random.default_rng(1).random((30, 40)) < 0.7


def enlarge(built, factor):
    return built.repeat(factor, axis=0).repeat(factor, axis=1)


def chequered(rows, columns):
    return np.indices((rows, columns)).sum(axis=0) % 2 == 0


def test_cropping_gives_the_content_and_its_first_row_and_column():
    content, corner = boxes.crop_to_content(np.pad(NOISE, [(2, 7), (5, 1)]))
    assert np.array_equal(content, NOISE)
    assert corner == (2, 5)


def test_the_outline_is_what_erosion_by_four_neighbours_removes():
    assert np.array_equal(boxes.boundary_cells(NOISE), NOISE & ~ndimage.binary_erosion(NOISE))


@pytest.mark.parametrize(
    ("built", "factor"),
    [
        (NOISE, 1),
        (enlarge(NOISE, 2), 2),
        (enlarge(NOISE, 3), 3),
        (enlarge(NOISE[:29], 3), 1),  # too small to tell
        (NOISE.repeat(4, axis=0).repeat(2, axis=1), 2),
        (NOISE.repeat(2, axis=0).repeat(4, axis=1), 2),
    ],
)
def test_the_factor_by_which_a_picture_was_enlarged(built, factor):
    assert boxes.enlargement_factor(built) == factor


@pytest.mark.parametrize("row", [1, 63, 65, 129, 179])
def test_one_edge_out_of_step_shows_that_a_picture_was_not_enlarged(row):
    built = enlarge(chequered(90, 30), 2)
    built[row, 0:2] ^= True
    assert boxes.enlargement_factor(built) == boxes.enlargement_factor(built.T) == 1


@pytest.mark.parametrize("shape", [(60, 60), (60, 240), (90, 60)])
def test_a_compact_pattern_has_n_by_n_boxes_from_a_fifth_of_its_width_to_two_cells(shape):
    sides, counts = boxes.box_counts(chequered(*shape))
    # Six sizes to an octave, over the 2.6 octaves from 12 cells to 2.
    across = np.unique(np.geomspace(5, 30, 17).round(9).astype(int))
    assert sides == pytest.approx(60 / across)
    assert counts.tolist() == (across**2).tolist()


def test_a_long_pattern_has_square_boxes_up_to_half_its_width():
    sides, counts = boxes.box_counts(chequered(20, 200))
    assert (sides[0], sides[-1]) == (10, 2)
    assert counts * sides**2 == pytest.approx(4000)


@pytest.mark.parametrize(("thickness", "smallest"), [(1, 2), (4, 4), (7, 7)])
def test_a_line_has_one_row_of_boxes_no_smaller_than_its_thickness(thickness, smallest):
    sides, counts = boxes.box_counts(chequered(thickness, 140))
    assert (sides[0], sides[-1]) == (28, smallest)
    assert counts * sides == pytest.approx(140)


@pytest.mark.parametrize(("shape", "ends"), [((8, 140), [4, 2]), ((12, 12), [4, 2])])
def test_a_small_area_still_has_an_octave_of_sizes(shape, ends):
    sides, _ = boxes.box_counts(chequered(*shape))
    assert sides[[0, -1]].tolist() == ends


def test_an_enlarged_picture_has_the_same_counts_at_larger_sides():
    sides, counts = boxes.box_counts(NOISE)
    large_sides, large_counts = boxes.box_counts(enlarge(NOISE, 3))
    assert large_sides == pytest.approx(3 * sides)
    assert np.array_equal(large_counts, counts)


@pytest.mark.parametrize(("given", "ends"), [((3, 15), [15, 3]), ((0.5, 500), [60, 1])])
def test_given_sides_are_used_as_far_as_the_pattern_allows(given, ends):
    sides, _ = boxes.box_counts(enlarge(NOISE, 2), given)
    assert sides[[0, -1]].tolist() == ends


def test_the_free_spaces_of_a_sierpinski_carpet():
    ring = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], bool)
    carpet = np.kron(ring, np.kron(ring, ring))
    assert boxes.free_spaces(carpet) == [1, 8, 64]
    assert boxes.free_spaces(np.ones((26, 90), bool)) == [0, 0]
