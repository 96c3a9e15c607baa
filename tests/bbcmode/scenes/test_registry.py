"""Finding a scene by its name, or by a program given in its place."""

import pkgutil
from pathlib import Path

import pytest

import bbcmode.scenes
from bbcmode.core.errors import OptionError
from bbcmode.scenes.contract.capabilities import HasListing
from bbcmode.scenes.registry import (
    SCENES,
    SCENES_OF_1986,
    SCENES_WITH_LISTINGS,
    load_scene_class,
    resolve_scene,
)


def test_each_scene_has_a_module_and_a_class_of_its_own_name():
    modules = {module.name for module in pkgutil.iter_modules(bbcmode.scenes.__path__)}
    assert modules - {"contract", "families", "registry"} == set(SCENES)
    assert all(load_scene_class(name).__name__.lower() == name for name in SCENES)


def test_the_registry_knows_which_scenes_have_listings():
    assert [
        name for name in SCENES if issubclass(load_scene_class(name), HasListing)
    ] == SCENES_WITH_LISTINGS


def test_a_run_imports_no_other_scene(python):
    program = "import sys, bbcmode; bbcmode.run('schelling', steps=0); print(*sys.modules)"
    loaded = python("-c", program).out.split()
    assert [name for name in SCENES if f"bbcmode.scenes.{name}" in loaded] == ["schelling"]


def test_the_scenes_of_1986_are_london_and_landuse():
    assert SCENES_OF_1986 == ["london", "landuse"]


@pytest.mark.parametrize("name", SCENES)
def test_a_summary_does_not_rely_on_equation_numbers(name):
    assert "equation" not in SCENES[name].summary


@pytest.mark.parametrize("program", ["absent.bas", "PRINT 1\n", "GAME", Path("london")])
def test_a_program_in_place_of_a_name_runs_the_basic_scene(folder, program):
    Path("GAME").touch()
    expected = load_scene_class("basic"), {"program": program, "seed": 1}
    assert resolve_scene(program, {"seed": 1}) == expected


def test_a_scene_wins_over_a_file_of_the_same_name(folder):
    Path("london").touch()
    assert resolve_scene("london", {"seed": 1}) == (load_scene_class("london"), {"seed": 1})


@pytest.mark.parametrize(
    ("name", "words"), [("paris", "'paris'.*london, landuse"), (3, "name.* 3")]
)
def test_an_unknown_scene_is_refused(folder, name, words):
    with pytest.raises(OptionError, match=words):
        resolve_scene(name, {})
