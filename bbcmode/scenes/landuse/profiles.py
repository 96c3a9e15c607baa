"""Reads a user's land-use profiles, which give each use's probability by distance.

They are either a table of points, or a TOML file of straight pieces in the form of equation 4 of
Batty and Longley (1986).
"""

import itertools
import math
import re
from typing import Any

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files import settings
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import read_table
from bbcmode_engine.city.geometry import UNITS_PER_KM
from bbcmode_engine.city.profiles import LAND_USES, Piece, Profiles

VERSION = 1
_MAX_PIECES = 200
_MAX_DISTANCE = 1e6  # screen units
_MIN_SPACING = 0.01  # screen units between one row's distance and the next
# A value above 1 acts as 1. It is allowed because the paper's own profiles have such an intercept.
_MAX_PROBABILITY = 2
# The lowest and highest value of each key of a piece in a TOML file.
_PIECE_LIMITS = {"up_to": (0, _MAX_DISTANCE), "floor": (0, 1)}
_DEFAULT_PIECE_LIMITS = -1e6, 1e6
_ZERO_PROFILE = (Piece(math.inf, 0),)


def read_profiles(source: Source) -> Profiles:
    """Read a table or a TOML file of profiles. A use that it omits has probability 0."""
    if source.path.suffix.lower() == ".toml":
        return settings.read_settings(source, "profiles file", VERSION, _parse_toml_profiles)
    table = read_table(DataFile(source), TableOptions())
    distance_column = table.find(["distance", "km", "distance_km", "d"])
    use_columns = [table.find([use, use.partition("_")[0]]) for use in LAND_USES]
    if distance_column is None or use_columns == [None] * len(use_columns):
        raise FileError(
            f"{table.path} needs the columns distance and {', '.join(LAND_USES)}. "
            f"It has {table.column_list}."
        )
    rows = table.rows([distance_column, *use_columns])
    if len(rows) > _MAX_PIECES:
        raise FileError(f"{table.path} has more than the limit of {_MAX_PIECES} rows.")
    return tuple(
        _ZERO_PROFILE if column is None else _read_column(table, rows, distance_column, column)
        for column in use_columns
    )


def _read_column(table: Table, rows: Rows, distance_column: int, column: int) -> tuple[Piece, ...]:
    """Return the profile in one column of a table, skipping its blank cells."""
    distances = rows.numbers(distance_column)
    probabilities = rows.numbers(column)
    if re.search(r"(\b|_)km\b", table.names[distance_column], re.IGNORECASE):
        distances = distances * UNITS_PER_KM

    is_increasing = np.diff(distances, prepend=-1) >= _MIN_SPACING
    is_bad_distance = ~(is_increasing & (distances >= 0) & (distances < _MAX_DISTANCE))
    if is_bad_distance.any():
        cell = rows.describe_cell(int(is_bad_distance.argmax()), distance_column)
        raise FileError(f"In {cell}, there must be a distance, greater than the one before it.")
    is_bad_probability = (probabilities < 0) | (probabilities > _MAX_PROBABILITY)
    if is_bad_probability.any():
        cell = rows.describe_cell(int(is_bad_probability.argmax()), column)
        raise FileError(
            f"In {cell}, the probability must be from 0 to {_MAX_PROBABILITY}. "
            "Anything above 1 counts as 1."
        )

    points = zip(distances.tolist(), probabilities.tolist(), strict=True)
    return _join_points([point for point in points if not math.isnan(point[1])])


def _join_points(points: list[tuple[float, float]]) -> tuple[Piece, ...]:
    """Return a profile that is straight between the points, and level beyond either end."""
    if not points:
        return _ZERO_PROFILE
    pieces = []
    first_distance, first_probability = points[0]
    if first_distance > 0:
        pieces.append(Piece(first_distance, first_probability))
    for (start, at_start), (end, at_end) in itertools.pairwise(points):
        slope = (at_end - at_start) / (end - start)
        pieces.append(Piece(end, at_start, float(f"{slope:.6g}"), start))
    pieces.append(Piece(math.inf, points[-1][1]))
    return tuple(pieces)


def _parse_toml_profiles(table: dict[str, Any]) -> Profiles:
    settings.check_keys(table, ["version", "title", *LAND_USES])
    if table.keys().isdisjoint(LAND_USES):
        raise ValueError(f"it has none of {', '.join(f'[[{use}]]' for use in LAND_USES)}")
    return tuple(_parse_pieces(table, use) if use in table else _ZERO_PROFILE for use in LAND_USES)


def _parse_pieces(table: dict[str, Any], use: str) -> tuple[Piece, ...]:
    """Return one use's profile from a TOML file. It is 0 beyond the last piece."""
    pieces = []
    for section in settings.get_sections(table, use, _MAX_PIECES):
        settings.check_keys(section, Piece._fields)
        terms = {"up_to": math.inf, "intercept": 0.0}
        for key in section:
            low, high = _PIECE_LIMITS.get(key, _DEFAULT_PIECE_LIMITS)
            terms[key] = settings.get_number(section, key, low, high)
        pieces.append(Piece(**terms))
    if any(later.up_to <= earlier.up_to for earlier, later in itertools.pairwise(pieces)):
        raise ValueError(f"each up_to of {use} must be greater than the one before it")
    if not math.isinf(pieces[-1].up_to):
        pieces += _ZERO_PROFILE
    return tuple(pieces)
