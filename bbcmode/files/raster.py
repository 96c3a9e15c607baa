"""The one raster reader: ESRI ASCII, GeoTIFF, .npy, and plain grids of text."""

import contextlib
import dataclasses
import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source
from bbcmode.core.tally import Tally
from bbcmode.files import geotiff, picture
from bbcmode.files.crs import format_crs, import_rasterio, read_prj
from bbcmode.files.data_file import DataFile
from bbcmode.files.fill_values import undeclared_fills
from bbcmode.files.options import PointOptions
from bbcmode.files.picture import MAX_PIXELS, TIFF_SIGNATURES, select_band
from bbcmode.files.points import looks_like_degrees
from bbcmode.files.projection import CoordinateSystem, resolve_coordinate_system
from bbcmode.files.tables.numerals import MISSING, POINT, read_number
from bbcmode.files.text import decode_text, start_as_text
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes, Floats, Mask
from bbcmode_engine.view import View

_NPY_SIGNATURE = b"\x93NUMPY"
GEOTIFF_TAGS = {33550, 33922, 34264, 42113}  # scale, tie points, transformation, no data
_ESRI_NO_DATA = -9999  # where the header gives none
_DARKEST_SEEN = 24  # a grey level
_NARROWEST_GRID = 12  # columns; fewer make a table
_IN_GRIDS = {**dict.fromkeys(MISSING, "nan"), "true": "1", "false": "0"}
_HEADING = re.compile(r"\s*([a-z_]{2,})[ \t:=]+(\S+)[ \t]*\n", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Raster:
    values: NDArray[Any]  # top row first, and 0 where there is no data
    known: NDArray[np.bool_]
    extent: View | None = None  # in the file's coordinates
    crs: str | None = None
    notes: list[str] = field(default_factory=list)
    is_bbcmode_output: bool = False

    @property
    def is_all_known(self) -> bool:
        return bool(self.known.all() if any(self.known.strides) else self.known.flat[0])

    def tally(self) -> Tally:
        tally = Tally("cell", self.known.size)
        if not self.is_all_known:
            tally.leave_out(self.known.size - np.count_nonzero(self.known), "of no data")
        return tally


def is_raster(file: DataFile) -> bool:
    """A TIFF in full colour, or not placed on the ground, is only a picture."""
    if file.head.startswith(TIFF_SIGNATURES):
        content = file.source.content
        try:
            with warnings.catch_warnings(action="ignore"):
                tiff = Image.open(io.BytesIO(content), formats=["TIFF"])
            return not (tiff.mode.startswith("RGB") or GEOTIFF_TAGS.isdisjoint(tiff.getexif()))
        except Exception:  # What Pillow cannot open, GDAL may.
            return True
    if picture.is_picture(file.head):
        return False
    return file.head.startswith(_NPY_SIGNATURE) or _is_esri(file) or _is_plain_grid(file)


def _is_esri(file: DataFile) -> bool:
    start = start_as_text(file.head[:2000]).lower()
    return all(re.search(name + r"[ \t:=]+\d", start) for name in ("ncols", "nrows"))


def _is_plain_grid(file: DataFile) -> bool:
    lines = start_as_text(file.head).splitlines()[:20]
    try:
        rows = _grid_rows(lines[:-1] if len(lines) > 2 else lines[:1])
    except ValueError:
        return False
    # Without a header, a wide table of places has coordinates far larger than its other columns.
    return bool(rows) and len(rows[0]) >= _NARROWEST_GRID and not _starts_with_places(rows)


def _starts_with_places(rows: list[Floats]) -> bool:
    return len({tuple(row[:2]) for row in rows}) == len(rows) > 2 and all(
        abs(row[:2]).min() > 100 * abs(row[2:]).max() > 0 for row in rows
    )


def _grid_rows(lines: list[str]) -> list[Floats]:
    """Less the numbering of rows and columns that pandas and R add. Raises ValueError."""
    rows = []
    for line in filter(None, map(str.strip, lines)):
        if not line.startswith("#"):
            line = line.replace(",", ".") if ";" in line else line
            words = re.split(r"\s*[,;]\s*|\s+", line.replace('"', "").strip(",;"))
            rows.append(list(line) if re.fullmatch("[01]+", line) else words)
    names = [word.lstrip("VX") for word in rows[0]] if rows else []
    if any(names == [str(n + first) for n in range(len(names))] for first in (0, 1)):
        rows = [row[len(row) > len(names) :] for row in rows[1:]]
    return [np.array([_IN_GRIDS.get(word.lower(), word) for word in row], float) for row in rows]


def _plain_grid(source: Source) -> Raster:
    try:
        rows = _grid_rows(decode_text(source).split("\n"))
    except FileError:
        raise
    except ValueError as error:
        raise FileError(f"{source.path} is not all a grid of numbers: {error!s:.80}.") from None
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise FileError(
                f"Row {number} of the grid {source.path} has {len(row)} values, not {len(rows[0])}."
            )
    note = f"It is a grid of {len(rows[0])} × {len(rows)} numbers, with the top row first."
    return dataclasses.replace(masked_raster(np.array(rows), True), notes=[note])


def read_raster(file: DataFile, band: int | None = None, missing: Sequence[str] = ()) -> Raster:
    if file.head.startswith(TIFF_SIGNATURES):
        found = _geotiff(file.source, band)
    elif file.head.startswith(_NPY_SIGNATURE):
        found = _npy(file.source, band)
    else:
        select_band(file.path, 1, "band", band)
        found = _esri(file) if _is_esri(file) else _plain_grid(file.source)
    found.notes[:0] = file.notes
    return mask_fill_values(found, missing)


def mask_fill_values(found: Raster, missing: Sequence[str] = ()) -> Raster:
    """Cells are not known if they hold one of these codes, or else what is plainly a fill."""
    values, known = found.values, found.known
    if missing:
        codes = [code for text in missing if (code := read_number(text, POINT)) is not None]
        if len(codes) < len(missing) and list(missing) != ["none"]:
            raise OptionError("--missing takes numbers for a raster, or none.")
        return _less(found, np.isin(values, codes))
    if values.dtype == bool or found.is_bbcmode_output:
        return found
    fills = undeclared_fills(values, known)
    if not fills:
        return found
    found = _less(found, np.isin(values, fills))
    found.notes.append(
        f"{' and '.join(f'{fill:g}' for fill in fills[:4])} is taken for no data, though not "
        "declared; see --missing, which also takes none."
    )
    return found


def _less(found: Raster, unknown: Mask) -> Raster:
    values = np.where(unknown, found.values.dtype.type(0), found.values)
    return dataclasses.replace(found, values=values, known=found.known & ~unknown)


def masked_raster(values: NDArray[Any], known: Any, *place: Any) -> Raster:
    """Cells that are not known, or not finite, become 0."""
    if values.dtype.kind != "f" and np.all(known):
        return Raster(values, np.broadcast_to(True, values.shape), *place)
    known = known & np.isfinite(values)
    return Raster(np.where(known, values, values.dtype.type(0)), known, *place)


def _check_size(source: Source, cells: int) -> None:
    if not 0 < cells <= 3 * MAX_PIXELS:
        raise FileError(f"{source.path} has {cells:,} cells. The limit is {3 * MAX_PIXELS:,}.")


def _npy(source: Source, band: int | None) -> Raster:
    try:
        values = np.load(io.BytesIO(source.content), allow_pickle=False)
    except Exception as error:  # Its header is parsed as Python, which raises many kinds.
        raise FileError(f"Cannot read the array {source.path}: {error}") from None
    if values.ndim == 3 and values.size:  # Bands are the shortest axis, first or last.
        values = np.moveaxis(values, 2, 0) if values.shape[2] < len(values) else values
        values = values[select_band(source.path, len(values), "band", band)]
    else:
        select_band(source.path, 1, "band", band)
    if values.ndim != 2 or values.dtype.kind not in "biuf":
        raise FileError(f"{source.path} is not a grid of numbers: it is {values.shape}.")
    _check_size(source, values.size)
    return masked_raster(values, True)


def _esri(file: DataFile) -> Raster:
    source = file.source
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
    is_declared = not header.keys().isdisjoint(["nodata_value", "nodata"])
    no_data = number("nodata_value", "nodata") if is_declared else _ESRI_NO_DATA
    extent, prj = (
        View(west, south + rows * high, columns * wide, rows * high),
        file.read_sidecar(".prj"),
    )
    found = masked_raster(
        values, ~np.isclose(values, no_data, 1e-7, 0), extent, read_prj(prj) if prj else None
    )
    if not is_declared and (values == no_data).any():
        found.notes.append(f"{no_data} is no data, as in any such grid that names no other value.")
    return found


def _geotiff(source: Source, band: int | None) -> Raster:
    rasterio = import_rasterio()
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.MemoryFile(source.content) as file,
            contextlib.ExitStack() as opened,
        ):
            data = opened.enter_context(file.open(driver="GTiff"))
            place, crs = data.transform, format_crs(data.crs)
            if pages := data.subdatasets:
                data = rasterio.open(pages[select_band(source.path, len(pages), "page", band)])
                opened.enter_context(data)
                band = None
            _check_size(source, data.width * data.height)
            count = data.count - (data.count > 1 and data.colorinterp[-1].name == "alpha")
            plane = select_band(source.path, count, "band", band)
            values, known = data.read(plane + 1), data.read_masks(plane + 1) > 0
            is_ours = data.tags().get("TIFFTAG_SOFTWARE") == geotiff.SOFTWARE
            if (
                is_ours and data.nodata == 0
            ):  # It calls vacant land "no data" only so that a GIS shows it as clear.
                values, known = values * known, np.ones_like(known)
            if (data.scales[plane], data.offsets[plane]) != (1, 0):
                values = values * data.scales[plane] + data.offsets[plane]
    except rasterio.errors.RasterioError:
        raise FileError(f"{source.path} is a damaged or unfinished TIFF.") from None
    if place.b or place.d or place.a <= 0 or values.dtype.kind == "c":
        raise FileError(f"{source.path} is rotated or mirrored. Warp it to have north at the top.")
    height, width = values.shape
    if place.e > 0 and not place.is_identity:
        values, known = values[::-1], known[::-1]
    top = max(place.f, place.f + height * place.e)
    extent = View(place.c, top, width * place.a, height * abs(place.e))
    found = masked_raster(values, known, None if place.is_identity else extent, crs)
    return dataclasses.replace(found, is_bbcmode_output=is_ours)


