"""The `cities` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Choice, Number, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, lattice_option, steps_option
from bbcmode_palettes import WHITE, YELLOW

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Cities(LatticeScene):
    """Cities that arise on a landscape of trails (Batty, 2003, equation 24).

    Each step brings a newcomer, who is drawn to the resources that the trails make busiest.
    """

    name = "cities"
    title = "A system of cities"

    agents: int = option(100, Whole(1, 100_000, None), "How many there are at first.")
    resources: int = option(20, Whole(1, 1000), "Placed at random.")
    diffusion: float = option(0.2, Number(0, 0.25, step=0.025), "Omega: how the potential spreads.")
    noise: float = option(
        0.2, Number(0, 100, step=0.2), "Potential added everywhere, in newcomers a step."
    )
    layer: str = option(
        "class", Choice(("class", "potential")), "Homes and tracks, or the potential."
    )
    steps: int = steps_option(2000)
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        if self.layer == "potential":
            return self.ramp("potential", "Potential, of the most", "0.1%", "100%"), empty_land()
        return (
            self.ramp("track", "Tracks", "few", "many", range(4)),
            self.beside_ramp(0, "home", "Home", WHITE),
            self.beside_ramp(1, "resource", "Resource", YELLOW),
            empty_land(),
        )

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.landscapes import Urbanising

        return Urbanising(self)
