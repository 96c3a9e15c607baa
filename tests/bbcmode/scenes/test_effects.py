"""Every option of every scene moves a statistic the way that its help says."""

import functools

import numpy as np
import pytest

import bbcmode
from bbcmode.core.option_kinds import File
from bbcmode.core.options import declared_options
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.families.lattice.geography import FILE_READING_OPTIONS
from bbcmode.scenes.registry import SCENES, load_scene_class


def field(name, summary=np.max):
    """Return a statistic that summarises one of a result's fields."""
    return lambda result: summary(result.fields[name])


def share(name):
    return lambda result: result.stats["shares"][name]


def horizontal_edges(result):
    return (result.pixels[:, 1:] != result.pixels[:, :-1]).sum()


def painted_pixels(result):
    return np.count_nonzero(result.pixels)


def roughness(field):
    """Return the mean relative difference between neighbouring cells."""
    return abs(np.diff(np.log(field))).mean()


# Options that make each scene quick to run.
SMALL = {
    "london": {"level": 3},
    "landuse": {"level": 3},
    "dla": {"particles": 1500},
    "dbm": {"lattice": 60},
    "ifs": {"points": 3000},
    "hansen": {"lattice": 61, "households": 300},
    "lowry": {"lattice": 31},
    "automaton": {"lattice": 41, "steps": 15},
    "schelling": {"lattice": 51},
    "spacious": {"lattice": 61, "cells": 400},
    "walkers": {"lattice": 61},
    "pedestrians": {"steps": 600},
    "trails": {"lattice": 61, "steps": 400, "agents": 300},
    "cities": {"lattice": 61, "steps": 1000},
    "duem": {"lattice": "80x60", "steps": 8, "seeds": 10},
}
DIFFUSION = {"form": "diffusion", "steps": 20}
AGED = {"years": 30, "level": 2}
REBUILT = field("age", lambda ages: (ages == 8).sum())
# The options that london and landuse share, in the form of EFFECTS.
CITY = {
    "clustering": (1, 0, horizontal_edges, {"choice": "hierarchical"}),
    "level": (2, 3, "triangles"),
    "budget": (6000, 8000, lambda result: result.stats["memory"]["budget"]),
    "machine": ("model-b", "second-processor", lambda run: run.stats["machine"] != "model-b"),
}
# For each option: a value, a second value that raises a statistic, that statistic (a key of `stats`
# or a function of the result), and any other options that the runs need.
EFFECTS = {
    "london": CITY
    | {
        "roughness": (0, 3, "fissure_pixels"),
        "mesh": ("grid", "glued", "triangles", {"modern": True, "size": "100x80"}),
        "choice": ("deterministic", "random", horizontal_edges),
        "model": ("inner-outer", "whole", share("purpose_built_flat")),
        "years": (0, 60, share("converted_flat"), {"level": 2}),
        "renewal": ("none", "rate", REBUILT, AGED),
        "rate": (0.5, 3, REBUILT, AGED | {"renewal": "rate"}),
        "ring": ("0,5", "0,20", REBUILT, AGED | {"renewal": "ring"}),
    },
    "landuse": CITY
    | {
        "roughness": (3, 0, painted_pixels, {"level": 4}),
        "mesh": ("glued", "grid", horizontal_edges, {"modern": True, "size": "400x320"}),
        "choice": ("hierarchical", "random", horizontal_edges),
        "river": (False, True, lambda result: (result.pixels == 6).sum()),
    },
    "dla": {
        "particles": (300, 1500, "mean_radius"),
        "neighbours": (4, 8, "mean_radius"),
        "stickiness": (0.05, 1, "mean_radius"),
    },
    "dbm": {
        "eta": (3, 0.5, "dimension"),
        "lattice": (40, 80, "cells"),
        "arc": (90, 360, "cells"),
        "particles": (50, 100, "cells"),
        "weights": ("sites", "bonds", "neighbours"),
    },
    "curve": {"level": (2, 3, "length"), "sides": (3, 6, "parts")},
    "tree": {"level": (3, 5, "parts")},
    "ifs": {
        "points": (300, 3000, painted_pixels),
        "level": (2, 3, "parts", {"figure": "gasket", "method": "copies"}),
        "method": ("chaos", "copies", "parts", {"figure": "gasket"}),
    },
    "hansen": {
        "households": (100, 600, "mean_distance"),
        "xi": (0.4, 10, "mean_distance", {"eta": 0.5}),
        "eta": (0.1, 0.8, "mean_distance", {"xi": 3}),
        "noise": (0, 50, "mean_distance"),
        "lattice": (41, 61, "least_accessibility"),
    },
    "lowry": {
        "form": ("equilibrium", "diffusion", "steps"),
        "alpha": (1, 3, "peak_density"),
        "beta": (1, 4, field("employment")),
        "basic": (0.2, 0.8, "peak_density"),
        "centres": (8, 1, "peak_density"),
        "capacity": (200, 2000, "peak_density"),
        "population": (1000, 2000, "population"),
        "employment": (1000, 2000, "employment"),
        "retention": (0.8, 0.9, "population", DIFFUSION),
        "attraction": (0.05, 0.12, "population", DIFFUSION),
        "noise": (0, 0.5, field("population", roughness), DIFFUSION),
        "lattice": (21, 41, "mean_distance"),
    },
    "automaton": {
        "least": (2, 1, "developed", {"most": 3}),
        "most": (1, 2, "developed"),
        "rule": ("B3/S", "B3/S012345678", "developed"),
        "neighbourhood": ("von-neumann", "moore", "developed", {"most": 8}),
        "reversible": (True, False, "developed"),
        "noise": (0.6, 0, "developed"),
        "density": (0, 0.5, "developed"),
        "wrap": (
            False,
            True,
            "developed",
            {"least": 4, "most": 4, "reversible": True, "density": 1, "steps": 3},
        ),
        "lattice": (11, 41, "developed"),
    },
    "schelling": {
        "alike": (0.3, 0.6, "segregation"),
        "vacant": (0.5, 0.1, painted_pixels),
        "minority": (0.1, 0.5, field("group", lambda groups: (groups == 2).sum())),
        "lattice": (21, 51, field("group", np.size)),
    },
    "spacious": {
        "cells": (100, 400, "neighbours_where_any"),
        "neighbourhood": ("moore", "von-neumann", "neighbours"),
        "lattice": (21, 61, lambda result: -result.stats["neighbours"]),
    },
    "walkers": {
        "agents": (3000, 100, "steps"),
        "neighbours": (8, 4, "neighbours"),
        "lattice": (41, 81, "cells"),
    },
    "pedestrians": {
        "close": ("7", None, lambda result: result.stats["rooms"]["room_7"]),
        "agents": (100, 550, "company"),
        "noise": (0, 10, field("visits", np.count_nonzero), {"agents": 20, "steps": 2000}),
        "crowding": (1, 9, field("visitors")),
        "flocking": (0, 1, "company"),
    },
    "trails": {
        "agents": (50, 300, "finds"),
        "origins": (1, 20, "track_cells"),
        "resources": (1, 20, "finds"),
        "noise": (0.1, 10, "searching"),
        "lattice": (121, 41, "finds"),
    },
    "cities": {
        "agents": (10, 500, "population"),
        "resources": (40, 4, "largest_city"),
        "diffusion": (0, 0.25, "median_commute"),
        "noise": (0, 30, "turnover"),
        "lattice": (31, 101, "median_commute"),
    },
    "duem": {"seeds": (5, 50, "housing"), "lattice": ("40x30", "80x60", "vacant")},
    "basic": {
        "set": ("level%=1", "level%=2", "statements"),
        "keys": ("1|M", "9|M", "statements", {"program": "INPUT n\nFOR i=1 TO n:NEXT"}),
        "seconds": (1, 2, "statements"),
        "machine": ("model-b", "tape", lambda result: result.stats["memory"]["budget"]),
        "budget": (2048, 4096, lambda result: result.stats["memory"]["budget"]),
    },
}
# These options concern files or appearance, and each has a test of its own.
TESTED_ELSEWHERE = {
    *FILE_READING_OPTIONS,
    "layer",
    "threads",
    "value",
    "entry",
    "seeds_after",
    "file",
}


