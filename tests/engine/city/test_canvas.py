"""Painting a city at any size, with a model simple enough to predict."""

import numpy as np
import pytest

from bbcmode_engine.city.canvas import Canvas, city_view
from bbcmode_engine.city.glued_mesh import GluedMesh, within_sectors
from bbcmode_engine.city.round_mesh import RoundMesh
from bbcmode_engine.fill import fill_triangles

UNPAINTED = 8
SIZE = 320, 256  # more than one batch of rows
X, Y = np.meshgrid(np.arange(-638, 640, 4), np.arange(462, -560, -4))
IN_SECTORS = within_sectors(np.column_stack([X.ravel(), Y.ravel()])).reshape(X.shape)
QUADRANT = 1 + (X > 0) + 2 * (Y > 0)


class Quadrants:
    """A class for each quadrant. Its "probabilities" are the site's own x and y."""

    def choose(self, sites):
        return (1 + (sites[:, 0] > 0) + 2 * (sites[:, 1] > 0)).astype(np.uint8)

    def probabilities(self, sites):
        return sites[:, :2]


class Dice:
    """A class from 1 to 6, by the site's draw."""

    def choose(self, sites):
        return (1 + 6 * sites[:, 2]).astype(np.uint8)


def new_canvas(chooser, size=SIZE, seed=1, is_round_mesh=False):
    return Canvas(chooser, size, seed, 2, is_round_mesh)


@pytest.mark.parametrize(
    ("size", "view"),
    [
        ((640, 512), (-640, 464, 1280, 1024)),
        ((200, 100), (-1024, 464, 2048, 1024)),
        ((100, 100), (-640, 592, 1280, 1280)),
    ],
)
def test_the_view_holds_the_screen_and_is_measured_from_the_centre(size, view):
    assert city_view(size) == pytest.approx(view)


def test_the_sectors_start_unpainted():
    assert np.array_equal(new_canvas(Dice()).pixels, UNPAINTED * IN_SECTORS)


def test_a_whole_picture_starts_unpainted_up_to_2560_units_from_the_centre():
    wide, tall = (
        new_canvas(Dice(), size, is_round_mesh=True).pixels for size in [(80, 8), (10, 80)]
    )
    assert (wide == [0] * 20 + [UNPAINTED] * 40 + [0] * 20).all()
    assert (tall.T == [0] * 20 + [UNPAINTED] * 40 + [0] * 20).all()


def test_rows_are_painted_only_within_the_range_and_the_sectors():
    canvas = new_canvas(Quadrants())
    canvas.paint_rows(10, 250, None)
    expected = UNPAINTED * IN_SECTORS
    expected[10:250] = (QUADRANT * IN_SECTORS)[10:250]
    assert np.array_equal(canvas.pixels, expected)


def test_each_pixel_has_its_own_draw_however_the_rows_are_divided():
    at_once, in_parts, reseeded = (
        new_canvas(Dice(), seed=seed, is_round_mesh=True) for seed in (1, 1, 2)
    )
    at_once.paint_rows(0, 256, None)
    reseeded.paint_rows(0, 256, None)
    for first, last in (7, 256), (0, 7):
        in_parts.paint_rows(first, last, None)
    pixels = at_once.pixels
    assert np.array_equal(pixels, in_parts.pixels)
    for other in reseeded.pixels, np.roll(pixels, 1, axis=0), np.roll(pixels, 1, axis=1):
        assert (pixels == other).mean() == pytest.approx(1 / 6, abs=0.01)


def test_pixels_inherit_draws_from_the_zones_they_lie_in():
    canvas = new_canvas(Dice(), (160, 128), is_round_mesh=True)
    canvas.paint_rows(0, 128, RoundMesh(1, 0, 1.0, 1.0, canvas.view))
    assert (canvas.pixels[1:] == canvas.pixels[:-1]).mean() > 0.9


def test_probabilities_are_planes_that_are_zero_outside_the_sectors():
    planes = new_canvas(Quadrants()).probabilities()
    assert planes.dtype == np.float32
    assert np.array_equal(planes, [X * IN_SECTORS, Y * IN_SECTORS])


def test_a_range_of_triangles_is_painted_in_their_chosen_classes():
    canvas, mesh = new_canvas(Dice()), GluedMesh(1, 5, 1.0, None)
    expected = canvas.pixels.copy()
    corners, sites = mesh.triangles(100, 39_900)
    fill_triangles(expected, canvas.view, corners, Dice().choose(sites))
    canvas.paint_triangles(mesh, 100, 40_000)
    assert np.array_equal(canvas.pixels, expected)


def test_painting_from_a_coarse_picture_matches_painting_every_triangle():
    mesh = GluedMesh(1, 4, 1.0, None)
    coarse = new_canvas(Quadrants(), (400, 320))
    direct, refined = (new_canvas(Quadrants(), (800, 640)) for _ in range(2))
    coarse.paint_triangles(mesh, 0, mesh.size)
    direct.paint_triangles(mesh, 0, mesh.size)
    refined.paint_supersampled(coarse.pixels, mesh)
    assert np.array_equal(refined.pixels, direct.pixels)


def test_counts_cover_every_row():
    canvas = new_canvas(Dice(), (20, 600), is_round_mesh=True)
    canvas.paint_rows(0, 300, None)
    assert np.array_equal(canvas.counts(), np.bincount(canvas.pixels.ravel(), minlength=256))
