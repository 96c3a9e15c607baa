"""Columns that are already in memory, such as a data frame's, read as a table is."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import Values
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import Table

_SAMPLE = 5000  # rows


class InMemoryTable(Table):
    def __init__(self, columns: Any, options: TableOptions, path: Path = Path("the data")) -> None:
        self._columns = [np.asarray(columns[name]) for name in columns]
        if len({column.shape for column in self._columns}) != 1 or self._columns[0].ndim != 1:
            raise FileError("The data must be columns of one length, each under its name.")
        first = self._piece(range(len(self._columns)), _SAMPLE)
        super().__init__(path, [str(name) for name in columns], first, options)

    def _piece(self, columns: Iterable[int], most: int | None = None) -> Piece:
        numbers = range(1, len(self._columns[0][:most]) + 1)
        return Piece(numbers, {n: Values(self._columns[n][:most]) for n in columns})

    def _pieces(self, columns: list[int]) -> Iterator[Piece]:
        yield self._piece(columns)
