"""Reads a sheet of an Excel .xlsx workbook as a table."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from typing import Any

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.columns import as_text
from bbcmode.files.tables.rows import UNSAVED_FORMULA
from bbcmode.files.tables.sheet import Sheet
from bbcmode.files.tables.table import Table

_MAX_CELLS = 50_000_000
_MAX_UNPACKED_BYTES = 2**29


def read_workbook(source: Source, sheet_name: str | None, options: TableOptions) -> Table:
    """Read the named sheet or, if `sheet_name` is None, the visible one with the most values."""
    try:
        has_formulas = _inspect_archive(source)
        with warnings.catch_warnings(action="ignore"):
            sheets = _read_sheets(source, sheet_name, _value_text, data_only=True)
            cell_counts = {name: _count_filled_cells(rows) for name, rows in sheets.items()}
            title = max(cell_counts, key=lambda name: cell_counts[name])
            if has_formulas:
                formulas = _read_sheets(source, title, _formula_marker, data_only=False)
                _mark_unsaved(sheets[title], formulas[title])
    except FileError:
        raise
    except Exception as error:  # A damaged archive or its XML can fail in many ways.
        raise FileError(f"{source.path} is not a workbook that can be read: {error}") from None
    table = Sheet(source.path, sheets[title], options)
    if sum(count > 0 for count in cell_counts.values()) > 1:
        table.notes.append(f"The fullest sheet, {title}, is read. Choose another with --sheet.")
    return table


def _inspect_archive(source: Source) -> bool:
    """Check the workbook's unpacked size, and return whether any sheet has a formula."""
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise _too_large_error(source)
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(re.search(rb"[<:]f[ >]", archive.read(name)) for name in sheets)


def _count_filled_cells(rows: list[list[str]]) -> int:
    return sum(1 for row in rows for text in row if text)


def _read_sheets(
    source: Source, sheet_name: str | None, cell_text: Callable[[Any], str], data_only: bool
) -> dict[str, list[list[str]]]:
    """Return the rows of the named sheet, or of every visible one, by the sheet's title.

    With `data_only`, openpyxl gives each formula's saved value in place of the formula.
    """
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=data_only)
    if sheet_name:
        sheets = [
            sheet for sheet in book.worksheets if sheet.title.casefold() == sheet_name.casefold()
        ]
    else:
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if not sheets:
        raise FileError(
            f"{source.path} has no sheet {sheet_name}, only {', '.join(book.sheetnames)}."
        )
    return {sheet.title: _read_rows(source, sheet, cell_text) for sheet in sheets}


def _read_rows(source: Source, sheet: Any, cell_text: Callable[[Any], str]) -> list[list[str]]:
    sheet.reset_dimensions()  # Some programs record the wrong size for a sheet.
    rows = []
    cell_count = 0
    for row in sheet.iter_rows():
        rows.append([cell_text(cell) for cell in row])
        cell_count += len(row) + 1  # An empty row counts too, so that their number is limited.
        if cell_count > _MAX_CELLS:
            raise _too_large_error(source)
    return rows


def _formula_marker(cell: Any) -> str:
    return UNSAVED_FORMULA if cell.data_type == "f" else ""


def _value_text(cell: Any) -> str:
    if cell.value is None and cell.data_type == "str":
        return " "  # This formula has a saved value, which is the empty string.
    text = as_text(cell.value)
    if isinstance(cell.value, float) and "." in text and "e" not in text:
        return f"{text}e0"  # The exponent stops the point being taken for a thousands separator.
    return text


def _mark_unsaved(values: list[list[str]], formulas: list[list[str]]) -> None:
    """Put UNSAVED_FORMULA in `values` wherever a formula has no real saved value.

    A program that writes formulas but cannot calculate them leaves them empty, or makes them all 0.
    """
    formula_cells = [
        (row, column)
        for row, markers in enumerate(formulas)
        for column, marker in enumerate(markers)
        if marker
    ]
    are_all_placeholders = all(values[row][column] in ("", "0") for row, column in formula_cells)
    for row, column in formula_cells:
        if are_all_placeholders or not values[row][column]:
            values[row][column] = UNSAVED_FORMULA


def _too_large_error(source: Source) -> FileError:
    return FileError(
        f"{source.path} is larger than a workbook's limit of {_MAX_CELLS:,} cells. Save it as CSV."
    )
