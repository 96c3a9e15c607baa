"""Reads delimited text, such as CSV, a block at a time.

Blocks of ordinary rows are parsed by pyarrow, which is fast. Any block that may hold something
else, such as a title, a total or a stray quotation mark, is parsed by the csv module.
"""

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
from bbcmode.files.tables.columns import ArrowColumn
from bbcmode.files.tables.layout import TOTAL, WKT
from bbcmode.files.tables.numerals import is_number
from bbcmode.files.tables.rows import Piece
from bbcmode.files.tables.sheet import Sheet, make_piece
from bbcmode.files.tables.table import MAX_ROWS, too_many_rows_error
from bbcmode.files.text import Decoder

_DELIMITERS = "\t", ";", "|", ",", " "  # In a tie, the earlier one is chosen.
# The first and last blocks go to the slower csv module, because they may hold titles and notes.
# They are therefore kept short.
_FIRST_BLOCK_BYTES = 2**17
_LAST_BLOCK_BYTES = 2**14
_BLOCK_BYTES = 2**22  # the size in bytes of the blocks between them
_MIN_FIRST_BLOCK_LINES = 50  # The first block grows until it has more lines than this,
_MAX_FIRST_BLOCK_BYTES = 2**24  # or more bytes than this.
_MAX_ROW_BYTES = 2**28  # enough for a country's outline as WKT
_MAX_COLUMNS = 20_000
# The delimiter is detected from no more than this much text.
_SAMPLE_CHARACTERS = 2**21
_SAMPLE_LINES = 300


