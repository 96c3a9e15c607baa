"""Reads Parquet and GeoParquet files."""

import contextlib
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.files.crs import WGS84, normalise_crs
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import ArrayColumn, ArrowColumn, Column
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import MAX_ROWS, Table, too_many_rows_error

SIGNATURE = b"PAR1"
_SAMPLE_ROWS = 5000
_BATCH_ROWS = 250_000


class Parquet(Table):
    """A table in a Parquet file, read in batches by pyarrow."""

    def __init__(self, file: DataFile, options: TableOptions) -> None:
        from pyarrow import parquet

        self.path = file.path
        self._file = file  # This reference keeps any temporary, unpacked copy from being deleted.
        with self._translate_errors():
            self._reader = parquet.ParquetFile(file.local_path(".parquet"))
            schema = self._reader.schema_arrow
            self.names = schema.names
            if self._reader.metadata.num_rows > MAX_ROWS:
                raise too_many_rows_error(file.path)
            if geo_metadata := json.loads((schema.metadata or {}).get(b"geo", "{}")):
                self.shape_column = self.names.index(geo_metadata["primary_column"])
                crs = geo_metadata["columns"][geo_metadata["primary_column"]].get("crs", WGS84)
                self.crs = normalise_crs(json.dumps(crs)) if isinstance(crs, dict) else crs
        sample = next(self._read_pieces(list(range(len(self.names))), _SAMPLE_ROWS), None)
        if not sample:
            raise FileError(f"{file.path} has a header, but no rows under it.")
        super().__init__(file.path, self.names, sample, options)

    @contextlib.contextmanager
    def _translate_errors(self) -> Iterator[None]:
        """Turn the exceptions that a damaged file causes into FileError."""
        try:
            yield
        except FileError:
            raise
        except (OSError, ValueError, LookupError, TypeError, NotImplementedError) as error:
            raise FileError(f"{self.path} is not a complete Parquet file: {error!s:.100}") from None

    def _read_pieces(self, columns: list[int], batch_rows: int = _BATCH_ROWS) -> Iterator[Piece]:
        rows_before = 0
        with self._translate_errors():
            names = [self.names[column] for column in columns]
            for batch in self._reader.iter_batches(batch_rows, columns=names):
                row_numbers = range(rows_before + 1, rows_before + batch.num_rows + 1)
                yield Piece(row_numbers, {n: _wrap_array(batch[self.names[n]]) for n in columns})
                rows_before += batch.num_rows


def _wrap_array(array: Any) -> Column:
    """Wrap a pyarrow array as numbers, as objects (for WKB and nested values), or as text."""
    from pyarrow import types

    data_type = array.type
    if types.is_integer(data_type) and not array.null_count:
        return ArrayColumn(np.from_dlpack(array))
    if types.is_integer(data_type) or types.is_floating(data_type) or types.is_decimal(data_type):
        values = np.full(len(array), np.nan)
        known = np.from_dlpack(array.is_valid().cast("uint8")) > 0
        values[known] = np.from_dlpack(array.drop_null().cast("float64", safe=False))
        return ArrayColumn(values)
    if types.is_nested(data_type) or "binary" in str(getattr(data_type, "storage_type", data_type)):
        return ArrayColumn(np.fromiter(array.to_pylist(), object))
    return ArrowColumn(array.cast("string"))
