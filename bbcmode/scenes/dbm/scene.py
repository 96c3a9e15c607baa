"""The `dbm` scene: a city grown by the dielectric breakdown model."""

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
from bbcmode.scenes.families.lattice.growth import GrowthSimulation
from bbcmode.scenes.families.lattice.scene import (
    ALL_COLOURS,
    THIN_FEATURES_CORRECTION,
    LatticeScene,
)
from bbcmode.scenes.families.lattice.simulation import arrival_field, without_border
from bbcmode.scenes.families.painting import CellPainter, physical_colours_to_png
from bbcmode_engine.growth.dbm import DbmModel
from bbcmode_engine.growth.domain import Domain, wedge_domain
from bbcmode_engine.record import Bytes, Cells, Integers
from bbcmode_palettes import BLUE, MAGENTA, RED, WHITE

_MAX_LATTICE = 2000  # cells a side
_UNLIMITED_CELLS = 2**62
_REVISION_2_CARDIFF_CELLS = 2000

# Each value of eta in table 8.9 of Fractal Cities, the form that it gives, and its dimension.
_PUBLISHED_FORMS = (
    (0, "a solid disc", 1.97),
    (0.25, "a ragged disc", 1.94),
    (0.5, "thick fingers", 1.86),
    (0.75, "stout branches", 1.78),
    (1, "branches like those of dla", 1.70),
    (2, "a few thin arms", 1.41),
    (3, "two or three arms", 1.19),
    (4, "nearly a line", 1.11),
    (5, "a linear city", 1.01),
)


def _keep_old_cardiff_limit(options: dict[str, Any]) -> dict[str, Any]:
    """Migrate options from revision 2, in which Cardiff stopped at fewer cells by default."""
    if options.get("site") == "cardiff" and options.get("particles") is None:
        return options | {"particles": _REVISION_2_CARDIFF_CELLS}
    return options