class Delimited(Sheet):
    """A table in delimited text, such as CSV, whose delimiter and encoding are detected."""

    def __init__(self, file: DataFile, options: TableOptions) -> None:
        self._file = file
        self._encoding = options.encoding
        self._decoder = Decoder(file.path, file.head, options.encoding)
        file.check_size(file.size)
        with contextlib.closing(self._read_blocks()) as blocks:
            block, self._is_complete = next(blocks)
        self._check_row_count(block)
        text = block.decode()
        if declaration := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):  # Excel's convention
            self._delimiter = declaration[1]
            text = text[declaration.end() :]
        else:
            self._delimiter = _detect_delimiter(text)
        rows = self._parse_with_csv(text, 0)
        self._first_block_rows = len(rows)
        self._usual_width = len(rows[-1]) if rows else 0
        super().__init__(file.path, rows, options, self._delimiter, self._is_complete)

    def _check_row_count(self, first_block: bytes) -> None:
        """Raise FileError early if there are too many rows. Counting is faster than parsing."""
        file = self._file
        estimated_lines = first_block.count(b"\n") * file.size / (len(first_block) or 1)
        if estimated_lines > MAX_ROWS / 2:
            with file.open() as stream:
                blocks = iter(lambda: stream.read(_BLOCK_BYTES), b"")
                for lines in itertools.accumulate(block.count(b"\n") for block in blocks):
                    if lines > MAX_ROWS + 1000:  # Allow for titles and notes.
                        raise too_many_rows_error(file.path)

    def _read_blocks(self) -> Generator[tuple[bytes, bool], None, None]:
        """Yield the file as blocks of whole rows in UTF-8, each with whether it is the last."""
        file = self._file
        self._decoder = decoder = Decoder(file.path, file.head, self._encoding)
        buffer = b""
        bytes_read = 0
        is_first = True
        with file.open() as stream:
            while True:
                block_size = _FIRST_BLOCK_BYTES if is_first else _BLOCK_BYTES
                raw = stream.read(max(block_size, len(buffer)))  # A long row doubles the buffer.
                if not raw:
                    break
                bytes_read += len(raw)
                file.check_size(bytes_read)
                buffer += decoder.decode(raw, False)
                if len(buffer) > _MAX_ROW_BYTES:
                    raise FileError(f"{file.path} has a row of over {_MAX_ROW_BYTES >> 20} MB.")
                if len(raw) < block_size:  # The file has ended.
                    continue
                end = _last_row_end(buffer, len(buffer) - _LAST_BLOCK_BYTES)
                if end and (not is_first or _is_enough_for_first_block(buffer, end)):
                    yield buffer[:end], False
                    buffer = buffer[end:]
                    is_first = False
        buffer += decoder.decode(b"", True)
        end = 0 if is_first else _last_row_end(buffer, len(buffer) - _LAST_BLOCK_BYTES)
        if end:
            yield buffer[:end], False
        yield buffer[end:], True

    def _parse_with_csv(self, text: str, rows_before: int) -> list[list[str]]:
        """Split a block into rows of cells. `rows_before` is used to number rows in errors."""
        rows: list[list[str]] = []
        path = self._file.path
        try:
            rows.extend(_csv_reader(text, self._delimiter))
        except csv.Error as error:
            raise FileError(
                f"Cannot read row {rows_before + len(rows) + 1} of {path}: {error}."
            ) from None
        self._check_quotes(text, rows, rows_before)
        if max(map(len, rows), default=0) > _MAX_COLUMNS:
            raise FileError(f"{path} has more than the limit of {_MAX_COLUMNS:,} columns.")
        return rows

    def _check_quotes(self, text: str, rows: list[list[str]], rows_before: int) -> None:
        """Raise FileError if a stray quotation mark has joined several rows into one cell."""
        path = self._file.path
        if rows and "\n" in "".join(rows[-1]) and text.count('"') % 2:
            raise FileError(
                f"A quotation mark in row {rows_before + len(rows)} of {path} is never closed."
            )
        if len(rows) >= text.count("\n"):  # No cell spans more than one line.
            return
        for number, row in enumerate(rows, rows_before + 1):
            if any(self._holds_rows(cell, len(row)) for cell in row if "\n" in cell):
                raise FileError(
                    f"A quotation mark in row {number} of {path} is not closed until a later row."
                )

    def _holds_rows(self, cell: str, width: int) -> bool:
        """Return whether a cell of several lines looks like rows of data, `width` values each."""
        values = re.split(f"[\n{re.escape(self._delimiter)}]", cell)
        line_breaks = cell.count("\n")
        is_regular = len(values) == width * line_breaks + 1
        return is_regular and width > 2 and sum(map(is_number, values)) >= 2 * line_breaks

    def _read_pieces(self, columns: list[int]) -> Iterator[Piece]:
        yield self._first_piece
        if self._is_complete:
            return
        rows_before = self._first_block_rows
        for block, is_last in itertools.islice(self._read_blocks(), 1, None):
            if not is_last and (piece := self._parse_with_arrow(block, rows_before, columns)):
                rows_before += len(piece.row_numbers)
            else:
                rows = self._parse_with_csv(block.decode(), rows_before)
                row_numbers, data = self._layout.data_rows(rows, rows_before, is_last)
                piece = make_piece(row_numbers, data, columns)
                rows_before += len(rows)
            yield piece

    @cached_property
    def _irregular_line(self) -> re.Pattern[bytes]:
        """A pattern for any line that may be empty, a comment, a total or a repeated header."""
        heading = re.escape(next(filter(None, self._layout.header)))
        blank = f'[ "{re.escape(self._delimiter)}]*+'
        return re.compile(rf"\n(?!\d){blank}(?:[\n#]|(?i:{TOTAL})\b|{heading})".encode())

    def _parse_with_arrow(self, block: bytes, rows_before: int, columns: list[int]) -> Piece | None:
        """Parse a block of ordinary rows quickly, or return None if it needs the csv module."""
        import pyarrow
        from pyarrow import compute
        from pyarrow import csv as arrow_csv

        has_quotes = b'"' in block
        if self._irregular_line.search(b"\n" + block):
            return None
        if has_quotes and f'{self._delimiter} "'.encode() in block:
            return None  # pyarrow does not recognise a quotation mark that follows a space.
        width = max(self._usual_width, len(self.names))
        # Some programs end every row with a delimiter, which gives extra columns of empty cells.
        extra_columns = range(len(self.names), width)
        names = [str(column) for column in (*columns, *extra_columns)]
        try:
            parsed = arrow_csv.read_csv(
                pyarrow.BufferReader(block),
                arrow_csv.ReadOptions(
                    use_threads=False,
                    block_size=len(block) + 1,
                    column_names=[str(column) for column in range(width)],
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
        if has_quotes and parsed.num_rows < block.count(b"\n"):
            return None  # A cell spans several lines, so its quotation marks need checking.
        if any(compute.max(compute.binary_length(parsed[str(n)])).as_py() for n in extra_columns):
            return None  # A row has more values than there are headings.
        row_numbers = range(rows_before + 1, rows_before + parsed.num_rows + 1)
        return Piece(row_numbers, {n: ArrowColumn(parsed[str(n)].chunk(0)) for n in columns})

    def _record_totals(self, row_count: int) -> None:
        super()._record_totals(row_count)
        if self._decoder.note:
            self.notes.append(self._decoder.note)


def _is_enough_for_first_block(text: bytes, end: int) -> bool:
    return text.count(b"\n", 0, end) > _MIN_FIRST_BLOCK_LINES or end > _MAX_FIRST_BLOCK_BYTES


def _last_row_end(text: bytes, limit: int) -> int:
    """Return the position after the last newline before `limit` that is not in quotes, or 0."""
    last_line_end = text.rfind(b"\n", 0, max(limit, 0)) + 1
    end = last_line_end
    quote_count = text.count(b'"', 0, end)
    while quote_count % 2:
        # Only the coordinates of a shape make a quoted cell this long. In any other text, the
        # unmatched mark is a stray one, as in: 5" pipe.
        is_long = last_line_end - end > _BLOCK_BYTES // 16
        if is_long and not re.match(rb"[\s\d(),.-]+$", text[end:last_line_end]):
            return last_line_end
        previous_end = text.rfind(b"\n", 0, end - 1) + 1
        quote_count -= text.count(b'"', previous_end, end)
        end = previous_end
    return end


def _csv_reader(text: str, delimiter: str) -> Any:
    csv.field_size_limit(_MAX_ROW_BYTES)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _detect_delimiter(text: str) -> str:
    if re.match(rf'"?\w+"?\n"?{WKT.pattern}', text, re.IGNORECASE):
        return "\t"  # This is a single column of shapes, which commas and spaces must not split.
    lines = text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
    return max(_DELIMITERS, key=lambda delimiter: _delimiter_score(lines, delimiter))


def _delimiter_score(lines: list[str], delimiter: str) -> float:
    """Score a delimiter by how many lines it splits into the same number of cells.

    It scores one more if the first of those lines then looks like a header.
    """
    try:
        rows = [row for row in _csv_reader("\n".join(lines), delimiter) if "".join(row).strip()]
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    width, count = widths.most_common(1)[0]
    first = next(row for row in rows if len(row) == width)
    has_header = not any(re.fullmatch(r"[-+\d.,;\t ]+", cell) for cell in first)
    score = count + 1 if has_header else count
    # Spaces also occur within cells, so they are weaker evidence than the other delimiters.
    return score * 0.3 if delimiter == " " else score
