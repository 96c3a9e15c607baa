"""The one raster reader: ESRI ASCII, GeoTIFF and .npy."""

import io
import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode.basics.errors import FileError
from bbcmode.basics.source import Source
from bbcmode.files import geotiff
from bbcmode.files.picture import LARGEST_PIXELS, TIFF_SIGNATURES
from bbcmode.files.text import decode_text
from bbcmode_engine.view import View

_NPY_SIGNATURE = b"\x93NUMPY"
_GEOTIFF_TAGS = {33550, 33922, 34264, 42113}  # scale, tie points, transformation, no data
_HEADING = re.compile(r"\s*([a-z_]{2,})[ \t:=]+(\S+)[ \t]*\n", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Raster:
    values: NDArray[Any]  # top row first, and 0 where there is no data
    known: NDArray[np.bool_]
    extent: View | None = None  # in the file's coordinates
    crs: str | None = None


def is_raster(source: Source) -> bool:
    """A TIFF in full colour, or not placed on the ground, is only a picture."""
    if source.content.startswith(TIFF_SIGNATURES):
        try:
            with warnings.catch_warnings(action="ignore"):
                tiff = Image.open(io.BytesIO(source.content), formats=["TIFF"])
            return not (tiff.mode.startswith("RGB") or _GEOTIFF_TAGS.isdisjoint(tiff.getexif()))
        except Exception:  # What Pillow cannot open, GDAL may.
            return True
    start = source.content[:1000].replace(b"\0", b"").lower()
    is_grid = all(re.search(name + rb"[ \t:=]+\d", start) for name in (b"ncols", b"nrows"))
    return is_grid or source.content.startswith(_NPY_SIGNATURE)


def read_raster(source: Source) -> Raster:
    if source.content.startswith(TIFF_SIGNATURES):
        return _geotiff(source)
    return _npy(source) if source.content.startswith(_NPY_SIGNATURE) else _esri(source)


def with_gaps(values: NDArray[Any], known: Any, *place: Any) -> Raster:
    """Cells that are not known, or not finite, become 0."""
    known = known & np.isfinite(values)
    return Raster(np.where(known, values, values.dtype.type(0)), known, *place)


def _check_size(source: Source, cells: int) -> None:
    if not 0 < cells <= 3 * LARGEST_PIXELS:
        raise FileError(f"{source.path} has {cells:,} cells. The limit is {3 * LARGEST_PIXELS:,}.")


def _npy(source: Source) -> Raster:
    try:
        values = np.load(io.BytesIO(source.content), allow_pickle=False)
    except Exception as error:  # Its header is parsed as Python, which raises many kinds.
        raise FileError(f"Cannot read the array {source.path}: {error}") from None
    if values.ndim != 2 or values.dtype.kind not in "biuf":
        raise FileError(f"{source.path} is not a grid of numbers: it is {values.shape}.")
    _check_size(source, values.size)
    return with_gaps(values, True)


def _esri(source: Source) -> Raster:
    text, end, header = decode_text(source), 0, {}
    while (line := _HEADING.match(text, end)) and line[1].lower() != "nan":
        header[line[1].lower().replace("centre", "center")] = line[2].replace(",", ".")
        end = line.end()

    def number(*names: str) -> float:
        name = next((name for name in names if name in header), None)
        if name is None:
            raise FileError(f"The header of {source.path} has no {names[0]}.")
        try:
            value = float(header[name])
            if name.startswith("nodata") or ((value > 0 or "ll" in name[:3]) and abs(value) < 1e9):
                return value
        except ValueError:
            pass
        raise FileError(f"In the header of {source.path}, {name} cannot be {header[name]:.30}.")

    columns, rows = int(number("ncols")), int(number("nrows"))
    _check_size(source, rows * columns)
    wide, high = number("cellsize", "dx"), number("cellsize", "dy")
    west = number("xllcorner", "xllcenter") - ("xllcorner" not in header) * wide / 2
    south = number("yllcorner", "yllcenter") - ("yllcorner" not in header) * high / 2

    parts, first_line = [np.zeros(0)], text.count("\n", 0, end) + 1
    for line_number, words in enumerate(text[end:].replace(",", ".").split("\n"), first_line):
        try:
            parts.append(np.array(words.split(), float))
        except ValueError as error:
            raise FileError(f"Line {line_number} of {source.path}: {error!s:.80}.") from None
    values = np.concatenate(parts)
    if values.size != rows * columns:
        raise FileError(
            f"{source.path} has {values.size:,} values, and its header promises "
            f"{columns} × {rows} = {rows * columns:,}."
        )
    values = values.reshape(rows, columns)
    no_data = number("nodata_value", "nodata") if {"nodata_value", "nodata"} & {*header} else np.nan
    sidecar = source.path.with_suffix(".prj")
    crs = decode_text(Source.read(sidecar)).strip() if sidecar.is_file() else None
    extent = View(west, south + rows * high, columns * wide, rows * high)
    return with_gaps(values, ~np.isclose(values, no_data, 1e-7, 0), extent, crs or None)


def _geotiff(source: Source) -> Raster:
    rasterio = geotiff.library()
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.MemoryFile(source.content) as file,
            file.open(driver="GTiff") as data,
        ):
            _check_size(source, data.width * data.height)
            if data.count > 1 and data.colorinterp[1].name != "alpha":
                raise FileError(f"{source.path} has {data.count} bands. Save the one to be read.")
            values, known, place = data.read(1), data.read_masks(1) > 0, data.transform
            # Ours call vacant land "no data" only so that a GIS shows it as clear.
            known |= data.tags().get("TIFFTAG_SOFTWARE") == geotiff.SOFTWARE
            if (data.scales[0], data.offsets[0]) != (1, 0):
                values = values * data.scales[0] + data.offsets[0]
            code = data.crs and data.crs.to_epsg()
            crs = f"EPSG:{code}" if code else data.crs.to_wkt() if data.crs else None
    except rasterio.errors.RasterioError:
        raise FileError(f"{source.path} is a damaged or unfinished TIFF.") from None
    if place.b or place.d or place.a <= 0 or values.dtype.kind == "c":
        raise FileError(f"{source.path} is rotated or mirrored. Warp it to have north at the top.")
    height, width = values.shape
    if place.e > 0 and not place.is_identity:
        values, known = values[::-1], known[::-1]
    top = max(place.f, place.f + height * place.e)
    extent = View(place.c, top, width * place.a, height * abs(place.e))
    return with_gaps(values, known, None if place.is_identity else extent, crs)
