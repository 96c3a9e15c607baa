"""A user's own land-use profiles, as a table of points or as pieces."""

import numpy as np
import pytest

from bbcmode.core.errors import FileError
from bbcmode.scenes.registry import make_scene

PIECES = {
    "residential": [
        {"up_to": 100, "intercept": 0.1, "floor": 0.3},
        {"up_to": 200, "slope": 0.002},
        {"up_to": 400, "intercept": 0.9, "slope": -0.005, "start": 200, "floor": 0.2},
    ]
}


def probabilities(profiles, distances):
    """For each land use, at these distances in screen units, of which there are 20 to a km."""
    chart = make_scene("landuse", {"profiles": profiles}).charts()[0]
    return [
        np.interp(distances, series.x * 20, series.y).round(6).tolist() for series in chart.series
    ]


@pytest.mark.parametrize(("heading", "points"), [("d", [100, 300]), ("distance_km", [5, 15])])
def test_a_table_is_straight_between_its_points_and_level_beyond_them(heading, points):
    found = probabilities({heading: points, "open": [0.2, 0.6]}, [0, 100, 150, 300, 600])
    assert found == [[0] * 5, [0] * 5, [0.2, 0.2, 0.3, 0.6, 0.6]]


def test_blank_cells_are_passed_over(folder):
    (folder / "p.csv").write_text("distance,commercial,residential\n0,1,\n100,,\n200,0,\n")
    assert probabilities("p.csv", [50, 100])[:2] == [[0.75, 0.5], [0, 0]]


def test_pieces_follow_equation_4_and_are_zero_beyond_the_last():
    found = probabilities(PIECES, [50, 150, 240, 390, 402])
    assert found == [[0] * 5, [0.3, 0.3, 0.7, 0.2, 0], [0] * 5]


@pytest.mark.parametrize("profiles", [PIECES, {"d": [100, 300], "commercial": [0.9, 0.1]}])
def test_the_listing_carries_the_profiles(profiles):
    scene = make_scene("landuse", {"profiles": profiles, "level": 2})
    interpreted = scene.start().start_interpreted()
    interpreted.finish()
    assert interpreted.frame().hash == scene.last_frame().hash


def test_the_largest_table_and_the_papers_intercept_above_1_are_accepted():
    table = {"d": range(200), "commercial": [1.38] * 200}
    assert probabilities(table, [10])[0] == [1.38]


def test_the_message_about_a_probability_gives_the_range_that_is_accepted():
    assert probabilities({"d": [0, 100], "commercial": [2, 0]}, [0, 100])[0] == [2, 0]
    with pytest.raises(FileError, match="from 0 to 2"):
        probabilities({"d": [0, 100], "commercial": [2.001, 0]}, [0])


def test_a_probability_above_1_acts_as_1():
    screens = [
        make_scene("landuse", {"profiles": {"d": [0], "commercial": [value]}, "level": 1})
        .last_frame()
        .hash
        for value in (1, 2, 0.5)
    ]
    assert screens[0] == screens[1] != screens[2]


@pytest.mark.parametrize(
    ("profiles", "words"),
    [
        ({"x": [1], "commercial": [1]}, "columns"),
        ({"distance": [1], "farms": [1]}, "columns.*farms"),
        ({"d": range(201), "open": [0] * 201}, "200"),
        ({"d": [1, 1], "open": [0, 0]}, "row 2.*distance"),
        ({"d": [-0.5, 1], "open": [0, 0]}, "row 1.*distance"),
        ({"d": [0, 1e6], "open": [0, 0]}, "row 2.*distance"),
        ({"d": [0, 1], "open": [0, -0.1]}, "row 2.*probability"),
        ({"d": [0, 1], "open": [2.1, 0]}, "row 1.*probability"),
        ({"title": "Empty"}, "commercial.*residential"),
        ({"farms": [{"intercept": 1}]}, "farms"),
        ({"commercial": [{"slop": 1}]}, "slop'"),
        ({"commercial": [{"floor": 1.1}]}, "floor"),
        ({"commercial": [{"up_to": -1}]}, "up_to"),
        ({"commercial": [{"up_to": 5}, {"up_to": 5}]}, "up_to of commercial"),
        ({"version": 2, "commercial": [{"intercept": 1}]}, "version|newer"),
    ],
)
def test_bad_profiles_are_refused(profiles, words):
    with pytest.raises(FileError, match=words):
        probabilities(profiles, [0])
