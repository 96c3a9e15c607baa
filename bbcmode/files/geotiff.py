"""Writes GeoTIFF files, using rasterio."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.frame import Frame
from bbcmode.files.crs import import_rasterio, parse_crs
from bbcmode.files.placement import Placement
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import View
from bbcmode_palettes import RGB, Palette

SOFTWARE = "bbcmode"  # written in the Software tag, so that we can recognise our own files
_NO_PROBABILITY = -1  # the no-data value for vacant land, since 0 is a valid probability


def encode(frame: Frame, palette: Palette) -> bytes:
    """Return a frame as a GeoTIFF, placed where the frame lies on the ground.

    A frame of classes gives one band with a colour table. A frame of raw values gives a band for
    each plane of numbers.
    """
    ground, extent = frame.ground, frame.extent
    assert ground
    metres_per_unit = 1000 / ground.units_per_km
    if frame.raw_values:
        # The planes are shown side by side at half size, but each covers the whole frame.
        metres_per_unit /= 2
    east, north = ground.centre or (0, 0)
    west = east + (extent.left - ground.origin[0]) * metres_per_unit
    top = north + (extent.top - ground.origin[1]) * metres_per_unit
    covered = View(west, top, extent.width * metres_per_unit, extent.height * metres_per_unit)
    placement = Placement.from_metres(covered, ground.crs)
    if not frame.raw_values:
        return encode_classes(frame.pixels, frame.colours(palette), placement)
    bands = frame.array
    bands = np.where(bands.any(axis=0), bands, bands.dtype.type(_NO_PROBABILITY))
    names = [caption for _, _, caption in frame.captions]
    return _encode_bands(bands, placement, _NO_PROBABILITY, names, None)


def encode_classes(classes: Bytes, colours: Sequence[RGB], placement: Placement) -> bytes:
    """Return a GeoTIFF of one band with a colour table. Class 0, vacant land, is "no data"."""
    return _encode_bands(classes[np.newaxis], placement, 0, None, colours)


def encode_fields(fields: Mapping[str, NDArray[Any]], placement: Placement) -> bytes:
    """Return a GeoTIFF with a named floating-point band for each field. NaN is "no data"."""
    return _encode_bands(
        np.array(list(fields.values()), float), placement, np.nan, list(fields), None
    )


def _encode_bands(
    bands: NDArray[Any],
    placement: Placement,
    no_data: float,
    names: Sequence[str] | None,
    colours: Sequence[RGB] | None,
) -> bytes:
    """Return a GeoTIFF of an array shaped (bands, rows, columns), with `names` or `colours`."""
    rasterio = import_rasterio()
    count, height, width = bands.shape
    extent, crs = placement
    cell_width, cell_height = extent.width / width, extent.height / height
    with rasterio.Env(), rasterio.MemoryFile() as file, warnings.catch_warnings(action="ignore"):
        with file.open(
            driver="GTiff",
            count=count,
            height=height,
            width=width,
            dtype=bands.dtype,
            crs=parse_crs(crs) if crs else None,
            transform=rasterio.Affine(cell_width, 0, extent.left, 0, -cell_height, extent.top),
            nodata=no_data,
            photometric="palette" if colours else "minisblack",
            compress="deflate",
            tiled=True,
        ) as raster:
            if colours:
                raster.write_colormap(1, dict(enumerate(colours)))
            else:
                raster.descriptions = names
            raster.update_tags(TIFFTAG_SOFTWARE=SOFTWARE)
            raster.write(bands)
        return bytes(file.read())
