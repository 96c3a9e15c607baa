"""Painting triangles' numbers, and noting whose colour each would read."""

import numpy as np
import pytest

import bbcmode
from bbcmode_engine.city.id_buffer import IdBuffer
from bbcmode_engine.fill import fill_triangles
from bbcmode_engine.view import SCREEN, View

CENTRE = 640 + 560j


def scattered_triangles():
    """Return fifteen triangles, some of which cross each edge of the screen."""
    points = np.random.default_rng(4).uniform(-800, 800, (15, 3, 2)) @ [1, 1j]
    points[-1] = 100 + 50j, 300 + 50j, 200 + 50j  # flat
    points[-2] = -300 - 50j  # a single point
    return points


def painted(size, triangles):
    buffer = IdBuffer(size, len(triangles))
    buffer.paint(triangles[:2])
    buffer.paint(triangles[2:])
    return buffer


def test_with_no_size_triangles_cover_the_pixels_that_plot_85_gives_them():
    screen, triangles = bbcmode.Screen(), scattered_triangles()
    for number, corners in enumerate(triangles, 1):
        screen.gcol(0, number)
        for plot, corner in zip((4, 4, 85), corners, strict=True):
            screen.plot(plot, int(corner.real) + 640, int(corner.imag) + 560)
    actual = painted(None, triangles).ids_at(*SCREEN.pixel_centres((160, 256)))
    assert np.array_equal(actual, screen.pixels.ravel())


def test_with_a_size_triangles_cover_the_pixels_whose_centres_they_hold():
    triangles, expected = scattered_triangles(), np.zeros((64, 100), np.uint8)
    view = View(-160, 1024, 1600, 1024)
    corners = (triangles + CENTRE).view(float).reshape(-1, 3, 2)
    fill_triangles(expected, view, corners, np.arange(1, 16, dtype=np.uint8))
    actual = painted((100, 64), triangles).ids_at(*view.pixel_centres((100, 64)))
    assert np.array_equal(actual, expected.ravel())


@pytest.mark.parametrize("size", [None, (160, 128)])
def test_a_triangle_whose_centroid_is_painted_takes_the_original_painters_choice(size):
    shape = np.array([-90 - 60j, 90 - 60j, 120j])  # Its centroid is 0.
    centroids = [200 + 100j, 260 + 60j, 320 + 20j, -300 - 200j, -300 - 150j, 200 - 300j, 900]
    buffer = painted(size, np.add.outer(centroids, shape))
    assert buffer.sources.tolist() == [0, 1, 1, 1, 4, 4, 6, 7]


@pytest.mark.parametrize("size", [None, (160, 128)])
def test_a_centroid_reads_the_picture_right_up_to_its_edges_and_not_beyond(size):
    everything = [-3000 - 3000j, 3000 - 3000j, 5000j]
    inside = [1 + 1j, 1279 + 1023j]
    outside = [-2 + 500j, 1281 + 500j, 500 - 2j, 500 + 1025j]
    points = [[place - CENTRE] * 3 for place in inside + outside]
    buffer = painted(size, np.array([everything, *points]))
    assert buffer.sources.tolist() == [0, 1, 1, 1, 4, 5, 6, 7]
