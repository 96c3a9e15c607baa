"""The `hansen` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.errors import OptionError
from bbcmode.kinds import Choice, Number, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, lattice_option, steps_option

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Hansen(LatticeScene):
    """Households placed by accessibility, after Hansen (Batty, 2003, equations 15 to 17).

    Accessibility is the ease of travel to the centre, plus the space that distance brings.
    """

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

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.location import Allocation

        return Allocation(self)
