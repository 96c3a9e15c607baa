"""A table made from columns that are already in memory, such as a data frame's."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import ArrayColumn
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import Table

_SAMPLE_ROWS = 5000


class InMemoryTable(Table):
    """A table over a mapping from names to columns. `path` is what messages call it."""

    def __init__(self, columns: Any, options: TableOptions, path: Path = Path("the data")) -> None:
        self._columns = [np.asarray(columns[name]) for name in columns]
        if len({column.shape for column in self._columns}) != 1 or self._columns[0].ndim != 1:
            raise FileError("The data must be columns of one length, each under its name.")
        sample = self._make_piece(range(len(self._columns)), _SAMPLE_ROWS)
        super().__init__(path, [str(name) for name in columns], sample, options)

    def _make_piece(self, columns: Iterable[int], max_rows: int | None = None) -> Piece:
        row_numbers = range(1, len(self._columns[0][:max_rows]) + 1)
        return Piece(row_numbers, {n: ArrayColumn(self._columns[n][:max_rows]) for n in columns})

    def _read_pieces(self, columns: list[int]) -> Iterator[Piece]:
        yield self._make_piece(columns)
