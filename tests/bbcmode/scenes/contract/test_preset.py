"""Presets, suggested experiments, and what the window is told about each scene."""

import pytest

from bbcmode.core.options import declared_options
from bbcmode.scenes.registry import SCENES, load_scene_class, make_scene


@pytest.mark.parametrize("name", SCENES)
def test_each_suggested_experiment_is_valid_and_differs_from_the_default(name):
    default = make_scene(name, {})
    for experiment in default.page.tries:
        assert make_scene(name, experiment.options).options != default.options


@pytest.mark.parametrize(
    ("name", "preset", "options"),
    [
        ("london", "rings", {}),
        ("london", "speckle", {"choice": "random"}),
        ("london", "neighbourhoods", {"choice": "hierarchical"}),
        ("london", "inner-outer", {"model": "inner-outer"}),
        ("london", "renewal", {"years": 50, "renewal": "oldest"}),
        ("curve", "fort", {"figure": "koch-island", "sides": 8, "level": 2}),
        ("tree", "streets", {"figure": "h-tree"}),
        ("ifs", "growing-city", {"figure": "sierpinski-tree", "method": "growth"}),
        ("basic", "fern", {"program": "fern"}),
    ],
)
def test_a_preset_sets_what_its_description_promises(name, preset, options):
    assert make_scene(name, {"preset": preset}).given_options == options


@pytest.mark.parametrize("name", SCENES)
def test_a_dropped_file_goes_to_an_option_of_the_scene(name):
    scene = load_scene_class(name)
    assert set(scene.dropped_file_option[:1]) <= {option.name for option in declared_options(scene)}


@pytest.mark.parametrize("name", ["london", "landuse"])
@pytest.mark.parametrize("modern", [False, True])
def test_a_city_charts_its_shares_as_it_runs(name, modern):
    simulation = make_scene(name, {"modern": modern, "size": "32x32"}).start()
    assert simulation.stats()[simulation.live_chart_stat] is not None
    assert simulation.step_name == "triangle"
