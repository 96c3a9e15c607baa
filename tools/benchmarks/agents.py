"""Times the agent models against Mesa's examples, and at ten times their default size."""

import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

from bbcmode.scenes.pedestrians.scene import GALLERY_PATH
from bbcmode.scenes.registry import make_scene
from tools.benchmarks.timing import median_seconds, peer_seconds, report, report_time_and_memory

_MESA_SETUPS = {
    "schelling": (
        "from mesa.examples.basic.schelling.model import Schelling, SchellingScenario as Setting; "
        "model = Schelling(Setting(height=201, width=201, density=0.9, homophily=0.5))"
    ),
    "automaton": (
        "from mesa.examples.basic.conways_game_of_life.model import ConwaysGameOfLife as Model; "
        "model = Model(width=201, height=201, initial_fraction_alive=0.3)"
    ),
}
_LARGE_SIDE = 635  # cells a side, which gives ten times the area of the default 201
_TENFOLD_OPTIONS: dict[str, dict[str, Any]] = {
    "hansen": {"lattice": _LARGE_SIDE, "households": 40_000},
    "lowry": {"lattice": _LARGE_SIDE},
    "automaton": {"lattice": _LARGE_SIDE},
    "schelling": {"lattice": _LARGE_SIDE},
    "spacious": {"lattice": _LARGE_SIDE, "cells": 47_500},
    "walkers": {"lattice": _LARGE_SIDE, "agents": 10_000, "steps": 10_000},
    "pedestrians": {"agents": 5500},
    "trails": {"lattice": _LARGE_SIDE, "agents": 10_000},
    "cities": {"lattice": _LARGE_SIDE, "agents": 10_000},
    "duem": {"lattice": (1107, 790), "seeds": 1000},
}


def step_seconds(name: str, options: dict[str, Any]) -> float:
    """Return a scene's mean time for a step, including set-up, where some do most of their work."""
    scene = make_scene(name, options)
    warm_up = scene.start()
    warm_up.finish()
    return median_seconds(lambda: scene.start().finish(), 3) / warm_up.step


def first_step_seconds(name: str, options: dict[str, Any]) -> float:
    """Return the median time of a scene's first step, without its set-up."""
    repeats = 21
    simulations = [make_scene(name, options).start() for _ in range(repeats)]
    return median_seconds(lambda: simulations.pop().advance(1), repeats)


def main() -> None:
    for name, options in ("schelling", {}), ("automaton", {"rule": "life", "wrap": True}):
        mesa = peer_seconds("mesa[network]~=3.5", _MESA_SETUPS[name], "model.step()", 5)
        report(f"The first step of {name}", first_step_seconds(name, options), "Mesa", mesa)
    with tempfile.TemporaryDirectory() as folder, Image.open(GALLERY_PATH) as gallery:
        _TENFOLD_OPTIONS["pedestrians"]["plan"] = plan = Path(folder, "plan.png")
        gallery.resize((506, 405), Image.Resampling.NEAREST).save(plan)
        for name, options in _TENFOLD_OPTIONS.items():
            large, default = step_seconds(name, options), step_seconds(name, {})
            report(f"A step of {name}, ten times the size", large, "the default size", default)
    report_time_and_memory(
        "duem, 9 million cells, 150 steps",
        "bbcmode.run('duem', lattice='3000x3000', seeds=10_000, steps=150)",
    )


if __name__ == "__main__":
    main()
