"""The cells of a text table or a workbook, row by row, before any meaning is given to them."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from bbcmode.basics.errors import FileError, OptionError
from bbcmode.basics.source import Source
from bbcmode.files.text import decode_text

LARGEST_CELLS = 50_000_000
_LARGEST_WORKBOOK = 2**29  # bytes, unpacked
_DELIMITERS = "\t", ";", "|", ",", " "  # the earlier wins a tie


@dataclass
class Cells:
    rows: list[list[str]]  # empty ones included, so that an index gives the row's number
    delimiter: str = ""  # a workbook has none
    notes: list[str] = field(default_factory=list)


def read_cells(source: Source, sheet: str | None) -> Cells:
    if source.content.startswith(b"PK\3\4"):
        return _workbook(source, sheet)
    if source.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(f"{source.path} is an old or locked workbook. Save it as .xlsx or CSV.")
    if sheet:
        raise OptionError(f"--sheet picks a sheet of an .xlsx, and {source.path} is not one.")
    marks = [source.content.count(mark.encode()) for mark in ("\n", *_DELIMITERS)]
    if marks[0] + max(marks[1:]) > LARGEST_CELLS:
        raise _too_large(source)
    text = decode_text(source)
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = text[:100_000].split("\n")[:300]
        delimiter = max(_DELIMITERS, key=lambda each: _regularity(sample, each))
    rows: list[list[str]] = []
    try:
        rows.extend(_reader(text, delimiter))
    except csv.Error as error:
        raise FileError(f"Cannot read row {len(rows) + 1} of {source.path}: {error}.") from None
    if rows and "\n" in "".join(rows[-1]) and text.count('"') % 2:
        raise FileError(f"A quotation mark in row {len(rows)} of {source.path} is never closed.")
    return Cells(rows, delimiter)


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _regularity(lines: list[str], delimiter: str) -> float:
    """The longest run of rows that this delimiter cuts alike, a header among them."""
    try:
        rows = [row for row in _reader("\n".join(lines), delimiter) if "".join(row).strip()]
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    width, count = widths.most_common(1)[0]
    first = next(row for row in rows if len(row) == width)
    has_header = not any(re.fullmatch(r"[-+\d.,;\t ]+", cell) for cell in first)
    return (count + has_header) * (0.3 if delimiter == " " else 1)


def _workbook(source: Source, wanted: str | None) -> Cells:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_WORKBOOK:
                raise _too_large(source)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(source.content), True, data_only=True)
            sheets = {
                sheet.title: _sheet_rows(source, sheet)
                for sheet in book.worksheets
                if (sheet.title.casefold() == wanted.casefold() if wanted else _shown(sheet))
            }
    except FileError:
        raise
    except Exception as error:  # A damaged archive or its XML can raise many kinds.
        raise FileError(f"{source.path} is not a workbook that can be read: {error}") from None
    if not sheets:
        raise FileError(f"{source.path} has no sheet {wanted}, only {', '.join(book.sheetnames)}.")
    sizes = {title: sum(map(bool, itertools.chain(*rows))) for title, rows in sheets.items()}
    title = max(sizes, key=sizes.__getitem__)
    several = sum(map(bool, sizes.values())) > 1
    notes = [f"The fullest sheet, {title}, is the table; --sheet picks another."] * several
    return Cells(sheets[title], notes=notes)


def _shown(sheet: Any) -> bool:
    return bool(sheet.sheet_state == "visible")


def _sheet_rows(source: Source, sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # Some programs write wrong ones.
    rows, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        rows.append([_as_text(value) for value in row])
        cells += len(row) + 1
        if cells > LARGEST_CELLS:
            raise _too_large(source)
    return rows


def _as_text(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if value.is_integer():
        return str(int(value))
    # With an exponent, a stored number's point is never taken for a thousands separator.
    return repr(value) if "e" in repr(value) else f"{value!r}e0"


def _too_large(source: Source) -> FileError:
    return FileError(f"{source.path} is larger than the limit of {LARGEST_CELLS:,} cells.")
