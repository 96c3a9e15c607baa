"""Opens a file as a table, choosing the reader from its content."""

from pathlib import Path

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files import picture
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables import parquet, vectors
from bbcmode.files.tables.delimited import Delimited
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.workbook import read_workbook
from bbcmode.files.unsupported import refuse_unsupported_format


def open_data(origin: Path | Source, options: TableOptions) -> DataFile:
    """Open a data file. If it is a zip or a folder, --layer or --sheet chooses a file in it."""
    return DataFile(origin, options.layer or options.sheet)


def check_sheet_and_layer(file: DataFile, options: TableOptions, *supported: str) -> None:
    """Refuse --sheet or --layer if it would have no effect on this file.

    `supported` names whichever of "sheet" and "layer" the format itself has.
    """
    used = set(supported)
    if file.is_member_selected:
        used.add("layer" if options.layer else "sheet")
    for name in {"sheet", "layer"} - used:
        options.reject_if_given([name], f"{file.path} has no {name}s")


def read_table(file: DataFile, options: TableOptions) -> Table:
    """Open a layer of shapes, a workbook, a Parquet file or delimited text as a table."""
    table: Table
    if vectors.is_vector(file):
        check_sheet_and_layer(file, options, "layer")
        table = vectors.read_layer(file, options)
    elif file.head.startswith(b"PK\3\4"):
        refuse_unsupported_format(file)
        check_sheet_and_layer(file, options, "sheet")
        options.reject_if_given(["encoding"], f"{file.path} is a workbook")
        # If --sheet chose this workbook from a zip, it does not also name a sheet.
        sheet_chose_member = file.is_member_selected and not options.layer
        table = read_workbook(file.source, None if sheet_chose_member else options.sheet, options)
    elif file.head.startswith(parquet.SIGNATURE) and b"\0" in file.head:
        check_sheet_and_layer(file, options)
        options.reject_if_given(["encoding"], f"{file.path} is Parquet")
        table = parquet.Parquet(file, options)
    else:
        refuse_unsupported_format(file)
        if picture.is_picture(file.head):
            raise FileError(f"{file.path} is a picture or a raster, and not a table.")
        check_sheet_and_layer(file, options)
        table = Delimited(file, options)
    table.notes[:0] = file.notes
    return table
