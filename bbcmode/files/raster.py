"""Reads rasters: GeoTIFF, ESRI ASCII grids, NumPy .npy files, and plain grids of text."""

import contextlib
import dataclasses
import io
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
from bbcmode.files.esri_grid import DEFAULT_NO_DATA, EsriGrid, is_esri_grid
from bbcmode.files.fill_values import undeclared_fills
from bbcmode.files.options import PointOptions
from bbcmode.files.picture import MAX_PIXELS, TIFF_SIGNATURES, select_band
from bbcmode.files.plain_grid import is_plain_grid, read_plain_grid
from bbcmode.files.points import DEGREES_NOTE, looks_like_degrees
from bbcmode.files.projection import CoordinateSystem, resolve_coordinate_system
from bbcmode.files.tables.numerals import POINT, read_number
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes, Mask
from bbcmode_engine.view import View

GEOTIFF_TAGS = {33550, 33922, 34264, 42113}  # pixel scale, tie points, transformation, no data
_NPY_SIGNATURE = b"\x93NUMPY"
_MAX_CELLS = 3 * MAX_PIXELS
_MIN_VISIBLE_GREY = 24  # Grey levels below this look black.
_MAX_DARK_LEVELS = 7  # A dark picture with more levels than this is not taken to hold classes.


@dataclass(frozen=True, eq=False)
class Raster:
    """A grid of values, with its position on the ground if the file gives one."""

    values: NDArray[Any]  # top row first, and 0 where there is no data
    known: NDArray[np.bool_]  # False where there is no data
    extent: View | None = None  # in the file's coordinates
    crs: str | None = None
    notes: list[str] = field(default_factory=list)
    is_bbcmode_output: bool = False

    @property
    def is_all_known(self) -> bool:
        if not any(self.known.strides):  # One value is broadcast, so there is no need to scan.
            return bool(self.known.flat[0])
        return bool(self.known.all())

    def tally(self) -> Tally:
        """Return a count of the cells, in which those with no data are left out."""
        tally = Tally("cell", self.known.size)
        if not self.is_all_known:
            tally.leave_out(self.known.size - np.count_nonzero(self.known), "of no data")
        return tally


def is_raster(file: DataFile) -> bool:
    """Return whether a file is a raster of values.

    A TIFF that is in full colour, or has no GeoTIFF tags, counts as a picture instead.
    """
    if file.head.startswith(TIFF_SIGNATURES):
        content = file.source.content
        try:
            with warnings.catch_warnings(action="ignore"):
                tiff = Image.open(io.BytesIO(content), formats=["TIFF"])
            has_geotiff_tags = not GEOTIFF_TAGS.isdisjoint(tiff.getexif())
            return has_geotiff_tags and not tiff.mode.startswith("RGB")
        except Exception:  # GDAL reads many kinds of TIFF that Pillow cannot.
            return True
    if picture.is_picture(file.head):
        return False
    head = file.head
    return head.startswith(_NPY_SIGNATURE) or is_esri_grid(head) or is_plain_grid(head)


def read_raster(file: DataFile, band: int | None = None, missing: Sequence[str] = ()) -> Raster:
    """Read one band of a raster. `band` and `missing` are the values of --band and --missing."""
    if file.head.startswith(TIFF_SIGNATURES):
        raster = _read_geotiff(file.source, band)
    elif file.head.startswith(_NPY_SIGNATURE):
        raster = _read_npy(file.source, band)
    else:
        select_band(file.path, 1, "band", band)  # This refuses any band but the first.
        raster = _read_esri(file) if is_esri_grid(file.head) else _read_plain(file.source)
    raster.notes[:0] = file.notes
    return mask_fill_values(raster, missing)


