"""Finds the header and the data among a sheet's titles, totals and notes."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.files.tables.numerals import DASHES, MISSING, is_number

TOTAL = (
    r"((grand|sub|zwischen)[ -]?)?(tota[al]?l[es]?|sum|summe|summa|gesamt|insgesamt|ensemble|razem)"
)
WKT = re.compile(
    r"\s*(SRID=(\d+);)?\s*(MULTI|GEOMETRY)?(POINT|LINESTRING|POLYGON|COLLECTION)[ ZM]*(\(|EMPTY)",
    re.IGNORECASE,
)
TOTALS = "of totals or notes"
_TOTAL = re.compile(TOTAL + ":?", re.IGNORECASE)
_YEAR = re.compile(r"(?<!\d)(1[5-9]|20)\d\d(?!\d)")
_NOTE = re.compile(r"[#*†©]|\[\d|(source|note|footnote)s?\b|.*: ", re.IGNORECASE)


def _reach(row: Sequence[str]) -> int:
    return max((place for place, cell in enumerate(row, 1) if cell.strip()), default=0)


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


class Layout:
    """`first` is the sheet's first rows, with the empty ones, so that an index gives a number."""

    def __init__(self, path: Path, first: list[list[str]], delimiter: str) -> None:
        self.path, self._delimiter = path, delimiter
        self._numeric: list[int] = []
        self.notes: list[str] = []
        header, self.start = self._find_header(first)
        if header:
            header, self.start = self._with_second_row(first, self.start - 1)
        self.has_header = header is not None
        self.header = header or [str(place + 1) for place in range(_reach(first[self.start]))]
        self.names = [" ".join(n.split()).lstrip("# ") for n in self.header[: _reach(self.header)]]
        if _has_row_names(len(self.names), first[self.start :]):
            self.names.insert(0, "")
            self.notes.append("The first column has no heading, and is taken for R's row names.")
        self.passed_over: set[int] = set()  # row numbers
        self.short: set[int] = set()

    def _find_header(self, rows: list[list[str]]) -> tuple[list[str] | None, int]:
        """The header, if there is one, and the index of the row after it."""
        sample = list(itertools.islice(((n, r) for n, r in enumerate(rows) if _reach(r)), 300))
        widths = Counter(_reach(row) for _, row in sample if _filled(row) > 1)
        if not widths and sample and WKT.match(sample[-1][1][0]):
            index, row = sample[0]
            return (None, index) if WKT.match(row[0]) else (row, index + 1)
        if not widths:
            what = "has only one column" if sample else "is empty"
            raise FileError(f"{self.path} is not a table: it {what}.")
        width = max(widths, key=lambda each: each * widths[each])
        wide = [(n, row) for n, row in sample if _filled(row) > max(1, width / 2)] or sample
        self._numeric = numeric = [
            place
            for place in range(width)
            if 2 * sum(is_number("".join(row[place : place + 1])) for _, row in wide) >= len(wide)
        ]

        def is_data(row: list[str]) -> bool:
            texts = [row[place].strip().lower() for place in numeric if place < len(row)]
            others = [text for text in texts if not is_number(text)]
            return len(others) < len(texts) and set(others) <= MISSING | DASHES

        (index, row), *below = sample
        is_named = _filled(row) > 1 and not any(map(is_number, row))
        if (
            is_named
            and below
            and any(map(is_number, below[0][1][1:]))
            and _has_row_names(_reach(row), [each for _, each in below])
        ):
            return row, index + 1
        above = list(itertools.takewhile(lambda item: not is_data(item[1]), wide))
        if not above:
            return None, wide[0][0]
        # Of equally full rows, a title is set off by a gap, and a row of units is not.
        most = max(_filled(row) for _, row in above)
        fullest = {n: row for n, row in above if _filled(row) == most}
        index = max(n for n in fullest if n - 1 not in fullest) if numeric else min(fullest)
        if len(above) == len(wide) or any(map(is_number, fullest[index])):
            index = min(fullest)
        return rows[index], index + 1

    def _with_second_row(self, rows: list[list[str]], index: int) -> tuple[list[str], int]:
        """Periods may be named under a spanning heading, or under codes as in the US census."""
        for top in (top for top in (index, index - 1) if 0 <= top < len(rows) - 1):
            pairs = list(itertools.zip_longest(rows[top], rows[top + 1], fillvalue=""))
            dated = [bool(_YEAR.search(low)) and not _YEAR.search(high) for high, low in pairs]
            if (
                sum(dated[place] for place in self._numeric if place < len(pairs)) > 1
                and _filled(rows[top]) > 1
                and not any(map(is_number, rows[top] + rows[top + 1]))
            ):
                self.notes.append(f"The headings are in rows {top + 1} and {top + 2}.")
                return [
                    low if is_dated or not high.strip() else high
                    for (high, low), is_dated in zip(pairs, dated, strict=True)
                ], top + 2
        return rows[index], index + 1

    def data(
        self, rows: list[list[str]], before: int, is_last: bool
    ) -> tuple[list[int], list[list[str]]]:
        """The numbers and the cells of those that hold data. `before` rows came earlier."""
        width, end = len(self.names), len(rows)
        while is_last and end and self._is_footnote(rows[end - 1]):
            end -= 1
        self.passed_over.update(before + n + 1 for n in range(end, len(rows)) if _reach(rows[n]))
        numbers, kept = [], []
        for number, row in enumerate(rows[:end], before + 1):
            first = row[0].strip() if row else ""
            if not first[:1].isdigit():
                first = first or next((cell.strip() for cell in row if cell.strip()), "")
                if not first or row == self.header:
                    continue
                if _TOTAL.fullmatch(first) or (
                    first[0] == "#" and _reach(row) != width and not self._has_its_numbers(row)
                ):
                    self.passed_over.add(number)
                    continue
            if len(row) > width and _reach(row) > width:
                raise FileError(
                    f"Row {number} of {self.path} has {_reach(row)} values, under {width} "
                    f"headings.\nA value with {self._delimiter or ','!r} in it needs quotes."
                )
            if len(row) < width and self._delimiter:
                self.short.add(number)
            numbers.append(number)
            kept.append(row + [""] * (width - len(row)))
        return numbers, kept

    def _has_its_numbers(self, row: list[str]) -> bool:
        """Then it is data, though its first cell may start as a note does."""
        numbers = sum(is_number(row[place]) for place in self._numeric if place < len(row))
        return len(row) >= len(self.names) and numbers > max(1, len(self._numeric) / 2)

    def _is_footnote(self, row: list[str]) -> bool:
        texts = [cell.strip() for cell in row if cell.strip()]
        if any(map(WKT.match, texts)) or self._has_its_numbers(row):
            return False
        if len(texts) < 2:
            return not any(map(is_number, texts))
        is_wordy = _NOTE.match(texts[0]) or not any(map(is_number, texts))
        return bool(is_wordy and (len(texts) != len(self.names) or ": " in texts[0]))


def _has_row_names(headings: int, rows: list[list[str]]) -> bool:
    """R's write.table gives every row a name, and gives the names no heading."""
    rows = [row for row in rows[:300] if _reach(row)]
    if len(rows) < 3 or not all(_reach(row) == len(row) == headings + 1 for row in rows):
        return False
    names = [row[0] for row in rows]
    # Numbers that do not count upwards are data, and the extra value is a stray delimiter's.
    if all(map(is_number, names)) and not (
        all(map(str.isdecimal, names)) and len(names[0]) < 5 and names == sorted(names, key=int)
    ):
        return False
    return len(set(names)) == len(rows)


def row_list(found: set[int]) -> str:
    numbers = sorted(found)
    if len(numbers) > 5:
        return f"{format_count(len(numbers), 'row')}, from row {numbers[0]}"
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
