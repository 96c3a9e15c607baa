"""The `trails` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Choice, Number, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, lattice_option, steps_option
from bbcmode_palettes import CYAN, WHITE, YELLOW

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Trails(LatticeScene):
    """Tracks that form between homes and resources (Batty, 2003, equations 21 to 23).

    A walker who finds a resource lays a track home, which others then follow.
    """

    name = "trails"
    title = "Trails"

    agents: int = option(1000, Whole(1, 1_000_000, None), "How many walkers.")
    origins: int = option(10, Whole(1, 1000), "Their homes, placed at random.")
    resources: int = option(13, Whole(1, 1000), "Likewise.")
    noise: float = option(0.6, Number(0.01, 20, step=0.2), "Against a track's pull of at most 1.")
    layer: str = option(
        "class",
        Choice(("class", "walkers", "paths")),
        "The tracks, with the walkers too, or every path.",
    )
    steps: int = steps_option(5000)
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        return (
            self.ramp(
                "track", "Footsteps" if self.layer == "paths" else "Tracks", "few", "many", range(4)
            ),
            self.beside_ramp(0, "walker", "Walker", CYAN),
            self.beside_ramp(1, "origin", "Origin", WHITE),
            self.beside_ramp(2, "resource", "Resource", YELLOW),
            empty_land(),
        )

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.landscapes import Foraging

        return Foraging(self)
