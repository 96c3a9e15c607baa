"""The `walkers` scene."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.option_kinds import Choice, Integer
from bbcmode.core.options import option
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Columns, Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.growth import Growth
from bbcmode.scenes.families.lattice.scene import (
    THIN_KEPT,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.simulation import arrival_field
from bbcmode_engine.agents import walkers
from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.record import Bytes, Cells
from bbcmode_palettes import BLUE


@dataclass(frozen=True, kw_only=True)
class Walkers(LatticeScene):
    """An agent who reaches the city settles, and another sets out from the edge."""

    name = "walkers"
    title = "Walkers"
    revision_history = (THIN_KEPT,)
    presets: ClassVar = {"figure-4": Preset("Tips catch the walkers first, so the city branches.")}
    page = AboutPage(
        (
            "Many agents step at random, all at once.",
            "One who reaches the city settles there.",
            "Another sets out from the edge in its place.",
        ),
        "The tips catch the walkers first, so the city branches, as in dla.",
        (
            Preset("A crowd of walkers packs the branches closer.", agents=8000),
            Preset("A few make them thin.", agents=200),
            Preset("Let them move and settle on four neighbours.", neighbours=4),
        ),
        "Batty (2003), Agents, cells and cities, equation 19",
    )

    agents: int = option(1000, Integer(1, 10_000_000, None), "How many are walking.")
    neighbours: str = option("8", Choice(("8", "4")), "The cells by which a walker may touch.")
    steps: int = steps_option(100_000, "At most; the run ends as the city nears the edge.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        arrival = self.ramp("arrival", "Order of arrival", "first", "last", range(1, 7))
        return arrival, self.beside_ramp(0, "walker", "Walking", BLUE), vacant_entry()

    def start(self) -> Simulation:
        return WalkersSimulation(self)


class WalkersSimulation(Growth):
    step_name = "step"

    def __init__(self, scene: Walkers) -> None:
        super().__init__(scene)
        self._side, self.total_steps = scene.lattice, scene.steps
        self._model = walkers.WalkersModel(
            scene.lattice, scene.agents, int(scene.neighbours), scene.seed
        )

    def advance(self, steps: int) -> None:
        self._advance(min(steps, self.total_steps - self.step))

    def _advance(self, steps: int) -> None:
        self.step, stopped = self._model.walk(self.step + steps)
        self.total_steps = self.step if stopped else self.total_steps

    def cells(self) -> Cells:
        return self._model.settled[:, :2].astype(np.int32)

    def stats(self) -> Stats:
        return {"steps": self.step, **super().stats()}

    def table(self) -> Columns:
        return {"step": self._model.settled[:, 2], **super().table()}

    def fields(self) -> Fields:
        (x, y), middle = self.cells().T, (self._side - 1) // 2
        order = arrival_field((self._side, self._side), middle - y, middle + x)
        return {"arrival": order, "neighbours": neighbour_counts(order > 0)}

    def ramp_ends(self) -> tuple[float, float]:
        return 1, len(self._model.settled)

    def lattice(self) -> Bytes:
        cells, middle = np.zeros((self._side, self._side), np.uint8), (self._side - 1) // 2
        if not self.finished:
            x, y = self._model.agents.T
            cells[middle - y, middle + x] = self.value_of("walker")
        x, y, _ = self._model.settled.T
        cells[middle - y, middle + x] = self.shades(np.arange(len(x)) / len(x))
        return cells
