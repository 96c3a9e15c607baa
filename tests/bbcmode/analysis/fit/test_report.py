"""Every number that `fit` prints, saves or predicts, on a table small enough to work by hand."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import bbcmode

pytestmark = pytest.mark.usefixtures("folder")
# With one variable of 0 or 1, the logit gives each row its own shares: 1/4 and 3/5 chose b.
TABLE = {"x": [0, 1], "a": [30, 8], "b": [10, 12], "place": ["west", "east"]}
CONSTANT, CONSTANT_ERROR = math.log(10 / 30), math.sqrt(1 / 10 + 1 / 30)
SLOPE, SLOPE_ERROR = math.log(4.5), math.sqrt(1 / 10 + 1 / 30 + 1 / 8 + 1 / 12)
LOG_LIKELIHOOD = np.log([0.75, 0.25, 0.4, 0.6]) @ [30, 10, 8, 12]
RHO2 = 1 - LOG_LIKELIHOOD / (np.log([38 / 60, 22 / 60]) @ [38, 22])
MATRIX = [[30 * 0.75 + 8 * 0.4, 30 * 0.25 + 8 * 0.6], [10 * 0.75 + 12 * 0.4, 10 * 0.25 + 12 * 0.6]]


def fit_table(**options):
    return bbcmode.fit(TABLE, "x", counts="a,b", **options)


def printed_rows(result, first_word):
    lines = (line.split() for line in str(result).splitlines())
    return [line[1:] for line in lines if line[:1] == [first_word]]


def test_the_attributes_are_those_of_a_two_by_two_table():
    result = fit_table()
    assert result.coefficients == {"b": pytest.approx({"constant": CONSTANT, "x": SLOPE})}
    assert result.standard_errors["b"] == pytest.approx(
        {"constant": CONSTANT_ERROR, "x": SLOPE_ERROR}
    )
    assert (result.log_likelihood, result.rho2) == pytest.approx((LOG_LIKELIHOOD, RHO2))
    assert result.rho2_equal_shares == pytest.approx(1 - LOG_LIKELIHOOD / (60 * math.log(0.5)))
    assert np.allclose(result.success["matrix"], MATRIX)
    etas = [result.success["by_type"][name]["eta"] for name in "ab"]
    assert etas == pytest.approx([25.7 / 38, 9.7 / 22])
    assert (result.errors, result.clusters, result.rows_left_out) == ("classical", None, 0)
    assert all(getattr(result, key) == value for key, value in result.as_dict().items())
    assert ("60 obs" in repr(result), f"{RHO2:.3f}" in repr(result)) == (True, True)


@pytest.mark.parametrize(
    ("term", "value", "error"), [("constant", CONSTANT, CONSTANT_ERROR), ("x", SLOPE, SLOPE_ERROR)]
)
def test_a_coefficient_is_printed_with_t_a_two_sided_p_and_a_95_percent_interval(
    term, value, error
):
    result = fit_table()
    t = value / error
    low, high = stats.norm.interval(0.95, value, error)
    expected = [f"{value:.4f}", f"{error:.4f}", f"{t:.2f}", f"{2 * stats.norm.sf(abs(t)):.3f}"]
    expected += [f"{low:#.4g}", f"{high:#.4g}"]
    assert printed_rows(result, term) == [expected]
    assert all(number in result._repr_html_() for number in expected)


def test_the_report_opens_with_the_share_of_choices_predicted_correctly():
    first, second = str(fit_table()).split("Guessing at random from the observed shares")
    assert f"{35.4 / 60:.1%} of 60 households" in first.splitlines()[0]
    assert f"{(38 / 60) ** 2 + (22 / 60) ** 2:.1%}" in second.splitlines()[0]  # Two draws agree.


@pytest.mark.parametrize("name", ["observations", "log_likelihood", "rho2", "rho2_equal_shares"])
def test_each_score_is_followed_by_its_meaning(name):
    ((_, *meaning),) = printed_rows(fit_table(), name)
    assert meaning


def test_the_success_table_has_a_row_for_what_was_chosen():
    result = fit_table()
    assert ["26", "12"] in printed_rows(result, "a")
    assert ["12", "10"] in printed_rows(result, "b")
    assert printed_rows(result, "overall")[0][0] == f"{35.4 / 60:.3f}"
    assert all(text in str(result) for text in (f"{LOG_LIKELIHOOD:.3f}", f"{RHO2:.3f}", "2 of 2"))
    assert "classical" not in str(result)


def test_another_base_changes_the_signs():
    result = fit_table(base="B")
    assert result.alternatives == ["b", "a"]
    assert result.coefficients == {"a": pytest.approx({"constant": -CONSTANT, "x": -SLOPE})}
    assert "log-odds against b " in str(result)


def test_a_saved_model_is_scored_without_errors():
    fit_table().save("model.json")
    assert json.loads(Path("model.json").read_text())["largest"] == [1]
    scored = bbcmode.fit(TABLE, counts="b,a", evaluate="model.json")
    assert scored.log_likelihood == pytest.approx(LOG_LIKELIHOOD)
    assert (scored.standard_errors, scored.errors) == (None, None)
    assert printed_rows(scored, "x") == [[f"{-SLOPE:.4f}"]]
    with pytest.raises(bbcmode.Error, match="input"):
        scored.save("model.json")


def test_other_names_are_matched_to_a_model_in_order():
    fit_table().save("model.json")
    renamed = {"z": TABLE["x"], "p": TABLE["a"], "q": TABLE["b"], "r": [1, 5]}
    scored = bbcmode.fit(renamed, "z", counts="p,q", evaluate="model.json")
    assert scored.log_likelihood == pytest.approx(LOG_LIKELIHOOD)
    assert any("p, q" in note and "a, b" in note for note in scored.notes)
    for data, options in [
        (renamed, {"variables": "z", "counts": "p,q,r"}),
        (renamed, {"variables": "z,r", "counts": "p,q"}),
        ({"x": [0, 1], "choice": ["p", "q"]}, {}),
    ]:
        with pytest.raises(bbcmode.Error, match=r"a, b|of x"):
            bbcmode.fit(data, evaluate="model.json", **options)


def test_each_zone_has_its_own_indices():
    result = fit_table(zone="place")
    assert list(result.zones) == ["east", "west"]
    result.save("zones.csv")
    east, west = csv.DictReader(Path("zones.csv").read_text().splitlines())
    assert (east["zone"], east["observations"], west["observations"]) == ("east", "20", "40")
    indices = [float(east[key]) for key in ("eta", "eta_a", "eta_b", "phi_a")]
    assert indices == pytest.approx([0.4**2 + 0.6**2, 0.4, 0.6, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [("a.csv", {}, "zone"), ("a.png", {}, "`zone`"), ("a.png", {"zone": "place"}, "boundaries")],
)
def test_a_file_with_nothing_to_hold_is_refused(name, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        fit_table(**options).save(name)


def test_each_zone_is_shaded_by_its_own_index(saved_figure, capsys):
    features = [
        {
            "properties": {"name": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x, 59], [x + 1, 59], [x, 61], [x, 59]]],
            },
        }
        for x, name in enumerate(["west", "east"])
    ]
    Path("zones.geojson").write_text(json.dumps({"features": features}))
    table = {"x": [0, 1, 0], "a": [20, 8, 10], "b": [4, 12, 6], "place": ["west", "east", "north"]}
    result = bbcmode.fit(table, "x", counts="a,b", zone="place")
    figure = saved_figure(result.save, "zones.geojson")
    assert "north" in capsys.readouterr().err
    maps = [axes for axes in figure.axes if axes.get_title("left")]
    shapes = [axes.collections[0] for axes in maps]
    phi = 20 / 24 - 0.75
    expected = [[0.75, 0.4], [0.25, 0.6], [phi, 0], [-phi, 0], [16 / 24, 0.52], [1 / 9, 0]]
    assert np.allclose([shape.get_array() for shape in shapes], expected, atol=1e-6)
    limits = [(0, 0.75)] * 2 + [(-phi, phi)] * 2 + [(0, 16 / 24), (-1 / 9, 1 / 9)]
    assert np.allclose([shape.get_clim() for shape in shapes], limits, atol=1e-6)
    assert [axes.get_title("left") for axes in maps[:4]] == ["a", "b", "a", "b"]
    assert [path.vertices[0, 0] for path in shapes[0].get_paths()] == [0, 1]
    assert maps[0].get_aspect() == pytest.approx(2)  # A degree east is half as long at 60° north.


@pytest.mark.parametrize(
    "rows",
    [{"x": [0, 1, None]}, [{"x": 0}, {"x": 1}, {}], [[0], [1], [np.nan]], np.c_[[0, 1, np.nan]]],
)
def test_predictions_are_the_rows_shares_or_nan(rows):
    expected = [[0.75, 0.25], [0.4, 0.6], [np.nan, np.nan]]
    assert np.allclose(fit_table().predict(rows), expected, equal_nan=True)


@pytest.mark.parametrize("rows", [[[0, 1]], [["far"]], {"x": ["near", "far"]}])
def test_rows_that_do_not_suit_the_model_are_refused(rows):
    with pytest.raises(bbcmode.Error, match=r"\bx\b"):
        fit_table().predict(rows)


def fit_two_rings(variable="distance", names=("inner", "outer")):
    """Whatever the variable, 1/4 chose b in the first part and 3/5 in the second."""
    table = {variable: [1, 2, 20, 30], "a": [30, 6, 8, 4], "b": [10, 2, 12, 6]}
    return bbcmode.fit(table | {"ring": np.repeat(names, 2)}, variable, counts="a,b", split="ring")


def test_a_split_model_predicts_by_its_column_or_else_parts_at_13_km():
    model = fit_two_rings()
    assert model.predict({"distance": [13, 13.01]})[:, 1] == pytest.approx([0.25, 0.6])
    by_name = model.predict({"distance": [1, 30], "ring": ["OUTER", "inner"]})
    assert by_name[:, 1] == pytest.approx([0.6, 0.25])
    assert len(printed_rows(model, "constant")) == 3
    with pytest.raises(bbcmode.Error, match="middle"):
        model.predict({"distance": [1], "ring": ["middle"]})


def test_a_split_model_is_scored_by_its_column_or_else_parts_at_13_km():
    fit_two_rings().save("model.json")
    table = {"distance": [13, 13.01], "a": TABLE["a"], "b": TABLE["b"]}

    def score(**columns):
        return bbcmode.fit(table | columns, counts="a,b", evaluate="model.json")

    assert score().log_likelihood == pytest.approx(LOG_LIKELIHOOD)
    assert score().coefficients is None
    assert score().split["outer"]["coefficients"]["b"]["constant"] == pytest.approx(math.log(1.5))
    assert score(ring=["Outer London", "Inner London"]).split["Outer London"]["observations"] == 40
    with pytest.raises(bbcmode.Error, match="middle"):
        score(ring=["inner", "middle"])


def test_other_parts_need_their_column():
    with pytest.raises(bbcmode.Error, match="ring"):
        fit_two_rings(names=("north", "south")).predict({"distance": [1]})
    model = fit_two_rings("height")
    model.save("model.json")
    with pytest.raises(bbcmode.Error, match="ring"):
        model.predict({"height": [1]})
    with pytest.raises(bbcmode.Error, match="split"):
        bbcmode.fit(TABLE | {"height": [1, 2]}, counts="a,b", evaluate="model.json")


def test_each_subset_is_fitted_alone():
    """The rows of TABLE are halved by z, which so explains nothing."""
    table = {"x": [0, 0, 1, 1], "z": [0, 1, 0, 1], "a": [15, 15, 4, 4], "b": [5, 5, 6, 6]}
    result = bbcmode.fit(table, "x,z", counts="a,b", subsets=True)
    assert [row["rho2"] for row in result.subsets] == pytest.approx([RHO2, 0, RHO2], abs=1e-9)
    assert [f"{LOG_LIKELIHOOD:.3f}", f"{RHO2:.3f}"] in printed_rows(result, "x")


def test_guessing_uses_the_observed_shares_and_not_those_that_a_model_predicts():
    fit_table().save("model.json")
    other_town = TABLE | {"a": [5, 5], "b": [45, 45]}
    result = bbcmode.fit(other_town, "x", counts="a,b", evaluate="model.json")
    assert "observed shares would give 82.0%" in str(result)  # 0.1² + 0.9²


def test_only_the_built_in_table_has_known_units():
    assert "distance is in km from the City, and age is in years" in str(bbcmode.fit("london"))
    assert " km " not in str(fit_table())


def test_an_error_calls_the_built_in_table_by_name(command):
    outcome = command("fit london --variables income")
    outcome.assert_refused(1, "The built-in London table has no column 'income'")
    assert ".csv" not in outcome.err


def test_notes_follow_the_report(command, monkeypatch):
    monkeypatch.setattr("bbcmode.core.console.print_notice", print)
    text = command("fit london").out
    assert text.index("Guessing") < text.index("--cluster")
