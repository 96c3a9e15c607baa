"""The `spacious` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Choice, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, lattice_option, steps_option

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Spacious(LatticeScene):
    """Connected growth that seeks the most space (Batty, 2003, equation 18).

    Each new cell touches the city, at a site with as few developed neighbours as any.
    """

    name = "spacious"
    title = "Spacious growth"

    cells: int = option(4750, Whole(1, 16_000_000, None), "How many to develop.")
    neighbourhood: str = option("moore", Choice(("moore", "von-neumann")), "Eight cells, or four.")
    steps: int = steps_option(1600, "The steps among which they are shared.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        return self.ramp("arrival", "When developed", "first", "last"), empty_land()

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.cells import Spreading

        return Spreading(self)
