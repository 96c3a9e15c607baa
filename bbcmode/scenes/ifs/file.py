"""Reads the TOML file that defines an iterated function system (IFS)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.files import settings
from bbcmode.scenes.families.figure.file import (
    MAX_PARTS,
    Figure,
    check_contracts,
    parse_common_keys,
)
from bbcmode_engine.figures import ifs
from bbcmode_engine.record import Floats

COEFFICIENTS_PER_MAP = 6
_MAX_LYAPUNOV_EXPONENT = -1e-3  # Below this, the maps contract on average.


@dataclass(frozen=True, eq=False)
class IfsFigure(Figure):
    """A set of affine maps. The figure is their attractor."""

    maps: Floats  # rows of a, b, c, d, e, f, where x' = ax + by + e and y' = cx + dy + f
    probabilities: Floats  # the probability with which the chaos game picks each map
    shape: list[complex]  # the polygon that --method copies starts from; empty for a rectangle
    notes: list[str]  # warnings about the file, for the user


def parse_ifs(table: dict[str, Any]) -> IfsFigure:
    """Build a system from its file's table. Raises ValueError to say what is wrong with it."""
    common = parse_common_keys(table, ["maps", "shape"])
    numbers = _parse_rows(table.get("maps"))
    maps = numbers[:, :COEFFICIENTS_PER_MAP]
    weights = numbers[:, COEFFICIENTS_PER_MAP:].ravel()  # empty if the file gives none
    notes = [
        f"Map {index + 1} has a negative probability, which counts as 0."
        for index in np.flatnonzero(weights < 0)
    ]
    if weights.size:
        weights = weights.clip(0)
        if not weights.any():
            raise ValueError("no map has a probability above 0")
        probabilities = weights / weights.sum()
        _check_has_attractor(maps, probabilities)
    else:
        probabilities = ifs.probabilities_by_area(maps)
        _check_has_attractor(maps, None)
    shape = settings.parse_points(table["shape"], "shape", 2, 12) if "shape" in table else []
    return IfsFigure(*common, maps, probabilities, shape, notes)


def _parse_rows(rows: Any) -> Floats:
    """Return the maps as an array, with a seventh column if they all have a probability."""
    is_table = isinstance(rows, list) and all(isinstance(row, list) for row in rows)
    lengths = {len(row) for row in rows} if is_table else set()
    if lengths not in ({COEFFICIENTS_PER_MAP}, {COEFFICIENTS_PER_MAP + 1}) or len(rows) > MAX_PARTS:
        raise ValueError(
            f"it needs 1 to {MAX_PARTS} maps, each a, b, c, d, e, f and optionally a probability"
        )
    return np.array(
        [[settings.check_number(term, "a map's term", -1e6, 1e6) for term in row] for row in rows]
    )


def _check_has_attractor(maps: Floats, probabilities: Floats | None) -> None:
    """Raise ValueError unless every map contracts or, given probabilities, they do on average."""
    max_stretches = ifs.singular_values(maps)[:, 0]
    if max_stretches.max() < ifs.MAX_CONTRACTION_RATIO:
        return
    if probabilities is None:
        detail = "and the maps have no probabilities"
    elif ifs.lyapunov_exponent(maps, probabilities) < _MAX_LYAPUNOV_EXPONENT:
        return
    else:
        detail = "nor do the maps contract on average"
    try:
        check_contracts("map", max_stretches.tolist())
    except ValueError as error:
        raise ValueError(f"{error}, {detail}") from None
