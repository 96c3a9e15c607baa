"""Reads any input of `measure` as built land: a file, an array, a picture or a run's result."""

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
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.drawing.legend import Entry
from bbcmode.files import picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.land import land_reader
from bbcmode.files.land.built import Coordinates, Land, find_built_cells
from bbcmode.files.land.rasterising import rasterise_points
from bbcmode.files.options import LandOptions
from bbcmode.files.raster import Raster
from bbcmode.files.tables.table_reader import check_sheet_and_layer, open_data
from bbcmode.runs import saved
from bbcmode.runs.result import Result
from bbcmode_engine.beeb.modes import COLUMNS, ROWS
from bbcmode_engine.record import Mask

UNNAMED_DATA = Path("the data")  # Errors use this in place of a file's name.
_UNBUILT_LEGEND_KEYS = "water", "river", "wall", "potential"


def load_land(data: Any, options: MeasureOptions) -> tuple[Land, Coordinates | None]:
    """Return the built land, and the input's own centre as a column and a row if it has one."""
    if file := open_if_file(data, options):
        return _from_file(file, options)
    options.reject_if_given(["sheet", "layer", "band"], "there is no file")
    if isinstance(data, Result):
        return _from_run(saved.SavedResult.from_result(data), options)
    if isinstance(data, Image.Image):
        return land_reader.from_picture(data, options, UNNAMED_DATA), None
    return land_reader.from_raster(array_to_raster(data, options), options, UNNAMED_DATA), None


def open_if_file(data: Any, options: MeasureOptions) -> DataFile | None:
    """Open a path or a table as a data file. Return None for a result, a picture or a grid.

    Those three are read as they are, because a grid may be too large to copy.
    """
    if isinstance(data, Result | Image.Image) or is_raster_array(data):
        return None
    return open_data(path_or_source(data, "The pattern", SPATIAL_OBJECT, AGE_MAP_OBJECT), options)


def array_to_raster(data: Any, options: MeasureOptions) -> Raster:
    """Return an array as a raster, without its masked cells and its codes for missing data."""
    grid = raster.masked_raster(np.asarray(np.ma.getdata(data)), ~np.ma.getmask(data))
    return raster.mask_fill_values(grid, land_reader.missing_codes(options))


def _from_file(file: DataFile, options: MeasureOptions) -> tuple[Land, Coordinates | None]:
    """Return a file's built land and centre. A file that a run saved is read as that run."""
    if file.head.startswith(picture.PNG_SIGNATURE):
        check_sheet_and_layer(file, options)
        image = picture.open_run_picture(file.source, options.band)
        if run := saved.from_picture(image, file.path):
            return _from_run(run, options)
        picture.check_size(image, file.source)
        return land_reader.from_picture(image, options, file.path), None
    if file.suffix == ".bin":
        return _from_run(saved.load(file.source), options)
    if raster.is_raster(file):
        grid = land_reader.read_values(file, options)
        if _looks_like_screen(grid):
            return _from_run(saved.from_class_array(grid.values, file.path), options)
        return land_reader.from_raster(grid, options, file.path), None
    land = land_reader.read_land(file, options)
    if not land.arrivals:
        return land, None
    rows, columns = land.arrivals
    return land, (float(columns[0]), float(rows[0]))  # The town grew from its first cell.


def _looks_like_screen(grid: Raster) -> bool:
    """Return whether a raster has the size and the 16 colours of a saved MODE 2 screen."""
    if grid.extent or grid.values.shape != (ROWS, COLUMNS) or grid.values.dtype != np.uint8:
        return False
    return bool(1 < grid.values.max() < 16)


def _from_run(run: saved.SavedResult, options: MeasureOptions) -> tuple[Land, Coordinates | None]:
    """Return a run's built land and centre, from its list of cells or else from its frame."""
    file_options = {option.name for option in declared_options(LandOptions)}
    options.reject_if_given(
        file_options - {"value", "threshold"}, "a run's own result is measured on its own cells"
    )
    if run.cells is not None and not options.has_value_or_threshold:
        x, y = run.cells.T.astype(float)
        land = rasterise_points(x, y, 1.0, True, "the run's own cells")
        return land, land.locate((0, 0))

    (frame,) = saved.frames_with_legends([run])
    if options.has_value_or_threshold:
        built, description = find_built_cells(raster.masked_raster(frame.pixels, True), options)
    else:
        built, description = _built_pixels(frame), "all that the run drew"
    # A MODE 2 pixel is twice as wide as it is high, and --centre counts square cells.
    pixel_width = 2.0 if isinstance(frame, ScreenFrame) else 1.0
    land = Land(
        built,
        description,
        Tally("pixel", built.size),
        list(run.notes),
        cell_size=(pixel_width, 1.0),
        locate=lambda point: ((point[0] + 0.5) / pixel_width - 0.5, point[1]),
    )
    if not frame.ground:
        return land, None

    row_height = frame.extent.height / len(built)  # in the frame's units
    row_metres = 1000 * row_height / frame.ground.units_per_km
    origin_x, origin_y = frame.ground.origin
    centre = (
        (origin_x - frame.extent.left) / row_height - 0.5,
        (frame.extent.top - origin_y) / row_height - 0.5,
    )
    land = replace(land, cell_size=(row_metres * pixel_width, row_metres), units="metres")
    return land, land.locate(centre)


def _built_pixels(frame: Frame) -> Mask:
    """Return the pixels that a frame's legend shows to be built on."""
    is_built = np.zeros(256, bool)  # by pixel value
    for item in frame.legend:
        if isinstance(item, Entry):
            is_built[item.values] = item.key not in _UNBUILT_LEGEND_KEYS and not item.empty
        else:
            is_built[item.visible_values] = item.key not in _UNBUILT_LEGEND_KEYS
    return np.asarray(is_built[frame.pixels])
