"""The base class of tables: their headings, and their rows all at once or in chunks."""

import difflib
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path

from bbcmode.core.errors import FileError
from bbcmode.core.tally import Tally
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import TextColumn
from bbcmode.files.tables.decimal_marks import DecimalMarks
from bbcmode.files.tables.rows import Piece, Rows, TableContext

MAX_ROWS = 50_000_000
_CHUNK_ROWS = 500_000  # the number of rows after which `Table.chunks` starts a new chunk
_MAX_LISTED_COLUMNS = 25


def normalise_name(name: str) -> str:
    """Return a heading in lower case, with an underscore between its words.

    >>> normalise_name(" Year  Built ")
    'year_built'
    """
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def too_many_rows_error(path: Path) -> FileError:
    return FileError(f"{path} has more than the limit of {MAX_ROWS:,} rows.")


class Table(ABC):
    """A table whose headings and first rows are known, and whose other rows are read on demand.

    Columns are identified by their index in `names`. `notes` collects, for the user, everything
    that was assumed in reading the table. Each format's subclass implements `_read_pieces`.
    """

    has_header = True
    shape_column: int | None = None  # the index of the geometry column, in a format that has one
    crs: str | None = None  # the coordinate system, in a format that records it

    def __init__(
        self,
        path: Path,
        names: list[str],
        sample: Piece,
        options: TableOptions,
        delimiter: str = ",",
    ) -> None:
        self.path = path
        self.names = names
        self.notes: list[str] = []
        texts = [
            cells.distinct()[0]
            for cells in sample.columns.values()
            if isinstance(cells, TextColumn)
        ]
        marks = DecimalMarks(options.decimal, delimiter, texts, self.notes)
        self._context = TableContext(path, names, marks, options.missing or ())
        self.sample = Rows(self._context, [sample])  # the first rows, with every column
        self.tally = Tally("row")  # complete once all the rows have been read

    @abstractmethod
    def _read_pieces(self, columns: list[int]) -> Iterator[Piece]:
        """Read the table from its start, and yield these columns for each run of rows."""

    def _record_totals(self, row_count: int) -> None:
        """Complete the tally and the notes, once all `row_count` rows of data have been read."""
        self.tally.total = row_count

    def chunks(self, columns: Iterable[int | None], all_at_once: bool = False) -> Iterator[Rows]:
        """Yield these columns a chunk of rows at a time, so that a large table fits in memory.

        Any None in `columns` is ignored. Each call reads the file again.
        """
        pieces: list[Piece] = []
        chunk_rows = 0
        total_rows = 0
        indices = sorted({column for column in columns if column is not None})
        for piece in self._read_pieces(indices):
            if not piece.row_numbers:
                continue
            if chunk_rows >= _CHUNK_ROWS and not all_at_once:
                yield Rows(self._context, pieces)
                pieces = []
                chunk_rows = 0
            pieces.append(piece)
            chunk_rows += len(piece.row_numbers)
            total_rows += len(piece.row_numbers)
            if total_rows > MAX_ROWS:
                raise too_many_rows_error(self.path)
        if not total_rows:
            raise FileError(f"{self.path} has a header, but no rows under it.")
        if not self.tally.total:  # Only the first pass through the table is recorded.
            self._record_totals(total_rows)
        yield Rows(self._context, pieces)

    def rows(self, columns: Iterable[int | None]) -> Rows:
        """Read these columns for every row at once. Any None in `columns` is ignored."""
        (rows,) = self.chunks(columns, all_at_once=True)
        return rows

    def find(self, usual_names: Iterable[str]) -> int | None:
        """Return the column with the first of these normalised names that the table has, or None.

        A heading may end with a unit in brackets. Raise FileError if two columns match one name.
        """
        full_names = [normalise_name(name) for name in self.names]
        without_units = [normalise_name(re.sub(r"[(\[].*", "", name)) for name in self.names]
        for target in usual_names:
            names = full_names if target in full_names else without_units
            matches = [column for column, name in enumerate(names) if name == target]
            if len(matches) > 1:
                numbers = " and ".join(str(column + 1) for column in matches)
                raise FileError(f"Columns {numbers} of {self.path} are both {target}. Rename one.")
            if matches:
                return matches[0]
        return None

    def column(self, name: str) -> int:
        """Return the column that the user has named. Raise FileError if there is none."""
        if self.names.count(name) == 1:
            return self.names.index(name)
        column = self.find([normalise_name(name)])
        if column is None:
            similar = difflib.get_close_matches(name, self.names, 1)
            advice = f"Did you mean {similar[0]}?" if similar else f"It has {self.column_list}."
            raise FileError(f"{self.path} has no column {name!r}. {advice}")
        return column

    def select_column(self, name: str | None, usual_names: Iterable[str]) -> int | None:
        """Return the column called `name` if that is given, or else look for a usual name."""
        return self.column(name) if name else self.find(usual_names)

    @property
    def column_list(self) -> str:
        """The headings, joined by commas and shortened to suit an error message."""
        listing = ", ".join(name[:30] for name in self.names[:_MAX_LISTED_COLUMNS])
        if len(self.names) > _MAX_LISTED_COLUMNS:
            listing += ", ..."
        return listing
