"""GeoTIFF, by way of rasterio."""

import warnings

import numpy as np

from bbcmode.drawing.frame import Frame
from bbcmode.files.crs import checked_crs, gdal, metres_to_a_unit
from bbcmode_palettes import Palette

SOFTWARE = "bbcmode"
_NO_CHANCES = -1  # for vacant land, where 0 would be a probability


def encode(frame: Frame, palette: Palette) -> bytes:
    """Classes with their colours, or a band for each plane of numbers. Vacant land is no data."""
    rasterio, ground = gdal(), frame.ground
    assert ground
    bands = frame.array if frame.measures else frame.pixels[np.newaxis]
    if frame.measures:
        bands = np.where(bands.any(axis=0), bands, bands.dtype.type(_NO_CHANCES))
    count, height, width = bands.shape
    # Planes are shown side by side at half size, but each of them covers the whole frame.
    metres = 1000 / ground.units_per_km / (2 if frame.measures else 1)
    east, north = ground.centre or (0, 0)
    cell = frame.extent.width / width * metres
    west = east + (frame.extent.left - ground.origin[0]) * metres
    top = north + (frame.extent.top - ground.origin[1]) * metres
    # A map keeps its centre in metres, even in a system of feet.
    unit = (ground.crs and metres_to_a_unit(ground.crs)) or 1
    with rasterio.Env(), rasterio.MemoryFile() as file, warnings.catch_warnings(action="ignore"):
        with file.open(
            driver="GTiff",
            count=count,
            height=height,
            width=width,
            dtype=bands.dtype,
            crs=ground.crs and checked_crs(ground.crs),
            transform=rasterio.Affine(*np.array([cell, 0, west, 0, -cell, top]) / unit),
            nodata=_NO_CHANCES if frame.measures else 0,
            photometric="minisblack" if frame.measures else "palette",
            compress="deflate",
            tiled=True,
        ) as raster:
            if frame.measures:
                raster.descriptions = [caption for _, _, caption in frame.captions]
            else:
                raster.write_colormap(1, dict(enumerate(frame.colours(palette))))
            raster.update_tags(TIFFTAG_SOFTWARE=SOFTWARE)
            raster.write(bands)
        return bytes(file.read())
