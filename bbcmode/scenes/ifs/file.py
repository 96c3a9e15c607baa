"""The TOML file of an iterated function system."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.files import settings
from bbcmode.scenes.families.figure.file import MOST_PARTS, Figure, check_contracts, common_terms
from bbcmode_engine.figures import ifs
from bbcmode_engine.record import Floats


@dataclass(frozen=True, eq=False)
class IfsFigure(Figure):
    maps: Floats
    chances: Floats
    shape: list[complex]  # what repeated transformation starts from, if not a rectangle
    notes: list[str]


def ifs_figure(table: dict[str, Any]) -> IfsFigure:
    common, rows = common_terms(table, ["maps", "shape"]), table.get("maps")
    is_table = isinstance(rows, list) and all(isinstance(row, list) for row in rows)
    if not (is_table and rows and len(rows) <= MOST_PARTS and {*map(len, rows)} in ({6}, {7})):
        raise ValueError(
            f"it needs 1 to {MOST_PARTS} maps, each a, b, c, d, e, f and perhaps a chance"
        )
    numbers = np.array(
        [[settings.check_number(n, "a map's term", -1e6, 1e6) for n in row] for row in rows]
    )
    maps, given = numbers[:, :6], numbers[:, 6:].ravel()
    notes = [
        f"Map {n + 1} has a negative chance, which counts as none."
        for n in np.flatnonzero(given < 0)
    ]
    given = given.clip(0)
    if given.size and not given.any():
        raise ValueError("no map has a chance above 0")
    chances = given / given.sum() if given.size else ifs.probabilities_by_area(maps)
    most = ifs.singular_values(maps)[:, 0]
    if most.max() >= ifs.MAX_CONTRACTION_RATIO and not (
        given.size and ifs.lyapunov_exponent(maps, chances) < -1e-3
    ):
        try:
            check_contracts("map", most.tolist())
        except ValueError as error:
            on_average = "nor do they on average" if given.size else "and there are no chances"
            raise ValueError(f"{error}, {on_average}") from None
    shape = settings.parse_points(table["shape"], "shape", 2, 12) if "shape" in table else []
    return IfsFigure(*common, maps, chances, shape, notes)
