"""Whatever `measure` is given, as built land."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.core.object_inputs import (
    AGE_MAP_OBJECT,
    SPATIAL_OBJECT,
    is_raster_array,
    path_or_source,
)
from bbcmode.core.options import declared_options
from bbcmode.core.tally import Tally
from bbcmode.drawing.frame import ScreenFrame
from bbcmode.drawing.legend import Entry
from bbcmode.files import picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.land import land_reader
from bbcmode.files.land.built import Coordinates, Land, find_built_cells
from bbcmode.files.land.table_input import rasterise_points
from bbcmode.files.options import LandOptions
from bbcmode.files.raster import Raster
from bbcmode.files.tables.table_reader import check_sheet_and_layer, open_data
from bbcmode.runs import saved
from bbcmode.runs.result import Result
from bbcmode_engine.beeb.modes import COLUMNS, ROWS

THE_DATA = Path("the data")
_NOT_BUILT = "water", "river", "wall", "potential"


def load_land(given: Any, options: MeasureOptions) -> tuple[Land, Coordinates | None]:
    """With the centre that it has of its own, as a column and a row."""
    if file := file_of(given, options):
        return _from_file(file, options)
    options.reject_if_given(["sheet", "layer", "band"], "there is no file")
    if isinstance(given, Result):
        return _from_run(saved.SavedResult.from_result(given), options)
    if isinstance(given, Image.Image):
        return land_reader.from_picture(given, options, THE_DATA), None
    return land_reader.from_raster(raster_of(given, options), options, THE_DATA), None


def file_of(given: Any, options: MeasureOptions) -> DataFile | None:
    """None for what is read as it is: a result, a picture, or a grid that may be very large."""
    if isinstance(given, Result | Image.Image) or is_raster_array(given):
        return None
    return open_data(path_or_source(given, "The pattern", SPATIAL_OBJECT, AGE_MAP_OBJECT), options)


def raster_of(given: Any, options: MeasureOptions) -> Raster:
    found = raster.masked_raster(np.asarray(np.ma.getdata(given)), ~np.ma.getmask(given))
    return raster.mask_fill_values(found, land_reader.missing_codes(options))


def _from_file(file: DataFile, options: MeasureOptions) -> tuple[Land, Coordinates | None]:
    if file.head.startswith(picture.PNG_SIGNATURE):
        check_sheet_and_layer(file, options)
        shown = picture.open_picture(file.source, picture.MAX_RUN_PICTURE_PIXELS, options.band)
        if ours := saved.from_picture(shown, file.path):
            return _from_run(ours, options)
        picture.check_size(shown, file.source)
        return land_reader.from_picture(shown, options, file.path), None
    if file.suffix == ".bin":
        return _from_run(saved.load(file.source), options)
    if raster.is_raster(file):
        found = land_reader.read_values(file, options)
        is_screen = found.values.shape == (ROWS, COLUMNS) and found.values.dtype == np.uint8
        if is_screen and not found.extent and 1 < found.values.max() < 16:
            return _from_run(saved.from_class_array(found.values, file.path), options)
        return land_reader.from_raster(found, options, file.path), None
    land = land_reader.read_land(file, options)
    return land, land.arrivals and (float(land.arrivals[1][0]), float(land.arrivals[0][0]))


def _from_run(run: saved.SavedResult, options: MeasureOptions) -> tuple[Land, Coordinates | None]:
    of_files = {each.name for each in declared_options(LandOptions)} - {"value", "threshold"}
    options.reject_if_given(of_files, "a run's own result is measured on its own cells")
    if run.cells is not None and not options.has_value_or_threshold:
        x, y = run.cells.T.astype(float)
        land = rasterise_points(x, y, 1.0, True, "the run's own cells")
        return land, land.locate((0, 0))
    (frame,), values = saved.frames_with_legends([run]), np.zeros(256, bool)
    for item in frame.legend:
        is_built = item.key not in _NOT_BUILT and not (isinstance(item, Entry) and item.empty)
        values[item.values if isinstance(item, Entry) else item.visible_values] = is_built
    built, described = values[frame.pixels], "all that the run drew"
    if options.has_value_or_threshold:
        built, described = find_built_cells(raster.masked_raster(frame.pixels, True), options)
    sides = 1.0 + isinstance(frame, ScreenFrame), 1.0
    land = Land(built, described, Tally("pixel", built.size), [*run.notes], cell_size=sides)
    # --centre counts square cells, of which a MODE 2 pixel is two.
    land = replace(land, locate=lambda place: ((place[0] + 0.5) / sides[0] - 0.5, place[1]))
    if not frame.ground:
        return land, None
    side, (x, y) = frame.extent.height / len(built), frame.ground.origin
    metres = 1000 * side / frame.ground.units_per_km
    centre = (x - frame.extent.left) / side - 0.5, (frame.extent.top - y) / side - 0.5
    return replace(land, cell_size=(metres * sides[0], metres), units="metres"), land.locate(centre)
