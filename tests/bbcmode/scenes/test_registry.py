"""Finding a scene by its name, or by a program given in its place."""

import pkgutil
from pathlib import Path

import pytest

import bbcmode.scenes
from bbcmode.basics.errors import OptionError
from bbcmode.scenes.contract.abilities import HasListing
from bbcmode.scenes.registry import OF_1986, SCENES, WITH_LISTINGS, scene_and_options, scene_named


def test_each_scene_has_one_home_of_its_own_name():
    homes = {module.name for module in pkgutil.iter_modules(bbcmode.scenes.__path__)}
    assert homes - {"contract", "families", "registry"} == set(SCENES)
    assert all(scene_named(name).__name__.lower() == name for name in SCENES)


def test_the_registry_knows_which_scenes_have_listings():
    assert [name for name in SCENES if issubclass(scene_named(name), HasListing)] == WITH_LISTINGS


def test_a_run_imports_no_other_scene(python):
    program = "import sys, bbcmode; bbcmode.run('schelling', steps=0); print(*sys.modules)"
    loaded = python("-c", program).out.split()
    assert [name for name in SCENES if f"bbcmode.scenes.{name}" in loaded] == ["schelling"]


def test_the_scenes_of_1986_are_london_and_landuse():
    assert OF_1986 == ["london", "landuse"]


@pytest.mark.parametrize("program", ["absent.bas", "PRINT 1\n", "GAME", Path("london")])
def test_a_program_in_place_of_a_name_runs_the_basic_scene(folder, program):
    Path("GAME").touch()
    expected = scene_named("basic"), {"program": program, "seed": 1}
    assert scene_and_options(program, {"seed": 1}) == expected


def test_a_scene_wins_over_a_file_of_the_same_name(folder):
    Path("london").touch()
    assert scene_and_options("london", {"seed": 1}) == (scene_named("london"), {"seed": 1})


@pytest.mark.parametrize(
    ("name", "words"), [("paris", "'paris'.*london, landuse"), (3, "name.* 3")]
)
def test_an_unknown_scene_is_refused(folder, name, words):
    with pytest.raises(OptionError, match=words):
        scene_and_options(name, {})
