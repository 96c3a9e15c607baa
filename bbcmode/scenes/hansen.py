"""The `hansen` scene."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.basics.errors import OptionError
from bbcmode.basics.kinds import Choice, Number, Whole
from bbcmode.basics.options import option
from bbcmode.drawing.legend import Legend, empty_land
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.families.lattice.scene import LatticeScene, lattice_option, steps_option
from bbcmode.scenes.families.lattice.stepped import Stepped
from bbcmode_engine.agents.distance import from_the_middle
from bbcmode_engine.agents.hansen import hansen_surfaces, most_accessible
from bbcmode_engine.record import Bytes


@dataclass(frozen=True, kw_only=True)
class Hansen(LatticeScene):
    """Accessibility is the ease of travel to the centre, plus the space that distance brings."""

    name = "hansen"
    title = "Accessibility"

    households: int = option(4000, Whole(1, 16_000_000, None), "One to a cell.")
    xi: float = option(0.4, Number(0, 1000, step=0.2), "The weight of space.")
    eta: float = option(0.1, Number(0, 3, step=0.1), "The power of distance in space.")
    noise: float = option(0.0, Number(0, 1000, step=10), "The most that chance adds to a cell.")
    layer: str = option(
        "class",
        Choice(("class", "travel", "space", "accessibility")),
        "The households, or a surface.",
    )
    steps: int = steps_option(100, "The instalments in which they are housed.")
    lattice: int = lattice_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.households > self.lattice**2:
            raise OptionError(
                f"--households is more than the {self.lattice**2:,} cells of --lattice."
            )

    @property
    def legend(self) -> Legend:
        if self.layer == "class":
            return self.ramp("arrival", "Order of choice", "first", "last"), empty_land()
        return (self.ramp(self.layer, self.layer.title(), "least", "most"),)

    def start(self) -> Simulation:

        return HansenSimulation(self)


class HansenSimulation(Stepped):
    """Households take the most accessible cells, in equal instalments."""

    plotted: ClassVar = {
        "The last cell taken": ("least_accessibility",),
        "Distance": ("mean_distance",),
    }

    def __init__(self, scene: Hansen) -> None:
        super().__init__(scene)
        self._scene = scene
        self.surfaces = hansen_surfaces(scene.lattice, scene.xi, scene.eta, scene.noise, scene.seed)
        self._order = most_accessible(self.surfaces, scene.households)
        self._distances = from_the_middle(scene.lattice).ravel()[self._order].cumsum()
        self._housed = 0
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._housed = len(self._order) * self.step // self.total_steps

    def figures(self) -> dict[str, float]:
        last = max(self._housed - 1, 0)
        return {
            "households": self._housed,
            "least_accessibility": float(self.surfaces.accessibility.flat[self._order[last]]),
            "mean_distance": float(self._distances[last] / (last + 1)),
        }

    def lattice(self) -> Bytes:
        if self._scene.layer != "class":
            surface = getattr(self.surfaces, self._scene.layer)
            return self.shades((surface - surface.min()) / (np.ptp(surface) or 1))
        cells = np.zeros(self.surfaces.travel.shape, np.uint8)
        cells.flat[self._order[: self._housed]] = self.shades(
            np.arange(self._housed) / len(self._order)
        )
        return cells
