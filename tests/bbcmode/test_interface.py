"""The Python interface, as a researcher uses it."""

import ast
import builtins
import doctest
import inspect
import json
import shutil
import tomllib
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from PIL import Image

import bbcmode
from bbcmode.runs import recipe
from bbcmode.scenes.registry import SCENES
from tests.bbcmode.scenes.test_every_scene import small
from tools import stubs
from tools.fuzz import SAMPLES
from tools.households import synthetic_households
from tools.pages import DOCS


@pytest.fixture
def houses():
    return pd.read_csv(SAMPLES / "houses.csv")


def test_input_objects_give_the_same_hash_as_files_and_are_embedded_in_the_png(
    command, folder, houses
):
    town, model = bbcmode.map(houses), bbcmode.fit(pd.DataFrame(synthetic_households(2000)))
    result = bbcmode.run("london", map=town, model=model, level=2)
    result.save("mine.png")
    assert [path.name for path in folder.iterdir()] == ["mine.png"]
    assert command("verify mine.png").status == 0
    assert bbcmode.run("london", **bbcmode.load("mine.png").options).hash == result.hash
    command("map", SAMPLES / "houses.csv", "-o", "town.png")
    model.save("model.json")
    assert bbcmode.run("london", map="town.png", model="model.json", level=2).hash == result.hash
    swept = bbcmode.sweep("london", {"map": [town, None]}, model=model, level=2, jobs=2)
    assert [row["hash"] == result.hash for row in swept.rows] == [True, False]


@pytest.mark.parametrize(
    ("scene", "option", "name"),
    [
        ("curve", "figure", "curve"),
        ("tree", "figure", "tree"),
        ("ifs", "figure", "ifs"),
        ("dbm", "site", "site"),
        ("duem", "rules", "rules"),
        ("landuse", "profiles", "profiles"),
        ("landuse", "palette", "palette"),
    ],
)
def test_a_dict_gives_the_same_run_as_its_toml_file(scene, option, name):
    path = SAMPLES / f"{name}-1.toml"
    options = {"steps": 9} if scene == "duem" else {}
    from_file = bbcmode.run(scene, **{option: path}, **options)
    from_dict = bbcmode.run(scene, **{option: tomllib.loads(path.read_text())}, **options)
    assert from_file.image == from_dict.image != bbcmode.run(scene, **options).image


def test_arrays_images_and_data_frames_give_the_same_runs_as_their_files(folder):
    plan = np.full((30, 40, 3), 255, np.uint8)
    plan[10:14, 0], plan[5:9, 30] = (0, 255, 0), (255, 0, 0)
    Image.fromarray(plan).save("plan.png")
    plans = "plan.png", plan, plan / 255, Image.fromarray(plan)
    assert len({bbcmode.run("pedestrians", plan=p, agents=9, steps=30).hash for p in plans}) == 1
    jobs = np.ma.masked_greater(np.arange(120.0).reshape(10, 12), 100)
    np.save("jobs.npy", jobs.filled(np.nan))
    assert bbcmode.run("lowry", jobs=jobs).stats == bbcmode.run("lowry", jobs="jobs.npy").stats
    profiles = pd.DataFrame({"distance": [0, 300], "residential": [1, 0.1]})
    profiles.to_csv("p.csv", index=False)
    hashes = {bbcmode.run("landuse", profiles=p).hash for p in (profiles, dict(profiles), "p.csv")}
    assert len(hashes) == 1


def test_a_large_object_is_saved_beside_the_picture(folder, monkeypatch):
    monkeypatch.setattr(recipe, "MAX_EMBEDDED_BYTES", 100)
    (folder / "here").mkdir()
    bbcmode.run("lowry", jobs=np.random.default_rng(1).random((9, 9))).save("here/a.png")
    shutil.move("here", "there")
    assert bbcmode.verify("there")
    next(Path("there").glob("*.npy")).unlink()
    assert "needs the jobs" in bbcmode.verify("there/a.png").pictures[0]["detail"]


def test_points_measure_the_same_as_a_file_data_frame_array_or_layer(folder):
    points = np.random.default_rng(1).normal(400_000, 900, (3000, 2)).round()
    frame = pd.DataFrame(points, columns=["x", "y"])
    frame.to_csv("p.csv", index=False)
    layer = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(frame.x, frame.y), crs=27700)
    measurements = [bbcmode.measure(source, cell=100) for source in ("p.csv", frame, points, layer)]
    assert len({(measured.cells, measured.dimension) for measured in measurements}) == 1
    assert bbcmode.map(layer.assign(built=1950)).crs == "EPSG:27700"


