"""The `automaton` scene."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import PICTURE_OBJECT
from bbcmode.core.option_kinds import Choice, File, Integer, Number, Switch, Text
from bbcmode.core.options import Option, option
from bbcmode.core.source import Source
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.files import picture
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation
from bbcmode.scenes.families.lattice.scene import (
    THIN_KEPT,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, physical_colours_to_png
from bbcmode_engine.agents import automaton
from bbcmode_engine.record import Bytes, Mask
from bbcmode_palettes import WHITE

_LARGEST_SIDE = 4001


@dataclass(frozen=True, kw_only=True)
class Automaton(LatticeScene):
    """An empty cell is developed when its count of developed neighbours is within two limits."""

    name = "automaton"
    title = "Automaton"
    revision_history = (THIN_KEPT,)
    presets: ClassVar = {
        "figure-1a": Preset("One rule, repeated, gives the same pattern at every scale."),
        "figure-1b": Preset("Allow more than one neighbour, and the diamond fills.", most=8),
        "figure-1c": Preset("Noise breaks up figure 1a's pattern, but not its spread.", noise=0.2),
        "figure-1d": Preset("Noise rounds the full diamond.", most=8, noise=0.5, steps=130),
        "life": Preset(
            "Conway's Life: blocks stay, blinkers blink and gliders travel.",
            rule="life",
            wrap=True,
            steps=400,
            lattice=128,
        ),
    }
    page = AboutPage(
        (
            "Each cell counts its developed neighbours.",
            "An empty cell is developed if that count lies between least and most.",
            "All cells do this at once, step after step.",
        ),
        "A rule that knows only its neighbours builds a pattern that repeats at every scale.",
        (
            Preset("Allow any number of neighbours, and the diamond fills.", most=8),
            Preset("Let a fifth of births fail, and the pattern breaks up.", noise=0.2),
            Preset(
                "Let cells die too: Conway's Life.", rule="life", wrap=True, lattice=128, steps=400
            ),
        ),
        "Batty (2003), Agents, cells and cities, equations 9 to 11",
    )
    dropped_file_option = "pattern", ".png"

    least: int = option(1, Integer(0, 8), "The fewest developed neighbours that develop a cell.")
    most: int = option(1, Integer(0, 8), "The most.")
    rule: str | None = option(
        None,
        Text("life|B3/S23", ("life", "B36/S23", "B3/S12345")),
        "Counts for birth and for survival.",
    )
    neighbourhood: str = option(
        "von-neumann", Choice(("von-neumann", "moore")), "Four cells, or eight, as for a --rule."
    )
    reversible: bool = option(False, Switch(), "A developed cell outside the limits is emptied.")
    noise: float = option(0.0, Number(0, 1), "The chance that a birth fails.")
    density: float = option(
        0.0, Number(0, 1), "Start at random, as a --rule that needs company does."
    )
    pattern: Source | None = option(
        None, File(PICTURE_OBJECT), "Start from a picture's dark pixels, centred."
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
        if self.rule and {"least", "most", "reversible"} & self.given_options.keys():
            raise OptionError("A --rule replaces --least, --most and --reversible. Leave them out.")
        if self.pattern:
            self.reject_if_given(["density"], "--pattern says which cells start")
            if max(self.first_cells.shape) > self.lattice:
                raise OptionError(f"--lattice {self.lattice} is too small for {self.pattern.path}.")

    @cached_property
    def first_cells(self) -> Mask:
        assert self.pattern
        rgba = picture.to_rgba(picture.open_picture(self.pattern, _LARGEST_SIDE**2))
        return np.asarray((rgba[..., :3].mean(axis=2) < 128) & (rgba[..., 3] >= 128))

    def painter(self) -> CellPainter:
        cells = AutomatonSimulation(self).fields()["developed"].astype(np.uint8)
        inks = vacant_entry(), Entry(1, "developed", "Developed", WHITE)
        return CellPainter(
            "pattern",
            cells,
            inks,
            lambda drawn: physical_colours_to_png(WHITE * (1 - drawn)),
            ("density",),
            ink=1,
            radius=5,
        )

    def default_for(self, declared: Option) -> Any:
        if self.pattern and declared.name == "density":
            return 0.0
        if self.pattern and declared.name == "lattice" and max(self.first_cells.shape) > 50:
            return min(max(self.first_cells.shape), _LARGEST_SIDE)
        if self.rule and declared.name == "neighbourhood":
            return "moore"
        if self.rule and declared.name == "density" and min(self.counts[0], default=9) > 1:
            return 0.3
        return super().default_for(declared)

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
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("least", "most", "reversible") if self.rule else ()

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "Developed at step", "first", "last"), vacant_entry()

    def start(self) -> Simulation:
        return AutomatonSimulation(self)


class AutomatonSimulation(SteppedSimulation):
    chart_columns: ClassVar = {"Cells": ("developed", "births")}
    thin, is_regular = ("arrival",), True

    def __init__(self, scene: Automaton) -> None:
        super().__init__(scene)
        self._scene, self._births = scene, 0
        neighbours = 8 if scene.neighbourhood == "moore" else 4
        self._model = automaton.AutomatonModel(
            scene.lattice, *scene.counts, neighbours, scene.density, scene.seed
        )
        if scene.pattern:
            rows, columns = scene.first_cells.shape
            top, left = (scene.lattice - rows + 1) // 2, (scene.lattice - columns + 1) // 2
            self._model.developed[:] = 0
            self._model.developed[top : top + rows, left : left + columns] = scene.first_cells
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._births = self._model.advance(self.step, self._scene.noise, self._scene.wrap)

    def step_stats(self) -> dict[str, float]:
        return {"developed": int(np.count_nonzero(self._model.developed)), "births": self._births}

    def fields(self) -> Fields:
        developed = self._model.developed > 0
        return {
            "developed": developed,
            "step_built": np.where(developed, self._model.birth_step, -1),
        }

    def ramp_ends(self) -> tuple[float, float]:
        return 0, self.total_steps

    def lattice(self) -> Bytes:
        return self.shades(self._model.birth_step / (self.total_steps + 1)) * self._model.developed
