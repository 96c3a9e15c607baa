"""GeoTIFF, by way of rasterio."""

import re
import warnings
from types import ModuleType
from typing import Any

import numpy as np

from bbcmode.basics.errors import FileError
from bbcmode.basics.extras import from_extra
from bbcmode.drawing.frame import Frame
from bbcmode_palettes import Palette

SOFTWARE = "bbcmode"


def library() -> ModuleType:
    return from_extra("geo", "rasterio", "A GeoTIFF")


def encode(frame: Frame, palette: Palette) -> bytes:
    """Classes with their colours and 0 as no data, or else a band for each plane of numbers."""
    rasterio, ground = library(), frame.ground
    assert ground
    bands = frame.array if frame.measures else frame.pixels[np.newaxis]
    count, height, width = bands.shape
    # Planes are shown side by side at half size, but each of them covers the whole frame.
    metres = 1000 / ground.units_per_km / (2 if frame.measures else 1)
    east, north = ground.centre or (0, 0)
    cell = frame.extent.width / width * metres
    west = east + (frame.extent.left - ground.origin[0]) * metres
    top = north + (frame.extent.top - ground.origin[1]) * metres
    with rasterio.Env(), rasterio.MemoryFile() as file, warnings.catch_warnings(action="ignore"):
        with file.open(
            driver="GTiff",
            count=count,
            height=height,
            width=width,
            dtype=bands.dtype,
            crs=ground.crs and checked_crs(ground.crs),
            transform=rasterio.Affine(cell, 0, west, 0, -cell, top),
            nodata=None if frame.measures else 0,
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


def checked_crs(text: str) -> Any:
    """Each form is parsed as itself, since GDAL's general reader would open files and URLs."""
    crs = library().crs.CRS
    try:
        with library().Env():  # This keeps GDAL's own complaints off the terminal.
            if code := re.fullmatch(r"(?:EPSG:)?(\d{1,9})", text.upper()):
                return crs.from_epsg(int(code[1]))
            is_ours = re.fullmatch(r"\+proj=ortho( \+\w+=[-\w.]+)+", text)
            return crs.from_proj4(text) if is_ours else crs.from_wkt(text)
    except ValueError:
        raise FileError(f"The coordinate system {text!r:.60} is not known.") from None