@pytest.mark.parametrize("name", SCENES)
def test_a_result_at_any_step_stays_as_it_was_and_verifies(folder, name):
    options = small(name).given_options
    run = bbcmode.start(name, **options)
    first = run.result()
    run.advance(2)
    # Both results are of step 2. One is read now, and the other only after the run has ended.
    early, late = run.result(), run.result()
    expected = early.hash, json.dumps(early.stats), early.fields, early.series
    assert run.finish().hash == bbcmode.run(name, **options).hash
    np.testing.assert_equal((late.hash, json.dumps(late.stats), late.fields, late.series), expected)
    assert len(pd.DataFrame(late.series)) >= 1
    json.dumps(first.stats, allow_nan=False)
    late.save("late.png")
    assert (bbcmode.verify("late.png").ok, bbcmode.load("late.png").step) == (True, 2)
    assert list(run) == []


def test_predictions_match_statsmodels():
    data = pd.DataFrame(synthetic_households(3000))
    data["tenure"] = np.where(data.index % 3, "own", "rent")
    design = sm.add_constant(data[["distance", "age"]].assign(rent=1.0 * (data.tenure == "rent")))
    expected = sm.MNLogit(data.type, design).fit(disp=0).predict(design)
    model = bbcmode.fit(data, ["distance", "age", "tenure"])
    assert np.allclose(model.predict(data), expected, atol=1e-7)
    assert np.allclose(model.predict(data[data.tenure == "own"]), expected[data.tenure == "own"])
    assert np.isnan(model.predict([[1, np.nan, 0], [1, 5, 0]])).all(axis=1).tolist() == [
        True,
        False,
    ]


def test_results_have_short_reprs_and_notebook_views_that_escape_html(houses, capsys):
    data = synthetic_households(500)
    data["<b>"] = data.pop("age")
    model, result = bbcmode.fit(data, ["<b>"]), bbcmode.run("dla", particles=900)
    swept, measured = bbcmode.sweep("tree", {"level": [1, 2]}, jobs=1), bbcmode.measure(result)
    for item in model, swept, measured, bbcmode.describe("dbm"):
        assert "<table>" in item._repr_html_()
        assert len(repr(item)) < 100 and "\n" in str(item)
    assert "<b>" not in model._repr_html_()
    assert len(repr(town := bbcmode.map(houses))) < 100
    assert town._repr_png_().startswith(b"\x89PNG")
    assert all(isinstance(item.plot(), Figure) for item in (result, swept, measured))
    assert "data:image/gif" in result.animation()._repr_html_()
    assert capsys.readouterr() == ("", "")
    bbcmode.run("dla", particles=900, progress=True)
    assert "particle" in capsys.readouterr().err


def test_an_error_names_a_keyword_in_python_and_a_flag_on_the_command_line(command):
    with pytest.raises(bbcmode.Error, match=r"`mesh` is only .* Add `modern=True`"):
        bbcmode.run("london", mesh="grid")
    command("run london --mesh grid").assert_refused(2, "--mesh is only", "Add --modern")


@pytest.mark.parametrize(
    "junk", [3.5, object(), [[1, 2], [3]], np.zeros((2, 2, 2, 2)), {1, 2}], ids=type
)
def test_a_wrong_type_is_an_error_that_says_what_is_wanted(folder, junk):
    names = "run start map fit measure compare sweep verify load describe listing disc"
    calls = [getattr(bbcmode, name) for name in names.split()]
    calls += bbcmode.run(level=0).save, bbcmode.start().advance, bbcmode.fit("london").predict
    calls += [
        lambda x, name=name: bbcmode.run(**{name: x})
        for name in ("map", "model", "level", "palette", "preset")
    ]
    for call in *calls, lambda x: bbcmode.sweep("dla", x), lambda x: bbcmode.run("lowry", jobs=x):
        with pytest.raises(bbcmode.Error, match="must be"):
            call(junk)


def test_the_keywords_for_editors_are_the_declared_options():
    assert ast.dump(ast.parse(stubs.STUB.read_text("utf-8"))) == ast.dump(ast.parse(stubs.stub()))


@pytest.mark.parametrize("name", bbcmode.__all__)
def test_every_public_name_has_an_example(name):
    """The examples themselves are checked as doctests."""
    assert doctest.DocTestParser().get_examples(inspect.getdoc(getattr(bbcmode, name)))


def test_a_star_import_leaves_pythons_map_working():
    assert list(bbcmode.map(abs, [-1, 2])) == list(builtins.map(abs, [-1, 2]))


def test_the_tutorial_is_stored_without_outputs():
    cells = json.loads((DOCS / "tutorial.ipynb").read_text("utf-8"))["cells"]
    assert len(cells) > 10
    assert not any(cell.get("outputs") for cell in cells)
