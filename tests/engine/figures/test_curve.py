"""Curves made by repeatedly replacing each stroke with a generator."""

import numpy as np
import pytest

from bbcmode_engine.figures.curve import (
    GeneratorSegment,
    chamfer_corners,
    generate_curve,
    regular_polygon,
)

APEX = 0.25 + 0.5j  # off centre, so that a reversed copy differs from a flipped one


def vertices(strokes):
    assert strokes[1:, 0] == pytest.approx(strokes[:-1, 1])
    return [*strokes[:, 0], strokes[-1, 1]]


def expand(start, end, generator, level, flip=False, reverse=False):
    """Return the vertices after `start`, by the recursive definition."""
    if level == 0:
        return [end]
    points = []
    for segment in generator[::-1] if reverse else generator:
        ends = [1 - segment.end, 1 - segment.start] if reverse else [segment.start, segment.end]
        ends = [start + (end - start) * (z.conjugate() if flip else z) for z in ends]
        points += expand(
            *ends, generator, level - 1, flip != segment.flip, reverse != segment.reverse
        )
    return points


def test_a_regular_polygon_goes_clockwise_from_the_origin_with_sides_of_one():
    assert regular_polygon(4) == [0, -1, -1 + 1j, 1j]
    assert regular_polygon(3) == pytest.approx([0, -1, -0.5 + 0.75**0.5 * 1j])


def test_the_generator_is_scaled_and_turned_onto_each_side():
    strokes, sides = generate_curve(
        [0, 4, 4 + 8j], [GeneratorSegment(0, APEX), GeneratorSegment(APEX, 1)], 1
    )
    assert vertices(strokes) == pytest.approx([0, 1 + 2j, 4, 2j, 4 + 8j])
    assert sides.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("flip", "reverse", "apex_of_copy"),
    [
        (False, False, 0.25 + 0.5j),
        (True, False, 0.25 - 0.5j),
        (False, True, 0.75 - 0.5j),
        (True, True, 0.75 + 0.5j),
    ],
)
def test_the_copy_that_replaces_a_segment_can_be_flipped_or_reversed(flip, reverse, apex_of_copy):
    strokes, _ = generate_curve(
        [0, 1], [GeneratorSegment(0, APEX, flip, reverse), GeneratorSegment(APEX, 1)], 2
    )
    assert vertices(strokes)[1] == pytest.approx(APEX * apex_of_copy)
    assert vertices(strokes)[3] == pytest.approx(APEX + (1 - APEX) * APEX)


@pytest.mark.parametrize("level", [0, 3])
def test_flips_and_reversals_accumulate_as_in_the_recursive_definition(level):
    generator = [
        GeneratorSegment(0, APEX, True, True),
        GeneratorSegment(APEX, 0.6, True),
        GeneratorSegment(0.6, 1, False, True),
    ]
    strokes, sides = generate_curve([1j, 2, 5], generator, level)
    expected = [1j, *expand(1j, 2, generator, level), *expand(2, 5, generator, level)]
    assert vertices(strokes) == pytest.approx(expected)
    assert sides.tolist() == [0] * 3**level + [1] * 3**level


def test_cutting_corners_keeps_the_two_ends():
    strokes = np.array([[1, 5], [5, 5 + 8j], [5 + 8j, 1 + 8j]])
    assert vertices(chamfer_corners(strokes, 0.25)) == [1, 4, 5 + 2j, 5 + 6j, 4 + 8j, 1 + 8j]
