"""The `dla` scene."""

import dataclasses
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.option_kinds import Choice, Integer, Number
from bbcmode.core.options import option
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation
from bbcmode.scenes.families.lattice.growth import Growth
from bbcmode.scenes.families.lattice.scene import THIN_KEPT, LatticeScene
from bbcmode.scenes.families.lattice.simulation import arrival_field
from bbcmode_engine.growth.dla import DlaModel
from bbcmode_engine.record import Bytes, Cells


@dataclass(frozen=True, kw_only=True)
class Dla(LatticeScene):
    """Particles wander in from afar, one at a time, and settle where they touch the cluster."""

    name = "dla"
    title = "Aggregation"
    revision_history = (THIN_KEPT,)
    presets: ClassVar = {
        "book": Preset("Table 7.2's 10,000 particles: late ones hardly ever get inside."),
        "crosses": Preset(
            "On four neighbours, the lattice's axes show.", neighbours=4, particles=50_000
        ),
        "compact": Preset("Where few touches stick, the branches thicken.", stickiness=0.05),
    }
    page = AboutPage(
        (
            "One cell is built, in the middle.",
            "A particle sets out from far away, and steps at random.",
            "When it touches the city it settles there, and the next sets out.",
        ),
        "Tips catch the wanderers before they can get inside, so branches grow and the gaps stay "
        "empty. The chart counts the cells within each radius: its slope is the dimension, 1.5 "
        "to 1.7 at this size and 1.7 in a large city, where a solid disc's is 2.",
        (
            Preset(
                "If few touches stick, the branches thicken and the slope steepens.",
                stickiness=0.02,
            ),
            Preset(
                "On four neighbours, the lattice's axes begin to show.",
                neighbours=4,
                particles=50000,
            ),
            Preset("A tenth of the particles make much the same shape, smaller.", particles=1000),
        ),
        "Batty and Longley (1994), Fractal Cities, chapter 7",
    )

    particles: int = option(10_000, Integer(1, 10_000_000, None), "Cells, the seed among them.")
    neighbours: str = option(
        "8",
        Choice(("8", "4")),
        "To walk to and stick by. The book's tables need 8; its text has 4.",
    )
    stickiness: float = option(1.0, Number(0.001, 1, step=0.1), "The chance that a touch sticks.")

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "Order of arrival", "first", "last"), vacant_entry()

    def start(self) -> Simulation:
        return DlaSimulation(self)


class DlaSimulation(Growth):
    def __init__(self, scene: Dla) -> None:
        super().__init__(scene)
        self.total_steps = scene.particles
        self._cluster = DlaModel(
            scene.particles, int(scene.neighbours), scene.stickiness, scene.seed
        )

    def _advance(self, steps: int) -> None:
        self._cluster.grow(steps)

    def cells(self) -> Cells:
        return self._cluster.cells

    def _lattice(self, most: int) -> Bytes:
        """With several cells to a square, if it would be more than this many a side."""
        cells = self.cells()
        reach = max(int(cells.max(initial=0)), -int(cells.min(initial=0))) + 2
        if not self.finished:  # The view widens by stages, so that it does not shake.
            reach = int(1.5 ** math.ceil(math.log(max(reach, 24), 1.5)))
        merged = -(-(2 * reach + 1) // most)
        lattice = np.zeros((2 * reach // merged + 1,) * 2, np.uint8)
        lattice[(reach - cells[:, 1]) // merged, (reach + cells[:, 0]) // merged] = (
            self._arrival_shades()
        )
        return lattice

    def lattice(self) -> Bytes:
        return self._lattice(min(self._looks.size) if self._looks.modern else 2048)

    def fields(self) -> Fields:
        """The seed is in the middle."""
        (x, y), reach = self.cells().T, int(abs(self.cells()).max(initial=0)) + 2
        return {"arrival": arrival_field((2 * reach + 1,) * 2, reach - y, reach + x)}

    def frame(self) -> Frame:
        frame = super().frame()
        if not self._looks.modern:
            return frame
        return dataclasses.replace(frame, raw_values=lambda: self._lattice(2**31))