@functools.cache
def run(scene, **options):
    return bbcmode.run(scene, **options)


@pytest.mark.parametrize("scene", SCENES)
def test_no_option_is_left_out(scene):
    names = {
        option.name
        for option in declared_options(load_scene_class(scene))
        if not isinstance(option.kind, File)
    }
    common_names = {option.name for option in declared_options(Scene)}
    assert names - common_names - TESTED_ELSEWHERE - {"steps"} <= EFFECTS[scene].keys()


@pytest.mark.parametrize(
    ("scene", "name"), [(scene, name) for scene in EFFECTS for name in EFFECTS[scene]]
)
def test_an_option_moves_its_statistic(scene, name):
    value, raising_value, statistic, *other_options = EFFECTS[scene][name]

    def measure(value, seed):
        options = SMALL.get(scene, {}) | dict(*other_options) | {"seed": seed, name: value}
        result = run(scene, **options)
        return statistic(result) if callable(statistic) else result.stats[statistic]

    for seed in 1, 2:
        assert measure(raising_value, seed) > measure(value, seed)


@pytest.mark.parametrize(
    "scene", [name for name in SCENES if hasattr(load_scene_class(name)(), "steps")]
)
def test_steps_are_as_many_as_asked(scene):
    assert [run(scene, **SMALL[scene] | {"steps": n}).stats["steps"] for n in (2, 3)] == [2, 3]
