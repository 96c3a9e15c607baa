"""The recipe in a saved PNG: what it records, and how its inputs are found again."""

import base64
import hashlib
import json
import shutil
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from tests.helpers import rewrite

pytestmark = pytest.mark.usefixtures("folder")

SMALL = {"lattice": 11, "steps": 3, "size": "40x32"}
PATTERN = Image.fromarray(255 - 255 * np.eye(3, dtype=np.uint8))


def recipe_in(path):
    with Image.open(path) as picture:
        return json.loads(picture.info["bbcmode"])


@pytest.fixture
def with_a_file(folder):
    """A run that reads maps/start.png, and is saved as out/a.png."""
    Path("maps").mkdir()
    Path("out").mkdir()
    PATTERN.save("maps/start.png")
    result = bbcmode.run("automaton", pattern="maps/start.png", **SMALL)
    result.save("out/a.png")
    return result


def test_a_recipe_has_the_options_the_inputs_and_the_hash(with_a_file):
    recipe = recipe_in("out/a.png")
    assert zlib.decompress(base64.b64decode(recipe.pop("frame")["data"])) == with_a_file.memory
    assert recipe.pop("display")["mode"] == 2
    assert recipe == {
        "version": 1,
        "scene": "automaton",
        "revision": 2,
        "options": with_a_file.options | {"pattern": "../maps/start.png"},
        "inputs": {"pattern": hashlib.sha256(Path("maps/start.png").read_bytes()).hexdigest()},
        "hash": with_a_file.hash,
        "display_hash": with_a_file.display_hash,
    }


@pytest.mark.parametrize("step", [0, 2])
def test_an_unfinished_run_records_its_step_and_is_loaded_there(step):
    result = bbcmode.start("automaton", **SMALL).advance(step).result()
    result.save("a.png")
    loaded = bbcmode.load("a.png")
    assert recipe_in("a.png")["step"] == step
    assert (loaded.step, loaded.finished, loaded.stats) == (step, False, result.stats)


@pytest.mark.parametrize("place", ["maps/start.png", "out/start.png", "start.png"])
def test_an_input_is_found_at_its_path_beside_the_picture_or_in_the_current_folder(
    with_a_file, place
):
    shutil.move("maps/start.png", place)
    assert bbcmode.load("out/a.png").hash == with_a_file.hash


def test_a_true_copy_of_a_changed_input_is_used_to_load_but_not_to_verify(with_a_file):
    shutil.copy("maps/start.png", "start.png")
    Image.new("L", (3, 3)).save("maps/start.png")
    assert bbcmode.load("out/a.png").stats == with_a_file.stats
    (verdict,) = bbcmode.verify("out/a.png").pictures
    assert (verdict["status"], verdict["changed_inputs"]) == ("changed-input", ["maps/start.png"])


def test_another_file_in_the_current_folder_is_not_taken_for_a_missing_input(with_a_file):
    Path("maps/start.png").unlink()
    Image.new("L", (3, 3)).save("start.png")
    assert bbcmode.verify("out/a.png", update=True).pictures[0]["status"] == "error"


def test_a_missing_input_is_an_error_that_says_where_to_put_it(with_a_file):
    Path("maps/start.png").unlink()
    (verdict,) = bbcmode.verify("out/a.png").pictures
    assert verdict["status"] == "error"
    assert str(Path("maps/start.png")) in verdict["detail"]


def test_a_small_object_is_carried_in_the_picture(folder):
    result = bbcmode.run("automaton", pattern=PATTERN, **SMALL)
    result.save("a.png")
    recipe = recipe_in("a.png")
    content = zlib.decompress(base64.b64decode(recipe["carried"]["pattern"]))
    assert hashlib.sha256(content).hexdigest() == recipe["inputs"]["pattern"]
    assert [path.name for path in folder.iterdir()] == ["a.png"]
    bbcmode.load("a.png").save("b.png")
    assert recipe_in("b.png") == recipe


@pytest.mark.parametrize(("side", "is_carried"), [(350, True), (400, False)])
def test_an_object_over_a_megabyte_is_saved_beside_the_picture(side, is_carried):
    """Random numbers compress to about 7.5 bytes each."""
    jobs = np.random.default_rng(1).random((side, side))
    Path("out").mkdir()
    bbcmode.run("lowry", jobs=jobs, steps=0, size="40x32").save("out/a.png")
    assert ("carried" in recipe_in("out/a.png")) == is_carried
    assert len(list(Path("out").iterdir())) == (1 if is_carried else 2)
    assert bbcmode.verify("out/a.png")


@pytest.mark.parametrize(
    "carried",
    [
        {"pattern": base64.b64encode(zlib.compress(b"other bytes")).decode()},
        {"pattern": base64.b64encode(b"not compressed").decode()},
        {"pattern": "not base 64"},
        {"pattern": 7},
        [],
    ],
)
def test_a_damaged_object_is_refused(carried):
    bbcmode.run("automaton", pattern=PATTERN, **SMALL).save("a.png")
    rewrite("a.png", lambda recipe: recipe.update(carried=carried))
    with pytest.raises(bbcmode.Error, match="damaged pattern"):
        bbcmode.load("a.png")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("scene", 1),
        ("inputs", []),
        ("hash", None),
        ("display_hash", 1),
        ("side_files", {"program": []}),
        ("step", -1),
        ("step", 1.0),
        ("step", True),
        ("revision", 3),
        ("version", 2),
    ],
)
def test_a_bad_value_is_refused_by_its_key(key, value):
    bbcmode.run("automaton", **SMALL).save("a.png")
    rewrite("a.png", lambda recipe: recipe.update({key: value}))
    with pytest.raises(bbcmode.Error, match=rf"a\.png.*{key}"):
        bbcmode.load("a.png")


def test_a_recipe_cannot_open_a_file_that_is_not_among_its_inputs():
    PATTERN.save("start.png")
    bbcmode.run("automaton", pattern="start.png", **SMALL).save("a.png")
    rewrite("a.png", lambda recipe: recipe["inputs"].clear())
    with pytest.raises(bbcmode.Error, match=r"pattern.*inputs"):
        bbcmode.load("a.png")
