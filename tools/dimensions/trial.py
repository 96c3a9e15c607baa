"""Measures every family by every method that applies to it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

import bbcmode
from bbcmode_engine.record import Floats
from tools.dimensions.shapes import ARCHIPELAGOS, DESIGN, EDGES, HELD_OUT, Family, Shape, specimens

# The families for each method.
METHODS: dict[str, dict[str, Family]] = {
    **dict.fromkeys(["box", "two-point", "radial", "signature"], DESIGN | HELD_OUT),
    "divider": EDGES,
    "perimeter-area": ARCHIPELAGOS,
}


class Trial(NamedTuple):
    """An item for each shape."""

    errors: Floats
    plain_errors: Floats
    holds_the_truth: Floats
    half_widths: Floats
    is_warned_of: Floats


def trial(method: str, shapes: Sequence[Shape]) -> Trial:
    rows, chance = [], np.random.default_rng(1)
    for shape in shapes:
        centre = shape.centre(chance) if method in ("radial", "signature") else None
        measured = bbcmode.measure(shape.built, method=method, centre=centre)
        found, truth = measured.estimates[method], shape.dimension
        rows.append(
            (
                found["dimension"] - truth,
                found.get("plain", found)["dimension"] - truth,
                found["low"] <= truth <= found["high"],
                (found["high"] - found["low"]) / 2,
                bool(measured.warnings),
            )
        )
    return Trial(*np.array(rows, float).T)


def trials(
    methods: Sequence[str], count: int, sizes: tuple[int, int], seed: int
) -> dict[str, dict[str, Trial]]:
    """By method and family."""
    found: dict[str, dict[str, Trial]] = {method: {} for method in methods}
    for families in DESIGN | HELD_OUT, EDGES, ARCHIPELAGOS:
        wanted = [method for method in methods if METHODS[method] == families]
        for place, (name, family) in enumerate(families.items() if wanted else ()):
            shapes = specimens(family, count, sizes, seed + place)
            for method in wanted:
                found[method][name] = trial(method, shapes)
    return found


def pooled(by_family: Iterable[Trial]) -> Trial:
    return Trial(*map(np.concatenate, zip(*by_family, strict=True)))
