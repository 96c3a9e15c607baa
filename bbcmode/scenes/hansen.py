"""The `hansen` scene."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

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
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode_engine.agents.distance import ring_means
from bbcmode_engine.agents.hansen import hansen_surfaces, most_accessible
from bbcmode_engine.record import Bytes, Mask

_SURFACES = "accessibility", "travel", "space"


@dataclass(frozen=True, kw_only=True)
class Hansen(geography.ExcludesLand):
    """Accessibility is the ease of travel to a centre, plus the space that distance brings."""

    name = "hansen"
    title = "Accessibility"
    place_option = "centres"
    presets: ClassVar = {
        "figure-2a": Preset("Travel by the street grid falls away in diamonds.", layer="travel"),
        "figure-2b": Preset("Space rises in circles, and ever more slowly.", layer="space"),
        "figure-2c": Preset("In their sum, travel all but decides.", layer="accessibility"),
        "figure-2d": Preset("4,000 households merely copy that surface."),
        "figure-2e": Preset(
            "Noise scatters 2,000, but the diamond stays.", households=2000, noise=60
        ),
        "suburbs": Preset("Value space highly, and the centre empties.", xi=12, eta=0.5),
    }
    page = AboutPage(
        (
            "Ease of travel falls with distance from a centre.",
            "Space rises with it.",
            "Households take the cells where the sum of the two is highest.",
        ),
        "Nobody reacts to anybody else, so the city only copies the surface that it was given.",
        (
            Preset("See that surface.", layer="accessibility"),
            Preset(
                "Noise scatters the households, but the diamond stays.", households=2000, noise=60
            ),
            Preset("Value space highly, and the centre empties.", xi=12, eta=0.5),
        ),
        "Batty (2003), Agents, cells and cities, equations 15 to 17, after Hansen (1959)",
    )

    households: int = option(4000, Integer(1, 16_000_000, None), "One to a cell.")
    xi: float = option(
        0.4, Number(0, 1000, step=0.2), "The weight of space. More spreads them out."
    )
    eta: float = option(0.1, Number(0, 3, step=0.1), "The power of distance in space.")
    noise: float = option(0.0, Number(0, 1000, step=10), "The most that chance adds to a cell.")
    centres: Source | None = option(
        None,
        File(SPATIAL_OBJECT),
        "Your own centres: a raster's cells above 0, or a table of points.",
    )
    layer: str = option(
        "class",
        Choice(("class", "travel", "space", "accessibility")),
        "The households, or a surface.",
    )
    steps: int = steps_option(100, "The instalments in which they are housed.")
    lattice: int = lattice_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        has_a_file = self.centres or self.excluded
        room = int(self.ground[2].sum()) if has_a_file else self.lattice**2
        if self.households > room:
            whose = "that are open" if has_a_file else "of --lattice"
            raise OptionError(f"--households is more than the {room:,} cells {whose}.")

    @cached_property
    def ground(self) -> tuple[Land, Mask, Mask]:
        """The grid, its centres and its open land."""
        grid = self.excluded_grid or geography.plain_grid(self.lattice)
        if self.centres:
            with self.how_to_read() as how:
                grid = read_amounts(self.centres, how, self.excluded_grid, self.lattice)[1]
            if not grid.built.any():
                raise FileError(f"{self.centres.path} has no centre: nothing in it is above 0.")
            # With no zeros, the cells of no data are the rest of a mask of centres.
            grid = replace(grid, known=True) if (grid.built == grid.known).all() else grid
            centres = grid.built
        else:
            grid, centres = replace(grid, known=True), np.zeros_like(grid.built)
            centres[len(centres) // 2, centres.shape[1] // 2] = True
        if centres.shape != (self.lattice,) * 2 and min(centres.shape) < self.lattice:
            self.reject_if_given(["lattice"], "the raster has its own size")
        return grid, centres, self.open_land(grid)

    @property
    def placement(self) -> Placement | None:
        return self.ground[0].placement

    def notices(self) -> list[str]:
        return geography.told_of(self.ground[0], self.ground[2])

    @property
    def legend(self) -> Legend:
        if self.layer != "class":
            shown = self.ramp(self.layer, self.layer.title(), "least", "most")
            return shown, *self.excluded_legend
        return (
            self.ramp("arrival", "Order of choice", "first", "last"),
            *self.excluded_legend,
            vacant_entry(),
        )

    def start(self) -> Simulation:
        return HansenSimulation(self)


class HansenSimulation(SteppedSimulation):
    """Households take the most accessible cells, in equal instalments."""

    chart_columns: ClassVar = {}

    def __init__(self, scene: Hansen) -> None:
        super().__init__(scene)
        grid, centres, self._is_open = scene.ground
        self._scene, self.tallness = scene, grid.cell_size[1] / grid.cell_size[0]
        self._cell, self._units = geography.distance_unit(grid)
        self.surfaces = hansen_surfaces(
            centres, self.tallness, scene.xi, scene.eta, scene.noise, scene.seed
        )
        self._order = most_accessible(self.surfaces, self._is_open, scene.households)
        self._distances = self.surfaces.distance.ravel()[self._order].cumsum() * self._cell
        self._housed = 0
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._housed = len(self._order) * self.step // self.total_steps

    def step_stats(self) -> dict[str, float]:
        last = max(self._housed - 1, 0)
        return {
            "households": self._housed,
            "least_accessibility": float(self.surfaces.accessibility.flat[self._order[last]]),
            "mean_distance": float(self._distances[last] / (last + 1)),
        }

    def stats(self) -> Stats:
        return super().stats() | {"distance_units": self._units}

    def fields(self) -> Fields:
        places = np.unravel_index(self._order[: self._housed], self._is_open.shape)
        order = arrival_field(self._is_open.shape, *places)
        surfaces = {name: getattr(self.surfaces, name).copy() for name in _SURFACES}
        return surfaces | {"households": order > 0, "arrival": order, "excluded": ~self._is_open}

    def geotiff(self) -> bytes:
        assert self._scene.placement
        return geotiff.encode_fields(self.fields(), self._scene.placement)

    def charts(self) -> list[Chart]:
        fields, distance = self.fields(), self.surfaces.distance[self._is_open]

        def line(name: str) -> Series:
            far, means = ring_means(fields[name][self._is_open] * 1.0, distance, 1)
            return Series(name.title() * (name in _SURFACES), far * self._cell, means)

        across = f"distance from a centre ({self._units})"
        return [
            Chart("Where households live", across, "share of cells taken", [line("households")]),
            Chart("What draws them", across, "mean", [*map(line, _SURFACES)]),
        ]

    def lattice(self) -> Bytes:
        if self._scene.layer != "class":
            surface = getattr(self.surfaces, self._scene.layer)
            self._ends = float(surface.min()), float(surface.max())
            cells = self.shades((surface - surface.min()) / (np.ptp(surface) or 1))
        else:
            cells, self._ends = np.zeros(self._is_open.shape, np.uint8), (1, len(self._order))
            cells.flat[self._order[: self._housed]] = self.shades(
                np.arange(self._housed) / len(self._order)
            )
        if not self._is_open.all():
            cells[~self._is_open] = self.value_of("excluded")
        return cells
