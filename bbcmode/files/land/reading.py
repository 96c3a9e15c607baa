"""Reads any file as built land."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from bbcmode.basics.source import at_home
from bbcmode.basics.tally import Tally
from bbcmode.files import picture, raster
from bbcmode.files.crs import DEGREES
from bbcmode.files.data_file import DataFile
from bbcmode.files.land.built import Land, as_a_mask, in_picture, in_raster
from bbcmode.files.land.of_rows import from_table
from bbcmode.files.options import FOR_TABLES, LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.projection import projection
from bbcmode.files.raster import Raster
from bbcmode.files.sorts import sort_of
from bbcmode.files.tables.opening import check_picks, read_table
from bbcmode_engine.record import Mask

_OF_TABLES = *FOR_TABLES, "column"


def read_land(file: DataFile, options: LandOptions) -> Land:
    match sort_of(file):
        case "raster":
            return from_raster(read_values(file, options), options, file.path)
        case "picture":
            check_picks(file, options)
            shown = picture.open_picture(file.whole, page=options.band)
            return from_picture(shown, options, file.path)
        case _:
            options.refuse(["band"], f"{file.path} is not a raster")
            return from_table(read_table(file, options), options)


def read_values(file: DataFile, options: LandOptions) -> Raster:
    check_picks(file, options)
    return raster.read_raster(file, options.band, missing_codes(options))


def missing_codes(options: LandOptions) -> Sequence[str]:
    """Whoever names the values that are built needs no guess at a fill."""
    return options.missing or ("none",) * bool(options.value)


def from_picture(shown: Image.Image, options: LandOptions, path: Path) -> Land:
    options.refuse([*_OF_TABLES, "crs", "units"], f"{path} is a picture")
    rgba = picture.rgba(shown)
    notes = ["Its place on the ground is not read; --cell gives a pixel's side."] * (
        not options.cell and _is_placed(shown, path)
    )
    if not options.says_what_is_built and (
        levels := raster.from_levels(shown, rgba, options.missing or ())
    ):
        return from_raster(replace(levels, notes=levels.notes + notes), options, path)
    options.refuse(["missing"], f"{path} is a picture")
    built, described = in_picture(rgba, options)
    return _sized(Land(built, described, Tally("pixel", built.size), notes), options)


def _is_placed(shown: Image.Image, path: Path) -> bool:
    """By a world file, or as a GeoTIFF in full colour."""
    endings = ".tfw", ".pgw", ".jgw", ".gfw", ".bpw", ".wld"
    has_tags = shown.format == "TIFF" and not raster.GEOTIFF_TAGS.isdisjoint(shown.getexif())
    return has_tags or any(at_home(path).with_suffix(ending).is_file() for ending in endings)


def _sized(land: Land, options: LandOptions) -> Land:
    return (
        replace(land, sides=(options.cell, options.cell), units="metres") if options.cell else land
    )


def from_raster(found: Raster, options: LandOptions, path: Path) -> Land:
    options.refuse(_OF_TABLES, f"{path} is a raster")
    found = as_a_mask(found)
    return on_its_grid(found, *in_raster(found, options), options, path)


def on_its_grid(
    found: Raster, built: Mask, described: str, options: LandOptions, path: Path
) -> Land:
    system, extent = raster.placed(path, found, options), found.extent
    land = Land(built, described, found.tally(), found.notes, found.known)
    if not (system and extent):
        return _sized(land, options)
    options.refuse(["cell"], f"{path} gives the size of its own cells")
    wide, high = extent.width / built.shape[1], extent.height / len(built)
    middle = extent.left + extent.width / 2, extent.top - extent.height / 2
    if not system.crs and not options.units and system.metres:
        land.notes.append("It has no coordinate system, and is taken to be in metres; see --units.")
    plane = projection(np.array(middle[:1]), np.array(middle[1:]), system)
    across, down = (float(f"{side:.7g}") for side in plane.sides(middle, wide, high))
    return replace(
        land,
        notes=[*land.notes, *plane.notes],
        sides=(across, down),
        units="metres",
        placement=Placement(extent, system.crs or (None if system.metres else DEGREES)),
        locate=lambda at: ((at[0] - extent.left) / wide - 0.5, (extent.top - at[1]) / high - 0.5),
    )
