"""Rows that have been read from a table, and the conversion of their cells to values."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.files.tables import numerals
from bbcmode.files.tables.columns import Column
from bbcmode.files.tables.decimal_marks import DecimalMarks
from bbcmode.files.tables.numerals import COMMA, DASHES, MISSING, POINT, is_number
from bbcmode_engine.record import Floats, Integers, Mask

UNSAVED_FORMULA = "\0="  # stands for a formula whose value was not saved in the workbook
_MISSING_ADVICE = "If it means unknown, name it with --missing."
_MAX_MAGNITUDE = 1e100
_WHOLE_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})([.,]00?)?")


class Piece(NamedTuple):
    """A run of consecutive rows, holding only the columns that were asked for."""

    row_numbers: Sequence[int]  # counted from 1, as a spreadsheet would show them
    columns: dict[int, Column]  # by the column's index in the table


class TableContext(NamedTuple):
    """The facts about a table that are needed to interpret any of its rows."""

    path: Path
    names: list[str]
    marks: DecimalMarks
    missing: Sequence[str]  # the values of --missing


class Rows:
    """Some columns of some rows of a table, to be read as numbers, categories or texts.

    A `column` argument is an index into the whole table. A `row` is an index into these rows.
    """

    def __init__(self, context: TableContext, pieces: list[Piece]) -> None:
        self._context = context
        self._pieces = pieces
        self._missing_texts = MISSING | {code.casefold() for code in context.missing}
        codes = (numerals.read_number(code, POINT) for code in context.missing)
        self._missing_numbers = [code for code in codes if code is not None]

    def __len__(self) -> int:
        return sum(len(piece.row_numbers) for piece in self._pieces)

    def row_number(self, row: int) -> int:
        """Return the number of a row in the file, counted from 1 as a spreadsheet would."""
        for piece in self._pieces:
            if row < len(piece.row_numbers):
                return piece.row_numbers[row]
            row -= len(piece.row_numbers)
        raise IndexError(row)

    def describe_first(self, mask: Mask) -> str:
        """Return a phrase such as "from row 7", for the first row that `mask` selects."""
        return f"from row {self.row_number(int(mask.argmax()))}"

    def describe_cell(self, row: int, column: int) -> str:
        """Return a phrase for messages, such as "row 7, column 'x' of homes.csv"."""
        name, path = self._context.names[column], self._context.path
        return f"row {self.row_number(row)}, column {name!r} of {path}"

    def _describe_text(self, column: int, text: str) -> str:
        """Describe the first cell of a column that holds this text."""
        texts, codes = self._distinct(column)
        code = [other.strip() for other in texts].index(text.strip())
        return self.describe_cell(int((codes == code).argmax()), column)

    def _distinct(self, column: int) -> tuple[list[str], Integers]:
        code_by_text: dict[str, int] = {}
        codes = []
        for piece in self._pieces:
            texts, piece_codes = piece.columns[column].distinct()
            shared_codes = [code_by_text.setdefault(text, len(code_by_text)) for text in texts]
            codes.append(np.array(shared_codes, int)[piece_codes])
        return list(code_by_text), np.concatenate(codes)

    def _check_formulas_saved(self, column: int, texts: list[str]) -> None:
        if UNSAVED_FORMULA in texts:
            cell = self._describe_text(column, UNSAVED_FORMULA)
            raise FileError(
                f"The formulas from {cell} have no saved values.\n"
                "Open the workbook in Excel or LibreOffice, let it calculate, and save it again."
            )

    def is_missing(self, text: str) -> bool:
        """Return whether a text is a usual way to write a missing value, or is in --missing."""
        if text.strip().casefold() in self._missing_texts:
            return True
        if not self._missing_numbers:
            return False
        return any(
            numerals.read_number(text, mark) in self._missing_numbers for mark in (POINT, COMMA)
        )

    def texts(self, column: int) -> tuple[list[str], Integers]:
        """Return a column's distinct texts, and each row's index among them."""
        texts, codes = self._distinct(column)
        self._check_formulas_saved(column, texts)
        return texts, codes

    def values(self, column: int) -> NDArray[Any]:
        """Return a column as an array of Python objects, unconverted."""
        return np.concatenate([piece.columns[column].values() for piece in self._pieces])

    def categories(self, column: int) -> tuple[list[str], Integers]:
        """Return a column's distinct labels, and each row's index among them, or -1 if missing.

        Labels that differ only in case or spacing are one category, under its first spelling.
        """
        texts, text_codes = self.texts(column)
        labels: list[str] = []
        code_by_key: dict[str, int] = {}
        codes = []
        for text in texts:
            label = _tidy_label(text)
            if self._is_missing_category(label):
                codes.append(-1)
                continue
            key = label.casefold()
            if key not in code_by_key:
                code_by_key[key] = len(labels)
                labels.append(label)
            codes.append(code_by_key[key])
        return labels, np.array(codes, np.int64)[text_codes]

    def _is_missing_category(self, label: str) -> bool:
        if label.casefold() == "none":
            # "None" is a real answer to many questions, so it is missing only if the user says so.
            return any(code.casefold() == "none" for code in self._context.missing)
        return label in DASHES or self.is_missing(label)

    def numbers(self, column: int, counts: bool = False, words_are_missing: bool = False) -> Floats:
        """Return a column as numbers, with NaN for a missing value.

        If `counts` is true, a dash means 0 and a negative number is an error. Any other text that
        is not a number is an error, unless it has no digits and `words_are_missing` is true.
        """
        describe = functools.partial(self._describe_text, column)
        parts = []
        for piece in self._pieces:
            cells = piece.columns[column]
            mark = self._context.marks.for_column(
                column, cells.texts_with_marks(), counts, describe
            )
            numbers, unparsed = cells.plain_numbers(mark)
            if unparsed:
                texts, codes = unparsed.distinct()
                self._check_formulas_saved(column, texts)
                parsed = [
                    self._parse_cell(column, text, mark, counts, words_are_missing)
                    for text in texts
                ]
                numbers[np.isnan(numbers)] = np.array(parsed, float)[codes]
            parts.append(numbers)
        values = np.concatenate(parts)
        values[np.isin(values, self._missing_numbers)] = np.nan
        self._refuse_any(column, values, abs(values) > _MAX_MAGNITUDE, "too large")
        if counts:
            self._refuse_any(column, values, values < 0, "negative")
        return values

    def _refuse_any(self, column: int, values: Floats, invalid: Mask, problem: str) -> None:
        """Raise FileError for the first value that is marked `invalid`, if there is one."""
        if invalid.any():
            row = int(invalid.argmax())
            cell = self.describe_cell(row, column)
            raise FileError(f"In {cell}, {values[row]:g} is {problem}. {_MISSING_ADVICE}")

    def _parse_cell(
        self, column: int, text: str, mark: str, counts: bool, words_are_missing: bool
    ) -> float:
        """Convert one text to a number, by the rules that `numbers` describes."""
        folded = text.strip().casefold()
        if folded in self._missing_texts:
            return np.nan
        if folded in DASHES:
            return 0.0 if counts else np.nan
        if (number := numerals.read_number(text, mark)) is not None:
            return number
        if words_are_missing and not any(map(str.isdigit, text)):
            return np.nan
        problem = "is not a number"
        if is_number(text):
            problem += f" with {mark!r} as its decimal mark"
        cell = self._describe_text(column, text)
        raise FileError(f"In {cell}, {text!r:.40} {problem}.\n{_MISSING_ADVICE}")


def _tidy_label(text: str) -> str:
    """Normalise a label's spaces and accents, and write a whole number such as 1.0 as 1."""
    label = unicodedata.normalize("NFC", " ".join(text.split()))
    if _WHOLE_NUMBER.fullmatch(label):
        return str(int(re.split("[.,]", label)[0]))
    return label
