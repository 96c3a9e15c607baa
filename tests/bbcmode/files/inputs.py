"""Builds the small input files that the readers' tests share, and checks refusals."""

import contextlib
import io
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
import rasterio
from PIL import Image

from bbcmode import Error
from bbcmode.core.source import Source
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import open_data, read_table

# Cells 30 m wide and 20 m high, whose north-west corner is in London on the National Grid.
LONDON_GRID = rasterio.Affine(30, 0, 530_000, 0, -20, 180_000)


@contextlib.contextmanager
def refused(*words, kind=Error):
    """Expect an error of this kind, whose command-line message has all of these words."""
    with pytest.raises(kind) as caught:
        yield
    for word in words:
        assert word in caught.value.with_flags


def has_note(notes, *words):
    return any(all(word in note for word in words) for note in notes)


def make_source(content, name="input.dat") -> Source:
    return Source(Path(name), content.encode() if isinstance(content, str) else content)


def make_file(content, name="input.dat") -> DataFile:
    return DataFile(make_source(content, name))


def make_table(content, name="table.csv", **options) -> Table:
    options = TableOptions(**options)
    return read_table(open_data(make_source(content, name), options), options)


def csv_text(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [[header], *rows])


def zip_bytes(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def npy_bytes(values):
    buffer = io.BytesIO()
    np.save(buffer, values)
    return buffer.getvalue()


def picture_bytes(pixels, file_format="PNG", **options):
    if not isinstance(pixels, Image.Image):
        pixels = Image.fromarray(np.asarray(pixels, np.uint8))
    buffer = io.BytesIO()
    pixels.save(buffer, file_format, **options)
    return buffer.getvalue()


def geotiff_bytes(values, transform=LONDON_GRID, crs=27700, nodata=None, **attributes):
    values = np.asarray(values)
    bands = values.reshape(-1, *values.shape[-2:])
    count, height, width = bands.shape
    with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile() as file:
        with file.open("GTiff", width, height, count, crs, transform, bands.dtype, nodata) as tiff:
            for name, value in attributes.items():
                setattr(tiff, name, value)
            tiff.write(bands)
        return file.read()
