"""One interface to the cells of a column, whether they are in a list, NumPy or Arrow."""

import contextlib
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from bbcmode.files.tables.numerals import COMMA, POINT
from bbcmode_engine.record import Floats, Integers

_SAMPLE_CELLS = 2000
_NUMERIC_KINDS = "biuf"  # NumPy's codes for booleans, signed and unsigned integers, and floats


class Column(Protocol):
    """The cells of one column, for a run of consecutive rows."""

    def distinct(self) -> tuple[list[str], Integers]:
        """Return the distinct texts in order of appearance, and each cell's index among them."""

    def texts_with_marks(self) -> list[str]:
        """Return some or all of the texts that contain a point or a comma."""

    def plain_numbers(self, mark: str) -> tuple[Floats, "Column | None"]:
        """Convert the cells that can be converted quickly, given the decimal mark.

        Return the numbers, with NaN for the other cells, and a column of only those other cells.
        That column is None if every cell was converted.
        """

    def values(self) -> NDArray[Any]:
        """Return the cells as an array of Python objects, which may be shapes."""


def as_text(value: Any) -> str:
    """Return a cell's value as text. None is empty, and a whole float has no decimal point."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return str(int(value)) if value.is_integer() else repr(value)


class TextColumn:
    """A `Column` of Python strings."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._texts = texts

    def distinct(self) -> tuple[list[str], Integers]:
        codes = {text: code for code, text in enumerate(dict.fromkeys(self._texts))}
        return list(codes), np.fromiter(map(codes.__getitem__, self._texts), np.int64)

    def texts_with_marks(self) -> list[str]:
        return [text for text in self._texts if POINT in text or COMMA in text]

    def plain_numbers(self, mark: str) -> tuple[Floats, Column | None]:
        joined = "".join(self._texts)
        # Python would accept 1_000 as a number, and always takes a point for the decimal mark.
        if "_" not in joined and (mark == POINT or POINT not in joined):
            with contextlib.suppress(ValueError):
                return np.array(self._texts, float), None
        return np.full(len(self._texts), np.nan), self

    def values(self) -> NDArray[Any]:
        return np.array(self._texts, object)


class ArrayColumn:
    """A `Column` in a NumPy array of any type, such as a data frame's column or a layer's field."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values

    def distinct(self) -> tuple[list[str], Integers]:
        if self._values.dtype.kind == "O":
            return _as_text_column(self._values).distinct()
        values, first_indices, codes = np.unique(
            self._values, return_index=True, return_inverse=True
        )
        order = np.argsort(first_indices)
        texts, text_codes = _as_text_column(values[order]).distinct()
        return texts, text_codes[np.argsort(order)][codes]

    def texts_with_marks(self) -> list[str]:
        if self._values.dtype.kind in _NUMERIC_KINDS:
            return []
        return _as_text_column(self._values).texts_with_marks()

    def plain_numbers(self, mark: str) -> tuple[Floats, Column | None]:
        if self._values.dtype.kind in _NUMERIC_KINDS:
            return self._values.astype(float), None
        return _as_text_column(self._values).plain_numbers(mark)

    def values(self) -> NDArray[Any]:
        return self._values.astype(object)


def _as_text_column(values: NDArray[Any]) -> TextColumn:
    if values.dtype.kind == "M":  # Dates would otherwise be converted to integers.
        values = values.astype(str)
    return TextColumn([as_text(value) for value in values.tolist()])


class ArrowColumn:
    """A `Column` in a pyarrow array of strings.

    Arrays are converted by DLPack, because pyarrow's `to_numpy` imports pandas if it is installed.
    """

    def __init__(self, array: Any) -> None:
        from pyarrow import compute

        self._array = array
        self._compute = compute

    def distinct(self) -> tuple[list[str], Integers]:
        encoded = self._array.dictionary_encode(null_encoding="encode")
        texts = [as_text(value) for value in encoded.dictionary.to_pylist()]
        return texts, np.from_dlpack(encoded.indices).astype(int)

    def texts_with_marks(self) -> list[str]:
        sample = self._array[:_SAMPLE_CELLS].drop_null().to_pylist()
        if texts := TextColumn(sample).texts_with_marks():
            return texts
        has_mark = self._compute.match_substring_regex(self._array, "[.,]")
        return list(self._array.filter(has_mark)[:_SAMPLE_CELLS].to_pylist())

    def plain_numbers(self, mark: str) -> tuple[Floats, Column | None]:
        array, compute = self._array, self._compute
        if mark == POINT and not array.null_count:
            with contextlib.suppress(ValueError):
                return np.array(np.from_dlpack(array.cast("float64"))), None
        array = compute.ascii_trim_whitespace(array)
        is_plain = compute.match_substring_regex(array, rf"^-?\d+([{mark}]\d+)?$")
        is_plain = compute.and_kleene(is_plain, array.is_valid())
        plain = compute.replace_substring(array.filter(is_plain), COMMA, POINT)
        numbers = np.full(len(array), np.nan)
        numbers[np.from_dlpack(is_plain.cast("uint8")) > 0] = np.from_dlpack(plain.cast("float64"))
        return numbers, ArrowColumn(array.filter(compute.invert(is_plain)))

    def values(self) -> NDArray[Any]:
        return np.array(self._array.to_pylist(), object)
