"""The `automaton` scene: cellular automata in which cells develop beside developed neighbours."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import PICTURE_OBJECT
from bbcmode.core.option_kinds import Choice, File, Integer, Number, Switch, Text
from bbcmode.core.options import Option, option
from bbcmode.core.source import Source
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.files import picture
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.scene import (
    THIN_FEATURES_CORRECTION,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, physical_colours_to_png
from bbcmode_engine.agents import automaton
from bbcmode_engine.record import Bytes, Mask
from bbcmode_palettes import WHITE

_MAX_LATTICE = 4001  # cells a side
_MAX_SMALL_PATTERN = 50  # cells a side. A larger pattern sets the default size of the lattice.
_RANDOM_START_DENSITY = 0.3  # for a rule under which a single cell cannot grow
_MID_LEVEL = 128  # of 255: a pattern's pixel is developed if it is darker, and at least as opaque


@dataclass(frozen=True, kw_only=True)
class Automaton(LatticeScene):
    """An empty cell is developed when its number of developed neighbours is within two limits."""

    name = "automaton"
    title = "Automaton"
    revision_history = (THIN_FEATURES_CORRECTION,)
    presets: ClassVar = {
        "figure-1a": Preset(
            "Cells with exactly one developed neighbour develop, and form a fractal."
        ),
        "figure-1b": Preset(
            "Cells with any developed neighbour develop, and fill a diamond.", most=8
        ),
        "figure-1c": Preset(
            "Random failures break up the fractal, but it still spreads.", noise=0.2
        ),
        "figure-1d": Preset(
            "Random failures round off the solid diamond.", most=8, noise=0.5, steps=130
        ),
        "life": Preset(
            "Conway's Game of Life: some shapes stay still, some blink and some travel.",
            rule="life",
            wrap=True,
            steps=400,
            lattice=128,
        ),
    }
    page = AboutPage(
        rules=(
            "Each cell counts its developed neighbours.",
            "An empty cell is developed if that count is within two limits, least and most.",
            "All cells do this at once, step after step.",
        ),
        notice="Each cell sees only its neighbours, yet together they build a pattern that repeats "
        "at every scale.",
        tries=(
            Preset("Let any number of neighbours develop a cell, and the diamond fills.", most=8),
            Preset("Let a fifth of developments fail, and the pattern breaks up.", noise=0.2),
            Preset(
                "Let cells die too, as in Conway's Game of Life.",
                rule="life",
                wrap=True,
                lattice=128,
                steps=400,
            ),
        ),
        source="Batty (2003), Agents, cells and cities, equations 9 to 11 and figure 1",
    )
    dropped_file_option = "pattern", ".png"

    least: int = option(
        1, Integer(0, 8), "The fewest developed neighbours with which an empty cell develops."
    )
    most: int = option(
        1, Integer(0, 8), "The most developed neighbours with which an empty cell develops."
    )
    rule: str | None = option(
        None,
        Text("life|B3/S23", ("life", "B36/S23", "B3/S12345")),
        "A Life-like rule. B3/S23, or life, is birth with 3 neighbours and survival with 2 or 3.",
    )
    neighbourhood: str = option(
        "von-neumann",
        Choice(("von-neumann", "moore")),
        "von-neumann: the 4 cells beside a cell. moore: all 8 round it, the default with --rule.",
    )
    reversible: bool = option(
        False, Switch(), "Empty a developed cell whose neighbour count is outside the limits."
    )
    noise: float = option(
        0.0, Number(0, 1), "The chance that a cell which should develop does not."
    )
    density: float = option(
        0.0,
        Number(0, 1),
        "The share of cells developed at first, or 0 for one cell. A --rule that needs more "
        "defaults to 0.3.",
    )
    pattern: Source | None = option(
        None, File(PICTURE_OBJECT), "A picture whose dark pixels are the first developed cells."
    )
    wrap: bool = option(False, Switch(), "Join the opposite edges of the grid.")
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
                f"--least {self.least} needs more than four neighbours. Add --neighbourhood moore."
            )
        if self.rule and {"least", "most", "reversible"} & self.given_options.keys():
            raise OptionError("A --rule replaces --least, --most and --reversible. Leave them out.")
        if self.pattern:
            self.reject_if_given(["density"], "--pattern says which cells start")
            if self._pattern_side > self.lattice:
                raise OptionError(
                    f"--lattice {self.lattice} is too small for {self.pattern.path}, which needs "
                    f"{self._pattern_side} cells a side."
                )

    @cached_property
    def pattern_cells(self) -> Mask:
        """A mask of the dark, opaque pixels of --pattern."""
        assert self.pattern
        rgba = picture.to_rgba(picture.open_picture(self.pattern, _MAX_LATTICE**2))
        is_dark = rgba[..., :3].mean(axis=2) < _MID_LEVEL
        is_opaque = rgba[..., 3] >= _MID_LEVEL
        return np.asarray(is_dark & is_opaque)

    @property
    def _pattern_side(self) -> int:
        """The length of the pattern's longer side, in cells."""
        return int(max(self.pattern_cells.shape))

    def painter(self) -> CellPainter:
        """Return a brush for the cells that are developed at the start."""
        cells = AutomatonSimulation(self).fields()["developed"].astype(np.uint8)
        inks = vacant_entry(), Entry(1, "developed", "Developed", WHITE)
        return CellPainter(
            "pattern",
            cells,
            inks,
            # The file has black cells on white, which is how --pattern reads it.
            lambda painted: physical_colours_to_png(WHITE * (1 - painted)),
            ("density",),
            ink=1,
            radius=5,
        )

    def default_for(self, declared: Option) -> Any:
        """Return an option's default, which may depend on --pattern and --rule."""
        if self.pattern and declared.name == "density":
            return 0.0
        if self.pattern and declared.name == "lattice" and self._pattern_side > _MAX_SMALL_PATTERN:
            return min(self._pattern_side, _MAX_LATTICE)
        if self.rule and declared.name == "neighbourhood":
            return "moore"
        if self.rule and declared.name == "density":
            birth_counts, _ = self.birth_and_survival_counts
            grows_from_one_cell = 0 in birth_counts or 1 in birth_counts
            if not grows_from_one_cell:
                return _RANDOM_START_DENSITY
        return super().default_for(declared)

    @property
    def birth_and_survival_counts(self) -> tuple[set[int], set[int]]:
        """The numbers of neighbours that develop an empty cell, and that keep a developed one."""
        if not self.rule:
            within_limits = set(range(self.least, self.most + 1))
            if self.reversible:
                return within_limits, within_limits
            return within_limits, set(range(9))
        match = re.fullmatch(r"b([0-8]*)/?s([0-8]*)", self.rule.lower().replace("life", "b3/s23"))
        if not match:
            raise OptionError(f"--rule must be life, or in the form B3/S23, not {self.rule!r:.40}.")
        return set(map(int, match[1])), set(map(int, match[2]))

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("least", "most", "reversible") if self.rule else ()

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "Developed at step", "first", "last"), vacant_entry()

    def start(self) -> Simulation:
        return AutomatonSimulation(self)


