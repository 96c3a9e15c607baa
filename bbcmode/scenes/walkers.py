"""The `walkers` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Choice, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, lattice_option, steps_option
from bbcmode_palettes import BLUE

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Walkers(LatticeScene):
    """Aggregation by many agents who walk at once (Batty, 2003, equation 19).

    An agent who reaches the city settles, and another sets out from the edge.
    """

    name = "walkers"
    title = "Walkers"

    agents: int = option(1000, Whole(1, 10_000_000, None), "How many are walking.")
    neighbours: str = option("8", Choice(("8", "4")), "The cells by which a walker may touch.")
    steps: int = steps_option(100_000, "At most; the run ends as the city nears the edge.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        arrival = self.ramp("arrival", "Order of arrival", "first", "last", range(1, 7))
        return arrival, self.beside_ramp(0, "walker", "Walking", BLUE), empty_land()

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.walking import Settling

        return Settling(self)
