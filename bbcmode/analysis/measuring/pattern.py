"""Any input, as built cells on a square lattice."""

import os
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from bbcmode.analysis.measuring.request import MeasureOptions
from bbcmode.basics.console import counted
from bbcmode.basics.errors import Error, OptionError
from bbcmode.basics.source import Source
from bbcmode.drawing.frame import ScreenFrame
from bbcmode.drawing.legend import Entry
from bbcmode.files import built_land, picture, raster
from bbcmode.files.points import read_points
from bbcmode.files.projection import projection
from bbcmode.files.table import read_table
from bbcmode.runs import saved
from bbcmode.runs.result import Result
from bbcmode_engine.beeb.screen import COLUMNS, ROWS
from bbcmode_engine.city.map_layout import lattice_step
from bbcmode_engine.measure.boxes import cropped
from bbcmode_engine.record import Floats, Integers, Mask

LARGEST_CELLS = 2_000_000_000
_USUAL_METRES = 50.0  # the book's cells for Taunton and Cardiff
_NOT_BUILT = "water", "river", "wall", "potential"


@dataclass(frozen=True, eq=False)
class Pattern:
    built: Mask  # top row first
    described: str
    centre: tuple[float, float] | None = None  # as a column and a row
    cell: float = 1.0
    units: str = "cells"
    arrivals: tuple[Integers, Integers] | None = None  # the rows and columns, in order
    notes: list[str] = field(default_factory=list)
    cells_to_a_pixel: int = 1

    @cached_property
    def places(self) -> tuple[Integers, Integers]:
        rows, columns = self.arrivals or np.nonzero(self.built)
        return rows, columns

    @cached_property
    def middle(self) -> tuple[float, float]:
        rows, columns = self.places
        return self.centre or (float(columns.mean()), float(rows.mean()))

    @cached_property
    def offsets(self) -> tuple[Floats, Floats]:
        return self.places[1] - self.middle[0], self.middle[1] - self.places[0]

    @cached_property
    def distances(self) -> Floats:
        x, y = self.offsets
        return np.asarray(np.sqrt(x * x + y * y))


def load_pattern(given: Any, options: MeasureOptions) -> Pattern:
    """Without its margin."""
    pattern, known = _load(given, options)
    if options.invert:
        described = f"all but {pattern.described}"
        pattern = replace(pattern, built=~pattern.built & known, described=described, arrivals=None)
    if not pattern.built.any():
        raise Error(
            f"Nothing is built, taking built land to be {pattern.described}.\n"
            "See --value, --threshold and --invert."
        )
    built, (top, left) = cropped(pattern.built)
    if max(built.shape) < 16 or np.count_nonzero(built) < 16:
        raise Error(
            f"The pattern is too small to measure: {counted(np.count_nonzero(built), 'cell')} in "
            f"{built.shape[1]} × {len(built)}. It needs 16, and to be 16 across."
        )
    centre, arrivals = pattern.centre, pattern.arrivals
    centre = centre and (centre[0] - left, centre[1] - top)
    if centre and max(map(abs, centre)) > 3 * max(built.shape):
        raise OptionError(
            "--centre is far from the pattern. Give x and then y, as the file has them."
        )
    arrivals = arrivals and (arrivals[0] - top, arrivals[1] - left)
    return replace(pattern, built=built, centre=centre, arrivals=arrivals)


def _load(given: Any, options: MeasureOptions) -> tuple[Pattern, Mask | bool]:
    """The pattern, and where there are data."""
    if isinstance(given, Result):
        return _from_run(saved.Saved.of(given), options), True
    if isinstance(given, Image.Image):
        return Pattern(
            *built_land.in_picture(picture.rgba(given), _wanted(options)), options.centre
        ), True
    if not isinstance(given, str | os.PathLike):
        return _from_array(given, options)

    source = Source.read(Path(given))
    if source.content.startswith(picture.PNG_SIGNATURE):
        shown = picture.open_picture(source, picture.LARGEST_OF_OURS)
        if ours := saved.from_picture(shown, source.path):
            return _from_run(ours, options), True
        picture.check_size(shown, source)
        return _load(shown, options)
    if source.path.suffix.lower() == ".bin":
        return _from_run(saved.load(source), options), True
    if raster.is_raster(source):
        found = raster.read_raster(source)
        is_screen = found.values.shape == (ROWS, COLUMNS) and found.values.dtype == np.uint8
        if is_screen and not found.extent and 1 < found.values.max() < 16:
            return _from_run(saved.from_classes(found.values, source.path), options), True
        return _from_raster(found, options), found.known
    if picture.is_picture(source):
        return _load(picture.open_picture(source), options)
    return _from_table(source, options), True


def _wanted(options: MeasureOptions) -> built_land.Wanted:
    return built_land.Wanted(options.value, options.threshold)


def _from_array(given: Any, options: MeasureOptions) -> tuple[Pattern, Mask | bool]:
    values = np.asarray(np.ma.getdata(given))
    if values.ndim == 3 and values.dtype == np.uint8 and values.shape[2] in (3, 4):
        return _load(Image.fromarray(values), options)
    if values.ndim != 2 or values.dtype.kind not in "biuf" or not values.size:
        raise OptionError("measure needs a grid of numbers, a picture, a result or a file's path.")
    if values.dtype == bool and not (np.ma.is_masked(given) or options.value):
        return Pattern(values, "the true cells", options.centre), True
    found = raster.with_gaps(values, ~np.ma.getmaskarray(given))
    return _from_raster(found, options), found.known


