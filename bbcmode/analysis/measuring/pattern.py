"""Any input, as built cells on a square lattice."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from bbcmode.analysis.measuring.request import MeasureOptions
from bbcmode.basics.console import counted
from bbcmode.basics.errors import Error, OptionError
from bbcmode.basics.options import options_of
from bbcmode.basics.tally import Tally
from bbcmode.drawing.frame import ScreenFrame
from bbcmode.drawing.legend import Entry
from bbcmode.files import picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.land import reading
from bbcmode.files.land.built import Land, Place, in_raster
from bbcmode.files.land.of_rows import gridded
from bbcmode.files.options import LandOptions
from bbcmode.files.tables.opening import check_picks, open_data
from bbcmode.runs import saved
from bbcmode.runs.result import Result
from bbcmode_engine.beeb.screen import COLUMNS, ROWS
from bbcmode_engine.measure.boxes import cropped
from bbcmode_engine.record import Floats, Integers, Mask

_THE_DATA = Path("the data")
_MOST_STRETCH = 20
_NOT_BUILT = "water", "river", "wall", "potential"


@dataclass(frozen=True, eq=False)
class Pattern:
    built: Mask  # top row first
    described: str
    centre: tuple[float, float] | None  # as a column and a row
    cell: float
    units: str
    arrivals: tuple[Integers, Integers] | None  # the rows and columns, in order
    notes: list[str]
    cells: int  # that are built, before any are cut into squares
    tally: Tally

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
    land, own_centre = _load(given, options)
    centre = land.locate(options.centre) if options.centre else own_centre
    if options.invert:
        described = f"all but {land.described}"
        land = replace(land, built=~land.built & land.known, described=described, arrivals=None)
    cells = int(np.count_nonzero(land.built))
    if not cells:
        raise Error(
            f"Nothing is built, taking built land to be {land.described}.\n"
            "See --value, --threshold and --invert."
        )
    built, (top, left) = cropped(land.built)
    arrivals = land.arrivals and (land.arrivals[0] - top, land.arrivals[1] - left)
    centre = centre and (centre[0] - left, centre[1] - top)
    cell, notes = land.sides[0], [*land.notes]
    if abs(land.sides[0] / land.sides[1] - 1) > 0.01:
        cell = min(land.sides)
        across, down = (side / cell for side in land.sides)
        notes.append(
            f"Its cells are {across:.3g} wide to {down:.3g} high, and are cut into squares."
        )
        built = _stretched(_stretched(built, across).T, down).T
        centre = centre and ((centre[0] + 0.5) * across - 0.5, (centre[1] + 0.5) * down - 0.5)
    if max(built.shape) < 16 or np.count_nonzero(built) < 16:
        raise Error(
            f"The pattern is too small to measure: {counted(cells, 'cell')} in "
            f"{built.shape[1]} × {len(built)}. It needs 16, and to be 16 across."
        )
    if centre and not max(map(abs, centre)) <= 3 * max(built.shape):
        raise OptionError(
            "--centre is far from the pattern. Give x and then y, as the file has them."
        )
    return Pattern(
        built, land.described, centre, cell, land.units, arrivals, notes, cells, land.tally
    )


def _stretched(built: Mask, times: float) -> Mask:
    if times > _MOST_STRETCH:
        raise Error(f"Its cells are {times:.3g} times as long as they are wide. See --units.")
    columns = ((np.arange(round(built.shape[1] * times)) + 0.5) / times).astype(int)
    return built if times == 1 else built.take(columns, axis=1, mode="clip")


def _load(given: Any, options: MeasureOptions) -> tuple[Land, Place | None]:
    """With the centre that it has of its own, as a column and a row."""
    if isinstance(given, str | os.PathLike):
        return _from_file(open_data(Path(given), options), options)
    options.refuse(["sheet", "layer", "band"], "there is no file")
    if isinstance(given, Result):
        return _from_run(saved.Saved.of(given), options)
    if isinstance(given, Image.Image):
        return reading.from_picture(given, options, _THE_DATA), None
    values = np.asarray(np.ma.getdata(given))
    if values.ndim == 3 and values.dtype == np.uint8 and values.shape[2] in (3, 4):
        return _load(Image.fromarray(values), options)
    if values.ndim != 2 or values.dtype.kind not in "biuf" or not values.size:
        raise OptionError("measure needs a grid of numbers, a picture, a result or a file's path.")
    found = raster.with_gaps(values, ~np.ma.getmaskarray(given))
    found = raster.without_fill(found, reading.missing_codes(options))
    return reading.from_raster(found, options, _THE_DATA), None


def _from_file(file: DataFile, options: MeasureOptions) -> tuple[Land, Place | None]:
    if file.start.startswith(picture.PNG_SIGNATURE):
        check_picks(file, options)
        shown = picture.open_picture(file.whole, picture.LARGEST_OF_OURS, options.band)
        if ours := saved.from_picture(shown, file.path):
            return _from_run(ours, options)
        picture.check_size(shown, file.whole)
        return reading.from_picture(shown, options, file.path), None
    if file.ending == ".bin":
        return _from_run(saved.load(file.whole), options)
    if raster.is_raster(file):
        found = reading.read_values(file, options)
        is_screen = found.values.shape == (ROWS, COLUMNS) and found.values.dtype == np.uint8
        if is_screen and not found.extent and 1 < found.values.max() < 16:
            return _from_run(saved.from_classes(found.values, file.path), options)
        return reading.from_raster(found, options, file.path), None
    land = reading.read_land(file, options)
    return land, land.arrivals and (float(land.arrivals[1][0]), float(land.arrivals[0][0]))


def _from_run(run: saved.Saved, options: MeasureOptions) -> tuple[Land, Place | None]:
    of_files = {each.name for each in options_of(LandOptions)} - {"value", "threshold"}
    options.refuse(of_files, "a run's own result is measured on its own cells")
    if run.cells is not None and not options.says_what_is_built:
        x, y = run.cells.T.astype(float)
        land = gridded(x, y, 1.0, True, "the run's own cells")
        return land, land.locate((0, 0))
    (frame,), values = saved.with_legends([run]), np.zeros(256, bool)
    for item in frame.legend:
        is_built = item.key not in _NOT_BUILT and not (isinstance(item, Entry) and item.empty)
        values[item.values if isinstance(item, Entry) else item.visible] = is_built
    built, described = values[frame.pixels], "all that the run drew"
    if options.says_what_is_built:
        built, described = in_raster(raster.with_gaps(frame.pixels, True), options)
    sides = 1.0 + isinstance(frame, ScreenFrame), 1.0
    land = Land(built, described, Tally("pixel", built.size), [*run.notes], sides=sides)
    # --centre counts square cells, of which a MODE 2 pixel is two.
    land = replace(land, locate=lambda place: ((place[0] + 0.5) / sides[0] - 0.5, place[1]))
    if not frame.ground:
        return land, None
    side, (x, y) = frame.extent.height / len(built), frame.ground.origin
    metres = 1000 * side / frame.ground.units_per_km
    centre = (x - frame.extent.left) / side - 0.5, (frame.extent.top - y) / side - 0.5
    return replace(land, sides=(metres * sides[0], metres), units="metres"), land.locate(centre)
