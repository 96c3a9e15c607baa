"""Reads any supported file as built land, by choosing the right reader for it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from bbcmode.core.source import expand_user
from bbcmode.core.tally import Tally
from bbcmode.files import picture, raster
from bbcmode.files.crs import WGS84
from bbcmode.files.data_file import DataFile
from bbcmode.files.file_kind import detect_file_kind
from bbcmode.files.land.built import (
    Coordinates,
    Land,
    find_built_cells,
    find_built_pixels,
    treat_no_data_as_unbuilt,
)
from bbcmode.files.land.table_input import from_table
from bbcmode.files.options import TABLE_ONLY_OPTIONS, LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.projection import choose_projection
from bbcmode.files.raster import Raster
from bbcmode.files.tables.table_reader import check_sheet_and_layer, read_table
from bbcmode_engine.record import Mask

_TABLE_OPTIONS = *TABLE_ONLY_OPTIONS, "column"
_WORLD_FILE_SUFFIXES = ".tfw", ".pgw", ".jgw", ".gfw", ".bpw", ".wld"


def read_land(file: DataFile, options: LandOptions) -> Land:
    """Read a raster, a picture, a table of points or a layer of shapes as built land."""
    match detect_file_kind(file):
        case "raster":
            return from_raster(read_values(file, options), options, file.path)
        case "picture":
            check_sheet_and_layer(file, options)
            image = picture.open_picture(file.source, page=options.band)
            return from_picture(image, options, file.path)
        case _:
            options.reject_if_given(["band"], f"{file.path} is not a raster")
            return from_table(read_table(file, options), options)


def read_values(file: DataFile, options: LandOptions) -> Raster:
    """Read a raster's values, without deciding which of them are built."""
    check_sheet_and_layer(file, options)
    return raster.read_raster(file, options.band, missing_codes(options))


def missing_codes(options: LandOptions) -> Sequence[str]:
    """Return the `missing` argument for the raster reader.

    If --value names the built values, fill values need not be guessed, so that is switched off.
    """
    if options.missing:
        return options.missing
    return ("none",) if options.value else ()


def from_picture(image: Image.Image, options: LandOptions, path: Path) -> Land:
    """Read a picture as built land, with a cell for each pixel."""
    options.reject_if_given([*_TABLE_OPTIONS, "crs", "units"], f"{path} is a picture")
    rgba = picture.to_rgba(image)
    notes = []
    if not options.cell and _is_georeferenced(image, path):
        notes.append(
            "The picture's scale and position are not read. Give a pixel's side with --cell."
        )
    if not options.has_value_or_threshold:
        levels = raster.from_grey_levels(image, rgba, options.missing or ())
        if levels:
            return from_raster(replace(levels, notes=levels.notes + notes), options, path)
    options.reject_if_given(["missing"], f"{path} is a picture")
    built, description = find_built_pixels(rgba, options)
    return _with_cell_size(Land(built, description, Tally("pixel", built.size), notes), options)


def _is_georeferenced(image: Image.Image, path: Path) -> bool:
    """Return whether a picture has a position on the ground, in GeoTIFF tags or a world file."""
    has_tags = image.format == "TIFF" and not raster.GEOTIFF_TAGS.isdisjoint(image.getexif())
    world_files = (expand_user(path).with_suffix(suffix) for suffix in _WORLD_FILE_SUFFIXES)
    return has_tags or any(file.is_file() for file in world_files)


def _with_cell_size(land: Land, options: LandOptions) -> Land:
    """Apply --cell, if it was given, to land that has no scale of its own."""
    if not options.cell:
        return land
    return replace(land, cell_size=(options.cell, options.cell), units="metres")


def from_raster(grid: Raster, options: LandOptions, path: Path) -> Land:
    """Read a raster as built land, on its own grid."""
    options.reject_if_given(_TABLE_OPTIONS, f"{path} is a raster")
    grid = treat_no_data_as_unbuilt(grid)
    built, description = find_built_cells(grid, options)
    return land_on_raster_grid(grid, built, description, options, path)


def land_on_raster_grid(
    grid: Raster, built: Mask, description: str, options: LandOptions, path: Path
) -> Land:
    """Make land from a mask of built cells, with the scale and position of the raster `grid`."""
    system = raster.find_coordinate_system(path, grid, options)
    extent = grid.extent
    land = Land(built, description, grid.tally(), grid.notes, grid.known)
    if not (system and extent):
        return _with_cell_size(land, options)
    options.reject_if_given(["cell"], f"{path} gives the size of its own cells")
    cell_width, cell_height = extent.width / built.shape[1], extent.height / len(built)
    centre = extent.left + extent.width / 2, extent.top - extent.height / 2
    if not system.crs and not options.units and system.unit_metres:
        land.notes.append(
            "It has no coordinate system, and is taken to be in metres. "
            "If it is not, give its units with --units."
        )
    projection = choose_projection(np.array(centre[:1]), np.array(centre[1:]), system)
    # Rounding removes the noise of projection, so that a cell of 50 m is reported as exactly 50.
    width_metres, height_metres = (
        float(f"{side:.7g}") for side in projection.cell_size(centre, cell_width, cell_height)
    )
    crs = system.crs
    if not crs and system.unit_metres is None:
        crs = WGS84

    def locate(point: Coordinates) -> Coordinates:
        x, y = point
        return (x - extent.left) / cell_width - 0.5, (extent.top - y) / cell_height - 0.5

    return replace(
        land,
        notes=[*land.notes, *projection.notes],
        cell_size=(width_metres, height_metres),
        units="metres",
        placement=Placement(extent, crs),
        locate=locate,
    )
