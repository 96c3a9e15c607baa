"""Decides whether the decimal mark in each column of a table is a point or a comma."""

import itertools
import re
from collections.abc import Callable, Iterable

from bbcmode.core.errors import FileError
from bbcmode.files.tables import numerals
from bbcmode.files.tables.numerals import COMMA, POINT


class DecimalMarks:
    """Decides the decimal mark of each column of a table, and remembers it.

    The evidence is, in order: --decimal, the column's own cells, and the other columns' cells.
    `sample` holds the first texts of every column. Any guess is reported by appending to `notes`.
    """

    def __init__(
        self, decimal: str | None, delimiter: str, sample: list[list[str]], notes: list[str]
    ) -> None:
        self._table_mark = {"point": POINT, "comma": COMMA}[decimal] if decimal else None
        self._delimiter = delimiter  # empty for a workbook
        self._sample = sample
        self._notes = notes
        self._column_marks: dict[int, str] = {}

    def for_column(
        self, column: int, texts: list[str], are_counts: bool, describe_cell: Callable[[str], str]
    ) -> str:
        """Return a column's decimal mark, given some of its `texts` that have a point or a comma.

        `describe_cell` says where in the table a text is, for messages.
        """
        if texts and column not in self._column_marks:
            self._column_marks[column] = self._decide(texts, are_counts, describe_cell)
        return self._column_marks.get(column) or self._table_mark or POINT

    def _decide(
        self, texts: list[str], are_counts: bool, describe_cell: Callable[[str], str]
    ) -> str:
        mark = (
            self._table_mark
            or _first_implied_mark(texts)
            or _first_implied_mark(itertools.chain(*self._sample))
        )
        if mark:
            return mark
        ambiguous = next(filter(numerals.is_ambiguous, texts), None)
        if ambiguous is None or (POINT in ambiguous and self._delimiter in (",", " ", "")):
            return POINT
        cell = describe_cell(ambiguous)
        separator = POINT if POINT in ambiguous else COMMA
        if are_counts or self._delimiter in (",", "") or self._separates_thousands(separator):
            self._table_mark = COMMA if separator == POINT else POINT
            self._notes.append(
                f"In {cell}, {ambiguous} is taken to have a thousands separator. "
                "If that is a decimal mark, say so with --decimal."
            )
            return self._table_mark
        raise FileError(
            f"In {cell}, {ambiguous} may have a decimal mark or a thousands separator.\n"
            "Say which is the decimal mark, with --decimal point or --decimal comma."
        )

    def _separates_thousands(self, separator: str) -> bool:
        """Return whether some column mixes numbers like 850 with numbers like 1.200.

        A program that writes decimals either keeps trailing zeros (850.000 and 1.200) or drops
        them (850 and 1.2), so such a mixture shows that the separator marks thousands.
        """
        trailing_zero = re.compile(rf"\d{re.escape(separator)}\d\d0")
        for column in self._sample:
            texts = [text.strip() for text in column]
            has_trailing_zero = any(trailing_zero.search(text) for text in texts)
            if has_trailing_zero and any(text.isdecimal() and int(text[:9]) > 0 for text in texts):
                return True
        return False


def _first_implied_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark of the first text that can be read with only one of the two."""
    for text in texts:
        if (POINT in text or COMMA in text) and (mark := numerals.implied_mark(text)):
            return mark
    return None
