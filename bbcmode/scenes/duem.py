"""The `duem` scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bbcmode.errors import OptionError
from bbcmode.files.source import Source
from bbcmode.kinds import Choice, Dimensions, File, Whole
from bbcmode.legend import Entry, Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, steps_option
from bbcmode_palettes import BLUE, CYAN, GREEN, RED, WHITE, YELLOW

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation
    from bbcmode_engine.record import Bytes


@dataclass(frozen=True, kw_only=True)
class Duem(LatticeScene):
    """Land uses that spawn, age and fall vacant, after Xie's DUEM (Batty, 2003).

    From random seeds the city grows to fill the land, and then rises and falls in waves.
    """

    name = "duem"
    title = "Urban evolution"

    map: Source | None = option(None, File(), "Start from a raster or a picture of built land.")
    rules: Source | None = option(None, File(), "A TOML file, to replace any of the rules.")
    seeds: int = option(100, Whole(1, 1_000_000, None), "Of each use, placed at random.")
    layer: str = option(
        "class", Choice(("class", "stage")), "Each cell's use, or its stage of life."
    )
    steps: int = steps_option(400)
    lattice: tuple[int, int] = option((350, 250), Dimensions(10, 8000), "Cells across and down.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.map and {"seeds", "lattice"} & self.chosen.keys():
            raise OptionError(
                "A --map has its own size and seeds. Leave out --lattice and --seeds."
            )

    @cached_property
    def starting_map(self) -> "tuple[Bytes, str]":
        from bbcmode.files.duem import read_start

        assert self.map
        return read_start(self.map, 8000**2)

    def notices(self) -> list[str]:
        return [self.starting_map[1]] if self.map else []

    @property
    def not_in_window(self) -> tuple[str, ...]:
        return ("seeds",) if self.map else ()

    @property
    def legend(self) -> Legend:
        uses = ("housing", RED), ("industry", BLUE), ("services", YELLOW)
        if self.layer == "stage":
            uses = ("initiating", YELLOW), ("mature", GREEN), ("declining", RED)
        rows = *uses, ("streets", WHITE), *[("excluded", CYAN)] * bool(self.map)
        return *(
            Entry(n, key, key.title(), shown) for n, (key, shown) in enumerate(rows, 1)
        ), empty_land()

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.landscapes import Evolving

        return Evolving(self)
