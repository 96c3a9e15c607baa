"""GeoTIFF, by way of rasterio."""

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

SOFTWARE = "bbcmode"
_NO_CHANCES = -1  # for vacant land, where 0 would be a probability


def encode(frame: Frame, palette: Palette) -> bytes:
    """Classes with their colours, or a band for each plane of numbers."""
    ground, extent = frame.ground, frame.extent
    assert ground
    # Planes are shown side by side at half size, but each of them covers the whole frame.
    metres = 1000 / ground.units_per_km / (2 if frame.raw_values else 1)
    east, north = ground.centre or (0, 0)
    west = east + (extent.left - ground.origin[0]) * metres
    top = north + (extent.top - ground.origin[1]) * metres
    covered = View(west, top, extent.width * metres, extent.height * metres)
    placement = Placement.from_metres(covered, ground.crs)
    if not frame.raw_values:
        return encode_classes(frame.pixels, frame.colours(palette), placement)
    bands = frame.array
    bands = np.where(bands.any(axis=0), bands, bands.dtype.type(_NO_CHANCES))
    names = [caption for _, _, caption in frame.captions]
    return _encode(bands, placement, _NO_CHANCES, names, None)


def encode_classes(classes: Bytes, colours: Sequence[RGB], placement: Placement) -> bytes:
    """Vacant land is no data."""
    return _encode(classes[np.newaxis], placement, 0, None, colours)


def encode_fields(fields: Mapping[str, NDArray[Any]], placement: Placement) -> bytes:
    """A named band for each."""
    return _encode(np.array([*fields.values()], float), placement, np.nan, [*fields], None)


def _encode(
    bands: NDArray[Any],
    placement: Placement,
    no_data: float,
    names: Sequence[str] | None,
    colours: Sequence[RGB] | None,
) -> bytes:
    rasterio, (count, height, width), (extent, crs) = import_rasterio(), bands.shape, placement
    wide, high = extent.width / width, extent.height / height
    with rasterio.Env(), rasterio.MemoryFile() as file, warnings.catch_warnings(action="ignore"):
        with file.open(
            driver="GTiff",
            count=count,
            height=height,
            width=width,
            dtype=bands.dtype,
            crs=crs and parse_crs(crs),
            transform=rasterio.Affine(wide, 0, extent.left, 0, -high, extent.top),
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
