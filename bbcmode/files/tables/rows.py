"""Some columns of some rows of a table, read as numbers, as categories or as texts."""

import functools
import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.files.tables import numerals
from bbcmode.files.tables.columns import Column
from bbcmode.files.tables.decimal_marks import Marks
from bbcmode.files.tables.numerals import COMMA, DASHES, MISSING, POINT, is_number
from bbcmode_engine.record import Floats, Integers, Mask

_IF_UNKNOWN = "If it means unknown, name it with --missing."
UNSAVED = "\0="  # stands for a formula whose value a workbook does not hold


class Piece(NamedTuple):
    numbers: Sequence[int]  # of its rows, as a spreadsheet counts them
    columns: dict[int, Column]


class Reading(NamedTuple):
    """What all the rows of one table share."""

    path: Path
    names: list[str]
    marks: Marks
    missing: Sequence[str]  # the user's own codes


class Rows:
    """A column is known by its index in the table."""

    def __init__(self, reading: Reading, pieces: list[Piece]) -> None:
        self._reading, self._pieces = reading, pieces
        self._missing = MISSING | {code.casefold() for code in reading.missing}
        codes = (numerals.read_number(code, POINT) for code in reading.missing)
        self._missing_numbers = [code for code in codes if code is not None]

    def __len__(self) -> int:
        return sum(len(piece.numbers) for piece in self._pieces)

    def row_number(self, row: int) -> int:
        for piece in self._pieces:
            if row < len(piece.numbers):
                return piece.numbers[row]
            row -= len(piece.numbers)
        raise IndexError(row)

    def describe_first(self, chosen: Mask) -> str:
        return f"from row {self.row_number(int(chosen.argmax()))}"

    def describe_cell(self, row: int, column: int) -> str:
        name, path = self._reading.names[column], self._reading.path
        return f"row {self.row_number(row)}, column {name!r} of {path}"

    def _place_of(self, column: int, text: str) -> str:
        texts, codes = self._distinct(column)
        code = [each.strip() for each in texts].index(text.strip())
        return self.describe_cell(int((codes == code).argmax()), column)

    def _distinct(self, column: int) -> tuple[list[str], Integers]:
        known: dict[str, int] = {}
        codes = []
        for piece in self._pieces:
            texts, places = piece.columns[column].distinct()
            codes.append(np.array([known.setdefault(t, len(known)) for t in texts], int)[places])
        return list(known), np.concatenate(codes)

    def _check_saved(self, column: int, texts: list[str]) -> None:
        if UNSAVED in texts:
            raise FileError(
                f"The formulas from {self._place_of(column, UNSAVED)} have no saved values.\n"
                "Open the workbook in Excel or LibreOffice, let it calculate, and save it again."
            )

    def is_missing(self, text: str) -> bool:
        if text.strip().casefold() in self._missing:
            return True
        codes = self._missing_numbers
        return bool(codes) and any(numerals.read_number(text, m) in codes for m in (POINT, COMMA))

    def texts(self, column: int) -> tuple[list[str], Integers]:
        """The distinct texts, and each row's index among them."""
        texts, codes = self._distinct(column)
        self._check_saved(column, texts)
        return texts, codes

    def values(self, column: int) -> NDArray[Any]:
        return np.concatenate([piece.columns[column].values() for piece in self._pieces])

    def categories(self, column: int) -> tuple[list[str], Integers]:
        """The distinct values as first spelt, and each row's index among them, or -1 for none."""
        texts, places = self.texts(column)
        spellings: dict[str | float, tuple[int, str]] = {}
        codes = []
        for text in texts:
            tidy = unicodedata.normalize("NFC", " ".join(text.split()))
            key: str | float = tidy.casefold()
            if re.fullmatch(r"-?(0|[1-9]\d{0,14})([.,]00?)?", tidy):  # 1 and 1.0 are one code.
                key = int(re.split("[.,]", tidy)[0])
                tidy = str(key)
            # "None" is a fair answer to a question, unless the user says otherwise.
            is_answer = key == "none" and "none" not in map(str.casefold, self._reading.missing)
            absent = key in DASHES or (self.is_missing(tidy) and not is_answer)
            codes.append(-1 if absent else spellings.setdefault(key, (len(spellings), tidy))[0])
        return [name for _, name in spellings.values()], np.array(codes, np.int64)[places]

    def numbers(self, column: int, counts: bool = False, words_are_missing: bool = False) -> Floats:
        """NaN where there is none. Among counts, a dash is 0 and nothing may be negative."""
        parts = []
        for piece in self._pieces:
            cells = piece.columns[column]
            place = functools.partial(self._place_of, column)
            mark = self._reading.marks.of(column, cells.marked(), counts, place)
            found, rest = cells.plain_numbers(mark)
            if rest:
                texts, codes = rest.distinct()
                self._check_saved(column, texts)
                known = [self._number(t, mark, counts, words_are_missing, place) for t in texts]
                found[np.isnan(found)] = np.array(known, float)[codes]
            parts.append(found)
        values = np.concatenate(parts)
        values[np.isin(values, self._missing_numbers)] = np.nan
        for wrong, fault in (abs(values) > 1e100, "too large"), (counts & (values < 0), "negative"):
            if wrong.any():
                row = int(wrong.argmax())
                raise FileError(
                    f"In {self.describe_cell(row, column)}, {values[row]:g} is {fault}. {_IF_UNKNOWN}"
                )
        return values

    def _number(
        self,
        text: str,
        mark: str,
        counts: bool,
        words_are_missing: bool,
        place: Callable[[str], str],
    ) -> float:
        bare = text.strip().casefold()
        if bare in self._missing:
            return np.nan
        if bare in DASHES:
            return 0.0 if counts else np.nan
        if (number := numerals.read_number(text, mark)) is not None:
            return number
        if words_are_missing and not any(map(str.isdigit, text)):
            return np.nan
        style = f" with {mark!r} as its decimal mark" * is_number(text)
        raise FileError(f"In {place(text)}, {text!r:.40} is not a number{style}.\n{_IF_UNKNOWN}")