def from_grey_levels(shown: Image.Image, rgba: Bytes, missing: Sequence[str] = ()) -> Raster | None:
    """A grey picture of a few levels, too dark to see, holds values: it is a mask, or classes."""
    if shown.mode.startswith(("I", "F")):  # `rgba` has stretched these to be seen.
        deep = np.asarray(shown)
        is_dark = 0 <= deep.min() < deep.max() < _DARKEST_SEEN and not (deep % 1).any()
        return mask_fill_values(masked_raster(deep, True), missing) if is_dark else None
    some = rgba[:: 1 + len(rgba) // 64, :, 0]
    if ((some >= _DARKEST_SEEN) & (some < 255)).any():
        return None
    grey, opaque = rgba[..., 0], rgba[..., 3] > 127
    levels = np.flatnonzero(count_values(grey * opaque))
    dark = levels[(levels > 0) & (levels < 255)]
    if (
        not 0 < len(dark) < 8
        or dark[-1] >= _DARKEST_SEEN
        or (rgba[..., 1:3] != grey[..., None]).any()
    ):
        return None
    if levels[-1] == 255 and dark[0] != 1:  # It is dark ink on white.
        return None
    return mask_fill_values(masked_raster(grey, opaque), missing)


def find_coordinate_system(
    path: Path, found: Raster, options: PointOptions
) -> CoordinateSystem | None:
    """What its coordinates are, if it has any."""
    extent = found.extent
    if not extent:
        options.reject_if_given(["crs", "units"], f"{path} has no coordinates")
        return None
    x, y = extent.pixel_centres(found.values.shape[::-1])
    is_unsaid = not (options.units or found.crs) and extent.width < len(x) / 20
    if is_unsaid and looks_like_degrees(x, y[:1]):
        found.notes.append("The coordinates look like degrees; --units says otherwise.")
        return resolve_coordinate_system(path, None, "degrees", options)
    return resolve_coordinate_system(path, found.crs, None, options)
