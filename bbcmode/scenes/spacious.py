"""The `spacious` scene."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.option_kinds import Choice, Integer
from bbcmode.core.options import option
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation
from bbcmode.scenes.families.lattice.scene import (
    THIN_KEPT,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.simulation import arrival_field
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode_engine.agents import spacious
from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.record import Bytes, Cells
from bbcmode_engine.view import SCREEN, View


@dataclass(frozen=True, kw_only=True)
class Spacious(LatticeScene):
    """Each new cell touches the city, at a site with as few developed neighbours as any."""

    name = "spacious"
    title = "Spacious growth"
    revision_history = (THIN_KEPT,)
    presets: ClassVar = {
        "figure-3": Preset("It stays connected and open, yet grows as a compact disc.")
    }
    page = AboutPage(
        (
            "One cell is built, in the middle.",
            "Every new cell must touch the city.",
            "Of the sites that do, it takes one with the fewest built neighbours.",
        ),
        "Everyone seeks space, yet the city grows as a compact, porous disc.",
        (
            Preset("Count only four neighbours.", neighbourhood="von-neumann"),
            Preset("A small town shows the single choices.", cells=300, lattice=51),
            Preset("Another seed changes every cell, but not the form.", seed=2),
        ),
        "Batty (2003), Agents, cells and cities, equation 18",
    )

    cells: int = option(4750, Integer(1, 16_000_000, None), "How many to develop.")
    neighbourhood: str = option("moore", Choice(("moore", "von-neumann")), "Eight cells, or four.")
    steps: int = steps_option(1600, "The steps among which they are shared.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "Order of arrival", "first", "last"), vacant_entry()

    def start(self) -> Simulation:
        return SpaciousSimulation(self)


class SpaciousSimulation(SteppedSimulation):
    chart_columns: ClassVar = {}
    thin = ("arrival",)

    def __init__(self, scene: Spacious) -> None:
        super().__init__(scene)
        side, neighbours = scene.lattice, 8 if scene.neighbourhood == "moore" else 4
        self._side, self._count = side, 1
        self._rows, self._columns = spacious.spacious_order(
            side, scene.cells, neighbours, scene.seed
        )
        self._links = spacious.cumulative_links(side, self._rows, self._columns)
        self._touched, self._touches = spacious.cumulative_neighbours(
            side, self._rows, self._columns
        )
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._count = 1 + (len(self._rows) - 1) * self.step // self.total_steps

    def step_stats(self) -> dict[str, float]:
        last = self._count - 1
        return {
            "cells": self._count,
            "neighbours": float(2 * self._links[last] / self._count),
            "neighbours_where_any": float(self._touches[last] / self._touched[last]),
        }

    def charts(self) -> list[Chart]:
        table = self.table()
        cells = table["cells"]
        series = [
            Series("Over cells with any", cells, table["neighbours_where_any"], 0),
            Series("Over developed cells", cells, table["neighbours"], 1),
            Series("The paper's 2.78", [cells[0], cells[-1]], [2.78, 2.78], 6, "dashes"),
        ]
        return [Chart("Developed neighbours, of eight", "cells", "mean", series)]

    def fields(self) -> Fields:
        places = self._rows[: self._count], self._columns[: self._count]
        order = arrival_field((self._side, self._side), *places)
        return {"arrival": order, "neighbours": neighbour_counts(order > 0)}

    def ramp_ends(self) -> tuple[float, float]:
        return 1, len(self._rows)

    def extent(self, columns: int, rows: int) -> View:
        """The finished city fills the screen, or its gaps would be finer than a pixel."""
        reach = int(abs(np.r_[self._rows, self._columns] - self._side // 2).max()) + 2
        side = SCREEN.height * max(1, self._side / (2 * reach + 1))
        return SCREEN.resized(side, side)

    def cells(self) -> Cells:
        places = self._columns - self._side // 2, self._side // 2 - self._rows
        return np.column_stack(places)[: self._count].astype(np.int32)

    def lattice(self) -> Bytes:
        cells, count = np.zeros((self._side, self._side), np.uint8), self._count
        cells[self._rows[:count], self._columns[:count]] = self.shades(
            np.arange(count) / len(self._rows)
        )
        return cells
