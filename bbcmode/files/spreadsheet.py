"""Writes CSV in which text stays text."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from bbcmode.core.console import escape_control_codes
from bbcmode.files.tables.numerals import is_number


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        is_formula = value.lstrip().startswith(("=", "+", "-", "@")) and not _is_plain(value)
        return "'" * is_formula + escape_control_codes(
            value
        )  # Spreadsheets take ' as a mark of text.
    return "" if value is None or (isinstance(value, float) and math.isnan(value)) else value


def _is_plain(text: str) -> bool:
    return is_number(text) and "=" not in text


def encode_rows(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def encode_columns(columns: Mapping[str, Any]) -> bytes:
    parts, length = [encode_rows([columns])], len(next(iter(columns.values())))
    for start in range(0, length, 100_000):
        pieces = (column[start : start + 100_000] for column in columns.values())
        lists = (piece.tolist() if isinstance(piece, np.ndarray) else piece for piece in pieces)
        parts.append(encode_rows(zip(*lists, strict=True)))
    return b"".join(parts)