@dataclass(frozen=True, kw_only=True)
class Dbm(LatticeScene):
    """Each cell beside the city has a potential, which measures the open space that it can reach.
    Its chance of being built on is in proportion to that potential, raised to the power eta.
    """

    name = "dbm"
    title = "Breakdown"
    revision_history = (THIN_FEATURES_CORRECTION, Migration(_keep_old_cardiff_limit))
    presets: ClassVar = {
        **{
            f"eta-{eta:g}": Preset(
                f"{form.capitalize()}. Fractal Cities, table 8.9, gives a dimension of "
                f"{dimension:.2f}.",
                eta=eta,
            )
            for eta, form, dimension in _PUBLISHED_FORMS
        },
        **{
            f"wedge-{arc}": Preset(
                f"With only {arc}° of the circle to grow in, the fractal dimension falls.", arc=arc
            )
            for arc in (315, 270, 225, 180, 135, 90, 45)
        },
        "cardiff": Preset(
            "Cardiff grows round its coast and rivers, as in Fractal Cities, section 8.8.",
            site="cardiff",
            eta=0.35,
        ),
    }
    page = AboutPage(
        rules=(
            "Open space is measured by a potential: 0 on the city, 1 far away and smooth between.",
            "Each cell beside the city is weighted by its potential, raised to the power eta.",
            "One is drawn by weight and built on, and the potential is worked out again.",
        ),
        notice="Eta is how much builders value open space. Raising it takes the city from a disc, "
        "through branches, to a line.",
        tries=(
            Preset("With eta at 0, space counts for nothing and the city is solid.", eta=0),
            Preset("With eta at 4, only the most open tip grows.", eta=4),
            Preset("See the potential, and how the branches shield the gaps.", layer="potential"),
        ),
        source="Batty and Longley (1994), Fractal Cities, chapter 8",
    )
    dropped_file_option = "site", ".png", ".toml"

    eta: float = option(
        1.0,
        Number(0, 20, step=0.25),
        "How much growth favours open space. 0 gives a compact city, 1 branches, and 5 a line.",
    )
    lattice: int = option(
        150, Integer(10, _MAX_LATTICE, 50), "The width and height of the grid, in cells."
    )
    arc: float = option(
        360.0, Number(1, 360, "DEGREES", 45), "The angle of the wedge in which the city may grow."
    )
    particles: int | None = option(
        None,
        Integer(1, 4_000_000, None),
        "The number of cells to build. By default, growth stops two thirds of the way to the edge.",
    )
    site: str | Source = option(
        "plain",
        NameOrFile(("plain", "cardiff"), SETTINGS_OBJECT, PICTURE_OBJECT),
        "The land to grow on: a plain, Cardiff, or a picture or TOML file of water and seeds.",
    )
    seeds_after: int = option(
        80,
        Integer(1, 4_000_000),
        "The number of cells built before the magenta seeds in a --site picture start to grow.",
    )
    weights: str = option(
        "bonds",
        Choice(("bonds", "sites")),
        "bonds: a cell gets a chance for each built neighbour, which matches Fractal Cities' "
        "tables. sites: one chance.",
    )
    layer: str = option(
        "class",
        Choice(("class", "potential")),
        "What to show. class: the order of building. potential: the open space round the city.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.site != "plain" and {"arc", "lattice"} & self.given_options.keys():
            raise OptionError("A --site has its own shape and size. Leave out --arc and --lattice.")

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("seeds_after",) if self.site == "plain" else ("arc", "lattice")

    @property
    def legend(self) -> Legend:
        colours = ALL_COLOURS
        entries = []
        if self.site != "plain":
            colours = colours[1:]  # Blue, the darkest, is kept for water.
            entries.append(self.entry_after_ramp(0, "water", "Water", BLUE))
        if self.layer == "potential":
            colours = colours[:-1]  # White, the lightest, is kept for the city.
            entries.append(self.entry_after_ramp(1, "cluster", "Built", WHITE))
            ramp = self.ramp("potential", "Potential", "0", "1", colours)
        else:
            ramp = self.ramp("arrival", "Order of arrival", "first", "last", colours)
        return ramp, *entries, vacant_entry()

    @cached_property
    def domain_and_limit(self) -> tuple[Domain, int | None]:
        """The land to grow on, and the number of cells to build, or None if that is not fixed."""
        if self.site == "plain":
            return wedge_domain(self.lattice, self.arc), self.particles
        domain, site_particles = read_site(self.site, self.seeds_after, _MAX_LATTICE)
        return domain, self.particles or site_particles

    def start(self) -> Simulation:
        return DbmSimulation(self)

    def painter(self) -> CellPainter:
        """Return a brush for the site's water and seeds."""
        water = Entry(1, "water", "Water", BLUE)
        seed = Entry(2, "seed", "Seed", RED)
        later_seed = Entry(3, "later_seed", "Later seed", MAGENTA)
        file_colours = np.array([WHITE, BLUE, RED, MAGENTA])  # for each value, as --site reads them

        domain, _ = self.domain_and_limit
        cells = domain.water.astype(np.uint8)
        for row, column, delay in domain.seeds:
            cells[row, column] = later_seed.value if delay else seed.value
        return CellPainter(
            "site",
            without_border(cells),
            (vacant_entry("Land"), water, seed, later_seed),
            lambda painted: physical_colours_to_png(file_colours[painted]),
            ("arc", "lattice"),
            ink=water.value,
        )


def _estimate_cell_count(radius: float, eta: float, arc: float) -> int:
    """Guess how many cells a city has when it reaches `radius`, in a wedge of `arc` degrees.

    The count goes as the radius to the power of the dimension, which falls from 2 to 1 with eta.
    """
    dimension = 1 + 1 / (1 + 0.42 * eta**1.5)
    return 2 + int(1.9 * radius**dimension * math.sqrt(arc / 360))


class DbmSimulation(GrowthSimulation):
    """A run of the model. Until the growth stops, `total_steps` is only an estimate."""

    stat_meanings: ClassVar = {
        **GrowthSimulation.stat_meanings,
        "stopped_at": "the limit that was reached: radius, particles or edge",
    }

    def __init__(self, scene: Dbm) -> None:
        super().__init__(scene)
        domain, particles = scene.domain_and_limit
        self._shows_potential = scene.layer == "potential"
        self._max_cells = particles or _UNLIMITED_CELLS
        # Two thirds of the way from the middle to the edge, not counting the border.
        self._max_radius = (min(domain.free.shape) - 2) / 3
        stop_radius = math.inf if particles else self._max_radius
        weights_by_bonds = scene.weights == "bonds"
        self._model = DbmModel(domain, scene.eta, weights_by_bonds, stop_radius, scene.seed)
        self.total_steps = particles or _estimate_cell_count(self._max_radius, scene.eta, scene.arc)

    def advance(self, steps: int) -> None:
        self._advance(min(steps, self._max_cells - self.step))
        self.step = len(self._model.cells)
        if self._model.stopped or self.step == self._max_cells:
            self.total_steps = self.step
            return
        # The city may have outgrown the estimate, which must stay ahead of it.
        while self.total_steps <= self.step < self._max_cells:
            self.total_steps += 1 + self.total_steps // 8

    def _advance(self, steps: int) -> None:
        self._model.grow(steps)

    def cells(self) -> Cells:
        return self._model.cells

    def stats(self) -> Stats:
        stats = super().stats()
        return stats | {"stopped_at": self._limit_reached(stats["max_radius"] or 0)}

    def _limit_reached(self, radius: float) -> str | None:
        """Return which limit stopped a city of this radius, or None if it is still growing."""
        if not self.finished:
            return None
        if self._max_cells == _UNLIMITED_CELLS and radius >= self._max_radius:
            return "radius"
        return "particles" if self.step == self._max_cells else "edge"

    def _rows_and_columns(self) -> tuple[Integers, Integers]:
        """Return where each built cell lies in the domain's arrays, in order of arrival."""
        seed_row, seed_column, _ = self._model.site.seeds[0]
        x, y = self.cells().T
        return seed_row - y, seed_column + x

    def fields(self) -> Fields:
        domain = self._model.site
        return {
            "arrival": without_border(arrival_field(domain.free.shape, *self._rows_and_columns())),
            "potential": without_border(self._model.potential()),
            "water": without_border(domain.water),
        }

    def ramp_ends(self) -> tuple[float, float]:
        return (0, 1) if self._shows_potential else super().ramp_ends()

    def draw_lattice(self) -> Bytes:
        domain = self._model.site
        city_values: Bytes | int
        if self._shows_potential:
            lattice = self.ramp_shades(self._model.potential()) * domain.free
            city_values = self.legend_value("cluster")
        else:
            lattice = np.zeros(domain.free.shape, np.uint8)
            city_values = self._arrival_shades()
        if domain.water.any():
            lattice[domain.water] = self.legend_value("water")
        lattice[self._rows_and_columns()] = city_values
        return without_border(lattice)
