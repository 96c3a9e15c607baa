"""Columns that are already in memory, such as a data frame's, read as a table is."""

from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.basics.errors import FileError
from bbcmode.files.table import Table
from bbcmode_engine.record import Floats, Integers


class ColumnTable(Table):
    def __init__(self, columns: Any) -> None:
        self.path, self.notes, self.has_header = Path("the data"), [], True
        self.names = [str(name) for name in columns]
        self._columns = [np.asarray(columns[name]) for name in columns]
        self._delimiter, self._decimal = ",", "."
        if len({column.shape for column in self._columns}) != 1 or self._columns[0].ndim != 1:
            raise FileError("The data must be columns of one length, each under its name.")
        self.row_numbers = range(1, len(self._columns[0]) + 1)

    def _texts(self, column: int) -> list[str]:
        return ["" if value is None else str(value) for value in self._columns[column].tolist()]

    def _plain_numbers(self, column: int) -> Floats | None:
        values = self._columns[column]
        return (
            values.astype(float) if values.dtype.kind in "biuf" else super()._plain_numbers(column)
        )

    def categories(self, column: int) -> tuple[list[str], Integers]:
        values = self._columns[column]
        if values.dtype.kind not in "iu":
            return super().categories(column)
        codes = np.unique(values)
        return [str(code) for code in codes], np.searchsorted(codes, values)
