"""A user's own land-use profiles: a table of points, or the pieces of equation (4) in TOML."""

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
_MOST_PIECES = 200
_NOWHERE = (Piece(math.inf, 0),)


def read_profiles(source: Source) -> Profiles:
    if source.path.suffix.lower() == ".toml":
        return settings.read_settings(source, "profiles file", VERSION, _from_pieces)
    table = read_table(DataFile(source), TableOptions())
    across = table.find(["distance", "km", "distance_km", "d"])
    uses = [table.find([use, use.partition("_")[0]]) for use in LAND_USES]
    if across is None or uses == [None] * len(uses):
        raise FileError(
            f"{table.path} needs the columns distance and {', '.join(LAND_USES)}. "
            f"It has {table.column_list}."
        )
    rows = table.rows([across, *uses])
    if len(rows) > _MOST_PIECES:
        raise FileError(f"{table.path} has more than the limit of {_MOST_PIECES} rows.")
    return tuple(
        _NOWHERE if use is None else _through_points(table, rows, across, use) for use in uses
    )


def _through_points(table: Table, rows: Rows, across: int, column: int) -> tuple[Piece, ...]:
    """Straight between the points, and level beyond the first and the last."""
    distances, chances = rows.numbers(across), rows.numbers(column)
    if re.search(r"(\b|_)km\b", table.names[across], re.IGNORECASE):
        distances = distances * UNITS_PER_KM
    rises = np.diff(distances, prepend=-1) >= 0.01
    for wrong, place, fault in (
        (
            ~(rises & (distances >= 0) & (distances < 1e6)),
            across,
            "there must be a distance greater than the last",
        ),
        ((chances < 0) | (chances > 2), column, "a probability goes from 0 to 1"),
    ):
        if wrong.any():
            raise FileError(f"In {rows.describe_cell(int(wrong.argmax()), place)}, {fault}.")
    points = [(d, p) for d, p in zip(distances.tolist(), chances.tolist(), strict=True) if p == p]
    if not points:
        return _NOWHERE
    between = (
        Piece(end, first, float(f"{(last - first) / (end - start):.6g}"), start)
        for (start, first), (end, last) in itertools.pairwise(points)
    )
    before = [Piece(*points[0])] if points[0][0] else []
    return *before, *between, Piece(math.inf, points[-1][1])


def _from_pieces(table: dict[str, Any]) -> Profiles:
    settings.check_keys(table, ["version", "title", *LAND_USES])
    if table.keys().isdisjoint(LAND_USES):
        raise ValueError(f"it has none of {', '.join(f'[[{use}]]' for use in LAND_USES)}")
    return tuple(_pieces(table, use) if use in table else _NOWHERE for use in LAND_USES)


def _pieces(table: dict[str, Any], use: str) -> tuple[Piece, ...]:
    pieces = []
    for given in settings.get_sections(table, use, _MOST_PIECES):
        settings.check_keys(given, Piece._fields)
        ends = {"up_to": math.inf, "intercept": 0.0}
        limits = {"up_to": (0, 1e6), "floor": (0, 1)}
        terms = {
            key: settings.get_number(given, key, *limits.get(key, (-1e6, 1e6))) for key in given
        }
        pieces.append(Piece(**ends | terms))
    if any(later.up_to <= earlier.up_to for earlier, later in itertools.pairwise(pieces)):
        raise ValueError(f"each up_to of {use} must exceed the last")
    return (*pieces, *(() if math.isinf(pieces[-1].up_to) else _NOWHERE))
