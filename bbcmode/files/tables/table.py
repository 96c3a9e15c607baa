"""A table's headings, and its rows all at once or a part at a time."""

import difflib
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path

from bbcmode.core.errors import FileError
from bbcmode.core.tally import Tally
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import Texts
from bbcmode.files.tables.decimal_marks import Marks
from bbcmode.files.tables.rows import Piece, Reading, Rows

MAX_ROWS = 50_000_000
_PART = 500_000  # rows


def normalise_name(name: str) -> str:
    """
    >>> normalise_name(" Year  Built ")
    'year_built'
    """
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def too_many_rows(path: Path) -> FileError:
    return FileError(f"{path} has more than the limit of {MAX_ROWS:,} rows.")


class Table(ABC):
    """A column is known by its index. `notes` gathers what was assumed."""

    has_header = True
    shapes: int | None = None  # the column of geometry, in a format that has one
    crs: str | None = None  # likewise

    def __init__(
        self,
        path: Path,
        names: list[str],
        first: Piece,
        options: TableOptions,
        delimiter: str = ",",
    ) -> None:
        self.path, self.names = path, names
        self.notes: list[str] = []
        texts = [
            cells.distinct()[0] for cells in first.columns.values() if isinstance(cells, Texts)
        ]
        marks = Marks(options.decimal, delimiter, texts, self.notes)
        self._reading = Reading(path, names, marks, options.missing or ())
        self.sample = Rows(self._reading, [first])  # the first rows, with every column
        self.tally = Tally("row")  # complete once all the rows have been read

    @abstractmethod
    def _pieces(self, columns: list[int]) -> Iterator[Piece]: ...

    def _account(self, rows: int) -> None:
        self.tally.total = rows

    def chunks(self, columns: Iterable[int | None], whole: bool = False) -> Iterator[Rows]:
        """Only one part is in memory at a time. Each call reads the file again."""
        pieces: list[Piece] = []
        held = count = 0
        for piece in self._pieces(sorted({column for column in columns if column is not None})):
            if held >= _PART and not whole and piece.numbers:
                yield Rows(self._reading, pieces)
                pieces, held = [], 0
            pieces += [piece] * bool(len(piece.numbers))
            held, count = held + len(piece.numbers), count + len(piece.numbers)
            if count > MAX_ROWS:
                raise too_many_rows(self.path)
        if not count:
            raise FileError(f"{self.path} has a header, but no rows under it.")
        if not self.tally.total:
            self._account(count)
        yield Rows(self._reading, pieces)

    def rows(self, columns: Iterable[int | None]) -> Rows:
        (whole,) = self.chunks(columns, whole=True)
        return whole

    def find(self, usual_names: Iterable[str]) -> int | None:
        """The column with the earliest of these names, with or without a unit in brackets."""
        bare = [normalise_name(re.sub(r"[(\[].*", "", name)) for name in self.names]
        for wanted in usual_names:
            exact = [n for n, name in enumerate(self.names) if normalise_name(name) == wanted]
            found = exact or [n for n, name in enumerate(bare) if name == wanted]
            if len(found) > 1:
                places = " and ".join(str(place + 1) for place in found)
                raise FileError(f"Columns {places} of {self.path} are both {wanted}. Rename one.")
            if found:
                return found[0]
        return None

    def column(self, name: str) -> int:
        """The column that a user has named."""
        if self.names.count(name) == 1:
            return self.names.index(name)
        found = self.find([normalise_name(name)])
        if found is None:
            near = difflib.get_close_matches(name, self.names, 1)
            way_out = f"Did you mean {near[0]}?" if near else f"It has {self.column_list}."
            raise FileError(f"{self.path} has no column {name!r}. {way_out}")
        return found

    def select_column(self, name: str | None, usual_names: Iterable[str]) -> int | None:
        return self.column(name) if name else self.find(usual_names)

    @property
    def column_list(self) -> str:
        return ", ".join(name[:30] for name in self.names[:25]) + ", ..." * (len(self.names) > 25)