class AutomatonSimulation(SteppedSimulation):
    """A run of the automaton, in which each cell is shaded by the step at which it developed."""

    chart_columns: ClassVar = {"Cells": ("developed", "births")}
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "developed": "cells that are developed",
        "births": "cells that were developed in the last step",
    }
    thin_feature_keys = ("arrival",)
    align_to_pixels = True
    _scene: Automaton

    def __init__(self, scene: Automaton) -> None:
        super().__init__(scene)
        self._births = 0
        neighbours = 8 if scene.neighbourhood == "moore" else 4
        self._model = automaton.AutomatonModel(
            scene.lattice, *scene.birth_and_survival_counts, neighbours, scene.density, scene.seed
        )
        if scene.pattern:
            self._start_from(scene.pattern_cells)
        self.start_recording(scene.steps)

    def _start_from(self, pattern: Mask) -> None:
        """Clear the lattice, and put the pattern in the middle of it."""
        rows, columns = pattern.shape
        top = (self._scene.lattice - rows + 1) // 2
        left = (self._scene.lattice - columns + 1) // 2
        self._model.developed[:] = 0
        self._model.developed[top : top + rows, left : left + columns] = pattern

    def _advance(self, steps: int) -> None:
        self._births = self._model.advance(self.step, self._scene.noise, self._scene.wrap)

    def step_stats(self) -> dict[str, float]:
        return {"developed": int(np.count_nonzero(self._model.developed)), "births": self._births}

    def headline(self, stats: Stats) -> str:
        return (
            f"After {format_count(stats['steps'], 'step')}, development covers "
            f"{stats['developed']:,} of the {self._model.developed.size:,} cells."
        )

    def fields(self) -> Fields:
        developed = self._model.developed > 0
        return {
            "developed": developed,
            "step_built": np.where(developed, self._model.birth_step, -1),
        }

    def ramp_ends(self) -> tuple[float, float]:
        return 0, self.total_steps

    def draw_lattice(self) -> Bytes:
        shades = self.ramp_shades(self._model.birth_step / (self.total_steps + 1))
        return shades * self._model.developed
