"""Chooses a table's reader, by what is in the file."""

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


def open_data(given: Path | Source, options: TableOptions) -> DataFile:
    return DataFile(given, options.layer or options.sheet)


def check_sheet_and_layer(file: DataFile, options: TableOptions, *own: str) -> None:
    """`own` is --sheet or --layer, if the format itself has a use for it."""
    picked = ("layer" if options.layer else "sheet") if file.is_member_selected else ""
    for name in {"sheet", "layer"} - {picked, *own}:
        options.reject_if_given([name], f"{file.path} has no {name}s")


def read_table(file: DataFile, options: TableOptions) -> Table:
    table: Table
    if vectors.is_vector(file):
        check_sheet_and_layer(file, options, "layer")
        table = vectors.read_layer(file, options)
    elif file.head.startswith(b"PK\3\4"):
        refuse_unsupported_format(file)
        check_sheet_and_layer(file, options, "sheet")
        options.reject_if_given(["encoding"], f"{file.path} is a workbook")
        is_spent = file.is_member_selected and not options.layer
        table = read_workbook(file.source, None if is_spent else options.sheet, options)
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
