"""The `hansen` scene: households choose the most accessible cells."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.object_inputs import SPATIAL_OBJECT
from bbcmode.core.option_kinds import Choice, File, Integer, Number
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.files import geotiff
from bbcmode.files.land.amounts import read_amounts
from bbcmode.files.land.built import Land
from bbcmode.files.placement import Placement
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice import geography
from bbcmode.scenes.families.lattice.scene import lattice_option, steps_option
from bbcmode.scenes.families.lattice.simulation import arrival_field
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode_engine.agents.distance import ring_means
from bbcmode_engine.agents.hansen import hansen_surfaces, most_accessible
from bbcmode_engine.record import Bytes, Mask

_SURFACES = "accessibility", "travel", "space"


class Region(NamedTuple):
    """The grid on which the model runs, with masks of its centres and of its open land."""

    grid: Land
    centres: Mask
    is_open: Mask


@dataclass(frozen=True, kw_only=True)
class Hansen(geography.SceneWithExcludedLand):
    """A cell's accessibility is the ease of travel to a centre, plus the space that distance from
    the centre brings. Households take the most accessible cells.
    """

    name = "hansen"
    title = "Accessibility"
    input_option = "centres"
    presets: ClassVar = {
        "figure-2a": Preset(
            "Ease of travel along a street grid falls away from the centre in diamonds.",
            layer="travel",
        ),
        "figure-2b": Preset(
            "Space rises in circles round the centre, ever more slowly.", layer="space"
        ),
        "figure-2c": Preset(
            "Accessibility is travel plus space, and travel dominates.", layer="accessibility"
        ),
        "figure-2d": Preset("4,000 households take the most accessible cells, and form a diamond."),
        "figure-2e": Preset(
            "Random noise scatters 2,000 households, but the diamond remains.",
            households=2000,
            noise=60,
        ),
        "suburbs": Preset("Households value space highly, and the centre empties.", xi=12, eta=0.5),
    }
    page = AboutPage(
        rules=(
            "Ease of travel falls with distance from a centre.",
            "The space that a household can have rises with that distance.",
            "Households take the cells where the sum of the two, accessibility, is highest.",
        ),
        notice="Nobody reacts to anybody else, so the city only copies the map of accessibility "
        "that it was given.",
        tries=(
            Preset("See the map of accessibility.", layer="accessibility"),
            Preset(
                "Random noise scatters the households, but the diamond remains.",
                households=2000,
                noise=60,
            ),
            Preset("Value space highly, and the centre empties.", xi=12, eta=0.5),
        ),
        source="Batty (2003), Agents, cells and cities, equations 15 to 17 and figure 2, after "
        "Hansen (1959)",
    )

    households: int = option(
        4000, Integer(1, 16_000_000, None), "The number of households. Each takes one cell."
    )
    xi: float = option(
        0.4,
        Number(0, 1000, step=0.2),
        "How much households value space, against easy travel. More draws them outwards.",
    )
    eta: float = option(
        0.1,
        Number(0, 3, step=0.1),
        "How fast space rises away from a centre. It is xi times distance to the power eta.",
    )
    noise: float = option(
        0.0,
        Number(0, 1000, step=10),
        "The most that chance adds to a cell's accessibility, where one cell of travel costs 1.",
    )
    centres: Source | None = option(
        None,
        File(SPATIAL_OBJECT),
        "Your own centres: a table of points, or the cells of a raster that are above 0.",
    )
    layer: str = option(
        "class",
        Choice(("class", "travel", "space", "accessibility")),
        "What to show. class: the households. travel, space or accessibility: that score for each "
        "cell.",
    )
    steps: int = steps_option(100, "The number of steps over which the households arrive.")
    lattice: int = lattice_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.centres or self.excluded:
            cell_count = int(self.region.is_open.sum())
            problem = "cells that are open. Lower --households."
        else:
            cell_count = self.lattice**2
            problem = "cells of --lattice. Lower --households, or raise --lattice."
        if self.households > cell_count:
            raise OptionError(f"--households is more than the {cell_count:,} {problem}")

    @cached_property
    def region(self) -> Region:
        """The land that the options describe. Without --centres, it has one in the middle."""
        if self.centres:
            grid = self._read_centres(self.centres)
            centres = grid.built
        else:
            grid = replace(self.excluded_grid or geography.plain_grid(self.lattice), known=True)
            centres = np.zeros_like(grid.built)
            centres[len(centres) // 2, centres.shape[1] // 2] = True
        if min(centres.shape) < self.lattice:
            self.reject_if_given(["lattice"], "the raster has its own size")
        return Region(grid, centres, self.open_land(grid))

    def _read_centres(self, source: Source) -> Land:
        """Read a file of centres onto a grid, in which they are the built cells."""
        with self.land_options() as options:
            _, grid = read_amounts(source, options, self.excluded_grid, self.lattice)
        if not grid.built.any():
            raise FileError(f"{source.path} has no centre: nothing in it is above 0.")
        # In a raster with no zeros, cells with no data are the background of a mask, and so open.
        if (grid.built == grid.known).all():
            return replace(grid, known=True)
        return grid

    @property
    def placement(self) -> Placement | None:
        return self.region.grid.placement

    def notices(self) -> list[str]:
        return geography.land_notices(self.region.grid, self.region.is_open)

    @property
    def legend(self) -> Legend:
        if self.layer != "class":
            return self.ramp(self.layer, self.layer.title(), "least", "most"), *self.excluded_legend
        return (
            self.ramp("arrival", "Order of choice", "first", "last"),
            *self.excluded_legend,
            vacant_entry(),
        )

    def start(self) -> Simulation:
        return HansenSimulation(self)


class HansenSimulation(SteppedSimulation):
    """A run of the model. Cells are ranked at the start, and each step fills as many more."""

    chart_columns: ClassVar = {}
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "households": "households that have a home",
        "least_accessibility": "accessibility of the worst cell that is taken",
        "mean_distance": "mean distance from a home to its nearest centre",
        "distance_units": "the unit of mean_distance",
    }
    _scene: Hansen

    def __init__(self, scene: Hansen) -> None:
        super().__init__(scene)
        grid, centres, self._is_open = scene.region
        self.cell_aspect = geography.cell_aspect(grid)
        self._cell_width, self._units = geography.distance_unit(grid)
        self.surfaces = hansen_surfaces(
            centres, self.cell_aspect, scene.xi, scene.eta, scene.noise, scene.seed
        )
        # The flat index of each household's cell, from the most accessible.
        self._homes = most_accessible(self.surfaces, self._is_open, scene.households)
        distances = self.surfaces.distance.ravel()[self._homes]
        self._cumulative_distance = distances.cumsum() * self._cell_width
        self._housed_count = 0
        self.start_recording(scene.steps)

    def _advance(self, steps: int) -> None:
        self._housed_count = len(self._homes) * self.step // self.total_steps

    def step_stats(self) -> dict[str, float]:
        last = max(self._housed_count - 1, 0)  # Before anyone arrives, describe the best cell.
        return {
            "households": self._housed_count,
            "least_accessibility": float(self.surfaces.accessibility.flat[self._homes[last]]),
            "mean_distance": float(self._cumulative_distance[last] / (last + 1)),
        }

    def stats(self) -> Stats:
        return super().stats() | {"distance_units": self._units}

    def headline(self, stats: Stats) -> str:
        if not stats["households"]:
            return "No household has arrived yet."
        return (
            f"The city has {format_count(stats['households'], 'household')}, at a mean distance of "
            f"{stats['mean_distance']:,.1f} {stats['distance_units']} from the nearest centre."
        )

    def fields(self) -> Fields:
        rows, columns = np.unravel_index(self._homes[: self._housed_count], self._is_open.shape)
        order = arrival_field(self._is_open.shape, rows, columns)
        surfaces = {name: getattr(self.surfaces, name).copy() for name in _SURFACES}
        return surfaces | {"households": order > 0, "arrival": order, "excluded": ~self._is_open}

    def geotiff(self) -> bytes:
        """Return a GeoTIFF with a named band for each field."""
        assert self._scene.placement
        return geotiff.encode_fields(self.fields(), self._scene.placement)

    def charts(self) -> list[Chart]:
        fields = self.fields()
        distances = self.surfaces.distance[self._is_open]

        def profile(name: str, label: str) -> Series:
            """Return a field's mean over the open land, in rings that are one cell wide."""
            radii, means = ring_means(fields[name][self._is_open].astype(float), distances, 1)
            return Series(label, radii * self._cell_width, means)

        x_label = f"distance from a centre ({self._units})"
        scores = [profile(name, name.title()) for name in _SURFACES]
        return [
            Chart("Where households live", x_label, "share of cells", [profile("households", "")]),
            Chart("What attracts households", x_label, "mean score", scores),
        ]

    def draw_lattice(self) -> Bytes:
        layer = self._scene.layer
        cells = self._draw_households() if layer == "class" else self._draw_surface(layer)
        if not self._is_open.all():
            cells[~self._is_open] = self.legend_value("excluded")
        return cells

    def _draw_households(self) -> Bytes:
        """Shade the cells that are taken, by the order in which they were chosen."""
        self._ramp_ends = 1, len(self._homes)
        cells = np.zeros(self._is_open.shape, np.uint8)
        fractions = np.arange(self._housed_count) / len(self._homes)
        cells.flat[self._homes[: self._housed_count]] = self.ramp_shades(fractions)
        return cells

    def _draw_surface(self, name: str) -> Bytes:
        """Shade every cell by one of the surfaces, from its lowest value to its highest."""
        surface = getattr(self.surfaces, name)
        self._ramp_ends = float(surface.min()), float(surface.max())
        return self.ramp_shades((surface - surface.min()) / (np.ptp(surface) or 1))
