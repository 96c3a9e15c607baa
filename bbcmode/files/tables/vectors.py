"""Reads a layer of GeoJSON, a GeoPackage or a shapefile as a table with a column of shapes."""

import contextlib
import functools
import itertools
import json
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import Error, FileError, OptionError
from bbcmode.core.extras import import_optional
from bbcmode.files.crs import WGS84
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import ArrayColumn
from bbcmode.files.tables.in_memory import InMemoryTable
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import Table
from bbcmode.files.text import Decoder, decode_head
from bbcmode.files.unsupported import OTHER_GEOGRAPHIC_JSON

_PURPOSE = "A file of shapes"  # begins the message about a library that is not installed
_SHAPEFILE_SIGNATURE = b"\0\0\x27\x0a"
_GEOPACKAGE_SIGNATURE = b"SQLite format 3"
_GEOJSON = re.compile(r'"features"\s*:|"coordinates"\s*:\s*\[|"type"\s*:\s*"Feature')
_RECORD_SEPARATOR = "\x1e"  # comes before each feature in a GeoJSON text sequence
_SAMPLE_FEATURES = 2000
_BATCH_FEATURES = 250_000
_GEOMETRY_HEADING = "(shape)"  # the heading that the geometry column is given


def import_shapely() -> ModuleType:
    return import_optional("geo", "shapely", _PURPOSE)


def is_vector(file: DataFile) -> bool:
    """Return whether a file is a shapefile, a GeoPackage or GeoJSON."""
    if file.head.startswith((_SHAPEFILE_SIGNATURE, _GEOPACKAGE_SIGNATURE)):
        return file.suffix != ".shx"  # A shapefile's index starts as the shapefile does.
    text = decode_head(file.head)
    is_json = text.lstrip(" \t\r\n" + _RECORD_SEPARATOR).startswith("{")
    return (
        is_json and bool(_GEOJSON.search(text)) and not re.search(OTHER_GEOGRAPHIC_JSON, file.head)
    )


def layer_openers(file: DataFile, options: TableOptions) -> dict[str, Callable[[], Table]]:
    """Return a function to open each layer of shapes, by the layer's name.

    GDAL is given only files that are clearly shapefiles or GeoPackages, because some of its other
    formats can make it open further files and URLs.
    """
    if not file.head.startswith((_SHAPEFILE_SIGNATURE, _GEOPACKAGE_SIGNATURE)):
        return {file.name.stem: lambda: _read_geojson(file, options)}
    path = file.local_path(".shp" if file.head.startswith(_SHAPEFILE_SIGNATURE) else ".gpkg")
    with _translate_errors(file):
        layers = import_optional("geo", "pyogrio", _PURPOSE).list_layers(path)
    openers: dict[str, Callable[[], Table]] = {}
    for name, geometry_type in layers:
        if geometry_type:
            # GDAL names a shapefile's layer after the file, which may be our temporary copy.
            title = file.name.stem if path.suffix.lower() == ".shp" else name
            openers[title] = functools.partial(_Layer, file, path, name, options)
    return openers


def read_layer(file: DataFile, options: TableOptions) -> Table:
    """Open the layer that --layer names, or the file's only layer."""
    layers = layer_openers(file, options)
    # If --layer chose this file from a zip, it does not also name a layer.
    target = None if file.is_member_selected else options.layer
    matches = [name for name in layers if not target or name.casefold() == target.casefold()]
    if not layers:
        raise FileError(f"{file.path} has no layer of shapes.")
    if len(matches) != 1:
        noun = "layers" if len(layers) > 1 else "layer"
        raise OptionError(
            f"{file.path} has the {noun} {', '.join(layers):.400}.\nPick one with --layer."
        )
    return layers[matches[0]]()


@contextlib.contextmanager
def _translate_errors(file: DataFile) -> Iterator[None]:
    """Silence the libraries' warnings, and turn the errors from a damaged file into FileError."""
    error_types = LookupError, TypeError, ValueError, AttributeError, RuntimeError, OverflowError
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Error:
        raise
    except (*error_types, import_shapely().errors.ShapelyError):
        message = f"{file.path} is not a complete shapefile, GeoPackage or GeoJSON file."
        if file.head.startswith(_SHAPEFILE_SIGNATURE):
            message += "\nA shapefile needs its .shx and .dbf beside it."
        raise FileError(message) from None