def _from_raster(found: raster.Raster, options: MeasureOptions) -> Pattern:
    built, described = built_land.in_raster(found.values, found.known, _wanted(options))
    if not found.extent:
        return Pattern(built, described, options.centre)
    extent, (rows, columns) = found.extent, built.shape
    wide, high = extent.width / columns, extent.height / rows
    centre = options.centre and (
        (options.centre[0] - extent.left) / wide - 0.5,
        (extent.top - options.centre[1]) / high - 0.5,
    )
    if abs(wide / high - 1) > 0.01 or wide < 0.05:
        note = "Its cells are in degrees or are not square, but are measured as squares."
        return Pattern(built, described, centre, notes=[note])
    return Pattern(built, described, centre, wide, "metres")


def _from_run(run: saved.Saved, options: MeasureOptions) -> Pattern:
    cells, (frame,) = run.cells, saved.with_legends([run])
    if cells is not None and not options.value and options.threshold is None:
        x, y = cells.T.astype(float)
        return _gridded(x, y, 1.0, options.centre or (0, 0), True, "the run's own cells")
    values = np.zeros(256, bool)
    for item in frame.legend:
        is_built = item.key not in _NOT_BUILT and not (isinstance(item, Entry) and item.empty)
        values[item.values if isinstance(item, Entry) else item.visible] = is_built
    built, described = values[frame.pixels], "all that the run drew"
    if options.value or options.threshold is not None:
        built, described = built_land.in_raster(frame.pixels, np.ones_like(built), _wanted(options))
    pattern = Pattern(built, described, options.centre, notes=[*run.notes])
    if isinstance(frame, ScreenFrame):
        notes = [*run.notes, "A MODE 2 pixel is measured as two square cells."]
        pattern = replace(pattern, built=built.repeat(2, axis=1), notes=notes, cells_to_a_pixel=2)
    if not frame.ground:
        return pattern
    side, centre = frame.extent.width / pattern.built.shape[1], options.centre
    x, y = frame.ground.origin
    centre = centre or ((x - frame.extent.left) / side - 0.5, (frame.extent.top - y) / side - 0.5)
    return replace(
        pattern, centre=centre, cell=1000 * side / frame.ground.units_per_km, units="metres"
    )


def _from_table(source: Source, options: MeasureOptions) -> Pattern:
    table = read_table(source, options)
    x, y, units, _ = read_points(table, options)
    plane, centre = projection(x, y, units, None), options.centre
    x, y = plane.to_metres(x, y)
    if centre:
        centre = plane.point(centre)
    order = table.find(["order", "arrival"])
    rows = np.arange(len(x)) if order is None else np.argsort(table.numbers(order), kind="stable")
    rows = rows[~np.isnan(x + y)[rows]]
    if len(rows) < len(x):
        table.notes.append(f"Left out {counted(len(x) - len(rows), 'row')} with no place.")
    x, y = x[rows], y[rows]
    if order is not None and not centre:
        centre = float(x[0]), float(y[0])

    step, span = lattice_step(x, y), max(np.ptp(x), np.ptp(y))
    # Surveyed points are rounded to some step too, but unlike a lattice's they seldom adjoin.
    is_lattice = step and (order is not None or (span / step) ** 2 < 1000 * len(x))
    cell = options.cell or (
        step if is_lattice and step else _USUAL_METRES if span > 2000 else span / 256 or 1
    )
    if span > 10 * max(np.ptp(np.quantile(axis, [0.05, 0.95])) for axis in (x, y)):
        table.notes.append("A few points lie far from the rest, and will skew every estimate.")
    if not options.cell:
        table.notes.append(f"A cell's side is {cell:g}; see --cell.")
    described = f"each cell that holds one of {counted(len(x), 'point')}"
    pattern = _gridded(x, y, cell, centre, order is not None, described)
    in_metres = cell != 1 and (options.cell or units != "metres" or span > 2000)
    return replace(
        pattern,
        units="metres" if in_metres else "cells" if cell == 1 else "units",
        notes=table.notes,
    )


def _gridded(
    x: Floats,
    y: Floats,
    cell: float,
    centre: tuple[float, float] | None,
    in_order: bool,
    described: str,
) -> Pattern:
    west, north = x.min(), y.max()
    if (np.ptp(x) / cell + 1) * (np.ptp(y) / cell + 1) > LARGEST_CELLS:
        raise Error(
            f"The points cover over {LARGEST_CELLS:,} cells. Raise --cell, or remove strays."
        )
    rows, columns = (np.floor(each / cell + 0.5).astype(np.int64) for each in (north - y, x - west))
    built = np.zeros((rows.max() + 1, columns.max() + 1), bool)
    built[rows, columns] = True
    arrivals = None
    if in_order:
        firsts = np.sort(np.unique(rows * built.shape[1] + columns, return_index=True)[1])
        arrivals = rows[firsts], columns[firsts]
    centre = centre and (float((centre[0] - west) / cell), float((north - centre[1]) / cell))
    return Pattern(built, described, centre, cell, arrivals=arrivals)
