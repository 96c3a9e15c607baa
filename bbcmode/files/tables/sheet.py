"""A table that people laid out, as text or in a workbook, with titles and notes round its data."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from bbcmode.core.errors import FileError
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import Texts
from bbcmode.files.tables.layout import TOTALS, Layout, row_list
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import Table


def piece_of(numbers: list[int], rows: list[list[str]], columns: Iterable[int]) -> Piece:
    return Piece(numbers, {column: Texts([row[column] for row in rows]) for column in columns})


class Sheet(Table):
    """All of it is in `first`, unless a subclass has more."""

    def __init__(
        self,
        path: Path,
        first: list[list[str]],
        options: TableOptions,
        delimiter: str = "",
        is_whole: bool = True,
    ) -> None:
        self._layout = layout = Layout(path, first, delimiter)
        self.has_header = layout.has_header
        data = layout.data(first[layout.start :], layout.start, is_whole)
        self._first = piece_of(*data, range(len(layout.names)))
        if not self._first.numbers:
            raise FileError(f"{path} has a header, but no rows under it.")
        super().__init__(path, layout.names, self._first, options, delimiter)
        self.notes += layout.notes

    def _pieces(self, columns: list[int]) -> Iterator[Piece]:
        yield self._first

    def _account(self, rows: int) -> None:
        passed_over, short = self._layout.passed_over, self._layout.short
        self.tally.total = rows + len(passed_over)
        if passed_over:
            self.tally.leave_out(len(passed_over), TOTALS, f"from row {min(passed_over)}")
        if short:
            self.notes.append(f"Values are missing from the end of {row_list(short)}.")
