"""A stretch of one column, held in whatever way its reader gives it."""

import contextlib
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from bbcmode.files.tables.numerals import COMMA, POINT
from bbcmode_engine.record import Floats, Integers

_SAMPLE = 2000  # cells


class Column(Protocol):
    def distinct(self) -> tuple[list[str], Integers]:
        """The texts in order of appearance, and each cell's index among them."""

    def marked(self) -> list[str]:
        """Some of the texts that have a point or a comma."""

    def plain_numbers(self, mark: str) -> tuple[Floats, "Column | None"]:
        """The cells that are quick to read, with NaN for the rest, and then the rest."""

    def values(self) -> NDArray[Any]:
        """As objects, for shapes."""


def as_text(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return str(int(value)) if value.is_integer() else repr(value)


class Texts:
    def __init__(self, texts: Sequence[str]) -> None:
        self._texts = texts

    def distinct(self) -> tuple[list[str], Integers]:
        codes = {text: code for code, text in enumerate(dict.fromkeys(self._texts))}
        return list(codes), np.fromiter(map(codes.__getitem__, self._texts), np.int64)

    def marked(self) -> list[str]:
        return [text for text in self._texts if POINT in text or COMMA in text]

    def plain_numbers(self, mark: str) -> tuple[Floats, Column | None]:
        joined = "".join(self._texts)
        if "_" not in joined and (mark == POINT or POINT not in joined):
            with contextlib.suppress(ValueError):
                return np.array(self._texts, float), None
        return np.full(len(self._texts), np.nan), self

    def values(self) -> NDArray[Any]:
        return np.array(self._texts, object)


class Values:
    """An array that has its own type: a data frame's column, or a layer's field."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values

    def _texts(self, values: NDArray[Any]) -> Texts:
        is_date = values.dtype.kind == "M"
        return Texts([*map(as_text, (values.astype(str) if is_date else values).tolist())])

    def distinct(self) -> tuple[list[str], Integers]:
        if self._values.dtype.kind == "O":
            return self._texts(self._values).distinct()
        values, firsts, codes = np.unique(self._values, return_index=True, return_inverse=True)
        order = np.argsort(firsts)
        texts, places = self._texts(values[order]).distinct()
        return texts, places[np.argsort(order)][codes]

    def marked(self) -> list[str]:
        return [] if self._values.dtype.kind in "biuf" else self._texts(self._values).marked()

    def plain_numbers(self, mark: str) -> tuple[Floats, Column | None]:
        if self._values.dtype.kind in "biuf":
            return self._values.astype(float), None
        return self._texts(self._values).plain_numbers(mark)

    def values(self) -> NDArray[Any]:
        return self._values.astype(object)


class Arrow:
    """Text that pyarrow has parsed. Its own `to_numpy` would import pandas, where there is one."""

    def __init__(self, array: Any) -> None:
        from pyarrow import compute

        self._array, self._compute = array, compute

    def distinct(self) -> tuple[list[str], Integers]:
        encoded = self._array.dictionary_encode(null_encoding="encode")
        return [*map(as_text, encoded.dictionary.to_pylist())], np.from_dlpack(
            encoded.indices
        ).astype(int)

    def marked(self) -> list[str]:
        some = self._array[:_SAMPLE].drop_null().to_pylist()
        if found := Texts(some).marked():
            return found
        has_mark = self._compute.match_substring_regex(self._array, "[.,]")
        return list(self._array.filter(has_mark)[:_SAMPLE].to_pylist())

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
        return numbers, Arrow(array.filter(compute.invert(is_plain)))

    def values(self) -> NDArray[Any]:
        return np.array(self._array.to_pylist(), object)
