"""The `spacious` scene: a city whose newcomers want both to join it and to have space."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.option_kinds import Choice, Integer
from bbcmode.core.options import option
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.scene import (
    THIN_FEATURES_CORRECTION,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.simulation import arrival_field
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode_engine.agents import spacious
from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.record import Bytes, Cells, Integers
from bbcmode_engine.view import SCREEN, View

_PUBLISHED_MEAN_NEIGHBOURS = 2.78  # Batty (2003), figure 3b
_MARGIN = 2  # empty cells shown round the finished city


@dataclass(frozen=True, kw_only=True)
class Spacious(LatticeScene):
    """Each new cell touches the city, at a site with the fewest developed neighbours."""

    name = "spacious"
    title = "Spacious growth"
    revision_history = (THIN_FEATURES_CORRECTION,)
    presets: ClassVar = {
        "figure-3": Preset(
            "The city stays connected and full of gaps, yet grows as a compact disc."
        )
    }
    page = AboutPage(
        rules=(
            "One cell is built, in the middle.",
            "Every new cell must touch the city.",
            "Of the sites that do, it takes one with the fewest built neighbours.",
        ),
        notice="Everyone seeks space, yet the city grows as a compact disc with small gaps in it.",
        tries=(
            Preset(
                "Count only the four neighbours at a cell's sides.", neighbourhood="von-neumann"
            ),
            Preset("Grow a small town, to see each choice as it is made.", cells=300, lattice=51),
            Preset("Another random seed changes the details, but not the form.", seed=2),
        ),
        source="Batty (2003), Agents, cells and cities, equation 18 and figure 3",
    )

    cells: int = option(4750, Integer(1, 16_000_000, None), "The number of cells to develop.")
    neighbourhood: str = option(
        "moore",
        Choice(("moore", "von-neumann")),
        "A cell's neighbours. moore: all 8 cells round it. von-neumann: the 4 beside it.",
    )
    steps: int = steps_option(1600, "The number of steps over which the growth is spread.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "Order of arrival", "first", "last"), vacant_entry()

    def start(self) -> Simulation:
        return SpaciousSimulation(self)


class SpaciousSimulation(SteppedSimulation):
    """A run of the model. The whole city is computed at the start, and each step reveals more."""

    chart_columns: ClassVar = {}
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "cells": "developed cells",
        "neighbours": "mean developed neighbours of a developed cell, out of 8",
        "neighbours_where_any": "that mean for all cells next to development, even vacant ones",
    }
    thin_feature_keys = ("arrival",)

    def __init__(self, scene: Spacious) -> None:
        super().__init__(scene)
        self._side = scene.lattice
        self._built_count = 1
        neighbours = 8 if scene.neighbourhood == "moore" else 4
        self._rows, self._columns = spacious.spacious_order(
            self._side, scene.cells, neighbours, scene.seed
        )
        # These three hold a running total after each cell: the pairs of developed neighbours, the
        # cells that have any developed neighbour, and the sum of those cells' counts of them.
        self._links = spacious.cumulative_links(self._side, self._rows, self._columns)
        self._cells_with_neighbours, self._neighbour_totals = spacious.cumulative_neighbours(
            self._side, self._rows, self._columns
        )
        self.start_recording(scene.steps)

    def _advance(self, steps: int) -> None:
        self._built_count = 1 + (len(self._rows) - 1) * self.step // self.total_steps

    def step_stats(self) -> dict[str, float]:
        last = self._built_count - 1
        mean_where_any = self._neighbour_totals[last] / self._cells_with_neighbours[last]
        return {
            "cells": self._built_count,
            "neighbours": float(2 * self._links[last] / self._built_count),
            "neighbours_where_any": float(mean_where_any),
        }

    def headline(self, stats: Stats) -> str:
        return (
            f"The city has {format_count(stats['cells'], 'cell')}. On average, "
            f"{stats['neighbours']:.2f} of the 8 cells round each are developed."
        )

    def charts(self) -> list[Chart]:
        table = self.table()
        cells = table["cells"]
        published = _PUBLISHED_MEAN_NEIGHBOURS
        series = [
            Series("Cells next to development", cells, table["neighbours_where_any"], 0),
            Series("Developed cells", cells, table["neighbours"], 1),
            Series(f"Batty's {published}", [cells[0], cells[-1]], [published] * 2, 6, "dashes"),
        ]
        return [Chart("Developed neighbours, out of 8", "developed cells", "mean", series)]

    def _built_cells(self) -> tuple[Integers, Integers]:
        """Return the rows and columns of the cells that are developed so far, in order."""
        return self._rows[: self._built_count], self._columns[: self._built_count]

    def fields(self) -> Fields:
        order = arrival_field((self._side, self._side), *self._built_cells())
        return {"arrival": order, "neighbours": neighbour_counts(order > 0)}

    def ramp_ends(self) -> tuple[float, float]:
        return 1, len(self._rows)

    def extent(self, columns: int, rows: int) -> View:
        """Enlarge the lattice until the finished city fills the screen.

        Otherwise the city's gaps would be finer than a MODE 2 pixel.
        """
        radius = int(abs(np.r_[self._rows, self._columns] - self._side // 2).max()) + _MARGIN
        side = SCREEN.height * max(1, self._side / (2 * radius + 1))
        return SCREEN.resized(side, side)

    def cells(self) -> Cells:
        """Return the x and y of each developed cell, measured from the first, in order."""
        rows, columns = self._built_cells()
        middle = self._side // 2
        return np.column_stack((columns - middle, middle - rows)).astype(np.int32)

    def draw_lattice(self) -> Bytes:
        cells = np.zeros((self._side, self._side), np.uint8)
        cells[self._built_cells()] = self.ramp_shades(
            np.arange(self._built_count) / len(self._rows)
        )
        return cells
