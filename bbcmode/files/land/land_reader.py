"""Reads any file as built land."""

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
from bbcmode.files.land.built import Land, as_a_mask, find_built_cells, find_built_pixels
from bbcmode.files.land.table_input import from_table
from bbcmode.files.options import TABLE_ONLY_OPTIONS, LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.projection import choose_projection
from bbcmode.files.raster import Raster
from bbcmode.files.tables.table_reader import check_sheet_and_layer, read_table
from bbcmode_engine.record import Mask

_OF_TABLES = *TABLE_ONLY_OPTIONS, "column"


def read_land(file: DataFile, options: LandOptions) -> Land:
    match detect_file_kind(file):
        case "raster":
            return from_raster(read_values(file, options), options, file.path)
        case "picture":
            check_sheet_and_layer(file, options)
            shown = picture.open_picture(file.source, page=options.band)
            return from_picture(shown, options, file.path)
        case _:
            options.reject_if_given(["band"], f"{file.path} is not a raster")
            return from_table(read_table(file, options), options)


def read_values(file: DataFile, options: LandOptions) -> Raster:
    check_sheet_and_layer(file, options)
    return raster.read_raster(file, options.band, missing_codes(options))


def missing_codes(options: LandOptions) -> Sequence[str]:
    """Whoever names the values that are built needs no guess at a fill."""
    return options.missing or ("none",) * bool(options.value)


def from_picture(shown: Image.Image, options: LandOptions, path: Path) -> Land:
    options.reject_if_given([*_OF_TABLES, "crs", "units"], f"{path} is a picture")
    rgba = picture.to_rgba(shown)
    notes = ["Its place on the ground is not read; --cell gives a pixel's side."] * (
        not options.cell and _is_placed(shown, path)
    )
    if not options.has_value_or_threshold and (
        levels := raster.from_grey_levels(shown, rgba, options.missing or ())
    ):
        return from_raster(replace(levels, notes=levels.notes + notes), options, path)
    options.reject_if_given(["missing"], f"{path} is a picture")
    built, described = find_built_pixels(rgba, options)
    return _sized(Land(built, described, Tally("pixel", built.size), notes), options)


def _is_placed(shown: Image.Image, path: Path) -> bool:
    """By a world file, or as a GeoTIFF in full colour."""
    endings = ".tfw", ".pgw", ".jgw", ".gfw", ".bpw", ".wld"
    has_tags = shown.format == "TIFF" and not raster.GEOTIFF_TAGS.isdisjoint(shown.getexif())
    return has_tags or any(expand_user(path).with_suffix(ending).is_file() for ending in endings)


def _sized(land: Land, options: LandOptions) -> Land:
    return (
        replace(land, cell_size=(options.cell, options.cell), units="metres")
        if options.cell
        else land
    )


def from_raster(found: Raster, options: LandOptions, path: Path) -> Land:
    options.reject_if_given(_OF_TABLES, f"{path} is a raster")
    found = as_a_mask(found)
    return land_on_raster_grid(found, *find_built_cells(found, options), options, path)


def land_on_raster_grid(
    found: Raster, built: Mask, described: str, options: LandOptions, path: Path
) -> Land:
    system, extent = raster.find_coordinate_system(path, found, options), found.extent
    land = Land(built, described, found.tally(), found.notes, found.known)
    if not (system and extent):
        return _sized(land, options)
    options.reject_if_given(["cell"], f"{path} gives the size of its own cells")
    wide, high = extent.width / built.shape[1], extent.height / len(built)
    middle = extent.left + extent.width / 2, extent.top - extent.height / 2
    if not system.crs and not options.units and system.unit_metres:
        land.notes.append("It has no coordinate system, and is taken to be in metres; see --units.")
    plane = choose_projection(np.array(middle[:1]), np.array(middle[1:]), system)
    across, down = (float(f"{side:.7g}") for side in plane.cell_size(middle, wide, high))
    return replace(
        land,
        notes=[*land.notes, *plane.notes],
        cell_size=(across, down),
        units="metres",
        placement=Placement(extent, system.crs or (None if system.unit_metres else WGS84)),
        locate=lambda at: ((at[0] - extent.left) / wide - 0.5, (extent.top - at[1]) / high - 0.5),
    )
