"""An .xlsx workbook."""

import io
import itertools
import re
import warnings
import zipfile
from typing import Any

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import as_text
from bbcmode.files.tables.rows import UNSAVED
from bbcmode.files.tables.sheet import Sheet
from bbcmode.files.tables.table import Table

_LARGEST_CELLS = 50_000_000
_LARGEST_UNPACKED = 2**29  # bytes


def read_workbook(source: Source, wanted: str | None, options: TableOptions) -> Table:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                raise _too_large(source)
            parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            has_formulas = any(re.search(rb"[<:]f[ >]", archive.read(name)) for name in parts)
        with warnings.catch_warnings(action="ignore"):
            sheets = _sheets(source, wanted, values=True)
            sizes = {name: sum(map(bool, itertools.chain(*rows))) for name, rows in sheets.items()}
            title = max(sizes, key=sizes.__getitem__)
            if has_formulas:
                _mark_unsaved(sheets[title], _sheets(source, title, values=False)[title])
    except FileError:
        raise
    except Exception as error:  # A damaged archive or its XML can raise many kinds.
        raise FileError(f"{source.path} is not a workbook that can be read: {error}") from None
    table = Sheet(source.path, sheets[title], options)
    if sum(map(bool, sizes.values())) > 1:
        table.notes.append(f"The fullest sheet, {title}, is the table; --sheet picks another.")
    return table


def _sheets(source: Source, wanted: str | None, values: bool) -> dict[str, list[list[str]]]:
    """The wanted one, or all that are shown, with their formulas or those formulas' values."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(source.content), True, data_only=values)
    sheets = {
        sheet.title: _sheet_rows(source, sheet, values)
        for sheet in book.worksheets
        if (
            sheet.title.casefold() == wanted.casefold()
            if wanted
            else sheet.sheet_state == "visible"
        )
    }
    if not sheets:
        raise FileError(f"{source.path} has no sheet {wanted}, only {', '.join(book.sheetnames)}.")
    return sheets


def _sheet_rows(source: Source, sheet: Any, values: bool) -> list[list[str]]:
    sheet.reset_dimensions()  # Some programs write wrong ones.
    rows, cells = [], 0
    for row in sheet.iter_rows():
        rows.append(
            [_as_text(cell) if values else UNSAVED * (cell.data_type == "f") for cell in row]
        )
        cells += len(row) + 1
        if cells > _LARGEST_CELLS:
            raise _too_large(source)
    return rows


def _as_text(cell: Any) -> str:
    if cell.value is None and cell.data_type == "str":
        return " "  # A formula was worked out, and gave no text.
    text = as_text(cell.value)
    # With an exponent, a stored number's point is never taken for a thousands separator.
    return (
        f"{text}e0" if isinstance(cell.value, float) and "." in text and "e" not in text else text
    )


def _mark_unsaved(values: list[list[str]], formulas: list[list[str]]) -> None:
    """Programs that cannot calculate leave a formula's value empty, or make them all 0."""
    places = [(r, c) for r, row in enumerate(formulas) for c, text in enumerate(row) if text]
    are_stand_ins = all(values[r][c] in ("", "0") for r, c in places)
    for r, c in places:
        if are_stand_ins or not values[r][c]:
            values[r][c] = UNSAVED


def _too_large(source: Source) -> FileError:
    return FileError(
        f"{source.path} is larger than a workbook's limit of {_LARGEST_CELLS:,} cells. Save it as "
        "CSV."
    )
