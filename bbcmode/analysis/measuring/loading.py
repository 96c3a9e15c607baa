"""Whatever `measure` is given, as built land."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from bbcmode.analysis.measuring.request import MeasureOptions
from bbcmode.basics.objects import AGE_MAP, LAND, is_a_grid, path_or_source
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
from bbcmode.files.raster import Raster
from bbcmode.files.tables.opening import check_picks, open_data
from bbcmode.runs import saved
from bbcmode.runs.result import Result
from bbcmode_engine.beeb.screen import COLUMNS, ROWS

THE_DATA = Path("the data")
_NOT_BUILT = "water", "river", "wall", "potential"


def load_land(given: Any, options: MeasureOptions) -> tuple[Land, Place | None]:
    """With the centre that it has of its own, as a column and a row."""
    if file := file_of(given, options):
        return _from_file(file, options)
    options.refuse(["sheet", "layer", "band"], "there is no file")
    if isinstance(given, Result):
        return _from_run(saved.Saved.of(given), options)
    if isinstance(given, Image.Image):
        return reading.from_picture(given, options, THE_DATA), None
    return reading.from_raster(raster_of(given, options), options, THE_DATA), None


def file_of(given: Any, options: MeasureOptions) -> DataFile | None:
    """None for what is read as it is: a result, a picture, or a grid that may be very large."""
    if isinstance(given, Result | Image.Image) or is_a_grid(given):
        return None
    return open_data(path_or_source(given, "The pattern", LAND, AGE_MAP), options)


def raster_of(given: Any, options: MeasureOptions) -> Raster:
    found = raster.with_gaps(np.asarray(np.ma.getdata(given)), ~np.ma.getmask(given))
    return raster.without_fill(found, reading.missing_codes(options))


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
