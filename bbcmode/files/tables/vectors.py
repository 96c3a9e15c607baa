"""GeoJSON, GeoPackages and shapefiles, each layer as a table with a column of shapes."""

import contextlib
import functools
import itertools
import json
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType

import numpy as np

from bbcmode.core.errors import Error, FileError, OptionError
from bbcmode.core.extras import import_optional
from bbcmode.files.crs import WGS84
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import Values
from bbcmode.files.tables.in_memory import InMemoryTable
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import Table
from bbcmode.files.text import Decoder, start_as_text
from bbcmode.files.unsupported import OTHER_JSON

_PURPOSE = "A file of shapes"
_SHAPEFILE, _GEOPACKAGE = b"\0\0\x27\x0a", b"SQLite format 3"
_GEOJSON = re.compile(r'"features"\s*:|"coordinates"\s*:\s*\[|"type"\s*:\s*"Feature')
_SAMPLE, _BATCH = 2000, 250_000  # features
_SHAPES = "(shape)"  # the heading of that column


def import_shapely() -> ModuleType:
    return import_optional("geo", "shapely", _PURPOSE)


def is_vector(file: DataFile) -> bool:
    if file.head.startswith((_SHAPEFILE, _GEOPACKAGE)):
        return file.suffix != ".shx"
    text = start_as_text(file.head)
    is_json = text.lstrip(" \t\r\n\x1e").startswith("{")
    return is_json and bool(_GEOJSON.search(text)) and not re.search(OTHER_JSON, file.head)


def layers_of(file: DataFile, options: TableOptions) -> dict[str, Callable[[], Table]]:
    """GDAL gets only what is plainly one of its two formats: others can name files and URLs."""
    if not file.head.startswith((_SHAPEFILE, _GEOPACKAGE)):
        return {file.name.stem: lambda: _geojson(file, options)}
    path = file.local_path(".shp" if file.head.startswith(_SHAPEFILE) else ".gpkg")
    with _faults(file):
        listed = import_optional("geo", "pyogrio", _PURPOSE).list_layers(path)
    return {
        file.name.stem if path.suffix.lower() == ".shp" else name: functools.partial(
            _Layer, file, path, name, options
        )
        for name, shape in listed
        if shape
    }


def read_layer(file: DataFile, options: TableOptions) -> Table:
    layers, wanted = layers_of(file, options), None if file.is_member_selected else options.layer
    found = [name for name in layers if not wanted or name.casefold() == wanted.casefold()]
    if not layers:
        raise FileError(f"{file.path} has no layer of shapes.")
    if len(found) != 1:
        raise OptionError(
            f"{file.path} has the layer{'s' * (len(layers) > 1)} {', '.join(layers):.400}.\n"
            "Pick one with --layer."
        )
    return layers[found[0]]()


@contextlib.contextmanager
def _faults(file: DataFile) -> Iterator[None]:
    faults = LookupError, TypeError, ValueError, AttributeError, RuntimeError, OverflowError
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Error:
        raise
    except (*faults, import_shapely().errors.ShapelyError):
        parts = "\nA shapefile needs its .shx and .dbf beside it." * file.head.startswith(
            _SHAPEFILE
        )
        raise FileError(
            f"{file.path} is not a whole shapefile, GeoPackage or GeoJSON file.{parts}"
        ) from None


class _Layer(Table):
    def __init__(self, file: DataFile, path: Path, name: str, options: TableOptions) -> None:
        self._file, self._pyogrio = file, import_optional("geo", "pyogrio.raw", _PURPOSE)
        is_shapefile = path.suffix.lower() == ".shp"
        if not is_shapefile:
            options.reject_if_given(["encoding"], f"{file.path} is a GeoPackage")
        self._read = functools.partial(
            self._pyogrio.read, path, name, options.encoding, datetime_as_string=True
        )
        with _faults(file):
            about = self._read(max_features=1)[0]
        self.names, self.crs = [*about["fields"], _SHAPES], about["crs"]
        self.shapes = len(self.names) - 1
        first = next(self._pieces([*range(len(self.names))], _SAMPLE))
        if not first.numbers:
            raise FileError(f"The layer {name} of {file.path} is empty.")
        super().__init__(file.path, self.names, first, options)
        if is_shapefile and not (options.encoding or file.read_sidecar(".cpg")):
            texts = (text for n in range(self.shapes) for text in self.sample.texts(n)[0])
            if word := next((text for text in texts if not text.isascii()), None):
                self.notes.append(
                    f"With no .cpg, the text is read as {word!r:.40}. If that is garbled, see "
                    "--encoding."
                )

    def _pieces(self, columns: list[int], size: int = _BATCH) -> Iterator[Piece]:
        fields = [self.names[n] for n in columns if n != self.shapes]
        for before in itertools.count(0, size):
            with _faults(self._file):
                _, _, shapes, values = self._read(
                    fields, self.shapes in columns, skip_features=before, max_features=size
                )
            arrays = dict(zip(columns, [*values, shapes], strict=False))
            count = len(arrays[columns[0]])
            yield Piece(
                range(before + 1, before + count + 1), {n: Values(a) for n, a in arrays.items()}
            )
            if count < size:
                return


def _geojson(file: DataFile, options: TableOptions) -> Table:
    shapely, whole = import_shapely(), file.source
    decoder = Decoder(file.path, file.head, options.encoding)
    text = decoder.decode(whole.content, True).decode().replace("\x1e", "")
    with _faults(file):
        try:
            top = json.loads(text)
        except json.JSONDecodeError:  # There may be a feature to each line.
            top = {"features": [json.loads(line) for line in text.split("\n") if line.strip()]}
        features = top.get("features", [top if "geometry" in top else {"geometry": top}])
        fields = [{"id": each.get("id"), **(each.get("properties") or {})} for each in features]
        names = dict.fromkeys(name for each in fields for name in each)
        columns = {name: np.fromiter((each.get(name) for each in fields), object) for name in names}
        outlines = [each["geometry"] and json.dumps(each["geometry"]) for each in features]
        columns[_SHAPES] = shapely.from_geojson(np.array(outlines, object), on_invalid="ignore")
        # Only files of the older standard name a system. All others are in degrees.
        named = (top.get("crs") or {}).get("properties", {}).get("name", "CRS84")
        code = re.search(r"(?i)EPSG\D.*?(\d{4,6})$|CRS:?84$", named)
        reach = np.nanmax(abs(shapely.bounds(columns[_SHAPES])), initial=0)
    if not features:
        raise FileError(f"{file.path} has no features.")
    if not code:
        raise FileError(f"The coordinate system {named!r:.60} of {file.path} is not known.")
    table = InMemoryTable(columns, options, file.path)
    table.shapes = len(columns) - 1
    table.crs = f"EPSG:{code[1]}" if code[1] else WGS84 if reach <= 360 else None
    table.notes += filter(None, [decoder.note])
    return table
