"""A table of text. pyarrow parses its regular stretches, and the csv module all the rest."""

import contextlib
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Generator, Iterator
from functools import cached_property
from typing import Any

from bbcmode.core.errors import FileError
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import Arrow
from bbcmode.files.tables.layout import TOTAL, WKT
from bbcmode.files.tables.numerals import is_number
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.sheet import Sheet, piece_of
from bbcmode.files.tables.table import MAX_ROWS, too_many_rows
from bbcmode.files.text import Decoder

_DELIMITERS = "\t", ";", "|", ",", " "  # the earlier wins a tie
_FIRST, _BLOCK, _LAST = 2**17, 2**22, 2**14  # bytes
_FIRST_LINES = 50
_LONGEST_ROW = 2**28  # bytes: a country's outline as WKT fits
_MOST_COLUMNS = 20_000


class Delimited(Sheet):
    def __init__(self, file: DataFile, options: TableOptions) -> None:
        self._file, self._encoding = file, options.encoding
        self._decoder = Decoder(file.path, file.head, options.encoding)
        file.check_size(file.size)
        with contextlib.closing(self._blocks()) as blocks:
            block, self._is_whole = next(blocks)
        self._check_length(block)
        text = block.decode()
        if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
            self._delimiter, text = declared[1], text[declared.end() :]
        else:
            lines = text[: 2**21].split("\n")[:300]
            is_only_shapes = re.match(rf'"?\w+"?\n"?{WKT.pattern}', text, re.IGNORECASE)
            likeliest = max(_DELIMITERS, key=lambda each: _regularity(lines, each))
            self._delimiter = "\t" if is_only_shapes else likeliest
        first = self._parsed(text, 0)
        self._first_rows, self._usual_width = len(first), len(first[-1]) if first else 0
        super().__init__(file.path, first, options, self._delimiter, self._is_whole)

    def _check_length(self, first: bytes) -> None:
        """Counting the lines takes a small part of the time that reading them would."""
        file = self._file
        if first.count(b"\n") * file.size / (len(first) or 1) > MAX_ROWS / 2:
            with file.open() as stream:
                blocks = iter(lambda: stream.read(_BLOCK), b"")
                for lines in itertools.accumulate(block.count(b"\n") for block in blocks):
                    if lines > MAX_ROWS + 1000:
                        raise too_many_rows(file.path)

    def _blocks(self) -> Generator[tuple[bytes, bool], None, None]:
        """Whole rows, and whether they are the last. The first and the last blocks are short."""
        file, held, size, total = self._file, b"", _FIRST, 0
        self._decoder = decoder = Decoder(file.path, file.head, self._encoding)
        with file.open() as stream:
            while piece := stream.read(max(size, len(held))):
                file.check_size(total := total + len(piece))
                held += decoder.decode(piece, False)
                if len(held) > _LONGEST_ROW:
                    raise FileError(f"{file.path} has a row of over {_LONGEST_ROW >> 20} MB.")
                end = _end_of_a_row(held, len(held) - _LAST) if len(piece) >= size else 0
                if end and (
                    size == _BLOCK or held.count(b"\n", 0, end) > _FIRST_LINES or end > 2**24
                ):
                    yield held[:end], False
                    held, size = held[end:], _BLOCK
        held += decoder.decode(b"", True)
        end = _end_of_a_row(held, len(held) - _LAST) if size == _BLOCK else 0
        if end:
            yield held[:end], False
        yield held[end:], True

    def _parsed(self, text: str, before: int) -> list[list[str]]:
        rows: list[list[str]] = []
        path = self._file.path
        try:
            rows.extend(_reader(text, self._delimiter))
        except csv.Error as error:
            raise FileError(
                f"Cannot read row {before + len(rows) + 1} of {path}: {error}."
            ) from None
        if rows and "\n" in "".join(rows[-1]) and text.count('"') % 2:
            raise FileError(
                f"A quotation mark in row {before + len(rows)} of {path} is never closed."
            )
        for number, row in enumerate(rows if len(rows) < text.count("\n") else (), before + 1):
            if any(self._holds_rows(cell, len(row)) for cell in row if "\n" in cell):
                raise FileError(
                    f"A quotation mark in row {number} of {path} is not closed until a later row."
                )
        if max(map(len, rows), default=0) > _MOST_COLUMNS:
            raise FileError(f"{path} has more than the limit of {_MOST_COLUMNS:,} columns.")
        return rows

    def _holds_rows(self, cell: str, width: int) -> bool:
        """Whether two stray quotation marks have made one cell of all the rows between them."""
        values, lines = re.split(f"[\n{re.escape(self._delimiter)}]", cell), cell.count("\n")
        is_regular = len(values) == width * lines + 1
        return is_regular and width > 2 and sum(map(is_number, values)) >= 2 * lines

    def _pieces(self, columns: list[int]) -> Iterator[Piece]:
        yield self._first
        before = self._first_rows
        for block, is_last in () if self._is_whole else itertools.islice(self._blocks(), 1, None):
            if not is_last and (piece := self._regular_piece(block, before, columns)):
                before += len(piece.numbers)
            else:
                rows = self._parsed(block.decode(), before)
                piece = piece_of(*self._layout.data(rows, before, is_last), columns)
                before += len(rows)
            yield piece

    @cached_property
    def _irregular(self) -> re.Pattern[bytes]:
        """The start of any line that may be empty, a comment, a total, or the header again."""
        heading = re.escape(next(filter(None, self._layout.header)))
        blank = f'[ "{re.escape(self._delimiter)}]*+'
        return re.compile(rf"\n(?!\d){blank}(?:[\n#]|(?i:{TOTAL})\b|{heading})".encode())

    def _regular_piece(self, block: bytes, before: int, columns: list[int]) -> Piece | None:
        import pyarrow
        from pyarrow import compute
        from pyarrow import csv as arrow_csv

        has_quotes = b'"' in block
        if self._irregular.search(b"\n" + block) or (
            has_quotes and f'{self._delimiter} "'.encode() in block
        ):
            return None
        width = max(self._usual_width, len(self.names))
        spare = range(len(self.names), width)  # Some programs end every row with a delimiter.
        names = [str(column) for column in (*columns, *spare)]
        try:
            found = arrow_csv.read_csv(
                pyarrow.BufferReader(block),
                arrow_csv.ReadOptions(
                    use_threads=False,
                    block_size=len(block) + 1,
                    column_names=[*map(str, range(width))],
                ),
                arrow_csv.ParseOptions(delimiter=self._delimiter, newlines_in_values=has_quotes),
                arrow_csv.ConvertOptions(
                    check_utf8=False,
                    include_columns=names,
                    column_types=dict.fromkeys(names, pyarrow.string()),
                ),
            ).combine_chunks()
        except ValueError:
            return None
        if has_quotes and found.num_rows < block.count(b"\n"):
            return None
        if any(compute.max(compute.binary_length(found[str(n)])).as_py() for n in spare):
            return None
        numbers = range(before + 1, before + found.num_rows + 1)
        return Piece(numbers, {n: Arrow(found[str(n)].chunk(0)) for n in columns})

    def _account(self, rows: int) -> None:
        super()._account(rows)
        self.notes += filter(None, [self._decoder.note])


def _end_of_a_row(text: bytes, before: int) -> int:
    """The last that is not within quotes, or 0."""
    end = last = text.rfind(b"\n", 0, max(before, 0)) + 1
    quotes = text.count(b'"', 0, end)
    while quotes % 2:
        # A field in quotes is never this long, so the odd mark is a stray, as in 5" pipe.
        if last - end > _BLOCK // 16 and not re.match(rb"[\s\d(),.-]+$", text[end:last]):
            return last
        earlier = text.rfind(b"\n", 0, end - 1) + 1
        quotes, end = quotes - text.count(b'"', earlier, end), earlier
    return end


def _reader(text: str, delimiter: str) -> Any:
    csv.field_size_limit(_LONGEST_ROW)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _regularity(lines: list[str], delimiter: str) -> float:
    """The longest run of rows that this delimiter cuts alike, a header among them."""
    try:
        rows = [row for row in _reader("\n".join(lines), delimiter) if "".join(row).strip()]
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    width, count = widths.most_common(1)[0]
    first = next(row for row in rows if len(row) == width)
    has_header = not any(re.fullmatch(r"[-+\d.,;\t ]+", cell) for cell in first)
    return (count + has_header) * (0.3 if delimiter == " " else 1)
