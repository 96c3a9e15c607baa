"""Hansen's accessibility surfaces, against equations (15) to (17) of Batty (2003)."""

import numpy as np
import pytest

from bbcmode_engine.agents.hansen import Surfaces, hansen_surfaces, most_accessible
from bbcmode_engine.rng import uniform_array


@pytest.mark.parametrize("places", [[(2, 5)], [(0, 0), (5, 7)], [(0, 3), (6, 1), (2, 8)]])
@pytest.mark.parametrize("aspect", [1.0, 1.7])
def test_the_surfaces_follow_their_equations(places, aspect):
    centres = np.zeros((7, 10), bool)
    centres[tuple(np.transpose(places))] = True
    rows, columns = np.indices(centres.shape)
    offsets = [(abs(columns - x), aspect * abs(rows - y)) for y, x in places]
    by_road = np.min([x + y for x, y in offsets], axis=0)
    straight = np.min([np.hypot(x, y) for x, y in offsets], axis=0)
    travel, space = 6 - by_road, 0.7 * straight**1.3
    noise = 0.25 * uniform_array(4, 70).reshape(7, 10)

    surfaces = hansen_surfaces(centres, aspect, 0.7, 1.3, 0.25, 4)
    assert surfaces.travel == pytest.approx(travel)
    assert surfaces.space == pytest.approx(space)
    assert surfaces.distance == pytest.approx(straight)
    assert surfaces.accessibility == pytest.approx(travel + space + noise)


@pytest.mark.parametrize(("households", "cells"), [(3, [2, 4, 5]), (9, [2, 4, 5, 0, 3])])
def test_households_take_the_best_open_cells_and_ties_go_in_reading_order(households, cells):
    accessibility, unused = np.array([[1.0, 9, 5], [0, 5, 2]]), np.zeros((2, 3))
    surfaces = Surfaces(unused, unused, accessibility, unused)
    assert most_accessible(surfaces, accessibility != 9, households).tolist() == cells
