"""The `automaton` scene."""

import re
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from bbcmode.basics.errors import OptionError
from bbcmode.basics.kinds import Choice, Number, Switch, Text, Whole
from bbcmode.basics.options import Option, option
from bbcmode.drawing.legend import Legend, empty_land
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.families.lattice.scene import LatticeScene, lattice_option, steps_option
from bbcmode.scenes.families.lattice.stepped import Stepped
from bbcmode_engine.agents import automaton
from bbcmode_engine.record import Bytes


@dataclass(frozen=True, kw_only=True)
class Automaton(LatticeScene):
    """An empty cell is developed when its count of developed neighbours is within two limits."""

    name = "automaton"
    title = "Automaton"

    least: int = option(1, Whole(0, 8), "The fewest developed neighbours that develop a cell.")
    most: int = option(1, Whole(0, 8), "The most.")
    rule: str | None = option(None, Text("life|B3/S23"), "Counts for birth and for survival.")
    neighbourhood: str = option(
        "von-neumann", Choice(("von-neumann", "moore")), "Four cells, or eight, as for a --rule."
    )
    reversible: bool = option(False, Switch(), "A developed cell outside the limits is emptied.")
    noise: float = option(0.0, Number(0, 1), "The chance that a birth fails.")
    density: float = option(
        0.0, Number(0, 1), "Start at random, as a --rule that needs company does."
    )
    wrap: bool = option(False, Switch(), "Join the opposite edges.")
    steps: int = steps_option(100)
    lattice: int = lattice_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.least > self.most:
            raise OptionError(
                f"--least {self.least} is more than --most {self.most}. Raise --most."
            )
        if self.least > 4 and self.neighbourhood != "moore":
            raise OptionError(
                f"--least {self.least} needs the eight cells of --neighbourhood moore."
            )
        if self.rule and {"least", "most", "reversible"} & self.chosen.keys():
            raise OptionError("A --rule replaces --least, --most and --reversible. Leave them out.")

    def default_of(self, declared: Option) -> Any:
        if self.rule and declared.name == "neighbourhood":
            return "moore"
        if self.rule and declared.name == "density" and min(self.counts[0], default=9) > 1:
            return 0.3
        return super().default_of(declared)

    @property
    def counts(self) -> tuple[set[int], set[int]]:
        """Those of neighbours that give a birth, and those that let a cell survive."""
        if not self.rule:
            within = set(range(self.least, self.most + 1))
            return within, within if self.reversible else set(range(9))
        rule = re.fullmatch(r"b([0-8]*)/?s([0-8]*)", self.rule.lower().replace("life", "b3/s23"))
        if not rule:
            raise OptionError(f"--rule must be life, or in the form B3/S23, not {self.rule!r:.40}.")
        return set(map(int, rule[1])), set(map(int, rule[2]))

    @property
    def not_in_window(self) -> tuple[str, ...]:
        return ("least", "most", "reversible") if self.rule else ()

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "When developed", "first", "last"), empty_land()

    def start(self) -> Simulation:

        return AutomatonSimulation(self)


class AutomatonSimulation(Stepped):
    plotted: ClassVar = {"Cells": ("developed", "births")}

    def __init__(self, scene: Automaton) -> None:
        super().__init__(scene)
        self._scene, self._births = scene, 0
        neighbours = 8 if scene.neighbourhood == "moore" else 4
        self._model = automaton.AutomatonModel(
            scene.lattice, *scene.counts, neighbours, scene.density, scene.seed
        )
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._births = self._model.advance(self.step, self._scene.noise, self._scene.wrap)

    def figures(self) -> dict[str, float]:
        return {"developed": int(np.count_nonzero(self._model.developed)), "births": self._births}

    def lattice(self) -> Bytes:
        # A few cells could fall between MODE 2's pixels, and many would all run together.
        self.thin_from = 1 if self._model.developed.mean() < 0.02 else 256
        return self.shades(self._model.born / (self.total_steps + 1)) * self._model.developed
