"""Lets Python callers pass an object, such as an array or a data frame, in place of a file.

The object is encoded as the bytes of the equivalent file, and then read by the same code as that
file, so the two give the same result. Libraries are imported inside the functions, because the
command line starts without them.
"""

import io
import json
import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from bbcmode.core.errors import OptionError, invalid_value_error
from bbcmode.core.source import Source

# A file's suffix and content. An encoder returns None for an object that is not of its type.
Encoded = tuple[str, bytes] | None
# An array of three columns is a list of x, y and a value if it has this many rows. With fewer,
# it is taken for a narrow raster.
_MIN_XYZ_ROWS = 12
_MAX_MEDIAN_AGE = 1000  # years; a column with a larger median holds dates rather than ages


def _to_builtin_types(value: Any) -> Any:
    """Convert numpy values, tuples and paths to types that JSON and TOML can hold.

    Items of a mapping whose value is None are dropped.
    """
    if isinstance(value, Mapping):
        return {
            str(key): _to_builtin_types(item) for key, item in value.items() if item is not None
        }
    if isinstance(value, list | tuple | range):
        return [_to_builtin_types(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _encode_result(obj: Any, method_name: str) -> Encoded:
    """Encode one of bbcmode's own results, which has a method of this name for the purpose."""
    encode = getattr(obj, method_name, None)
    return encode() if encode else None


def _encode_toml(obj: Any) -> Encoded:
    import tomli_w

    if not isinstance(obj, Mapping):
        return None
    return ".toml", tomli_w.dumps(_to_builtin_types(obj)).encode()


def _encode_json(obj: Any) -> Encoded:
    if not isinstance(obj, Mapping):
        return None
    return ".json", json.dumps(_to_builtin_types(obj)).encode()


def _encode_screen_dump(obj: Any) -> Encoded:
    return (".bin", bytes(obj)) if isinstance(obj, bytes | bytearray) else None


def _encode_picture(obj: Any) -> Encoded:
    """Encode a Pillow image, or an RGB or RGBA array, as a PNG, or as a TIFF if PNG cannot."""
    import numpy as np
    from PIL import Image, PngImagePlugin

    if isinstance(obj, np.ndarray) and obj.ndim == 3 and obj.shape[2] in (3, 4):
        # matplotlib's images run from 0 to 1.
        is_normalised = obj.dtype.kind in "fb" and obj.max(initial=0) <= 1
        scale = 255 if is_normalised else 1
        obj = Image.fromarray((obj * scale).round().astype(np.uint8))
    if not isinstance(obj, Image.Image):
        return None
    buffer = io.BytesIO()
    if obj.mode in ("F", "I", "CMYK"):
        obj.save(buffer, "TIFF")
        return ".tif", buffer.getvalue()
    metadata = PngImagePlugin.PngInfo()
    if "bbcmode-map" in obj.info:
        metadata.add_text("bbcmode-map", obj.info["bbcmode-map"])
    obj.save(buffer, "PNG", pnginfo=metadata)
    return ".png", buffer.getvalue()


def _as_numeric_matrix(obj: Any) -> Any:
    """Return the object as a two-dimensional array of numbers, or None if it is not one.

    A data frame counts as an array only if its columns have no names.
    """
    import numpy as np

    if hasattr(obj, "columns") and not all(isinstance(name, int) for name in obj.columns):
        return None
    is_array = hasattr(obj, "__array__") or isinstance(obj, list | tuple)
    try:
        values = np.asanyarray(obj if is_array else ())
    except ValueError:  # Its rows are ragged.
        return None
    is_numeric = values.dtype.kind in "biuf"  # boolean, integer, unsigned or floating-point
    return values if values.ndim == 2 and values.size and is_numeric else None


def _is_point_list(values: Any) -> bool:
    """Return whether a matrix looks like rows of x, y and perhaps a value, not a raster."""
    widths = (2, 3) if len(values) >= _MIN_XYZ_ROWS else (2,)
    return values.shape[1] in widths and values.dtype != bool


def _encode_raster(obj: Any) -> Encoded:
    """Encode an open rasterio dataset as a GeoTIFF, or a matrix as a .npy file."""
    import numpy as np

    if hasattr(obj, "read_masks") and hasattr(obj, "profile"):  # a rasterio dataset
        import rasterio

        with rasterio.MemoryFile() as file:
            with file.open(**{**obj.profile, "driver": "GTiff"}) as copy:
                copy.write(obj.read())
            return ".tif", bytes(file.read())
    if (values := _as_numeric_matrix(obj)) is None:
        return None
    if np.ma.is_masked(values):
        values = values.astype(float).filled(np.nan)
    buffer = io.BytesIO()
    np.save(buffer, np.asarray(values))
    return ".npy", buffer.getvalue()


def _point_columns(points: Any) -> dict[str, Any]:
    """Name the two or three columns of an array of points."""
    import numpy as np

    # `bbcmode map` needs one of these names. Other readers take a third column by any name.
    value_name = "built" if np.nanmedian(points[:, -1]) > _MAX_MEDIAN_AGE else "age"
    return dict(zip(("x", "y", value_name), np.asarray(points).T, strict=False))


def _is_column_of_scalars(column: Any) -> bool:
    return column.ndim == 1 and not any(isinstance(cell, Mapping) for cell in column[:1])


def _as_columns(obj: Any) -> dict[str, Any] | None:
    """Return the columns of a data frame, dict or array of points, or None if it is no table."""
    import numpy as np

    if (values := _as_numeric_matrix(obj)) is not None:
        return _point_columns(values) if _is_point_list(values) else None
    index_names = getattr(getattr(obj, "index", None), "names", ())
    if any(index_names):  # A named pandas index holds data too.
        obj = obj.reset_index()
    if not (hasattr(obj, "columns") or isinstance(obj, Mapping)):
        return None
    names = getattr(obj, "column_names", None) or getattr(obj, "columns", obj)
    columns = {str(name): np.asarray(obj[name]) for name in names}
    if columns and all(map(_is_column_of_scalars, columns.values())):
        return columns
    return None


def _encode_table(obj: Any) -> Encoded:
    """Encode a data frame, a dict of columns or an array of points as a Parquet file."""
    buffer = io.BytesIO()
    if hasattr(obj, "geometry") and hasattr(obj, "crs"):  # a geopandas frame or series
        frame = obj if hasattr(obj, "columns") else obj.to_frame("geometry")
        frame.to_parquet(buffer)
        return ".parquet", buffer.getvalue()
    if not (columns := _as_columns(obj)):
        return None
    import pyarrow
    from pyarrow import parquet

    def to_arrow(column: Any) -> Any:
        try:
            return pyarrow.array(column, from_pandas=True)
        except pyarrow.ArrowException:  # The column mixes numbers and text.
            return pyarrow.array(["" if cell is None else str(cell) for cell in column])

    table = pyarrow.table({name: to_arrow(column) for name, column in columns.items()})
    parquet.write_table(table, buffer)
    return ".parquet", buffer.getvalue()


def is_raster_array(obj: Any) -> bool:
    """Return whether the object is a matrix of cell values, rather than a list of points."""
    return (values := _as_numeric_matrix(obj)) is not None and not _is_point_list(values)


def _encode_spatial_data(obj: Any) -> Encoded:
    if is_raster_array(obj):
        return _encode_raster(obj)
    return _encode_picture(obj) or _encode_table(obj) or _encode_raster(obj)


def _encode_model(obj: Any) -> Encoded:
    return _encode_result(obj, "_as_model_file") or _encode_json(obj)


def _encode_age_map(obj: Any) -> Encoded:
    return _encode_result(obj, "_as_map_file") or _encode_screen_dump(obj) or _encode_picture(obj)


class ObjectFormat(NamedTuple):
    """A type of Python object that an option accepts in place of a file."""

    noun: str  # starts the name of the in-memory file
    description: str  # says in an error what was expected
    encode: Callable[[Any], Encoded]


SETTINGS_OBJECT = ObjectFormat("settings", "a dict", _encode_toml)
TABLE_OBJECT = ObjectFormat("table", "a data frame", _encode_table)
PICTURE_OBJECT = ObjectFormat("picture", "a picture", _encode_picture)
SPATIAL_OBJECT = ObjectFormat("data", "a data frame, an array or a picture", _encode_spatial_data)
MODEL_OBJECT = ObjectFormat("model", "a result of bbcmode.fit", _encode_model)
AGE_MAP_OBJECT = ObjectFormat("map", "a result of bbcmode.map", _encode_age_map)


def object_to_source(obj: Any, formats: Collection[ObjectFormat]) -> Source | None:
    """Encode an object in the first of the formats that fits it, or return None if none does.

    Raises OptionError if the object is of a suitable type but cannot be encoded.
    """
    for object_format in formats:
        try:
            if encoded := object_format.encode(obj):
                return Source.in_memory(object_format.noun, *encoded)
        except (TypeError, ValueError) as error:
            raise OptionError(f"That {type(obj).__name__} cannot be used: {error!s:.150}") from None
    return None


def path_or_source(obj: Any, name: str, *formats: ObjectFormat) -> Path | Source:
    """Return an argument as a path, or as an in-memory file if it is in one of the formats.

    A path is left unread, since its file may be too large to hold in memory. Any other object
    raises OptionError, in which the argument is called `name`.
    """
    if isinstance(obj, str | os.PathLike):
        return Path(obj)
    if source := object_to_source(obj, formats):
        return source
    descriptions = [object_format.description for object_format in formats]
    raise invalid_value_error(name, " or ".join(["a file's path", *descriptions]), obj)
