"""`fit` from end to end, checked against statsmodels and against known models."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import bbcmode
from bbcmode_engine.city.house_choice import EQUATIONS_25, HOUSE_TYPES
from tools.households import synthetic_households


def as_array(named):
    return np.array([list(terms.values()) for terms in named.values()])


def households(count=3000):
    found = synthetic_households(count)
    return found | {"type": np.array(HOUSE_TYPES)[found["type"]]}


def save(columns, name="t.csv"):
    with Path(name).open("w", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])


@pytest.mark.parametrize(
    ("data_set", "choice", "variables"),
    [
        ("anes96", "PID", ["logpopul", "selfLR", "age", "educ", "income"]),
        ("spector", "GRADE", ["GPA", "TUCE", "PSI"]),
        ("fair", "occupation", ["age", "educ", "children"]),
    ],
)
def test_estimates_are_statsmodels(command, data_set, choice, variables):
    data = getattr(sm.datasets, data_set).load_pandas().data
    peer = sm.MNLogit(data[choice], sm.add_constant(data[variables])).fit(disp=False, tol=1e-12)
    data.to_csv("t.csv", index=False)
    found = command(f"fit t.csv --json --choice {choice} --variables {','.join(variables)}").json
    assert found["observations"] == len(data)
    assert found["log_likelihood"] == pytest.approx(peer.llf, abs=1e-6)
    assert found["rho2"] == pytest.approx(peer.prsquared, abs=1e-6)
    assert np.allclose(as_array(found["coefficients"]), peer.params.T, 0, 1e-6)
    assert np.allclose(as_array(found["standard_errors"]), peer.bse.T, 0, 1e-6)

    matrix = peer.model.wendog.T @ peer.predict()
    predicted, success = matrix.sum(axis=0) / len(data), found["success"]
    assert np.allclose(success["matrix"], matrix)
    assert success["eta"] == pytest.approx(matrix.trace() / len(data))
    sigmas = [each["sigma"] for each in success["by_type"].values()]
    assert success["sigma"] == pytest.approx(predicted @ sigmas)
    assert success["normalised_sigma"] == pytest.approx(
        success["sigma"] / (1 - predicted @ predicted)
    )


def test_counts_fit_as_their_households_would():
    counts = np.array([[30, 20, 5], [10, 25, 15], [4, 12, 40], [0, 9, 33]])
    areas = bbcmode.fit(
        {"x": range(4), **dict(zip("abc", counts.T, strict=True))}, "x", counts="a,b,c"
    )
    rows, types = np.indices(counts.shape).reshape(2, -1).repeat(counts.ravel(), axis=1)
    each = bbcmode.fit({"x": rows, "choice": types}, "x")
    assert areas.log_likelihood == pytest.approx(each.log_likelihood)
    assert np.allclose(as_array(areas.standard_errors), as_array(each.standard_errors))


@pytest.mark.parametrize(("scale", "shift"), [(1e9, 0), (1e-9, 0), (1, 1e7)])
def test_scale_and_origin_change_only_the_coefficients(scale, shift):
    data = households()
    plain, scaled = bbcmode.fit(data), bbcmode.fit(data | {"age": data["age"] * scale + shift})
    assert scaled.log_likelihood == pytest.approx(plain.log_likelihood, abs=1e-5)
    assert np.allclose(
        as_array(scaled.coefficients)[:, 2] * scale, as_array(plain.coefficients)[:, 2]
    )


def test_a_large_sample_recovers_equations_25():
    found = bbcmode.fit(households(200_000))
    errors = (as_array(found.coefficients) - EQUATIONS_25) / as_array(found.standard_errors)
    assert abs(errors).max() < 3


X = np.arange(12.0)


@pytest.mark.parametrize(
    ("columns", "more", "words"),
    [
        ({"x": X, "choice": (X > 5) * 1}, "", ["Separation", "x"]),
        ({"x": X // 4, "choice": [0, 0, 0, 0, 0, 1, 0, 1, 1, 1, 1, 1]}, "", ["Separation"]),
        ({"x": X, "choice": [0, 1, 0, 1, 1, 0, 1, 0, 0, 2, 2, 2]}, "", ["Separation", "2"]),
        ({"x": X, "z": X > 9.5, "choice": [0, 1] * 5 + [1, 1]}, ",z", ["Separation", "by z"]),
        ({"x": X, "z": X // 10, "choice": [0, 1] * 5 + [1, 1]}, ",z", ["Separation", "by z"]),
        ({"x": X, "z": 3 - 2 * X, "choice": X % 2}, ",z", ["Collinearity", "x and z"]),
        ({"x": 0 * X + 7, "choice": X % 2}, "", ["Collinearity", "never varies"]),
        ({"x": X, "a": X % 3, "b": 1 + X % 2, "c": 0 * X}, " --counts a,b,c", ["Nobody", "'c'"]),
        ({"x": X, "choice": 0 * X}, "", ["2 to 50 alternatives"]),
    ],
)
def test_what_cannot_be_fitted_is_named(command, folder, columns, more, words):
    save(columns)
    command(f"fit t.csv -o m.json --variables x{more}").assert_refused(1, *words)
    assert not (folder / "m.json").exists()


def test_missing_values_are_counted(command):
    data = households(500)
    save(data | {"age": ["", "NA", *data["age"][2:]], "type": [*data["type"][:-1], ""]})
    outcome = command("fit t.csv --json")
    assert (outcome.json["observations"], outcome.json["rows_left_out"]) == (497, 3)
    assert "3 rows" in outcome.err


def test_a_saved_model_scores_as_it_fitted_and_runs_whatever_its_base(command):
    fitted = command("fit london --subsets --json -o a.json").json
    command("fit london --base terraced --variables age,distance -o b.json")
    assert [row["variables"] for row in fitted["subsets"]] == [
        ["distance"],
        ["age"],
        ["distance", "age"],
    ]
    scored = command("fit london --evaluate b.json --json").json
    assert scored["log_likelihood"] == pytest.approx(fitted["log_likelihood"])
    hashes = [bbcmode.run("london", model=name).hash for name in ("a.json", "b.json", "whole")]
    assert hashes[0] == hashes[1] != hashes[2]


def test_a_split_model_is_each_part_fitted_alone():
    data = households()
    rings = np.where(data["distance"] < 13, "Inner", "Outer")
    split = bbcmode.fit(data | {"ring": rings}, split="ring").split
    inner = bbcmode.fit({name: column[rings == "Inner"] for name, column in data.items()})
    assert np.allclose(as_array(split["Inner"]["coefficients"]), as_array(inner.coefficients))
    both = bbcmode.fit(data, evaluate="inner-outer")
    alone = bbcmode.fit(
        {name: column[rings == "Outer"] for name, column in data.items()}, evaluate="28"
    )
    assert both.split["outer"]["log_likelihood"] == pytest.approx(alone.log_likelihood)


def test_a_second_mapped_variable_is_refused_for_the_screen(command):
    save(households() | {"quality": np.arange(3000) % 7})
    command("fit t.csv --variables distance,age,quality -o m.json")
    command("disc london --model m.json -o a.ssd").assert_refused(
        1, "one mapped variable", "quality"
    )


def test_zones_add_up_to_the_whole_and_are_mapped(command, folder):
    names = ["=1+1", "East & West"]
    save(households() | {"zone": names * 1500})
    squares = [
        {
            "properties": {"code": n, "name": name.upper().replace("&", "and")},
            "geometry": {"type": "Polygon", "coordinates": [[[n, 0], [n + 1, 0], [n, 1], [n, 0]]]},
        }
        for n, name in enumerate(names)
    ]
    Path("z.geojson").write_text(json.dumps({"features": squares}))
    rows = list(csv.DictReader(io.StringIO(command("fit t.csv --zone zone").out)))
    assert [row["zone"] for row in rows] == ["'=1+1", "East & West"]
    whole = command("fit t.csv --choice type --zone zone --boundaries z.geojson -o z.svg --json")
    assert np.mean([float(row["eta"]) for row in rows]) == pytest.approx(
        whole.json["success"]["eta"]
    )
    assert whole.err == ""
    assert "All types" in (folder / "z.svg").read_text()


def test_the_1986_equations_predict_a_third_of_the_2011_census(command, public_data):
    census, boroughs = public_data / "london_census.csv", public_data / "boroughs"
    found = command(
        "fit --evaluate 25 --zone borough --json -o z.png", census, "--boundaries", boroughs
    )
    assert found.json["success"]["eta"] == pytest.approx(0.33, abs=0.01)
    assert (len(found.json["zones"]), found.err) == (33, "")
    assert bbcmode.fit("london").observations == found.json["observations"]


def test_a_weighted_row_is_that_many_households():
    data, weights = households(300), np.arange(300) % 4
    repeated = bbcmode.fit({name: column.repeat(weights) for name, column in data.items()})
    data["households"] = weights
    assert bbcmode.fit(data, weight="households").log_likelihood == pytest.approx(
        repeated.log_likelihood
    )
    assert "--weight households" in bbcmode.fit(data).notes[-1]


def test_a_model_in_miles_is_kept_off_the_screen(command):
    save({name.replace("distance", "Distance (miles)"): v for name, v in households().items()})
    command("fit t.csv -o m.json")
    command("run london --model m.json").assert_refused(1, "kilometres")


def peer_of(frame, variables, **how):
    codes = pd.Categorical(frame["type"], HOUSE_TYPES).codes
    return sm.MNLogit(codes, sm.add_constant(variables)).fit(disp=False, tol=1e-12, **how)


def test_clustered_errors_are_statsmodels_for_households_and_for_their_counts():
    frame = pd.DataFrame(households()).round({"distance": 0, "age": -1})
    frame["ward"] = frame.distance // 5 * 10 + frame.age // 20
    groups = {"cov_type": "cluster", "cov_kwds": {"groups": frame.ward.astype(int).to_numpy()}}
    peer = peer_of(frame, frame[["distance", "age"]], **groups)
    areas = pd.crosstab([frame.ward, frame.distance, frame.age], frame["type"]).reset_index()
    for each in frame, areas:
        found = bbcmode.fit(each, cluster="ward")
        assert np.allclose(as_array(found.standard_errors), peer.bse.T, 1e-6, 0)
        assert (found.errors, found.clusters) == ("clustered", frame.ward.nunique())
    assert "--cluster" in bbcmode.fit(areas).notes[-1]


def test_sampling_weights_give_robust_errors_whatever_their_scale():
    frame = pd.DataFrame(households(800))
    even = bbcmode.fit(frame.assign(w=1062.5), weight="w")
    peer = peer_of(frame, frame[["distance", "age"]], cov_type="HC0")
    assert np.allclose(as_array(even.standard_errors), peer.bse.T, 1e-6, 0)
    assert (even.observations, even.errors) == (800, "robust")
    # A household of weight w has the score of w copies of itself, in one cluster.
    frame["w"] = 1 + np.arange(800) % 5
    copies = frame.loc[frame.index.repeat(frame.w)]
    groups = {"groups": copies.index.to_numpy(), "use_correction": False}
    copies = copies.reset_index()
    peer = peer_of(copies, copies[["distance", "age"]], cov_type="cluster", cov_kwds=groups)
    uneven = bbcmode.fit(frame, weight="w", weight_kind="sampling")
    assert np.allclose(as_array(uneven.coefficients), peer.params.T, 1e-6, 0)
    assert np.allclose(as_array(uneven.standard_errors), peer.bse.T, 1e-6, 0)


def test_words_and_booleans_are_dummies_and_the_model_scores_again(command):
    frame = pd.DataFrame(households(900))
    frame = frame.assign(garden=frame.index % 4 == 0, tenure=["rent", "own", "social"] * 300)
    frame.to_csv("t.csv")
    found = command("fit t.csv --variables distance,garden,tenure --subsets --json -o m.json").json
    dummies = pd.get_dummies(frame[["distance", "garden", "tenure"]], drop_first=True).astype(float)
    assert np.allclose(as_array(found["coefficients"]), peer_of(frame, dummies).params.T)
    assert list(found["coefficients"]["terraced"])[-2:] == ["tenure=rent", "tenure=social"]
    assert len(found["subsets"]) == 7
    scored = bbcmode.fit("t.csv", evaluate="m.json")
    assert scored.log_likelihood == pytest.approx(found["log_likelihood"])


@pytest.mark.parametrize("spelling", [{True: 1, False: 0}, {True: "yes", False: "no"}])
def test_long_format_fits_as_wide_does(spelling):
    wide = pd.DataFrame(households(400))
    long = wide.reset_index(names="who").merge(pd.DataFrame({"offer": HOUSE_TYPES}), "cross")
    long["choice"] = (long.pop("type") == long.offer).map(spelling)
    found, expected = bbcmode.fit(long.sample(frac=1, random_state=1)), bbcmode.fit(wide)
    assert np.allclose(as_array(found.standard_errors), as_array(expected.standard_errors))
    assert (found.tally["total"], found.tally["used"]) == (1600, 400)
    with pytest.raises(bbcmode.Error, match=r"price differs.*conditional logit"):
        bbcmode.fit(long.assign(price=range(1600)), ["distance", "price"])
    with pytest.raises(bbcmode.Error, match="every alternative"):
        bbcmode.fit(long[(long.index > 3) | (long.choice == spelling[True])])


@pytest.mark.parametrize("code", [-9, 99])
def test_a_likely_missing_code_is_named_and_is_never_the_base(command, code):
    data = synthetic_households(500)
    data["type"][:40] = code
    save(data)
    outcome = command("fit t.csv --json")
    assert (f"--missing {code}" in outcome.err, outcome.json["alternatives"][0]) == (True, "0")
    assert command(f"fit t.csv --json --missing {code}").json["rows_left_out"] == 40


def test_totals_among_counts_are_not_households():
    areas = pd.DataFrame(np.random.default_rng(1).integers(5, 90, (30, 4)), columns=[*"xabc"])
    everywhere = areas.sum().to_frame().T
    for frame in (
        pd.concat([areas, everywhere]),
        pd.concat([areas.assign(band="A"), (areas + 1).assign(band="All")]),
    ):
        assert bbcmode.fit(frame, "x", counts="a,b,c").observations == areas[[*"abc"]].sum().sum()
    with pytest.raises(bbcmode.Error, match="d is the total"):
        bbcmode.fit(areas.eval("d = a + b + c"), "x", counts="a,b,c,d")


def test_zones_are_found_in_any_layer_and_printed_in_any_code_page(python):
    import pyogrio.raw
    import shapely

    save(households(600) | {"zone": ["Łódź", "Glyndŵr"] * 300})
    shapes = shapely.to_wkb(shapely.box([0, 1], 0, [1, 2], 1))
    for layer, names in ("county", ["a", "b"]), ("zones", ["Łódź", "Glyndŵr"]):
        fields = [np.array(names, object)], ["name"]
        pyogrio.raw.write(
            "z.gpkg", shapes, *fields, layer=layer, geometry_type="Polygon", crs="EPSG:4326"
        )
    bbcmode.fit("t.csv", zone="zone").save("z.svg", "z.gpkg")
    assert "All types" in Path("z.svg").read_text()
    outcome = python("-m", "bbcmode", "fit", "t.csv", "--zone", "zone", PYTHONIOENCODING="cp1251")
    assert (outcome.status, "Glynd\\u0175r" in outcome.out) == (0, True)
