"""Parquet, and GeoParquet."""

import contextlib
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.files.crs import WGS84, normalise_crs
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import Arrow, Column, Values
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import MAX_ROWS, Table, too_many_rows

SIGNATURE = b"PAR1"
_SAMPLE, _BATCH = 5000, 250_000  # rows


class Parquet(Table):
    def __init__(self, file: DataFile, options: TableOptions) -> None:
        from pyarrow import parquet

        self.path, self._file = file.path, file  # Its unpacked copy lasts as long as it does.
        with self._faults():
            self._reader = parquet.ParquetFile(file.local_path(".parquet"))
            schema = self._reader.schema_arrow
            self.names = schema.names
            if self._reader.metadata.num_rows > MAX_ROWS:
                raise too_many_rows(file.path)
            if geo := json.loads((schema.metadata or {}).get(b"geo", "{}")):
                self.shapes = self.names.index(geo["primary_column"])
                system = geo["columns"][geo["primary_column"]].get("crs", WGS84)
                self.crs = normalise_crs(json.dumps(system)) if isinstance(system, dict) else system
        first = next(self._pieces([*range(len(self.names))], _SAMPLE), None)
        if not first:
            raise FileError(f"{file.path} has a header, but no rows under it.")
        super().__init__(file.path, self.names, first, options)

    @contextlib.contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except FileError:
            raise
        except (OSError, ValueError, LookupError, TypeError, NotImplementedError) as error:
            raise FileError(f"{self.path} is not a whole Parquet file: {error!s:.100}") from None

    def _pieces(self, columns: list[int], size: int = _BATCH) -> Iterator[Piece]:
        before = 0
        with self._faults():
            for batch in self._reader.iter_batches(size, columns=[self.names[n] for n in columns]):
                numbers = range(before + 1, before + batch.num_rows + 1)
                yield Piece(numbers, {n: _column(batch[self.names[n]]) for n in columns})
                before += batch.num_rows


def _column(array: Any) -> Column:
    from pyarrow import types

    kind = array.type
    if types.is_integer(kind) and not array.null_count:
        return Values(np.from_dlpack(array))
    if types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind):
        values = np.full(len(array), np.nan)
        known = np.from_dlpack(array.is_valid().cast("uint8")) > 0
        values[known] = np.from_dlpack(array.drop_null().cast("float64", safe=False))
        return Values(values)
    if types.is_nested(kind) or "binary" in str(getattr(kind, "storage_type", kind)):
        return Values(np.fromiter(array.to_pylist(), object))
    return Arrow(array.cast("string"))
