"""Base classes and helpers for lattice scenes that can run on a user's own geographic data."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from bbcmode.core.errors import Error, FileError
from bbcmode.core.object_inputs import SPATIAL_OBJECT
from bbcmode.core.option_kinds import Choice, File, Integer, NameList, Number, Text
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.core.tally import Tally
from bbcmode.drawing.legend import Legend, Ramp
from bbcmode.files.file_kind import detect_file_kind
from bbcmode.files.land import land_reader
from bbcmode.files.land.built import Land
from bbcmode.files.options import LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.tables.table_reader import open_data
from bbcmode.scenes.families.lattice.scene import ALL_COLOURS, LatticeScene
from bbcmode_engine.record import Mask
from bbcmode_palettes import BLUE

# The options that `LandOptions` has too, under the same names.
_LAND_OPTION_NAMES = "cell", "column", "x", "y", "crs", "units", "missing", "band"
FILE_READING_OPTIONS = *_LAND_OPTION_NAMES, "map_layer"

_SHAPE_SAMPLES_PER_CELL = 3  # along each side of a cell, when shapes are turned into a mask


@dataclass(frozen=True, kw_only=True)
class GeographicScene(LatticeScene):
    """A lattice scene that can take a geographic file, with options on how to read it."""

    input_option: ClassVar[str]  # the name of the option that takes the file

    cell: float | None = option(
        None, Number(1e-3, 1e5, "METRES"), "The width of a cell in metres, for a file of points."
    )
    column: str | None = option(
        None, Text("COLUMN"), "The column that holds the values, if the file is a table."
    )
    x: str | None = option(None, Text("COLUMN"), "The column that holds x, easting or longitude.")
    y: str | None = option(None, Text("COLUMN"), "The column that holds y, northing or latitude.")
    crs: str | None = option(
        None, Text("EPSG:N"), "The coordinate system, if the file does not state one."
    )
    units: str | None = option(
        None,
        Choice(("metres", "km", "feet", "miles", "degrees")),
        "The unit of the file's coordinates.",
    )
    missing: tuple[str, ...] | None = option(
        None, NameList("CODE,..."), "Values in the file that mean no data, such as -9999."
    )
    map_layer: str | None = option(
        None, Text(), "The layer or sheet to read, if the file has several."
    )
    band: int | None = option(
        None, Integer(1, 65_535), "The band or page of a raster to read, counting from 1."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not getattr(self, self.input_option):
            self.reject_if_given(FILE_READING_OPTIONS, f"there is no --{self.input_option}")

    @property
    def placement(self) -> Placement | None:
        """Where the lattice lies on the ground, or None if no file says so."""
        return None

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        if self.placement:
            return *super().output_suffixes, ".tif", ".tiff"
        return super().output_suffixes

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return FILE_READING_OPTIONS

    @contextlib.contextmanager
    def land_options(self, value: tuple[str, ...] | None = None) -> Iterator[LandOptions]:
        """Provide the options for reading the file, in which `value` lists what counts as built.

        The readers' errors suggest --layer or --sheet. In a scene, --layer chooses what the picture
        shows, so an error that is raised inside the block is reworded to suggest --map-layer.
        """
        options = {name: getattr(self, name) for name in _LAND_OPTION_NAMES}
        try:
            yield LandOptions(**options, layer=self.map_layer, value=value)
        except Error as error:
            error.args = (re.sub("--(layer|sheet)", "--map-layer", error.with_flags),)
            raise


@dataclass(frozen=True, kw_only=True)
class SceneWithExcludedLand(GeographicScene):
    """A geographic scene in which a second file can mark land where nobody may live."""

    excluded: Source | None = option(
        None,
        File(SPATIAL_OBJECT),
        "Land where nobody may live: shapes, or the cells of a raster that are not 0.",
    )

    @cached_property
    def excluded_grid(self) -> Land | None:
        """The excluded land on its own grid, or None unless it is a raster or a picture."""
        if not self.excluded:
            return None
        file = open_data(self.excluded, LandOptions())
        file_kind = detect_file_kind(file)
        if file_kind == "picture":
            return land_reader.read_land(file, LandOptions())
        if file_kind != "raster":
            return None
        raster = land_reader.read_values(file, LandOptions())
        is_excluded = raster.values != 0
        # If zeros mark the open land, cells with no data are off the map, and so excluded. In a
        # raster with no zeros, they are the background of a mask, and so open.
        has_zeros = (raster.known & ~is_excluded).any()
        if has_zeros:
            is_excluded |= ~raster.known
        return land_reader.land_on_raster_grid(
            raster, is_excluded, "every value but 0", LandOptions(), file.path
        )

    @property
    def _may_exclude_land(self) -> bool:
        """Whether any map was given. Cells with no data, in any of them, are excluded."""
        return bool(self.sources.keys() - {"palette"})

    @property
    def excluded_legend(self) -> Legend:
        """The legend's entry for excluded land, or nothing if there can be none."""
        if not self._may_exclude_land:
            return ()
        return (self.entry_after_ramp(0, "excluded", "Excluded", BLUE),)

    def ramp(
        self, key: str, heading: str, low: str, high: str, colours: range = ALL_COLOURS
    ) -> Ramp:
        if self._may_exclude_land:
            colours = colours[1:]  # Blue, the darkest, is kept for excluded land.
        return super().ramp(key, heading, low, high, colours)

    def open_land(self, grid: Land) -> Mask:
        """Return a mask of the grid's cells that have data and are not excluded."""
        is_open = np.ones(grid.built.shape, bool) & grid.known
        if self.excluded:
            mask = self.excluded_grid
            if not mask:
                options = LandOptions(cell=min(grid.cell_size) / _SHAPE_SAMPLES_PER_CELL)
                mask = land_reader.read_land(open_data(self.excluded, options), options)
            is_open &= ~_resample_mask(mask, grid, self.excluded, bool(self.excluded_grid))
        if not is_open.any():
            raise FileError("No land is left open: it is all excluded, or has no data.")
        return is_open


