"""The `schelling` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Number
from bbcmode.legend import Entry, Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, lattice_option, steps_option
from bbcmode_palettes import BLUE, YELLOW

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Schelling(LatticeScene):
    """Segregation out of mild preferences, after Schelling (Batty, 2003).

    Whoever has too few neighbours of their own group moves to any vacant cell.
    """

    name = "schelling"
    title = "Segregation"

    alike: float = option(0.5, Number(0, 1), "The share of like neighbours that is enough.")
    vacant: float = option(0.1, Number(0.001, 0.9, step=0.05), "The share of cells left empty.")
    minority: float = option(0.5, Number(0.01, 0.5, step=0.05), "The second group's share.")
    steps: int = steps_option(50, "At most; the run ends once nobody is unhappy.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        groups = (
            Entry(1, "first_group", "One group", BLUE),
            Entry(2, "second_group", "The other", YELLOW),
        )
        return *groups, empty_land()

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.cells import Sorting

        return Sorting(self)
