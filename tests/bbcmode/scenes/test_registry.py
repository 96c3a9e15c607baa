import pkgutil

import bbcmode.scenes
from bbcmode.scenes.contract.abilities import HasListing
from bbcmode.scenes.registry import SCENES, WITH_LISTINGS, scene_named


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
