"""The `dla` scene: a city grown by diffusion-limited aggregation."""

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
from bbcmode.scenes.families.lattice.growth import GrowthSimulation
from bbcmode.scenes.families.lattice.scene import THIN_FEATURES_CORRECTION, LatticeScene
from bbcmode.scenes.families.lattice.simulation import arrival_field
from bbcmode_engine.growth.dla import DlaModel
from bbcmode_engine.record import Bytes, Cells

_MARGIN = 2  # empty cells round the cluster
_MIN_VIEW_RADIUS = 24  # cells shown on each side of the seed, while the cluster is small
_VIEW_GROWTH = 1.5  # the factor by which the view widens when the cluster outgrows it
_MAX_MODE_2_SIDE = 2048  # cells a side in the lattice from which the MODE 2 screen is sampled
_UNLIMITED_SIDE = 2**31


@dataclass(frozen=True, kw_only=True)
class Dla(LatticeScene):
    """Particles wander in from afar, one at a time, and settle where they touch the cluster."""

    name = "dla"
    title = "Aggregation"
    revision_history = (THIN_FEATURES_CORRECTION,)
    presets: ClassVar = {
        "book": Preset("10,000 particles, as in Fractal Cities. Late ones hardly ever get inside."),
        "crosses": Preset(
            "With four neighbours, the city grows fastest along the grid's axes.",
            neighbours=4,
            particles=50_000,
        ),
        "compact": Preset("Particles seldom stick, so the branches thicken.", stickiness=0.05),
    }
    page = AboutPage(
        rules=(
            "One cell is built, in the middle.",
            "A particle sets out from far away, and steps at random.",
            "When it touches the city it settles there, and the next sets out.",
        ),
        notice="The tips catch particles before they can get inside, so branches grow and the gaps "
        "stay empty. The chart counts the cells within each radius, and its slope is the fractal "
        "dimension: 1.5 to 1.7 at this size, 1.7 in a large city, and 2 for a solid disc.",
        tries=(
            Preset(
                "If particles seldom stick, the branches thicken and the slope steepens.",
                stickiness=0.02,
            ),
            Preset(
                "With four neighbours, the city begins to grow along the grid's axes.",
                neighbours=4,
                particles=50000,
            ),
            Preset("A tenth of the particles make much the same shape, smaller.", particles=1000),
        ),
        source="Batty and Longley (1994), Fractal Cities, chapter 7 and table 7.2",
    )

    particles: int = option(
        10_000, Integer(1, 10_000_000, None), "The number of cells to build, including the first."
    )
    neighbours: str = option(
        "8",
        Choice(("8", "4")),
        "8: particles also move and stick diagonally, which matches Fractal Cities' tables. "
        "4: only by sides.",
    )
    stickiness: float = option(
        1.0,
        Number(0.001, 1, step=0.1),
        "The chance that a particle settles when it touches the city.",
    )

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "Order of arrival", "first", "last"), vacant_entry()

    def start(self) -> Simulation:
        return DlaSimulation(self)


class DlaSimulation(GrowthSimulation):
    """A run of the model. It has no fixed lattice, so the picture is fitted to the cluster."""

    def __init__(self, scene: Dla) -> None:
        super().__init__(scene)
        self.total_steps = scene.particles
        self._model = DlaModel(scene.particles, int(scene.neighbours), scene.stickiness, scene.seed)

    def _advance(self, steps: int) -> None:
        self._model.grow(steps)

    def cells(self) -> Cells:
        return self._model.cells

    def _lattice_radius(self) -> int:
        """Return the cells needed on each side of the seed to hold the cluster and a margin."""
        cells = self.cells()
        return max(int(cells.max(initial=0)), -int(cells.min(initial=0))) + _MARGIN

    def _draw_within(self, max_side: int) -> Bytes:
        """Draw the cluster, with several cells to a pixel if it is over `max_side` cells across."""
        radius = self._lattice_radius()
        if not self.finished:  # The view widens by stages, so that it does not shake.
            stage = math.ceil(math.log(max(radius, _MIN_VIEW_RADIUS), _VIEW_GROWTH))
            radius = int(_VIEW_GROWTH**stage)
        cells_per_pixel = math.ceil((2 * radius + 1) / max_side)
        side = 2 * radius // cells_per_pixel + 1
        x, y = self.cells().T
        rows = (radius - y) // cells_per_pixel
        columns = (radius + x) // cells_per_pixel
        lattice = np.zeros((side, side), np.uint8)
        lattice[rows, columns] = self._arrival_shades()
        return lattice

    def draw_lattice(self) -> Bytes:
        return self._draw_within(min(self._scene.size) if self._scene.modern else _MAX_MODE_2_SIDE)

    def fields(self) -> Fields:
        """Return the order of arrival, on a square grid with the seed in the middle."""
        x, y = self.cells().T
        radius = self._lattice_radius()
        side = 2 * radius + 1
        return {"arrival": arrival_field((side, side), radius - y, radius + x)}

    def frame(self) -> Frame:
        frame = super().frame()
        if not self._scene.modern:
            return frame
        # The picture may merge cells, but a saved array has every one.
        return dataclasses.replace(frame, raw_values=lambda: self._draw_within(_UNLIMITED_SIDE))
