"""The options, legend and running state of `dbm`."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import PICTURE_OBJECT, SETTINGS_OBJECT
from bbcmode.core.option_kinds import Choice, Integer, NameOrFile, Number
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Migration
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.dbm.site import read_site
from bbcmode.scenes.families.lattice.growth import Growth
from bbcmode.scenes.families.lattice.scene import THIN_KEPT, LatticeScene
from bbcmode.scenes.families.lattice.simulation import arrival_field
from bbcmode.scenes.families.painting import CellPainter, physical_colours_to_png
from bbcmode_engine.growth.dbm import DbmModel
from bbcmode_engine.growth.domain import Domain, wedge_domain
from bbcmode_engine.record import Bytes, Cells
from bbcmode_palettes import BLUE, MAGENTA, RED, WHITE

LARGEST_LATTICE = 2000
_OF_TABLE_8_9 = (
    (0, "a solid disc", 1.97),
    (0.25, "a ragged disc", 1.94),
    (0.5, "thick fingers", 1.86),
    (0.75, "stout branches", 1.78),
    (1, "the branches of DLA", 1.70),
    (2, "a few thin arms", 1.41),
    (3, "two or three arms", 1.19),
    (4, "nearly a line", 1.11),
    (5, "a linear city", 1.01),
)


def _with_the_old_cap(options: dict[str, Any]) -> dict[str, Any]:
    is_capped = options.get("site") == "cardiff" and options.get("particles") is None
    return options | {"particles": 2000} if is_capped else options


@dataclass(frozen=True, kw_only=True)
class Dbm(LatticeScene):
    """A site beside the city is built on with a probability in proportion to its potential, the
    space open to it, raised to the power eta.
    """

    name = "dbm"
    title = "Breakdown"
    revision_history = (THIN_KEPT, Migration(_with_the_old_cap))
    presets: ClassVar = {
        **{
            f"eta-{eta:g}": Preset(
                f"Table 8.9: {form}, with a dimension near {dimension}.", eta=eta
            )
            for eta, form, dimension in _OF_TABLE_8_9
        },
        **{
            f"wedge-{arc}": Preset(f"With only {arc}° to grow in, the dimension falls.", arc=arc)
            for arc in (315, 270, 225, 180, 135, 90, 45)
        },
        "cardiff": Preset(
            "Section 8.8: the book's guess at Cardiff's η.", site="cardiff", eta=0.35
        ),
    }
    page = AboutPage(
        (
            "A field of open space is 1 far away and 0 on the city, and smooth between.",
            "Each site beside the city has a chance that goes as the field there, to the power "
            "eta.",
            "One is built on, and the field settles again.",
        ),
        "One number takes the city from a disc, through branches, to a line.",
        (
            Preset("With eta at 0, space counts for nothing and the city is solid.", eta=0),
            Preset("With eta at 4, only the most open tip grows.", eta=4),
            Preset("See the field, and how the branches screen the gaps.", layer="potential"),
        ),
        "Batty and Longley (1994), Fractal Cities, chapter 8",
    )
    dropped_file_option = "site", ".png", ".toml"

    eta: float = option(1.0, Number(0, 20, step=0.25), "0 is compact, 1 branching, 5 linear.")
    lattice: int = option(150, Integer(10, LARGEST_LATTICE, 50), "Cells a side.")
    arc: float = option(360.0, Number(1, 360, "DEGREES", 45), "Grow in this wedge of the circle.")
    particles: int | None = option(
        None, Integer(1, 4_000_000, None), "Grow this many cells, not to two thirds of the radius."
    )
    site: str | Source = option(
        "plain",
        NameOrFile(("plain", "cardiff"), SETTINGS_OBJECT, PICTURE_OBJECT),
        "The ground: its water, bridges and seeds.",
    )
    seeds_after: int = option(80, Integer(1, 4_000_000), "When a picture's later seeds start.")
    weights: str = option(
        "bonds",
        Choice(("bonds", "sites")),
        "A chance for each built neighbour, as the book's tables need, or one, as (8.8) has it.",
    )
    layer: str = option("class", Choice(("class", "potential")), "The city alone, or its field.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.site != "plain" and {"arc", "lattice"} & self.given_options.keys():
            raise OptionError("A --site has its own shape and size. Leave out --arc and --lattice.")

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("seeds_after",) if self.site == "plain" else ("arc", "lattice")

    @property
    def legend(self) -> Legend:
        wet, shows_field = self.site != "plain", self.layer == "potential"
        colours = range(wet, 7 - shows_field)
        water = (self.beside_ramp(0, "water", "Water", BLUE),) * wet
        if shows_field:
            field = self.ramp("potential", "Potential", "0", "1", colours)
            return field, *water, self.beside_ramp(1, "cluster", "Built", WHITE), vacant_entry()
        return (
            self.ramp("arrival", "Order of arrival", "first", "last", colours),
            *water,
            vacant_entry(),
        )

    @cached_property
    def ground_plan(self) -> tuple[Domain, int | None]:
        """The site, and how many cells to grow on it."""

        if self.site == "plain":
            return wedge_domain(self.lattice, self.arc), self.particles
        site, particles = read_site(self.site, self.seeds_after, LARGEST_LATTICE)
        return site, self.particles or particles

    def start(self) -> Simulation:
        return DbmSimulation(self)

    def painter(self) -> CellPainter:
        site = self.ground_plan[0]
        cells = site.water.astype(np.uint8)
        for row, column, after in site.seeds:
            cells[row, column] = 3 if after else 2
        inks = (
            vacant_entry("Land"),
            Entry(1, "water", "Water", BLUE),
            Entry(2, "seed", "Seed", RED),
            Entry(3, "later_seed", "Later seed", MAGENTA),
        )
        colours = np.array([WHITE, BLUE, RED, MAGENTA])
        return CellPainter(
            "site",
            cells[1:-1, 1:-1],
            inks,
            lambda drawn: physical_colours_to_png(colours[drawn]),
            ("arc", "lattice"),
            ink=1,
        )


_UNLIMITED = 2**62


class DbmSimulation(Growth):
    """How many cells it will take is only a guess, until it stops."""

    def __init__(self, scene: Dbm) -> None:
        super().__init__(scene)
        site, particles = scene.ground_plan
        self._shows_potential, self._limit = scene.layer == "potential", particles or _UNLIMITED
        self._radius = radius = (min(site.free.shape) - 2) / 3
        by_bonds = scene.weights == "bonds"
        self._cluster = DbmModel(
            site, scene.eta, by_bonds, math.inf if particles else radius, scene.seed
        )
        dimension = 1 + 1 / (1 + 0.42 * scene.eta**1.5)
        self.total_steps = particles or 2 + int(
            1.9 * radius**dimension * math.sqrt(scene.arc / 360)
        )

    def advance(self, steps: int) -> None:
        self._advance(min(steps, self._limit - self.step))
        self.step = len(self._cluster.cells)
        if self._cluster.stopped or self.step == self._limit:
            self.total_steps = self.step
        while self.total_steps <= self.step < self._limit and not self._cluster.stopped:
            self.total_steps += 1 + self.total_steps // 8

    def _advance(self, steps: int) -> None:
        self._cluster.grow(steps)

    def cells(self) -> Cells:
        return self._cluster.cells

    def stats(self) -> Stats:
        found = super().stats()
        reached = "particles" if self.step == self._limit else "edge"
        is_radius = self._limit == _UNLIMITED and (found["max_radius"] or 0) >= self._radius
        return found | {
            "stopped_at": ("radius" if is_radius else reached) if self.finished else None
        }

    def fields(self) -> Fields:
        site, (x, y) = self._cluster.site, self.cells().T
        row, column, _ = site.seeds[0]
        found: Fields = {
            "arrival": arrival_field(site.free.shape, row - y, column + x),
            "potential": self._cluster.potential(),
            "water": site.water,
        }
        return {name: field[1:-1, 1:-1].copy() for name, field in found.items()}

    def ramp_ends(self) -> tuple[float, float]:
        return (0, 1) if self._shows_potential else super().ramp_ends()

    def lattice(self) -> Bytes:
        site, cells = self._cluster.site, self.cells()
        lattice = np.zeros(site.free.shape, np.uint8)
        if self._shows_potential:
            lattice = self.shades(self._cluster.potential()) * site.free
        if site.water.any():
            lattice[site.water] = self.value_of("water")
        row, column, _ = site.seeds[0]
        values = self.value_of("cluster") if self._shows_potential else self._arrival_shades()
        lattice[row - cells[:, 1], column + cells[:, 0]] = values
        return lattice[1:-1, 1:-1].copy()