def plain_grid(side: int) -> Land:
    """Return an empty square grid, with no place on the ground."""
    return Land(np.zeros((side, side), bool), "nothing", Tally("cell", side * side))


def is_same_grid(first: Land, second: Land) -> bool:
    """Return whether two grids have the same cells, to within a tenth of a cell.

    A grid with no place on the ground matches any other of its shape.
    """
    if first.built.shape != second.built.shape:
        return False
    if not (first.placement and second.placement):
        return True
    tolerance = first.placement.extent.width / first.built.shape[1] / 10
    return bool(
        np.allclose(first.placement.extent, second.placement.extent, rtol=0, atol=tolerance)
    )


def _resample_mask(mask: Land, grid: Land, source: Source, has_own_grid: bool) -> Mask:
    """Return the mask's value at the centre of each of the grid's cells, or False outside it.

    `source` is the mask's file, and `has_own_grid` says whether that is a raster or a picture.
    """
    if has_own_grid and is_same_grid(mask, grid):
        return mask.built
    height, width = grid.built.shape
    if not (mask.placement and grid.placement):
        raise FileError(
            f"{source.path} cannot be laid on the {width} × {height} grid.\n"
            "Give a raster of that size, or files that both have coordinates."
        )
    x, y = np.meshgrid(*grid.placement.extent.pixel_centres((width, height)))
    rows, columns = mask.placement.cells_at(
        mask.built.shape, x.ravel(), y.ravel(), grid.placement.crs
    )
    is_inside = rows >= 0
    if not is_inside.any():
        raise FileError(f"{source.path} covers none of the grid. Check its coordinate system.")
    return np.asarray(mask.built[rows, columns] & is_inside).reshape(x.shape)


def land_notices(grid: Land, is_open: Mask) -> list[str]:
    """Return notices on how a file was read, what was left out, and how much land is closed."""
    notices = list(grid.notes)
    if grid.tally.noun != "cell":  # A raster's missing cells are counted below.
        notices += [f"Left out: {reason}" for reason in grid.tally.reasons()]
    closed_count = int(is_open.size - is_open.sum())
    if closed_count:
        notices.append(f"{closed_count:,} of {is_open.size:,} cells are excluded, or have no data.")
    return notices


def distance_unit(grid: Land) -> tuple[float, str]:
    """Return a cell's width and its unit, which is "km" if the scale is known, or else "cells"."""
    if grid.units == "metres":
        return grid.cell_size[0] / 1000, "km"
    return 1.0, "cells"


def cell_aspect(grid: Land) -> float:
    """Return the height of the grid's cells divided by their width."""
    width, height = grid.cell_size
    return height / width
