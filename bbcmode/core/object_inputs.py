"""Turns an object into the bytes of its file, so that both reach a model by one road."""

import io
import json
import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from bbcmode.core.errors import OptionError, invalid_value_error
from bbcmode.core.source import Source

Encoded = tuple[str, bytes] | None  # an ending and the content, or None for another sort of object
_FEWEST_TRIPLES = 12  # rows of x, y and a value; fewer are a narrow raster


def _plain(value: Any) -> Any:
    """Without numpy's types, tuples and paths."""
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple | range):
        return [*map(_plain, value)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _own(kind: str) -> Callable[[Any], Encoded]:
    """A result of ours has a method `_as_KIND_file`."""
    return lambda given: getattr(given, f"_as_{kind}_file", lambda: None)()


def _settings(given: Any) -> Encoded:
    import tomli_w

    return (".toml", tomli_w.dumps(_plain(given)).encode()) if isinstance(given, Mapping) else None


def _json(given: Any) -> Encoded:
    return (".json", json.dumps(_plain(given)).encode()) if isinstance(given, Mapping) else None


def _dump(given: Any) -> Encoded:
    return (".bin", bytes(given)) if isinstance(given, bytes | bytearray) else None


def _picture(given: Any) -> Encoded:
    import numpy as np
    from PIL import Image, PngImagePlugin

    if isinstance(given, np.ndarray) and given.ndim == 3 and given.shape[2] in (3, 4):
        is_unit = given.dtype.kind in "fb" and given.max(initial=0) <= 1  # as matplotlib has them
        given = Image.fromarray((given * (255 if is_unit else 1)).round().astype(np.uint8))
    if not isinstance(given, Image.Image):
        return None
    buffer, text = io.BytesIO(), PngImagePlugin.PngInfo()
    if given.mode in ("F", "I", "CMYK"):
        given.save(buffer, "TIFF")
        return ".tif", buffer.getvalue()
    if "bbcmode-map" in given.info:
        text.add_text("bbcmode-map", given.info["bbcmode-map"])
    given.save(buffer, "PNG", pnginfo=text)
    return ".png", buffer.getvalue()


def _array(given: Any) -> Any:
    """Of two dimensions and of numbers, or None. A frame with no headings is one too."""
    import numpy as np

    if hasattr(given, "columns") and not all(isinstance(n, int) for n in given.columns):
        return None
    is_array = hasattr(given, "__array__") or isinstance(given, list | tuple)
    try:
        values = np.asanyarray(given if is_array else ())
    except ValueError:  # Its rows are ragged.
        return None
    return values if values.ndim == 2 and values.size and values.dtype.kind in "biuf" else None


def _are_points(values: Any) -> bool:
    widths = (2, 3) if len(values) >= _FEWEST_TRIPLES else (2,)
    return values.shape[1] in widths and values.dtype != bool


def _raster(given: Any) -> Encoded:
    import numpy as np

    if hasattr(given, "read_masks") and hasattr(given, "profile"):  # It is open in rasterio.
        import rasterio

        with rasterio.MemoryFile() as file:
            with file.open(**{**given.profile, "driver": "GTiff"}) as copy:
                copy.write(given.read())
            return ".tif", bytes(file.read())
    if (values := _array(given)) is None:
        return None
    if np.ma.is_masked(values):
        values = values.astype(float).filled(np.nan)
    buffer = io.BytesIO()
    np.save(buffer, np.asarray(values))
    return ".npy", buffer.getvalue()


def _columns(given: Any) -> dict[str, Any] | None:
    import numpy as np

    if (values := _array(given)) is not None:
        if not _are_points(values):
            return None
        # The name that `map` knows. Whatever reads an amount takes a third column by any name.
        third = "built" if np.nanmedian(values[:, -1]) > 1000 else "age"
        return dict(zip(("x", "y", third), np.asarray(values).T, strict=False))
    if any(getattr(getattr(given, "index", None), "names", ())):
        given = given.reset_index()
    names = getattr(given, "column_names", None) or getattr(given, "columns", given)
    if not (hasattr(given, "columns") or isinstance(given, Mapping)):
        return None
    columns = {str(name): np.asarray(given[name]) for name in names}
    is_flat = all(column.ndim == 1 for column in columns.values())
    holds_tables = any(isinstance(cell, Mapping) for c in columns.values() for cell in c.flat[:1])
    return columns if columns and is_flat and not holds_tables else None


def _table(given: Any) -> Encoded:
    buffer = io.BytesIO()
    if hasattr(given, "geometry") and hasattr(given, "crs"):  # It is from geopandas.
        (given if hasattr(given, "columns") else given.to_frame("geometry")).to_parquet(buffer)
        return ".parquet", buffer.getvalue()
    if not (columns := _columns(given)):
        return None
    import pyarrow
    from pyarrow import parquet

    def typed(column: Any) -> Any:
        try:
            return pyarrow.array(column, from_pandas=True)
        except pyarrow.ArrowException:  # It mixes numbers and words, as a register may.
            return pyarrow.array(["" if cell is None else str(cell) for cell in column])

    parquet.write_table(pyarrow.table({n: typed(c) for n, c in columns.items()}), buffer)
    return ".parquet", buffer.getvalue()


def is_raster_array(given: Any) -> bool:
    return (values := _array(given)) is not None and not _are_points(values)


def _land(given: Any) -> Encoded:
    return (
        _raster(given)
        if is_raster_array(given)
        else _picture(given) or _table(given) or _raster(given)
    )


class ObjectFormat(NamedTuple):
    """Of object. `words` say what is wanted."""

    noun: str
    description: str
    encode: Callable[[Any], Encoded]


SETTINGS_OBJECT = ObjectFormat("settings", "a dict", _settings)
TABLE_OBJECT = ObjectFormat("table", "a data frame", _table)
PICTURE_OBJECT = ObjectFormat("picture", "a picture", _picture)
SPATIAL_OBJECT = ObjectFormat("data", "a data frame, an array or a picture", _land)
MODEL_OBJECT = ObjectFormat(
    "model", "what bbcmode.fit gives", lambda given: _own("model")(given) or _json(given)
)
AGE_MAP_OBJECT = ObjectFormat(
    "map", "what bbcmode.map gives", lambda g: _own("map")(g) or _dump(g) or _picture(g)
)


def object_to_source(given: Any, sorts: Collection[ObjectFormat]) -> Source | None:
    for sort in sorts:
        try:
            if found := sort.encode(given):
                return Source.in_memory(sort.noun, *found)
        except (TypeError, ValueError) as error:
            raise OptionError(
                f"That {type(given).__name__} cannot be used: {error!s:.150}"
            ) from None
    return None


def path_or_source(given: Any, name: str, *sorts: ObjectFormat) -> Path | Source:
    """A path is left unread, since its file may be too large to hold."""
    if isinstance(given, str | os.PathLike):
        return Path(given)
    if found := object_to_source(given, sorts):
        return found
    raise invalid_value_error(
        name, " or ".join(["a file's path", *(sort.description for sort in sorts)]), given
    )
