"""The `walkers` scene: aggregation with many random walkers at once."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.option_kinds import Choice, Integer
from bbcmode.core.options import option
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Columns, Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.growth import GrowthSimulation
from bbcmode.scenes.families.lattice.scene import (
    THIN_FEATURES_CORRECTION,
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
    """Many people walk at random. One who touches the city settles there, and another sets out
    from the edge.
    """

    name = "walkers"
    title = "Walkers"
    revision_history = (THIN_FEATURES_CORRECTION,)
    presets: ClassVar = {
        "figure-4": Preset("The city's tips catch the walkers first, so it grows branches.")
    }
    page = AboutPage(
        rules=(
            "Many walkers step at random, all at once.",
            "A walker who touches the city settles there.",
            "A new walker then sets out from the edge of the grid.",
        ),
        notice="The city's tips catch the walkers first, so it branches, as in the dla scene.",
        tries=(
            Preset("With a crowd of walkers, the branches are packed closer.", agents=8000),
            Preset("With only a few walkers, the branches are thin.", agents=200),
            Preset("Let walkers settle only beside built cells, and not at corners.", neighbours=4),
        ),
        source="Batty (2003), Agents, cells and cities, equation 19 and figure 4",
    )

    agents: int = option(1000, Integer(1, 10_000_000, None), "The number of walkers at any time.")
    neighbours: str = option(
        "8",
        Choice(("8", "4")),
        "8: a walker settles at a side or a corner of a built cell. 4: only at a side.",
    )
    steps: int = steps_option(
        100_000, "The most steps to run. The run ends when the city nears the edge of the grid."
    )
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        arrival = self.ramp("arrival", "Order of arrival", "first", "last", range(1, 7))
        return arrival, self.entry_after_ramp(0, "walker", "Walking", BLUE), vacant_entry()

    def start(self) -> Simulation:
        return WalkersSimulation(self)


class WalkersSimulation(GrowthSimulation):
    """A run of the model. In one step every walker moves, and any number of them may settle."""

    step_name = "step"
    stat_meanings: ClassVar = {"steps": "steps taken", **GrowthSimulation.stat_meanings}

    def __init__(self, scene: Walkers) -> None:
        super().__init__(scene)
        self.total_steps = scene.steps
        self._shape = scene.lattice, scene.lattice
        self._middle = (scene.lattice - 1) // 2  # the seed's row and column
        self._model = walkers.WalkersModel(
            scene.lattice, scene.agents, int(scene.neighbours), scene.seed
        )

    def advance(self, steps: int) -> None:
        # The model counts the steps itself, since it may stop short of those asked for.
        self._advance(min(steps, self.total_steps - self.step))

    def _advance(self, steps: int) -> None:
        self.step, has_stopped = self._model.walk(self.step + steps)
        if has_stopped:
            self.total_steps = self.step

    def cells(self) -> Cells:
        return self._model.settled[:, :2].astype(np.int32)

    def stats(self) -> Stats:
        return {"steps": self.step, **super().stats()}

    def table(self) -> Columns:
        """Return a row for each built cell, with the step at which its walker settled."""
        return {"step": self._model.settled[:, 2], **super().table()}

    def fields(self) -> Fields:
        x, y = self.cells().T
        order = arrival_field(self._shape, self._middle - y, self._middle + x)
        return {"arrival": order, "neighbours": neighbour_counts(order > 0)}

    def ramp_ends(self) -> tuple[float, float]:
        return 1, len(self._model.settled)

    def draw_lattice(self) -> Bytes:
        cells = np.zeros(self._shape, np.uint8)
        if not self.finished:
            x, y = self._model.agents.T
            cells[self._middle - y, self._middle + x] = self.legend_value("walker")
        x, y, _ = self._model.settled.T
        cells[self._middle - y, self._middle + x] = self.ramp_shades(np.arange(len(x)) / len(x))
        return cells
