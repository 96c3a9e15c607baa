"""Detects what kind of data a file holds, from its content."""

from typing import Literal

from bbcmode.files import picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.tables import vectors
from bbcmode.files.unsupported import refuse_unsupported_format

FileKind = Literal["raster", "picture", "vector", "table"]


def detect_file_kind(file: DataFile) -> FileKind:
    """Return the kind of data in a file. Anything that is not recognised counts as a table.

    Raise FileError for a format that is recognised but not supported.
    """
    if vectors.is_vector(file):
        return "vector"
    if raster.is_raster(file):
        return "raster"
    if picture.is_picture(file.head):
        return "picture"
    refuse_unsupported_format(file)
    return "table"
