"""A step against Mesa's examples, and each model's step at ten times its usual size."""

import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

from bbcmode.scenes.pedestrians.scene import GALLERY_PATH
from bbcmode.scenes.registry import make_scene
from tools.benchmarks.timing import peer_seconds, report, report_alone, seconds

_MESA = {
    "schelling": (
        "from mesa.examples.basic.schelling.model import Schelling, SchellingScenario as Setting; "
        "model = Schelling(Setting(height=201, width=201, density=0.9, homophily=0.5))"
    ),
    "automaton": (
        "from mesa.examples.basic.conways_game_of_life.model import ConwaysGameOfLife as Model; "
        "model = Model(width=201, height=201, initial_fraction_alive=0.3)"
    ),
}
_WIDE = 635  # ten times the cells of 201 a side
_TENFOLD: dict[str, dict[str, Any]] = {
    "hansen": {"lattice": _WIDE, "households": 40_000},
    "lowry": {"lattice": _WIDE},
    "automaton": {"lattice": _WIDE},
    "schelling": {"lattice": _WIDE},
    "spacious": {"lattice": _WIDE, "cells": 47_500},
    "walkers": {"lattice": _WIDE, "agents": 10_000, "steps": 10_000},
    "pedestrians": {"agents": 5500},
    "trails": {"lattice": _WIDE, "agents": 10_000},
    "cities": {"lattice": _WIDE, "agents": 10_000},
    "duem": {"lattice": (1107, 790), "seeds": 1000},
}


def step_seconds(name: str, options: dict[str, Any]) -> float:
    """With the setting up shared among the steps, since some models do their work there."""
    scene = make_scene(name, options)
    first = scene.start()
    first.finish()
    return seconds(lambda: scene.start().finish(), 3) / first.step


def first_step_seconds(name: str, options: dict[str, Any]) -> float:
    simulations = [make_scene(name, options).start() for _ in range(21)]
    return seconds(lambda: simulations.pop().advance(1), 21)


def main() -> None:
    for name, options in ("schelling", {}), ("automaton", {"rule": "life", "wrap": True}):
        theirs = peer_seconds("mesa[network]~=3.5", _MESA[name], "model.step()", 5)
        report(f"The first step of {name}", first_step_seconds(name, options), "Mesa", theirs)
    with tempfile.TemporaryDirectory() as folder, Image.open(GALLERY_PATH) as gallery:
        _TENFOLD["pedestrians"]["plan"] = plan = Path(folder, "plan.png")
        gallery.resize((506, 405), Image.Resampling.NEAREST).save(plan)
        for name, options in _TENFOLD.items():
            report(f"{name}, tenfold", step_seconds(name, options), "usual", step_seconds(name, {}))
    report_alone(
        "duem, 9 million cells, 150 steps",
        "bbcmode.run('duem', lattice='3000x3000', seeds=10_000, steps=150)",
    )


if __name__ == "__main__":
    main()
