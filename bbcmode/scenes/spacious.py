"""The `spacious` scene."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.basics.kinds import Choice, Whole
from bbcmode.basics.options import option
from bbcmode.drawing.legend import Legend, empty_land
from bbcmode.scenes.contract.simulation import Simulation, Stats
from bbcmode.scenes.families.lattice.scene import LatticeScene, lattice_option, steps_option
from bbcmode.scenes.families.lattice.stepped import Stepped
from bbcmode_engine.agents import spacious
from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.record import Bytes, Cells


@dataclass(frozen=True, kw_only=True)
class Spacious(LatticeScene):
    """Each new cell touches the city, at a site with as few developed neighbours as any."""

    name = "spacious"
    title = "Spacious growth"

    cells: int = option(4750, Whole(1, 16_000_000, None), "How many to develop.")
    neighbourhood: str = option("moore", Choice(("moore", "von-neumann")), "Eight cells, or four.")
    steps: int = steps_option(1600, "The steps among which they are shared.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "When developed", "first", "last"), empty_land()

    def start(self) -> Simulation:

        return SpaciousSimulation(self)


class SpaciousSimulation(Stepped):
    plotted: ClassVar = {"Cells": ("cells",), "Mean of the eight neighbours": ("neighbours",)}

    def __init__(self, scene: Spacious) -> None:
        super().__init__(scene)
        side, neighbours = scene.lattice, 8 if scene.neighbourhood == "moore" else 4
        self._side, self._count = side, 1
        self._rows, self._columns = spacious.spacious_order(
            side, scene.cells, neighbours, scene.seed
        )
        self._links = spacious.links_so_far(side, self._rows, self._columns)
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._count = 1 + (len(self._rows) - 1) * self.step // self.total_steps

    def figures(self) -> dict[str, float]:
        return {
            "cells": self._count,
            "neighbours": float(2 * self._links[self._count - 1] / self._count),
        }

    def stats(self) -> Stats:
        counts = neighbour_counts(self.lattice() > 0)
        return super().stats() | {
            "neighbours_where_any": float(counts.sum() / max(np.count_nonzero(counts), 1))
        }

    def cells(self) -> Cells:
        places = self._columns - self._side // 2, self._side // 2 - self._rows
        return np.column_stack(places)[: self._count].astype(np.int32)

    def lattice(self) -> Bytes:
        cells, count = np.zeros((self._side, self._side), np.uint8), self._count
        cells[self._rows[:count], self._columns[:count]] = self.shades(
            np.arange(count) / len(self._rows)
        )
        return cells
