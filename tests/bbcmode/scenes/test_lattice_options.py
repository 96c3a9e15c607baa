"""The defaults, limits and presets of the lattice scenes, which users' commands rely on."""

import numpy as np
import pytest

import bbcmode
from bbcmode.core.options import declared_options
from bbcmode.scenes.registry import load_scene_class

LATTICE, MAX_STEPS = (201, 11, 4001), 500_000
# Each option's default, lowest value and highest value.
NUMBERS = {
    "automaton": {
        "least": (1, 0, 8),
        "most": (1, 0, 8),
        "noise": (0, 0, 1),
        "density": (0, 0, 1),
        "steps": (100, 0, MAX_STEPS),
        "lattice": LATTICE,
    },
    "cities": {
        "agents": (100, 1, 100_000),
        "resources": (20, 1, 1000),
        "diffusion": (0.2, 0, 0.25),  # Explicit diffusion is unstable above a quarter.
        "noise": (0.2, 0, 100),
        "steps": (2000, 0, MAX_STEPS),
    },
    "dbm": {
        "eta": (1, 0, 20),
        "lattice": (150, 10, 2000),
        "arc": (360, 1, 360),
        "particles": (None, 1, 4_000_000),
        "seeds_after": (80, 1, 4_000_000),
    },
    "dla": {"particles": (10_000, 1, 10_000_000), "stickiness": (1, 0.001, 1)},
    "duem": {
        "seeds": (100, 1, 1_000_000),
        "steps": (400, 0, MAX_STEPS),
        "cell": (None, 0.001, 100_000),
        "band": (None, 1, 65_535),
    },
    "hansen": {
        "households": (4000, 1, 16_000_000),
        "xi": (0.4, 0, 1000),
        "eta": (0.1, 0, 3),
        "noise": (0, 0, 1000),
        "steps": (100, 0, MAX_STEPS),
    },
    "lowry": {
        "alpha": (2, 0, 6),
        "beta": (2, 0, 6),
        "basic": (0.4, 0, 1),
        "centres": (4, 1, 100),
        "population": (100_000, 1, 10**10),
        "employment": (40_000, 1, 10**10),
        "retention": (0.9, 0, 2),
        "attraction": (0.12, 0, 2),
        "noise": (0.1, 0, 1),
        "steps": (200, 0, MAX_STEPS),
    },
    "pedestrians": {
        "agents": (550, 1, 1_000_000),
        "noise": (1.5, 0, 20),
        "crowding": (2, 1, 100),
        "flocking": (0.3, 0, 1),
        "steps": (4000, 0, MAX_STEPS),
    },
    "schelling": {
        "alike": (0.5, 0, 1),
        "vacant": (0.1, 0.001, 0.9),
        "minority": (0.5, 0.01, 0.5),
        "steps": (50, 0, MAX_STEPS),
    },
    "spacious": {"cells": (4750, 1, 16_000_000), "steps": (1600, 0, MAX_STEPS)},
    "trails": {
        "agents": (1000, 1, 1_000_000),
        "origins": (10, 1, 1000),
        "resources": (13, 1, 1000),
        "noise": (0.6, 0.01, 20),
        "steps": (5000, 0, MAX_STEPS),
    },
    "walkers": {"agents": (1000, 1, 10_000_000), "steps": (100_000, 0, MAX_STEPS)},
}
PRESETS = {
    "automaton": {
        "figure-1a": {},
        "figure-1b": {"most": 8},
        "figure-1c": {"noise": 0.2},
        "figure-1d": {"most": 8, "noise": 0.5, "steps": 130},
        "life": {"rule": "life", "wrap": True, "steps": 400, "lattice": 128},
    },
    "cities": {
        "figure-7-early": {"steps": 100},
        "figure-7": {},
        "figure-7-potential": {"layer": "potential"},
        "upheaval": {"noise": 10, "steps": 4000},
    },
    "dbm": {
        **{f"eta-{eta}": {"eta": eta} for eta in (0, 0.25, 0.5, 0.75, 1, 2, 3, 4, 5)},
        **{f"wedge-{arc}": {"arc": arc} for arc in range(45, 360, 45)},
        "cardiff": {"site": "cardiff", "eta": 0.35},
    },
    "dla": {
        "book": {},
        "crosses": {"neighbours": 4, "particles": 50_000},
        "compact": {"stickiness": 0.05},
    },
    "duem": {"figure-8": {}, "seeds": {"steps": 25}, "waves": {"layer": "stage", "steps": 1000}},
    "hansen": {
        "figure-2a": {"layer": "travel"},
        "figure-2b": {"layer": "space"},
        "figure-2c": {"layer": "accessibility"},
        "figure-2d": {},
        "figure-2e": {"households": 2000, "noise": 60},
        "suburbs": {"xi": 12, "eta": 0.5},
    },
    "lowry": {
        "one-centre": {"centres": 1},
        "motorised": {"alpha": 1},
        "walking": {"alpha": 3.5},
        "diffusion": {"form": "diffusion"},
    },
    "pedestrians": {
        "figure-5b": {"agents": 1, "layer": "visits"},
        "figure-5c": {},
        "figure-5d": {"layer": "visits"},
        "herd": {"flocking": 1},
    },
    "schelling": {
        "mild": {"alike": 0.33},
        "intolerant": {"alike": 0.7, "steps": 200},
        "restless": {"alike": 0.85},
    },
    "trails": {
        "figure-6-early": {"steps": 50, "layer": "walkers"},
        "figure-6-middle": {"steps": 500, "layer": "walkers"},
        "figure-6": {},
        "figure-6-paths": {"layer": "paths"},
    },
}


