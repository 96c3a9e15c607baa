"""Age maps: the age class of a city's housing, on the screen and at the resolution of its data."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bbcmode_engine.beeb.modes import COLUMNS, ROWS, UNITS_HIGH, UNITS_WIDE
from bbcmode_engine.city.geometry import ORIGIN, UNITS_PER_KM
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.view import View, sample_grid

_CLASS_COUNT = 8  # vacant land, and seven ages
# Repainting a map keeps at most this many cells of its detail in each screen pixel.
_MAX_COLUMNS_PER_PIXEL, _MAX_ROWS_PER_PIXEL = 16, 8


@dataclass(frozen=True, eq=False)
class AgeGrid:
    """A raster of age classes, with the northernmost row first and 0 for vacant land.

    Positions and sizes are in metres, and positions are measured from the city's centre.
    """

    classes: Bytes
    west: float
    north: float
    cell_width: float
    cell_height: float

    def sample(self, east: Floats, north: Floats) -> Bytes:
        """Return the classes in a row for each of `north` and a column for each of `east`."""
        rows, columns = self.classes.shape
        extent = View(self.west, self.north, columns * self.cell_width, rows * self.cell_height)
        return sample_grid(self.classes, extent, east, north)

    def classes_at(self, east: Floats, north: Floats) -> Bytes:
        """Return the class at each point (east[i], north[i]). The points must be on the grid."""
        row = ((self.north - north) // self.cell_height).astype(int)
        column = ((east - self.west) // self.cell_width).astype(int)
        return self.classes.take(np.ravel_multi_index((row, column), self.classes.shape, "clip"))


@dataclass(frozen=True, eq=False)
class AgeMap:
    """A city's age classes, as the 1986 program and the modern rendering each read them."""

    screen: Bytes  # a class for each MODE 2 pixel: 256 rows of 160
    detail: AgeGrid  # at the resolution of the source data
    units_per_km: float = UNITS_PER_KM
    centre: tuple[float, float] | None = None  # in the coordinates of `crs`
    crs: str | None = None
    credit: str = ""

    @classmethod
    def from_screen(cls, screen: Bytes) -> "AgeMap":
        """Make a map that has no more detail than its screen, at the default scale."""
        return cls(screen, screen_grid(screen, UNITS_PER_KM))

    def repainted(self, screen: Bytes) -> "AgeMap":
        """Return a copy with a new screen. The detail is kept wherever the screen is unchanged."""
        changed = screen != self.screen
        if not changed.any():
            return self
        old = self.detail
        pixels = screen_grid(screen, self.units_per_km)
        # The new detail covers the whole screen, in cells that divide the old ones evenly.
        width = old.cell_width / math.ceil(old.cell_width / pixels.cell_width)
        height = old.cell_height / math.ceil(old.cell_height / pixels.cell_height)
        width = max(width, pixels.cell_width / _MAX_COLUMNS_PER_PIXEL)
        height = max(height, pixels.cell_height / _MAX_ROWS_PER_PIXEL)
        west = pixels.west - (pixels.west - old.west) % width
        north = pixels.north + (old.north - pixels.north) % height
        x = np.arange(west + width / 2, pixels.west + COLUMNS * pixels.cell_width, width)
        y = np.arange(north - height / 2, pixels.north - ROWS * pixels.cell_height, -height)
        painted = replace(pixels, classes=changed).sample(x, y)
        classes = np.where(painted, pixels.sample(x, y), old.sample(x, y))
        return replace(self, screen=screen, detail=AgeGrid(classes, west, north, width, height))


def screen_grid(screen: Bytes, units_per_km: float) -> AgeGrid:
    """Return the screen's pixels as a grid on the ground, at this scale."""
    metres_per_unit = 1000 / units_per_km
    return AgeGrid(
        screen,
        west=-ORIGIN[0] * metres_per_unit,
        north=(UNITS_HIGH - ORIGIN[1]) * metres_per_unit,
        cell_width=UNITS_WIDE / COLUMNS * metres_per_unit,
        cell_height=UNITS_HIGH / ROWS * metres_per_unit,
    )


def resample_to_screen(grid: AgeGrid, units_per_km: float) -> Bytes:
    """Return the class under the centre of each of the screen's pixels."""
    pixel = screen_grid(np.empty((ROWS, COLUMNS), np.uint8), units_per_km)
    return grid.sample(
        pixel.west + (np.arange(COLUMNS) + 0.5) * pixel.cell_width,
        pixel.north - (np.arange(ROWS) + 0.5) * pixel.cell_height,
    )


def modal_class_grid(
    east: Floats,
    north: Floats,
    classes: Integers,
    dwellings: Floats,
    side: float,
    min_dwellings: float,
) -> AgeGrid:
    """Bin points into squares, and give each square the class with the most dwellings in it.

    `side` is in metres, and four squares meet at the city's centre. A tie goes to the older
    class. A square with fewer than `min_dwellings` is vacant.
    """
    column = np.floor(east / side).astype(int)
    row = -1 - np.floor(north / side).astype(int)
    first_column, first_row = column.min(), row.min()
    shape = row.max() - first_row + 1, column.max() - first_column + 1
    cell = np.ravel_multi_index((row - first_row, column - first_column), shape)
    occupied, cell_index = np.unique(cell, return_inverse=True)
    bins = _CLASS_COUNT * cell_index + classes
    counts = np.bincount(bins, dwellings, _CLASS_COUNT * len(occupied)).reshape(-1, _CLASS_COUNT)
    grid = np.zeros(shape, np.uint8)
    grid.flat[occupied] = np.where(counts.sum(axis=1) >= min_dwellings, counts.argmax(axis=1), 0)
    return AgeGrid(grid, float(first_column * side), float(-first_row * side), side, side)
