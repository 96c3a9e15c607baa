"""The `dla` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Choice, Number, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Dla(LatticeScene):
    """A city grown by diffusion-limited aggregation (Fractal Cities, chapter 7).

    Particles wander in from afar, one at a time, and settle where they touch the cluster.
    """

    name = "dla"
    title = "Aggregation"

    particles: int = option(10_000, Whole(1, 10_000_000, None), "Cells, the seed among them.")
    neighbours: str = option(
        "8",
        Choice(("8", "4")),
        "To walk to and stick by. The book's tables need 8; its text has 4.",
    )
    stickiness: float = option(1.0, Number(0.001, 1, step=0.1), "The chance that a touch sticks.")

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "Order of arrival", "first", "last"), empty_land()

    def start(self) -> "Simulation":
        from bbcmode.simulations.growth import Aggregation

        return Aggregation(self)
