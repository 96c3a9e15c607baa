"""Writes CSV files in which a spreadsheet cannot mistake text for a formula."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from bbcmode.core.console import escape_control_codes
from bbcmode.files.tables.numerals import is_number

_ROWS_PER_BATCH = 100_000


def _format_cell(value: Any) -> Any:
    """Return what to write for a value: nothing for None or NaN, and text in a harmless form."""
    if isinstance(value, str):
        text = escape_control_codes(value)
        # A leading apostrophe tells a spreadsheet that the cell is text.
        return "'" + text if _looks_like_formula(value) else text
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return value


def _looks_like_formula(text: str) -> bool:
    if not text.lstrip().startswith(("=", "+", "-", "@")):
        return False
    return "=" in text or not is_number(text)


def encode_rows(rows: Iterable[Iterable[Any]]) -> bytes:
    """Return a UTF-8 CSV file with these rows."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_format_cell, row) for row in rows)
    return text.getvalue().encode()


def encode_columns(columns: Mapping[str, Any]) -> bytes:
    """Return a UTF-8 CSV file with these columns, under a header of their names."""
    parts = [encode_rows([columns.keys()])]
    row_count = len(next(iter(columns.values())))
    for start in range(0, row_count, _ROWS_PER_BATCH):
        slices = (column[start : start + _ROWS_PER_BATCH] for column in columns.values())
        batch = (cells.tolist() if isinstance(cells, np.ndarray) else cells for cells in slices)
        parts.append(encode_rows(zip(*batch, strict=True)))
    return b"".join(parts)