class _Layer(Table):
    """One layer of a shapefile or a GeoPackage, read in batches by GDAL."""

    def __init__(self, file: DataFile, path: Path, name: str, options: TableOptions) -> None:
        self._file = file
        pyogrio = import_optional("geo", "pyogrio.raw", _PURPOSE)
        is_shapefile = path.suffix.lower() == ".shp"
        if not is_shapefile:
            options.reject_if_given(["encoding"], f"{file.path} is a GeoPackage")
        self._read = functools.partial(
            pyogrio.read, path, name, options.encoding, datetime_as_string=True
        )
        with _translate_errors(file):
            metadata = self._read(max_features=1)[0]
        self.names = [*metadata["fields"], _GEOMETRY_HEADING]
        self.crs = metadata["crs"]
        self.shape_column = len(self.names) - 1
        sample = next(self._read_pieces(list(range(len(self.names))), _SAMPLE_FEATURES))
        if not sample.row_numbers:
            raise FileError(f"The layer {name} of {file.path} is empty.")
        super().__init__(file.path, self.names, sample, options)
        if is_shapefile and not (options.encoding or file.read_sidecar(".cpg")):
            self._note_guessed_encoding()

    def _note_guessed_encoding(self) -> None:
        """Show the user the first text that is not ASCII, so that they can check its encoding."""
        for column in range(len(self.names) - 1):
            texts, _ = self.sample.texts(column)
            if example := next((text for text in texts if not text.isascii()), None):
                self.notes.append(
                    f"With no .cpg, the text is read as {example!r:.40}. "
                    "If that is garbled, name the right encoding with --encoding."
                )
                return

    def _read_pieces(self, columns: list[int], batch_size: int | None = None) -> Iterator[Piece]:
        batch_size = batch_size or _BATCH_FEATURES
        fields = [self.names[n] for n in columns if n != self.shape_column]
        for rows_before in itertools.count(0, batch_size):
            with _translate_errors(self._file):
                _, _, shapes, values = self._read(
                    fields,
                    self.shape_column in columns,
                    skip_features=rows_before,
                    max_features=batch_size,
                )
            # The geometry column is the last, so zip drops `shapes` if it was not asked for.
            arrays = dict(zip(columns, [*values, shapes], strict=False))
            count = len(arrays[columns[0]])
            row_numbers = range(rows_before + 1, rows_before + count + 1)
            yield Piece(
                row_numbers, {column: ArrayColumn(array) for column, array in arrays.items()}
            )
            if count < batch_size:
                return


def _read_geojson(file: DataFile, options: TableOptions) -> Table:
    shapely = import_shapely()
    content = file.source.content
    decoder = Decoder(file.path, file.head, options.encoding)
    text = decoder.decode(content, True).decode().replace(_RECORD_SEPARATOR, "")
    with _translate_errors(file):
        document = _parse_feature_collection(text)
        features = document["features"]
        columns = _property_columns(features)
        geometries = [
            feature["geometry"] and json.dumps(feature["geometry"]) for feature in features
        ]
        columns[_GEOMETRY_HEADING] = shapely.from_geojson(
            np.array(geometries, object), on_invalid="ignore"
        )
        # Only the 2008 standard lets a file name its system. RFC 7946 requires degrees (CRS84).
        crs_name = (document.get("crs") or {}).get("properties", {}).get("name", "CRS84")
        crs_match = re.search(r"(?i)EPSG\D.*?(\d{4,6})$|CRS:?84$", crs_name)
        largest_coordinate = np.nanmax(abs(shapely.bounds(columns[_GEOMETRY_HEADING])), initial=0)
    if not features:
        raise FileError(f"{file.path} has no features.")
    if not crs_match:
        raise FileError(f"The coordinate system {crs_name!r:.60} of {file.path} is not known.")
    table = InMemoryTable(columns, options, file.path)
    table.shape_column = len(columns) - 1
    if epsg_code := crs_match[1]:
        table.crs = f"EPSG:{epsg_code}"
    elif largest_coordinate <= 360:  # Some files break the standard, and hold metres.
        table.crs = WGS84
    if decoder.note:
        table.notes.append(decoder.note)
    return table


def _parse_feature_collection(text: str) -> dict[str, Any]:
    """Parse GeoJSON as a collection. It may also be a feature, a geometry, or a feature a line."""
    try:
        document: dict[str, Any] = json.loads(text)
    except json.JSONDecodeError:
        return {"features": [json.loads(line) for line in text.split("\n") if line.strip()]}
    if "features" in document:
        return document
    feature = document if "geometry" in document else {"geometry": document}
    return {**document, "features": [feature]}


def _property_columns(features: list[dict[str, Any]]) -> dict[str, NDArray[Any]]:
    """Return a column for the features' ids and for each property, with None where it is absent."""
    records = [
        {"id": feature.get("id"), **(feature.get("properties") or {})} for feature in features
    ]
    names = dict.fromkeys(name for record in records for name in record)
    return {name: np.fromiter((record.get(name) for record in records), object) for name in names}
