"""The automaton, Schelling's model and spacious growth, running."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from bbcmode.simulation import Stats
from bbcmode.simulations.agents.stepped import Stepped
from bbcmode_engine.agents import automaton, schelling, spacious
from bbcmode_engine.growth.dla import Cells
from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.record import Bytes

if TYPE_CHECKING:
    from bbcmode.scenes.automaton import Automaton
    from bbcmode.scenes.schelling import Schelling
    from bbcmode.scenes.spacious import Spacious


class Generations(Stepped):
    plotted: ClassVar = {"Cells": ("developed", "births")}

    def __init__(self, scene: "Automaton") -> None:
        super().__init__(scene)
        self._scene, self._births = scene, 0
        neighbours = 8 if scene.neighbourhood == "moore" else 4
        self._model = automaton.Automaton(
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


class Sorting(Stepped):
    plotted: ClassVar = {"Segregation": ("like_neighbours", "segregation", "unhappy")}

    def __init__(self, scene: "Schelling") -> None:
        super().__init__(scene)
        self._model = schelling.Segregation(
            scene.lattice, scene.vacant, scene.minority, scene.alike, scene.seed
        )
        self._people = max(1, int(np.count_nonzero(self._model.cells)))
        self._by_chance = scene.minority**2 + (1 - scene.minority) ** 2
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._model.advance()

    @property
    def at_rest(self) -> bool:
        return not self._model.unhappy

    def figures(self) -> dict[str, float]:
        """The index is 0 for a random mixture, and 1 where nobody has an unlike neighbour."""
        return {
            "like_neighbours": self._model.alike,
            "segregation": (self._model.alike - self._by_chance) / (1 - self._by_chance),
            "unhappy": self._model.unhappy / self._people,
        }

    def lattice(self) -> Bytes:
        return self._model.cells.copy()


class Spreading(Stepped):
    plotted: ClassVar = {"Cells": ("cells",), "Mean of the eight neighbours": ("neighbours",)}

    def __init__(self, scene: "Spacious") -> None:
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
