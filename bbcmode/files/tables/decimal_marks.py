"""Settles each column's decimal mark: by the option, by its own cells, or by the table's."""

import itertools
import re
from collections.abc import Callable, Iterable

from bbcmode.core.errors import FileError
from bbcmode.files.tables import numerals
from bbcmode.files.tables.numerals import COMMA, POINT


def _shown(texts: Iterable[str]) -> str | None:
    marked = (text for text in texts if POINT in text or COMMA in text)
    return next(filter(None, map(numerals.only_mark, marked)), None)


class Marks:
    """`sample` has the first texts of every column."""

    def __init__(
        self, decimal: str | None, delimiter: str, sample: list[list[str]], notes: list[str]
    ) -> None:
        self._decimal = decimal and {"point": POINT, "comma": COMMA}[decimal]
        self._delimiter, self._sample, self._notes = delimiter, sample, notes
        self._settled: dict[int, str] = {}

    def of(self, column: int, marked: list[str], counts: bool, place: Callable[[str], str]) -> str:
        """`place` says where a text is."""
        if marked and column not in self._settled:
            self._settled[column] = self._decide(marked, counts, place)
        return self._settled.get(column) or self._decimal or POINT

    def _decide(self, texts: list[str], counts: bool, place: Callable[[str], str]) -> str:
        if mark := self._decimal or _shown(texts) or _shown(itertools.chain(*self._sample)):
            return mark
        doubtful = next(filter(numerals.is_ambiguous, texts), None)
        if doubtful is None or (POINT in doubtful and self._delimiter in (",", " ", "")):
            return POINT
        where = place(doubtful)
        if counts or self._delimiter in (",", "") or self._groups_by(doubtful):
            mark = COMMA if POINT in doubtful else POINT
            self._decimal = mark
            self._notes.append(f"In {where}, {doubtful} has a thousands separator; see --decimal.")
            return mark
        raise FileError(
            f"In {where}, {doubtful} may have a decimal mark or a thousands separator.\n"
            "Say which is the decimal mark, with --decimal point or --decimal comma."
        )

    def _groups_by(self, doubtful: str) -> bool:
        """Whether a column has the likes of 850 and 1.200, as no way of writing decimals does."""
        ending = re.compile(rf"\d\{POINT if POINT in doubtful else COMMA}\d\d0")
        columns = ([text.strip() for text in texts] for texts in self._sample)
        return any(
            any(map(ending.search, texts))
            and any(text.isdecimal() and int(text[:9]) for text in texts)
            for texts in columns
        )
