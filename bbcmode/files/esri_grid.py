"""Parses an ESRI ASCII grid: a header of names and values, followed by the cells' values."""

import re

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.text import decode_head, decode_text
from bbcmode_engine.record import Floats
from bbcmode_engine.view import View

DEFAULT_NO_DATA = -9999  # the format's own default, for a header that gives none
_NO_DATA_NAMES = "nodata_value", "nodata"
_MAX_HEADER_VALUE = 1e9
_HEADER_LINE = re.compile(r"\s*([a-z_]{2,})[ \t:=]+(\S+)[ \t]*\n", re.IGNORECASE)


def is_esri_grid(head: bytes) -> bool:
    """Return whether a file's first bytes give both `ncols` and `nrows`."""
    text = decode_head(head[:2000]).lower()
    return all(re.search(name + r"[ \t:=]+\d", text) for name in ("ncols", "nrows"))


class EsriGrid:
    """An ESRI ASCII grid whose size is known, but whose values are parsed only when asked for."""

    def __init__(self, source: Source) -> None:
        self._path = source.path
        self._text = decode_text(source)
        self._header: dict[str, str] = {}
        self._header_end = 0
        while line := _HEADER_LINE.match(self._text, self._header_end):
            name = line[1].lower().replace("centre", "center")
            if name == "nan":  # This is a row of two values, of which the first is missing.
                break
            self._header[name] = line[2].replace(",", ".")
            self._header_end = line.end()
        self.columns = int(self._number("ncols"))
        self.rows = int(self._number("nrows"))

    def extent(self) -> View:
        """Return the rectangle that the grid covers, in the file's coordinates."""
        cell_width = self._number("cellsize", "dx")
        cell_height = self._number("cellsize", "dy")
        west = self._number("xllcorner", "xllcenter")
        south = self._number("yllcorner", "yllcenter")
        # The header gives either the corner of the lower left cell, or its centre.
        if "xllcorner" not in self._header:
            west -= cell_width / 2
        if "yllcorner" not in self._header:
            south -= cell_height / 2
        height = self.rows * cell_height
        return View(west, south + height, self.columns * cell_width, height)

    def declared_no_data(self) -> float | None:
        """Return the value that the header says means "no data", if it names one."""
        if self._header.keys().isdisjoint(_NO_DATA_NAMES):
            return None
        return self._number(*_NO_DATA_NAMES)

    def values(self) -> Floats:
        """Return the cells' values, top row first. Lines may break anywhere between values."""
        first_line_number = self._text.count("\n", 0, self._header_end) + 1
        lines = self._text[self._header_end :].replace(",", ".").split("\n")
        parts = []
        for line_number, line in enumerate(lines, first_line_number):
            try:
                parts.append(np.array(line.split(), float))
            except ValueError as error:
                raise FileError(f"Line {line_number} of {self._path}: {error!s:.80}.") from None
        values = np.concatenate(parts)
        if values.size != self.rows * self.columns:
            raise FileError(
                f"{self._path} has {values.size:,} values, and its header promises "
                f"{self.columns} × {self.rows} = {self.rows * self.columns:,}."
            )
        return values.reshape(self.rows, self.columns)

    def _number(self, *names: str) -> float:
        """Return the header's value under the first of these names that it has."""
        name = next((name for name in names if name in self._header), None)
        if name is None:
            raise FileError(f"The header of {self._path} has no {names[0]}.")
        text = self._header[name]
        if not _is_valid_header_value(name, text):
            raise FileError(f"In the header of {self._path}, {name} cannot be {text:.30}.")
        return float(text)


def _is_valid_header_value(name: str, text: str) -> bool:
    try:
        value = float(text)
    except ValueError:
        return False
    if name in _NO_DATA_NAMES:
        return True
    if name.startswith(("xll", "yll")):  # Unlike a size, a coordinate may be zero or negative.
        return abs(value) < _MAX_HEADER_VALUE
    return 0 < value < _MAX_HEADER_VALUE
