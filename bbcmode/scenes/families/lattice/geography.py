"""A lattice that lies on a user's own place: its options, and what its files say."""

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
from bbcmode.scenes.families.lattice.scene import LatticeScene
from bbcmode_engine.record import Mask
from bbcmode_palettes import BLUE

_PASSED_ON = "cell", "column", "x", "y", "crs", "units", "missing", "band"
FILE_READING_OPTIONS = *_PASSED_ON, "map_layer"


@dataclass(frozen=True, kw_only=True)
class ReadsAPlace(LatticeScene):
    place_option: ClassVar[str]  # the file that these options are about

    cell: float | None = option(None, Number(1e-3, 1e5, "METRES"), "A cell's side, for points.")
    column: str | None = option(None, Text("COLUMN"), "The column of values, in a table.")
    x: str | None = option(None, Text("COLUMN"), "Its column of x, easting or longitude.")
    y: str | None = option(None, Text("COLUMN"), "Its column of y, northing or latitude.")
    crs: str | None = option(None, Text("EPSG:N"), "The coordinate system, if the file has none.")
    units: str | None = option(
        None, Choice(("metres", "km", "feet", "miles", "degrees")), "Of the file's coordinates."
    )
    missing: tuple[str, ...] | None = option(
        None, NameList("CODE,..."), "Values that mean no data."
    )
    map_layer: str | None = option(None, Text(), "Which layer or sheet of the file.")
    band: int | None = option(None, Integer(1, 65_535), "Which band or page of it, from 1.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not getattr(self, self.place_option):
            self.reject_if_given(FILE_READING_OPTIONS, f"there is no --{self.place_option}")

    @property
    def placement(self) -> Placement | None:
        return None

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, *(".tif", ".tiff") * bool(self.placement)

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return FILE_READING_OPTIONS

    @contextlib.contextmanager
    def how_to_read(self, value: tuple[str, ...] | None = None) -> Iterator[LandOptions]:
        passed = {name: getattr(self, name) for name in _PASSED_ON}
        try:
            yield LandOptions(**passed, layer=self.map_layer, value=value)
        except Error as error:  # Here --layer is the picture's.
            error.args = (re.sub("--(layer|sheet)", "--map-layer", error.with_flags),)
            raise


@dataclass(frozen=True, kw_only=True)
class ExcludesLand(ReadsAPlace):
    excluded: Source | None = option(
        None,
        File(SPATIAL_OBJECT),
        "Land that nobody may live on: a raster's cells that are not 0, or shapes.",
    )

    @cached_property
    def excluded_grid(self) -> Land | None:
        """If it is a raster or a picture, and so has a grid of its own."""
        if not self.excluded:
            return None
        file = open_data(self.excluded, LandOptions())
        if detect_file_kind(file) == "picture":
            return land_reader.read_land(file, LandOptions())
        if detect_file_kind(file) != "raster":
            return None
        found = land_reader.read_values(file, LandOptions())
        barred = found.values != 0
        # Beside zeros, no data is off the map. Without them, it is the rest of a mask.
        barred |= ~found.known & (found.known & ~barred).any()
        return land_reader.land_on_raster_grid(
            found, barred, "every value but 0", LandOptions(), file.path
        )

    @property
    def _has_files(self) -> bool:
        return bool(self.sources.keys() - {"palette"})

    @property
    def excluded_legend(self) -> Legend:
        return (self.beside_ramp(0, "excluded", "Excluded", BLUE),) * self._has_files

    def ramp(self, key: str, heading: str, low: str, high: str, colours: range = range(7)) -> Ramp:
        return super().ramp(key, heading, low, high, colours[self._has_files :])

    def open_land(self, grid: Land) -> Mask:
        """What is neither excluded nor without data."""
        is_open = np.ones(grid.built.shape, bool) & grid.known
        if self.excluded:
            mask = self.excluded_grid
            if not mask:
                how = LandOptions(cell=min(grid.cell_size) / 3)
                mask = land_reader.read_land(open_data(self.excluded, how), how)
            is_open &= ~laid_on(mask, grid, self.excluded, is_a_grid=bool(self.excluded_grid))
        if not is_open.any():
            raise FileError("No land is left open: it is all excluded, or has no data.")
        return is_open


def plain_grid(side: int) -> Land:
    return Land(np.zeros((side, side), bool), "nothing", Tally("cell", side * side))


def are_one_grid(one: Land, other: Land) -> bool:
    """A grid that is not placed is taken to be any other of its size."""
    if one.built.shape != other.built.shape or not (one.placement and other.placement):
        return one.built.shape == other.built.shape
    tolerance = one.placement.extent.width / one.built.shape[1] / 10
    return bool(np.allclose(one.placement.extent, other.placement.extent, 0, tolerance))


def laid_on(mask: Land, grid: Land, source: Source, is_a_grid: bool) -> Mask:
    """Its value under the middle of each of the grid's cells."""
    if is_a_grid and are_one_grid(mask, grid):
        return mask.built
    if not (mask.placement and grid.placement):
        raise FileError(
            f"{source.path} cannot be laid on the {grid.built.shape[1]} × {len(grid.built)} grid.\n"
            "Give a raster of that size, or files that both have coordinates."
        )
    x, y = np.meshgrid(*grid.placement.extent.pixel_centres((grid.built.shape[1], len(grid.built))))
    rows, columns = mask.placement.cells_at(
        mask.built.shape, x.ravel(), y.ravel(), grid.placement.crs
    )
    if (rows < 0).all():
        raise FileError(f"{source.path} covers none of the grid. Check its coordinate system.")
    return np.asarray(mask.built[rows, columns] & (rows >= 0)).reshape(x.shape)


def told_of(grid: Land, is_open: Mask) -> list[str]:
    left_out = [
        f"Left out: {reason}" for reason in grid.tally.reasons() if grid.tally.noun != "cell"
    ]
    closed = int(is_open.size - is_open.sum())
    excluded = [f"{closed:,} of {is_open.size:,} cells are excluded, or have no data."]
    return [*grid.notes, *left_out, *excluded * bool(closed)]


def distance_unit(grid: Land) -> tuple[float, str]:
    """A cell's width, and in what."""
    return (grid.cell_size[0] / 1000, "km") if grid.units == "metres" else (1.0, "cells")