def mask_fill_values(raster: Raster, missing: Sequence[str] = ()) -> Raster:
    """Mark as unknown the cells that hold one of the `missing` values.

    If `missing` is empty, fill values such as -9999 are detected instead. If it is ["none"], no
    more cells are marked.
    """
    if missing:
        codes = [code for text in missing if (code := read_number(text, POINT)) is not None]
        if len(codes) < len(missing) and list(missing) != ["none"]:
            raise OptionError("--missing takes numbers for a raster, or the word none.")
        return _mark_unknown(raster, np.isin(raster.values, codes))
    if raster.values.dtype == bool or raster.is_bbcmode_output:
        return raster
    fills = undeclared_fills(raster.values, raster.known)
    if not fills:
        return raster
    raster = _mark_unknown(raster, np.isin(raster.values, fills))
    listing = " and ".join(f"{fill:g}" for fill in fills[:4])
    raster.notes.append(
        f"{listing} is taken for no data, though the file does not declare it. "
        "If it is a real value, use --missing none."
    )
    return raster


def _mark_unknown(raster: Raster, unknown: Mask) -> Raster:
    values = np.where(unknown, raster.values.dtype.type(0), raster.values)
    return dataclasses.replace(raster, values=values, known=raster.known & ~unknown)


def masked_raster(
    values: NDArray[Any], known: Any, extent: View | None = None, crs: str | None = None
) -> Raster:
    """Make a raster in which cells that are not `known`, or not finite, are unknown and hold 0.

    `known` is a mask, or True for every cell.
    """
    if values.dtype.kind != "f" and np.all(known):
        return Raster(values, np.broadcast_to(True, values.shape), extent, crs)
    known = known & np.isfinite(values)
    return Raster(np.where(known, values, values.dtype.type(0)), known, extent, crs)


def _check_size(source: Source, cells: int) -> None:
    if not 0 < cells <= _MAX_CELLS:
        raise FileError(f"{source.path} has {cells:,} cells. The limit is {_MAX_CELLS:,}.")


def _read_plain(source: Source) -> Raster:
    values = read_plain_grid(source)
    rows, columns = values.shape
    note = f"It is a grid of {columns} × {rows} numbers, with the top row first."
    return dataclasses.replace(masked_raster(values, True), notes=[note])


def _read_npy(source: Source, band: int | None) -> Raster:
    try:
        values = np.load(io.BytesIO(source.content), allow_pickle=False)
    except Exception as error:  # The header is parsed as Python, which can fail in many ways.
        raise FileError(f"Cannot read the array {source.path}: {error}") from None
    if values.ndim == 3 and values.size:
        # The bands are along the first axis or the last, whichever is shorter.
        if values.shape[2] < len(values):
            values = np.moveaxis(values, 2, 0)
        values = values[select_band(source.path, len(values), "band", band)]
    else:
        select_band(source.path, 1, "band", band)
    if values.ndim != 2 or values.dtype.kind not in "biuf":
        raise FileError(
            f"{source.path} is not a grid of numbers: it is an array of {values.dtype.name}, "
            f"with the shape {values.shape}."
        )
    _check_size(source, values.size)
    return masked_raster(values, True)


def _read_esri(file: DataFile) -> Raster:
    grid = EsriGrid(file.source)
    _check_size(file.source, grid.rows * grid.columns)
    extent = grid.extent()
    values = grid.values()
    declared = grid.declared_no_data()
    no_data = DEFAULT_NO_DATA if declared is None else declared
    known = ~np.isclose(values, no_data, rtol=1e-7, atol=0)
    prj = file.read_sidecar(".prj")
    raster = masked_raster(values, known, extent, read_prj(prj) if prj else None)
    if declared is None and (values == no_data).any():
        raster.notes.append(f"{no_data} is no data, which is the default for an ESRI ASCII grid.")
    return raster


