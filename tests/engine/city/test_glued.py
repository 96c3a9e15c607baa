import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from bbcmode_engine.city.glued import SECTOR_CORNERS, glued_triangles
from bbcmode_engine.city.plan import triangle_count
from bbcmode_engine.fill import fill_triangles
from bbcmode_engine.view import View

seeds, roughnesses = st.integers(0, 2**31 - 1), st.floats(0, 3)


def mesh(seed, level, roughness):
    return glued_triangles(seed, level, roughness, 0, triangle_count(level))[0]


def areas(corners):
    one, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2


@given(seeds, st.integers(0, 5), roughnesses)
def test_no_triangle_folds_over_and_together_they_are_the_decagon(seed, level, roughness):
    each = areas(mesh(seed, level, roughness))
    assert each.min() > 0
    assert np.isclose(each.sum(), areas(SECTOR_CORNERS).sum())


@given(seeds, st.integers(0, 4), roughnesses)
def test_a_deeper_level_keeps_every_corner(seed, level, roughness):
    children = mesh(seed, level + 1, roughness).reshape(-1, 4, 3, 2)
    assert np.array_equal(children[:, [0, 1, 2], [0, 1, 2]], mesh(seed, level, roughness))


@given(seeds, st.integers(0, 2500))
def test_any_part_can_be_made_alone(seed, first):
    assert np.array_equal(glued_triangles(seed, 3, 2, first, 60)[0], mesh(seed, 3, 2)[first:][:60])


@settings(max_examples=15)
@given(seeds, roughnesses)
def test_no_pixel_belongs_to_two_triangles(seed, roughness):
    corners = mesh(seed, 3, roughness)
    values = np.random.default_rng(seed).integers(1, 256, len(corners), np.uint8)
    forwards, backwards = np.zeros((2, 400, 400), np.uint8)
    view = View(-700, 700, 1400, 1400)
    fill_triangles(forwards, view, corners, values)
    fill_triangles(backwards, view, corners[::-1], values[::-1].copy())
    assert np.array_equal(forwards, backwards)


@given(st.lists(st.floats(-20, 60), min_size=6, max_size=6))
def test_a_triangle_fills_the_pixels_whose_centres_it_holds(numbers):
    corners, pixels = np.reshape(numbers, (1, 3, 2)), np.zeros((40, 40), np.uint8)
    view = View(0, 40, 40, 40)
    fill_triangles(pixels, view, corners, np.ones(1, np.uint8))
    x, y = view.centres((40, 40))
    sides = np.array(
        [
            (end[0] - start[0]) * (y[:, None] - start[1]) - (end[1] - start[1]) * (x - start[0])
            for start, end in zip(corners[0], np.roll(corners[0], -1, axis=0), strict=True)
        ]
    )
    clear = (abs(sides) > 1e-6).all(axis=0)
    inside = (sides > 0).all(axis=0) | (sides < 0).all(axis=0)
    assert np.array_equal(pixels[clear], inside[clear])
