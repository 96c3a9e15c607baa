"""Tells what sort of data a file holds, by its content."""

from typing import Literal

from bbcmode.files import picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.foreign import refuse_foreign
from bbcmode.files.tables import vectors

Sort = Literal["raster", "picture", "vector", "table"]


def sort_of(file: DataFile) -> Sort:
    if vectors.is_vector(file):
        return "vector"
    if raster.is_raster(file):
        return "raster"
    if picture.is_picture(file.start):
        return "picture"
    refuse_foreign(file)
    return "table"
