"""Finds the header and the rows of data among a sheet's titles, totals and notes."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from bbcmode.core.errors import FileError
from bbcmode.files.tables.numerals import DASHES, MISSING, is_number

# A regular expression for the word "total", in several European languages.
TOTAL = (
    r"((grand|sub|zwischen)[ -]?)?(tota[al]?l[es]?|sum|summe|summa|gesamt|insgesamt|ensemble|razem)"
)
# The start of a shape in well-known text, perhaps with the SRID prefix that PostGIS adds.
WKT = re.compile(
    r"\s*(SRID=(?P<srid>\d+);)?\s*"
    r"(MULTI|GEOMETRY)?(POINT|LINESTRING|POLYGON|COLLECTION)[ ZM]*(\(|EMPTY)",
    re.IGNORECASE,
)
_TOTAL_LABEL = re.compile(TOTAL + ":?", re.IGNORECASE)
_YEAR = re.compile(r"(?<!\d)(1[5-9]|20)\d\d(?!\d)")
_NOTE_START = re.compile(r"[#*†©]|\[\d|(source|note|footnote)s?\b|.*: ", re.IGNORECASE)
_SAMPLE_ROWS = 300

_Row = list[str]
_IndexedRows = list[tuple[int, _Row]]  # rows, each with its index in the sheet


class Layout:
    """The position of a sheet's header, and the rules that tell its rows of data from the rest.

    `first_rows` must include the empty rows, so that a row's index gives its number in the file.
    `delimiter` is empty for a workbook.

    `start` is the index of the first row after the header. `header` is the header's cells as they
    were written, and `names` is the tidied heading of each column.
    """

    def __init__(self, path: Path, first_rows: list[_Row], delimiter: str) -> None:
        self.path = path
        self.notes: list[str] = []
        self.skipped_rows: set[int] = set()  # the numbers of rows of totals, comments and notes
        self.short_rows: set[int] = set()  # the numbers of rows with too few cells
        self._delimiter = delimiter
        self._numeric_columns: list[int] = []
        header, self.start = self._find_header(first_rows)
        if header:
            header, self.start = self._merge_two_row_header(first_rows, self.start - 1)
        self.has_header = header is not None
        self.header = header or [str(n + 1) for n in range(_used_width(first_rows[self.start]))]
        headings = self.header[: _used_width(self.header)]
        self.names = [" ".join(heading.split()).lstrip("# ") for heading in headings]
        if _has_row_names(len(self.names), first_rows[self.start :]):
            self.names.insert(0, "")
            self.notes.append("The first column has no heading, and is taken for R's row names.")

    def _find_header(self, rows: list[_Row]) -> tuple[_Row | None, int]:
        """Return the header, or None if there is none, and the index at which the data start.

        This also finds which columns are numeric, since the header is above their first numbers.
        """
        non_empty = ((index, row) for index, row in enumerate(rows) if _used_width(row))
        sample = list(itertools.islice(non_empty, _SAMPLE_ROWS))
        width = _usual_width(sample)
        if width is None:
            return self._find_single_column_header(sample)
        # Titles and notes fill only a few cells, unlike the header and the data.
        min_filled = max(1, width / 2)
        wide = [(index, row) for index, row in sample if _count_filled(row) > min_filled] or sample
        self._numeric_columns = _mostly_numeric_columns(wide, width)
        if _starts_with_r_header(sample):
            index, row = sample[0]
            return row, index + 1
        above_data = list(itertools.takewhile(lambda item: not self._is_data(item[1]), wide))
        if not above_data:
            return None, wide[0][0]
        index = _choose_header(above_data, data_follow=len(above_data) < len(wide))
        return rows[index], index + 1

    def _find_single_column_header(self, sample: _IndexedRows) -> tuple[_Row | None, int]:
        """Do as `_find_header` does for a sheet with one column, which must hold shapes."""
        if not sample:
            raise FileError(f"{self.path} is not a table: it is empty.")
        _, last_row = sample[-1]
        if not WKT.match(last_row[0]):
            raise FileError(f"{self.path} is not a table: it has only one column.")
        index, row = sample[0]
        return (None, index) if WKT.match(row[0]) else (row, index + 1)

    def _is_data(self, row: _Row) -> bool:
        """Return whether the numeric columns hold a number, and otherwise only missing values."""
        texts = [cell.strip().lower() for cell in self._numeric_cells(row)]
        non_numbers = [text for text in texts if not is_number(text)]
        return len(non_numbers) < len(texts) and set(non_numbers) <= MISSING | DASHES

    def _numeric_cells(self, row: _Row) -> list[str]:
        return [row[column] for column in self._numeric_columns if column < len(row)]

    def _merge_two_row_header(self, rows: list[_Row], index: int) -> tuple[_Row, int]:
        """Return the header and the index at which the data start, allowing for a second row.

        Periods such as "1919-1944" may be named in a row under a spanning heading, or under codes
        as in the US census. The header found at `index` may be either of those two rows.
        """
        for top in index, index - 1:
            if 0 <= top < len(rows) - 1 and self._is_two_row_header(rows[top], rows[top + 1]):
                self.notes.append(f"The headings are in rows {top + 1} and {top + 2}.")
                pairs = itertools.zip_longest(rows[top], rows[top + 1], fillvalue="")
                header = [
                    lower if _adds_year(upper, lower) or not upper.strip() else upper
                    for upper, lower in pairs
                ]
                return header, top + 2
        return rows[index], index + 1

    def _is_two_row_header(self, upper: _Row, lower: _Row) -> bool:
        """Return whether neither row has numbers, and the lower dates several numeric columns."""
        pairs = itertools.zip_longest(
            self._numeric_cells(upper), self._numeric_cells(lower), fillvalue=""
        )
        return (
            sum(_adds_year(*pair) for pair in pairs) > 1
            and _count_filled(upper) > 1
            and not any(map(is_number, upper + lower))
        )

    def data_rows(
        self, rows: list[_Row], rows_before: int, is_last: bool
    ) -> tuple[list[int], list[_Row]]:
        """Return the numbers and the cells of the rows that hold data, padded to the full width.

        `rows_before` is the number of rows in the file before these. `is_last` says that these
        rows end the file, and so may end in footnotes.
        """
        if is_last:
            rows = self._drop_footnotes(rows, rows_before)
        width = len(self.names)
        row_numbers, data = [], []
        for number, row in enumerate(rows, rows_before + 1):
            # Most rows start with a digit, and need none of these slower checks.
            if not (row and row[0].strip()[:1].isdigit()):
                label = next((cell.strip() for cell in row if cell.strip()), "")
                if not label or row == self.header:
                    continue
                if self._is_total_or_comment(label, row):
                    self.skipped_rows.add(number)
                    continue
            if len(row) != width:
                self._check_width(number, row)
            row_numbers.append(number)
            data.append(row + [""] * (width - len(row)))
        return row_numbers, data

    def _check_width(self, number: int, row: _Row) -> None:
        """Refuse a row that has more values than headings, and record one that has fewer."""
        width = len(self.names)
        if len(row) > width and _used_width(row) > width:
            raise FileError(
                f"Row {number} of {self.path} has {_used_width(row)} values, under {width} "
                f"headings.\nA value with {self._delimiter or ','!r} in it needs quotes."
            )
        if len(row) < width and self._delimiter:  # A workbook omits empty cells at the end.
            self.short_rows.add(number)

    def _is_total_or_comment(self, label: str, row: _Row) -> bool:
        """Return whether to skip a row whose first filled cell is `label`."""
        if _TOTAL_LABEL.fullmatch(label):
            return True
        return (
            label.startswith("#")
            and _used_width(row) != len(self.names)
            and not self._has_expected_numbers(row)
        )

    def _has_expected_numbers(self, row: _Row) -> bool:
        """Return whether a row is full length, with numbers in most of the numeric columns.

        Such a row is data, even if its first cell starts as a note or a comment would.
        """
        number_count = sum(map(is_number, self._numeric_cells(row)))
        return len(row) >= len(self.names) and number_count > max(1, len(self._numeric_columns) / 2)

    def _drop_footnotes(self, rows: list[_Row], rows_before: int) -> list[_Row]:
        """Return the rows without the notes and empty rows at their end, recording the notes."""
        end = len(rows)
        while end and self._is_footnote(rows[end - 1]):
            if _used_width(rows[end - 1]):
                self.skipped_rows.add(rows_before + end)
            end -= 1
        return rows[:end]

    def _is_footnote(self, row: _Row) -> bool:
        """Return whether a row at the end of the sheet is a note or is empty."""
        texts = [cell.strip() for cell in row if cell.strip()]
        if any(map(WKT.match, texts)) or self._has_expected_numbers(row):
            return False
        has_numbers = any(map(is_number, texts))
        if len(texts) < 2:
            return not has_numbers
        if has_numbers and not _NOTE_START.match(texts[0]):
            return False
        # Commas in a note may by chance split it into as many cells as there are columns.
        return len(texts) != len(self.names) or ": " in texts[0]


def _used_width(row: Sequence[str]) -> int:
    """Return the number of cells up to the last one that is not blank."""
    return max((count for count, cell in enumerate(row, 1) if cell.strip()), default=0)


def _count_filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _usual_width(sample: _IndexedRows) -> int | None:
    """Return the row width that accounts for the most cells, or None if no row has two values."""
    widths = Counter(_used_width(row) for _, row in sample if _count_filled(row) > 1)
    return max(widths, key=lambda width: width * widths[width], default=None)


def _mostly_numeric_columns(sample: _IndexedRows, width: int) -> list[int]:
    """Return the columns that have a number in at least half of the rows."""
    return [
        column
        for column in range(width)
        if sum(column < len(row) and is_number(row[column]) for _, row in sample) >= len(sample) / 2
    ]


def _choose_header(candidates: _IndexedRows, data_follow: bool) -> int:
    """Return the index of the header, which is one of the fullest rows above the data.

    Other rows may be just as full: a title, which has a gap below it, or a row of units directly
    under the header. So the header is the first of the last unbroken run of such rows. If no
    numeric data were found, or that row has numbers in it, the very first is taken instead.
    """
    most_filled = max(_count_filled(row) for _, row in candidates)
    fullest = {index: row for index, row in candidates if _count_filled(row) == most_filled}
    last_run_start = max(index for index in fullest if index - 1 not in fullest)
    if data_follow and not any(map(is_number, fullest[last_run_start])):
        return last_run_start
    return min(fullest)


def _adds_year(upper: str, lower: str) -> bool:
    """Return whether the lower of two headings has a year in it, and the upper has none."""
    return bool(_YEAR.search(lower)) and not _YEAR.search(upper)


def _starts_with_r_header(sample: _IndexedRows) -> bool:
    """Return whether the first row is a header that is one cell short, as R writes it."""
    first, *below = (row for _, row in sample)
    if _count_filled(first) < 2 or any(map(is_number, first)) or not below:
        return False
    return any(map(is_number, below[0][1:])) and _has_row_names(_used_width(first), below)


def _has_row_names(heading_count: int, rows: list[_Row]) -> bool:
    """Return whether each row starts with a unique name that has no heading.

    R's write.table writes tables in this way.
    """
    rows = [row for row in rows[:_SAMPLE_ROWS] if _used_width(row)]
    if len(rows) < 3 or not all(_used_width(row) == len(row) == heading_count + 1 for row in rows):
        return False
    names = [row[0] for row in rows]
    # Numbers that do not count upwards are data, and the extra cell comes from a stray delimiter.
    if all(map(is_number, names)) and not _look_like_row_numbers(names):
        return False
    return len(set(names)) == len(rows)


def _look_like_row_numbers(names: list[str]) -> bool:
    return all(map(str.isdecimal, names)) and len(names[0]) < 5 and names == sorted(names, key=int)