def _read_geotiff(source: Source, band: int | None) -> Raster:
    rasterio = import_rasterio()
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.MemoryFile(source.content) as file,
            contextlib.ExitStack() as stack,
        ):
            dataset = stack.enter_context(file.open(driver="GTiff"))
            transform, crs = dataset.transform, format_crs(dataset.crs)
            if pages := dataset.subdatasets:
                page = pages[select_band(source.path, len(pages), "page", band)]
                dataset = stack.enter_context(rasterio.open(page))
                band = None
            is_bbcmode_output = dataset.tags().get("TIFFTAG_SOFTWARE") == geotiff.SOFTWARE
            values, known = _read_band(source, dataset, band, is_bbcmode_output)
    except rasterio.errors.RasterioError:
        raise FileError(f"{source.path} is a damaged or unfinished TIFF.") from None
    # In an affine transform, a and e are a cell's width and height, b and d are rotation, and
    # (c, f) is the first corner.
    if transform.b or transform.d or transform.a <= 0 or values.dtype.kind == "c":
        raise FileError(f"{source.path} is rotated or mirrored. Warp it to have north at the top.")
    extent = None
    if not transform.is_identity:  # GDAL gives the identity for a file that has no position.
        if transform.e > 0:  # The bottom row comes first.
            values, known = values[::-1], known[::-1]
        rows, columns = values.shape
        top = max(transform.f, transform.f + rows * transform.e)
        extent = View(transform.c, top, columns * transform.a, rows * abs(transform.e))
    raster = masked_raster(values, known, extent, crs)
    return dataclasses.replace(raster, is_bbcmode_output=is_bbcmode_output)


def _read_band(
    source: Source, dataset: Any, band: int | None, is_bbcmode_output: bool
) -> tuple[NDArray[Any], Mask]:
    """Return one band of a rasterio dataset, with its scale and offset applied, and its mask."""
    _check_size(source, dataset.width * dataset.height)
    band_count = dataset.count
    if band_count > 1 and dataset.colorinterp[-1].name == "alpha":
        band_count -= 1
    index = select_band(source.path, band_count, "band", band)
    values = dataset.read(index + 1)
    known = dataset.read_masks(index + 1) > 0
    if is_bbcmode_output and dataset.nodata == 0:
        # We mark vacant land as "no data" only so that a GIS shows it as transparent.
        values = values * known
        known = np.ones_like(known)
    scale, offset = dataset.scales[index], dataset.offsets[index]
    if (scale, offset) != (1, 0):
        values = values * scale + offset
    return values, known


def from_grey_levels(image: Image.Image, rgba: Bytes, missing: Sequence[str] = ()) -> Raster | None:
    """Read a picture as a raster if its pixels are values, or else return None.

    A grey picture with a few levels that are too dark to see is not meant to be looked at: it is
    a mask, or a grid of classes. `rgba` is `picture.to_rgba(image)`.
    """
    if image.mode.startswith(("I", "F")):  # In `rgba`, these levels have been stretched to 0-255.
        values = np.asarray(image)
        is_dark = 0 <= values.min() < values.max() < _MIN_VISIBLE_GREY
        if not is_dark or (values % 1).any():
            return None
        return mask_fill_values(masked_raster(values, True), missing)
    # A sample of the rows is enough to rule out most ordinary pictures.
    sample = rgba[:: 1 + len(rgba) // 64, :, 0]
    if ((sample >= _MIN_VISIBLE_GREY) & (sample < 255)).any():
        return None
    grey, opaque = rgba[..., 0], rgba[..., 3] > 127
    levels = np.flatnonzero(count_values(grey * opaque))
    dark_levels = levels[(levels > 0) & (levels < 255)]
    if not 0 < len(dark_levels) <= _MAX_DARK_LEVELS or dark_levels[-1] >= _MIN_VISIBLE_GREY:
        return None
    has_colour = (rgba[..., 1:3] != grey[..., None]).any()
    is_dark_ink_on_white = levels[-1] == 255 and dark_levels[0] != 1
    if has_colour or is_dark_ink_on_white:
        return None
    return mask_fill_values(masked_raster(grey, opaque), missing)


def find_coordinate_system(
    path: Path, raster: Raster, options: PointOptions
) -> CoordinateSystem | None:
    """Return a raster's coordinate system, or None if it has no coordinates."""
    extent = raster.extent
    if not extent:
        options.reject_if_given(["crs", "units"], f"{path} has no coordinates")
        return None
    x, y = extent.pixel_centres(raster.values.shape[::-1])
    has_units = options.units or raster.crs
    has_tiny_cells = extent.width < len(x) / 20  # In metres, they would be under 5 cm wide.
    if not has_units and has_tiny_cells and looks_like_degrees(x, y[:1]):
        raster.notes.append(DEGREES_NOTE)
        return resolve_coordinate_system(path, None, "degrees", options)
    return resolve_coordinate_system(path, raster.crs, None, options)
