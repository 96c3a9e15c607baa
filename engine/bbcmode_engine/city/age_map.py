"""A city's housing by age class: on the screen, and at the full detail of its data."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bbcmode_engine.beeb.modes import COLUMNS, ROWS, UNITS_HIGH, UNITS_WIDE
from bbcmode_engine.city.geometry import ORIGIN, UNITS_PER_KM
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.view import View, sample_grid


@dataclass(frozen=True, eq=False)
class AgeGrid:
    """Age classes, top row first, with 0 for vacant. Metres are counted from the city's centre."""

    classes: Bytes
    west: float
    north: float
    cell_width: float
    cell_height: float

    def sample(self, east: Floats, north: Floats) -> Bytes:
        """The class at each crossing of these columns and rows."""
        rows, columns = self.classes.shape
        extent = View(self.west, self.north, columns * self.cell_width, rows * self.cell_height)
        return sample_grid(self.classes, extent, east, north)

    def classes_at(self, east: Floats, north: Floats) -> Bytes:
        """The class at each of these places, which must be on the grid."""
        row, column = (
            (self.north - north) // self.cell_height,
            (east - self.west) // self.cell_width,
        )
        places = np.ravel_multi_index(
            (row.astype(int), column.astype(int)), self.classes.shape, "clip"
        )
        return self.classes.take(places)


@dataclass(frozen=True, eq=False)
class AgeMap:
    screen: Bytes  # 256 × 160
    detail: AgeGrid
    units_per_km: float = UNITS_PER_KM
    centre: tuple[float, float] | None = None  # in the coordinates of `crs`
    crs: str | None = None
    credit: str = ""

    @classmethod
    def from_screen(cls, screen: Bytes) -> "AgeMap":
        return cls(screen, screen_grid(screen, UNITS_PER_KM))

    def repainted(self, screen: Bytes) -> "AgeMap":
        """With a new screen. The detail is kept wherever the screen is unchanged."""
        changed = screen != self.screen
        if not changed.any():
            return self
        old, pixels = self.detail, screen_grid(screen, self.units_per_km)
        # A grid over the whole screen, whose lines fall on those of the old detail.
        wide = old.cell_width / math.ceil(old.cell_width / pixels.cell_width)
        high = old.cell_height / math.ceil(old.cell_height / pixels.cell_height)
        wide, high = max(wide, pixels.cell_width / 16), max(high, pixels.cell_height / 8)
        west = pixels.west - (pixels.west - old.west) % wide
        north = pixels.north + (old.north - pixels.north) % high
        x = np.arange(west + wide / 2, pixels.west + COLUMNS * pixels.cell_width, wide)
        y = np.arange(north - high / 2, pixels.north - ROWS * pixels.cell_height, -high)
        painted = replace(pixels, classes=changed).sample(x, y)
        classes = np.where(painted, pixels.sample(x, y), old.sample(x, y))
        return replace(self, screen=screen, detail=AgeGrid(classes, west, north, wide, high))


def screen_grid(screen: Bytes, units_per_km: float) -> AgeGrid:
    metres = 1000 / units_per_km
    return AgeGrid(
        screen,
        west=-ORIGIN[0] * metres,
        north=(UNITS_HIGH - ORIGIN[1]) * metres,
        cell_width=UNITS_WIDE / COLUMNS * metres,
        cell_height=UNITS_HIGH / ROWS * metres,
    )


def resample_to_screen(grid: AgeGrid, units_per_km: float) -> Bytes:
    """The class under the middle of each of the screen's pixels."""
    pixel = screen_grid(np.empty((ROWS, COLUMNS), np.uint8), units_per_km)
    return grid.sample(
        pixel.west + (np.arange(COLUMNS) + 0.5) * pixel.cell_width,
        pixel.north - (np.arange(ROWS) + 0.5) * pixel.cell_height,
    )


def modal_class_grid(
    east: Floats, north: Floats, classes: Integers, dwellings: Floats, square: float, least: float
) -> AgeGrid:
    """Give each square the class with most dwellings, the older on a tie.

    Squares meet at the centre. One with fewer than `least` dwellings is vacant.
    """
    column, row = np.floor(east / square).astype(int), -1 - np.floor(north / square).astype(int)
    first_column, first_row = column.min(), row.min()
    shape = row.max() - first_row + 1, column.max() - first_column + 1
    cell = np.ravel_multi_index((row - first_row, column - first_column), shape)
    occupied, place = np.unique(cell, return_inverse=True)
    counts = np.bincount(8 * place + classes, dwellings, 8 * len(occupied)).reshape(-1, 8)
    grid = np.zeros(shape, np.uint8)
    grid.flat[occupied] = np.where(counts.sum(axis=1) >= least, counts.argmax(axis=1), 0)
    return AgeGrid(grid, float(first_column * square), float(-first_row * square), square, square)
