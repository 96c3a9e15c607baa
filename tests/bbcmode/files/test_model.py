"""Logit models: their file, their order of alternatives, and the meaning of their names."""

import json

import numpy as np
import pytest

from bbcmode.files.model import Model, house_type_indices, load_model, variable_role
from tests.bbcmode.files.inputs import make_source, refused

STORED = {
    "version": 1,
    "alternatives": ["flat", "café", "villa"],
    "variables": ["km"],
    "largest": [25.0],
    "split": None,
    "coefficients": {
        "all": {"café": {"constant": 1, "km": -2}, "villa": {"km": 0.5, "constant": 4}}
    },
}


def loaded(**changes) -> Model:
    return load_model(make_source(json.dumps(STORED | changes), "m.json"))


def test_each_row_of_coefficients_starts_with_the_constant():
    assert loaded().parts["all"].tolist() == [[1, -2], [4, 0.5]]


def test_a_model_is_saved_as_it_was_loaded():
    assert json.loads(loaded().encode()) == STORED
    assert "café".encode() in loaded().encode()


def test_only_a_model_with_several_parts_is_split():
    part = STORED["coefficients"]["all"]
    assert loaded(split="ring").split is None
    assert loaded(split="ring", coefficients={"in": part, "out": part}).split == "ring"


def test_a_new_base_is_subtracted_from_every_alternative():
    model = loaded().reordered([2, 0, 1])
    assert model.alternatives == ["villa", "flat", "café"]
    assert model.parts["all"].tolist() == [[-4, -0.5], [-3, -2.5]]
    assert (model.variables, model.largest) == (["km"], [25])


def test_the_papers_models_have_their_published_coefficients():
    whole, rings = load_model("whole"), load_model("inner-outer")
    assert (whole.split, rings.split) == (None, "ring")
    terraced = whole.label_coefficients(whole.parts["all"])["terraced"]
    assert terraced == {"constant": -3.605, "distance": 0.177, "age": 0.052}
    assert np.array_equal(rings.parts["inner"], load_model("27").parts["all"])
    assert np.array_equal(rings.parts["outer"], load_model("28").parts["all"])


def with_villa(terms, **more):
    return {"coefficients": {"all": {**STORED["coefficients"]["all"], "villa": terms, **more}}}


@pytest.mark.parametrize(
    ("changes", "word"),
    [
        ({"version": 2}, "version 2"),
        ({"alternatives": "abc"}, "lists"),
        ({"alternatives": ["flat", "café", "villa", "villa"]}, "different"),
        ({"variables": [1]}, "names"),
        ({"alternatives": ["flat"], "coefficients": {"all": {}}}, "two"),
        ({"coefficients": {}}, "coefficients"),
        ({"coefficients": []}, "damaged"),
        ({"coefficients": {"all": {}}}, "café"),
        (with_villa({"constant": 1}), "km"),
        (with_villa({"constant": 1, "km": 1e151}), "km"),
        (with_villa({"constant": -1e151, "km": 1}), "constant"),
        (with_villa({"constant": 1, "km": 1, "age": 1}), "age"),
        (with_villa({"constant": 1, "km": 1}, flat={}), "flat"),
    ],
)
def test_a_damaged_model_is_refused(changes, word):
    with refused("m.json", word):
        loaded(**changes)


def test_two_alternatives_are_enough():
    rows = {"all": {"b": {"constant": 1, "km": 2}}}
    assert loaded(alternatives=["a", "b"], coefficients=rows).parts["all"].tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("names", "indices"),
    [
        (["3", "1", "4", "2"], [1, 3, 0, 2]),
        (["0", "1", "3", "2"], [0, 1, 3, 2]),
        (["Semi", "Terraces", "PB flat", "Conversion"], [2, 3, 1, 0]),
        (["purpose-built", "converted", "terraced", "detached"], [0, 1, 2, 3]),
        (["1", "2", "3", "5"], None),
        (["purpose", "converted", "semi", "detached"], None),
        (["purpose", "converted terrace", "semi", "boat"], None),
        (["purpose", "converted", "terraced", "detached", "boat"], None),
        (["purpose", "converted", "terraced"], None),
    ],
)
def test_the_papers_four_house_types_are_found_by_name_or_code(names, indices):
    assert house_type_indices(names) == indices


@pytest.mark.parametrize(
    ("role", "names"),
    [
        ("distance", ["Distance", "dist to CBD", "km", "D"]),
        ("age", ["AGE", "mean age", "age_years", "years", "a"]),
        (None, ["district", "garage", "agent", "income"]),
    ],
)
def test_a_variables_name_shows_its_role(role, names):
    assert {variable_role(name) for name in names} == {role}
