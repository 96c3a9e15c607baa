"""Running London with a user's own fitted model."""

import numpy as np
import pytest

from bbcmode.core.errors import Error, FileError
from bbcmode.scenes.registry import make_scene

TYPES = ["purpose-built", "converted", "terraced", "detached"]
ROWS = [[1, 0.1, 0.01], [2, 0.2, 0.02], [3, 0.3, 0.03]]


def london(alternatives=TYPES, variables=("distance", "age"), parts=None, largest=(), **options):
    """Each part has a row for every alternative but the first: a constant, then the variables."""
    coefficients = {
        part: {
            name: dict(zip(["constant", *variables], row, strict=False))
            for name, row in zip(alternatives[1:], rows, strict=False)
        }
        for part, rows in (parts or {"all": ROWS}).items()
    }
    model = {"version": 1, "alternatives": alternatives, "variables": variables}
    model |= {"largest": largest, "split": "ring", "coefficients": coefficients}
    return make_scene("london", {"model": model, **options})


def test_coefficients_are_matched_by_name_and_a_missing_one_is_zero():
    swapped = london(variables=["years", "km"]).house_model
    np.testing.assert_array_equal(swapped.inner, np.array(ROWS)[:, [0, 2, 1]])
    assert swapped.outer is None
    assert london(variables=["age"]).house_model.inner[0] == (1, 0, 0.1)


def test_house_types_in_another_order_are_rebased_on_purpose_built_flats():
    scene = london(TYPES[::-1])
    np.testing.assert_allclose(scene.house_model.inner, -np.array(ROWS))
    assert scene.notices() == []


def test_unrecognised_types_are_taken_in_order_with_a_notice():
    scene = london(list("wxyz"))
    np.testing.assert_array_equal(scene.house_model.inner, ROWS)
    assert "w, x, y, z" in scene.notices()[0]


def test_coefficients_are_rounded_to_five_figures():
    assert london(parts={"all": [[1.234567, 0, 0]] * 3}).house_model.inner[0][0] == 1.2346


def test_inner_and_outer_parts_are_matched_by_name():
    model = london(parts={"Outer London": ROWS[::-1], "inner": ROWS}).house_model
    np.testing.assert_array_equal([model.inner, model.outer], [ROWS, ROWS[::-1]])


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"alternatives": TYPES[:3]}, "4.* 3"),
        ({"variables": ["age", "income"]}, "'income'"),
        ({"variables": ["age", "years"]}, "'years'"),
        ({"variables": ["distance_miles", "age"]}, "kilometres"),
        ({"variables": ["distance", "Age (months)"]}, "years"),
        ({"largest": [500.1, 1]}, "kilometres"),
        ({"parts": {"north": ROWS, "south": ROWS}}, "inner and outer"),
        ({"parts": {"inner_east": ROWS, "inner_west": ROWS, "outer": ROWS}}, "inner and outer"),
    ],
)
def test_a_model_that_the_screen_cannot_carry_is_refused(model, words):
    with pytest.raises(FileError, match=words):
        london(**model).start()


def test_distances_up_to_500_are_taken_for_kilometres():
    assert london(largest=[500, 900]).house_model.inner[0] == (1, 0.1, 0.01)


# Midpoints can stray a quarter beyond the radius of 33 km, and ages run from 8 to 175 years.
@pytest.mark.parametrize(
    "row", [[85, 0, 0], [85, -1, 0], [85 - 41.25, 1, 0], [85 - 175, 0, 1], [85 + 8, 0, -1]]
)
def test_log_odds_may_reach_85_before_basics_reals_overflow(row):
    assert "EXP(" in london(parts={"all": [row] * 3}).start().listing
    beyond = {"inner": ROWS, "outer": [*ROWS[:2], [row[0] + 0.1, *row[1:]]]}
    with pytest.raises(Error, match=r"Exp range.* 85\.1"):
        london(parts=beyond).start()


def test_a_hugely_negative_coefficient_is_refused():
    with pytest.raises(Error, match="Exp range"):
        london(parts={"all": [[0, -2e9, 0]] * 3}).start()
