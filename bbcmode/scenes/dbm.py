"""The `dbm` scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bbcmode.errors import OptionError
from bbcmode.files.source import Source
from bbcmode.kinds import Choice, NameOrFile, Number, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene
from bbcmode_palettes import BLUE, WHITE

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation
    from bbcmode_engine.growth.site import Site

LARGEST_LATTICE = 2000


@dataclass(frozen=True, kw_only=True)
class Dbm(LatticeScene):
    """Compact, branching or linear cities, by dielectric breakdown (Fractal Cities, chapter 8).

    A site beside the city is built on with a probability in proportion to its potential, the
    space open to it, raised to the power eta.
    """

    name = "dbm"
    title = "Breakdown"

    eta: float = option(1.0, Number(0, 20, step=0.25), "0 is compact, 1 branching, 5 linear.")
    lattice: int = option(150, Whole(10, LARGEST_LATTICE, 50), "Cells a side.")
    arc: float = option(360.0, Number(1, 360, "DEGREES", 45), "Grow in this wedge of the circle.")
    particles: int | None = option(
        None, Whole(1, 4_000_000, None), "Grow this many cells, not to two thirds of the radius."
    )
    site: str | Source = option(
        "plain", NameOrFile(("plain", "cardiff")), "The ground: its water, bridges and seeds."
    )
    seeds_after: int = option(80, Whole(1, 4_000_000), "When a picture's later seeds start.")
    weights: str = option(
        "bonds",
        Choice(("bonds", "sites")),
        "A chance for each built neighbour, as the book's tables need, or one, as (8.8) has it.",
    )
    layer: str = option("class", Choice(("class", "potential")), "The city alone, or its field.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.site != "plain" and {"arc", "lattice"} & self.chosen.keys():
            raise OptionError("A --site has its own shape and size. Leave out --arc and --lattice.")

    @property
    def not_in_window(self) -> tuple[str, ...]:
        return ("seeds_after",) + ("arc", "lattice") * (self.site != "plain")

    @property
    def legend(self) -> Legend:
        wet, shows_field = self.site != "plain", self.layer == "potential"
        colours = range(wet, 7 - shows_field)
        water = (self.beside_ramp(0, "water", "Water", BLUE),) * wet
        if shows_field:
            field = self.ramp("potential", "Potential", "0", "1", colours)
            return field, *water, self.beside_ramp(1, "cluster", "Built", WHITE), empty_land()
        return (
            self.ramp("arrival", "Order of arrival", "first", "last", colours),
            *water,
            empty_land(),
        )

    @cached_property
    def ground_plan(self) -> "tuple[Site, int | None]":
        """The site, and how many cells to grow on it."""
        from bbcmode.files.site import read_site
        from bbcmode_engine.growth.site import wedge

        if self.site == "plain":
            return wedge(self.lattice, self.arc), self.particles
        site, particles = read_site(self.site, self.seeds_after, LARGEST_LATTICE)
        return site, self.particles or particles

    def start(self) -> "Simulation":
        from bbcmode.simulations.growth import Breakdown

        return Breakdown(self)
