"""Parses a grid of numbers saved as plain text, as NumPy, pandas, R or a spreadsheet writes it."""

import re

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.tables.numerals import MISSING
from bbcmode.files.text import decode_head, decode_text
from bbcmode_engine.record import Floats

_MIN_COLUMNS = 12  # A file with fewer columns is read as a table.
_SAMPLE_LINES = 20
_WORD_VALUES = {**dict.fromkeys(MISSING, "nan"), "true": "1", "false": "0"}


def is_plain_grid(head: bytes) -> bool:
    """Return whether a file's first bytes look like a grid of numbers, and not like a table."""
    lines = decode_head(head).splitlines()[:_SAMPLE_LINES]
    try:
        # The last line of the sample may have been cut short.
        rows = _parse_rows(lines[:-1] if len(lines) > 2 else lines[:1])
    except ValueError:
        return False
    return bool(rows) and len(rows[0]) >= _MIN_COLUMNS and not _starts_with_coordinates(rows)


def read_plain_grid(source: Source) -> Floats:
    """Return the grid's values, top row first, with NaN for any that are missing."""
    text = decode_text(source)
    try:
        rows = _parse_rows(text.split("\n"))
    except ValueError as error:
        raise FileError(f"{source.path} is not all a grid of numbers: {error!s:.80}.") from None
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise FileError(
                f"Row {number} of the grid {source.path} has {len(row)} values, not {len(rows[0])}."
            )
    return np.array(rows)


def _starts_with_coordinates(rows: list[Floats]) -> bool:
    """Return whether these are the rows of a wide table of points that has no header.

    In such a table, each row starts with a different pair of numbers, far larger than the rest.
    """
    if len(rows) < 3 or len({tuple(row[:2]) for row in rows}) < len(rows):
        return False
    return all(abs(row[:2]).min() > 100 * abs(row[2:]).max() > 0 for row in rows)


def _parse_rows(lines: list[str]) -> list[Floats]:
    """Convert lines to rows of numbers. Raise ValueError if a cell is not a number.

    Blank lines and comments are dropped, as are the row and column numbers that pandas and R add.
    """
    stripped = (line.strip() for line in lines)
    rows = [_split_line(line) for line in stripped if line and not line.startswith("#")]
    if rows and _is_column_numbering(rows[0]):
        header, *body = rows
        rows = [row[1:] if len(row) > len(header) else row for row in body]
    return [np.array([_WORD_VALUES.get(cell.lower(), cell) for cell in row], float) for row in rows]


def _split_line(line: str) -> list[str]:
    if re.fullmatch("[01]+", line):  # A mask may have one digit for each cell, with no delimiter.
        return list(line)
    if ";" in line:  # Semicolons are the delimiter where the comma is the decimal mark.
        line = line.replace(",", ".")
    return re.split(r"\s*[,;]\s*|\s+", line.replace('"', "").strip(",;"))


def _is_column_numbering(cells: list[str]) -> bool:
    """Return whether the cells count up from 0 or 1, perhaps with R's prefix V or X."""
    labels = [cell.lstrip("VX") for cell in cells]
    return any(labels == [str(first + n) for n in range(len(labels))] for first in (0, 1))