@pytest.mark.parametrize(
    ("scene", "name"), [(scene, name) for scene in NUMBERS for name in NUMBERS[scene]]
)
def test_a_number_has_its_default_and_is_refused_just_beyond_its_limits(scene, name):
    default, lowest, highest = NUMBERS[scene][name]
    (option,) = (
        declared for declared in declared_options(load_scene_class(scene)) if declared.name == name
    )
    assert option.default == default
    assert (option.check(lowest), option.check(highest)) == (lowest, highest)
    margin = 1 if isinstance(option.check(highest), int) else 1e-6
    for value in lowest - margin, highest + margin:
        with pytest.raises(bbcmode.Error, match=name):
            option.check(value)


@pytest.mark.parametrize("scene", PRESETS)
def test_each_preset_sets_its_options(scene):
    presets = bbcmode.describe(scene).presets
    assert {name: presets[name]["options"] for name in PRESETS[scene]} == PRESETS[scene]


@pytest.mark.parametrize(
    ("scene", "options", "seconds"),
    [
        ("schelling", {}, 15),
        ("lowry", {}, 60),
        ("lowry", {"form": "diffusion"}, 15),
        ("pedestrians", {"steps": 800}, 11),
    ],
)
def test_the_window_spreads_a_run_over_so_many_seconds(scene, options, seconds):
    assert load_scene_class(scene).from_options(options).playback_seconds == seconds


@pytest.mark.parametrize(
    ("scene", "options", "revision", "corrections"),
    [
        ("dla", {}, 1, 1),
        ("dla", {"modern": True}, 1, 0),
        ("dla", {}, 2, 0),
        ("duem", {}, 1, 1),
        ("duem", {"map": np.eye(2)}, 1, 2),
        ("pedestrians", {"flocking": 0.1}, 2, 1),
        ("pedestrians", {"flocking": 0}, 2, 0),
        ("lowry", {"form": "diffusion", "retention": 1, "attraction": 0}, 1, 1),
        ("lowry", {"form": "diffusion", "retention": 0.99, "attraction": 0}, 1, 0),
    ],
)
def test_a_correction_applies_only_to_the_runs_that_it_changed(
    scene, options, revision, corrections
):
    assert (
        len(load_scene_class(scene).from_options(options).corrections_since(revision))
        == corrections
    )


@pytest.mark.parametrize(
    ("scene", "increases"),
    [
        ("cities", {"diffusion": 0.025, "noise": 0.2}),
        ("dbm", {"eta": 0.25, "lattice": 50, "arc": 45}),
        ("dla", {"stickiness": 0.1}),
        ("hansen", {"xi": 0.2, "eta": 0.1, "noise": 10, "lattice": 50}),
        ("lowry", {"alpha": 0.25, "beta": 0.25, "retention": 0.02, "attraction": 0.02}),
        ("pedestrians", {"noise": 0.5, "flocking": 0.1}),
        ("schelling", {"vacant": 0.05, "minority": 0.05}),
        ("trails", {"noise": 0.2}),
    ],
)
def test_one_key_press_in_the_window_raises_an_option_by_so_much(scene, increases):
    kinds = {declared.name: declared.kind for declared in declared_options(load_scene_class(scene))}
    for name, increase in increases.items():
        assert kinds[name].next_value(2 * increase, 1) == pytest.approx(3 * increase), name


@pytest.mark.parametrize(
    ("scene", "layer", "word"),
    [
        ("lowry", "class", "people"),
        ("lowry", "employment", "jobs"),
        ("trails", "class", "trips"),
        ("trails", "paths", "footsteps"),
    ],
)
def test_the_legend_says_what_the_layer_counts(scene, layer, word):
    assert word in load_scene_class(scene).from_options({"layer": layer}).legend[0].heading.lower()
