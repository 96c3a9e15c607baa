"""A table laid out for people, as text or in a workbook, with titles and notes around it."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import TextColumn
from bbcmode.files.tables.layout import Layout
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.table import Table


def make_piece(row_numbers: list[int], rows: list[list[str]], columns: Iterable[int]) -> Piece:
    """Make a piece from the given columns of rows of text."""
    return Piece(
        row_numbers, {column: TextColumn([row[column] for row in rows]) for column in columns}
    )


class Sheet(Table):
    """A table made from rows of text cells, in which the header and the data have to be found.

    `first_rows` is the whole sheet, unless a subclass passes `is_complete=False` and reads the
    rest itself. `delimiter` is empty for a workbook.
    """

    def __init__(
        self,
        path: Path,
        first_rows: list[list[str]],
        options: TableOptions,
        delimiter: str = "",
        is_complete: bool = True,
    ) -> None:
        self._layout = layout = Layout(path, first_rows, delimiter)
        self.has_header = layout.has_header
        row_numbers, rows = layout.data_rows(first_rows[layout.start :], layout.start, is_complete)
        self._first_piece = make_piece(row_numbers, rows, range(len(layout.names)))
        if not self._first_piece.row_numbers:
            raise FileError(f"{path} has a header, but no rows under it.")
        super().__init__(path, layout.names, self._first_piece, options, delimiter)
        self.notes += layout.notes

    def _read_pieces(self, columns: list[int]) -> Iterator[Piece]:
        yield self._first_piece

    def _record_totals(self, row_count: int) -> None:
        skipped, short = self._layout.skipped_rows, self._layout.short_rows
        self.tally.total = row_count + len(skipped)
        if skipped:
            self.tally.leave_out(len(skipped), "of totals or notes", f"from row {min(skipped)}")
        if short:
            self.notes.append(f"Values are missing from the end of {_describe_rows(short)}.")


def _describe_rows(row_numbers: set[int]) -> str:
    """Return a phrase such as "rows 3, 8", or "40 rows, from row 3" if there are many."""
    if len(row_numbers) > 5:
        return f"{format_count(len(row_numbers), 'row')}, from row {min(row_numbers)}"
    noun = "rows" if len(row_numbers) > 1 else "row"
    return f"{noun} {', '.join(map(str, sorted(row_numbers)))}"
