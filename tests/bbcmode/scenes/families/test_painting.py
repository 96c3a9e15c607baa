"""The brush that edits a scene's input grid."""

import io
from pathlib import Path

import numpy as np
import pytest
import rasterio
from PIL import Image

from bbcmode.drawing.legend import Entry
from bbcmode.files.placement import Placement
from bbcmode.scenes.families.painting import (
    CellPainter,
    make_amounts_painter,
    physical_colours_to_png,
)
from bbcmode_engine.view import View

pytestmark = pytest.mark.usefixtures("folder")


@pytest.fixture
def painter():
    """Cells of 128 screen units, ten across and eight down."""
    return CellPainter("plan", np.zeros((8, 10), np.uint8), (), np.ndarray.tobytes, ink=3)


def stroke(painter, start, end=None):
    painter.begin_stroke()
    painter.brush(start, end or start)


def painted(painter):
    return [*map(tuple, np.argwhere(painter.frame.pixels == 3).tolist())]


def test_a_stroke_paints_the_cells_along_it_with_y_upwards(painter):
    stroke(painter, (192, 960), (448, 960))
    assert painted(painter) == [(0, 1), (0, 2), (0, 3)]


@pytest.mark.parametrize(("radius", "count"), [(127, 1), (128, 5), (182, 9)])
def test_the_brush_reaches_cell_centres_within_its_radius(painter, radius, count):
    painter.radius = radius
    stroke(painter, (192, 192))
    assert len(painted(painter)) == count


@pytest.mark.parametrize(("x", "cells"), [(10, [(7, 0)]), (-64, [(7, 0)]), (-65, [])])
def test_a_small_brush_paints_the_nearest_cell_unless_it_is_far_off_the_grid(painter, x, cells):
    stroke(painter, (x, 64))
    assert painted(painter) == cells


def test_undo_takes_back_one_stroke_at_a_time_and_stops_at_the_original(painter):
    stroke(painter, (64, 64))
    stroke(painter, (192, 64))
    for expected in [(7, 0)], [], []:
        painter.undo()
        assert (painted(painter), painter.unsaved) == (expected, bool(expected))


def test_a_painting_is_in_memory_until_it_is_saved_and_never_overwrites(painter):
    stroke(painter, (64, 960))
    assert painter.source().content == b"\3" + bytes(79)
    assert not painter.source().path.exists()
    first = painter.save()
    assert (first, painter.source().path) == (Path("painted-plan.png"), first)
    assert not painter.unsaved
    painter.brush((192, 960), (192, 960))
    assert painter.unsaved
    assert painter.save().read_bytes() == b"\3\3" + bytes(78)
    assert first.read_bytes() == b"\3" + bytes(79)


def test_physical_colours_are_saved_as_the_machine_shows_them():
    picture = Image.open(io.BytesIO(physical_colours_to_png(np.array([[1, 2, 4, 6]]))))
    expected = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 255, 255]]
    assert np.array(picture).tolist() == [expected]


@pytest.mark.parametrize(
    ("placement", "suffix", "bounds"),
    [
        (None, ".asc", (0, 0, 300, 200)),
        (Placement(View(500, 900, 30, 20), None), ".asc", (500, 880, 530, 900)),
        (Placement(View(500, 900, 30, 20), "EPSG:27700"), ".tif", (500, 880, 530, 900)),
    ],
)
def test_unpainted_cells_keep_their_exact_amounts_and_the_grid_its_place(placement, suffix, bounds):
    inks = {Entry(n, str(n), str(n), n): amount for n, amount in enumerate([0, 10, 100])}
    amounts = np.array([[0, 2.5, 10], [11, 500, 0]])
    painter = make_amounts_painter("jobs", amounts, placement, inks, (), 2)
    assert painter.frame.pixels.tolist() == [[0, 1, 1], [2, 2, 0]]
    stroke(painter, (200, 700))
    path = painter.save()
    with rasterio.open(path) as saved:
        assert (path.suffix, tuple(saved.bounds)) == (suffix, bounds)
        assert saved.read(1).tolist() == [[100, 2.5, 10], [11, 500, 0]]
