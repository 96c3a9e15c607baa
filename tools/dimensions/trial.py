"""Measures each family of shapes by every method that applies to it, and records the errors."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

import bbcmode
from bbcmode_engine.record import Floats
from tools.dimensions.shapes import (
    ARCHIPELAGO_FAMILIES,
    EDGE_FAMILIES,
    HELD_OUT_FAMILIES,
    TUNING_FAMILIES,
    Family,
    Shape,
    sample_shapes,
)

FAMILIES_BY_METHOD: dict[str, dict[str, Family]] = {
    **dict.fromkeys(
        ["box", "two-point", "radial", "signature"], TUNING_FAMILIES | HELD_OUT_FAMILIES
    ),
    "divider": EDGE_FAMILIES,
    "perimeter-area": ARCHIPELAGO_FAMILIES,
}


class Trial(NamedTuple):
    """How well one method measured some shapes. Each array has an element for each shape."""

    errors: Floats  # the estimated dimension minus the true one
    plain_errors: Floats  # the same for the plain log-log regression, if the method gives one
    covers_truth: Floats  # 1 if the interval contains the true dimension, or else 0
    half_widths: Floats  # of the interval
    has_warning: Floats  # 1 if `measure` gave any warning, or else 0


def run_trial(method: str, shapes: Sequence[Shape]) -> Trial:
    """Measure each shape by one method."""
    rng = np.random.default_rng(1)
    rows = []
    for shape in shapes:
        centre = shape.random_centre(rng) if method in ("radial", "signature") else None
        measured = bbcmode.measure(shape.built, method=method, centre=centre)
        estimate = measured.estimates[method]
        truth = shape.dimension
        rows.append(
            (
                estimate["dimension"] - truth,
                estimate.get("plain", estimate)["dimension"] - truth,
                estimate["low"] <= truth <= estimate["high"],
                (estimate["high"] - estimate["low"]) / 2,
                bool(measured.warnings),
            )
        )
    return Trial(*np.array(rows, float).T)


def run_trials(
    methods: Sequence[str], count: int, sizes: tuple[int, int], seed: int
) -> dict[str, dict[str, Trial]]:
    """Return a trial of `count` shapes for each method and family, in that order of keys."""
    results: dict[str, dict[str, Trial]] = {method: {} for method in methods}
    for families in TUNING_FAMILIES | HELD_OUT_FAMILIES, EDGE_FAMILIES, ARCHIPELAGO_FAMILIES:
        applicable = [method for method in methods if FAMILIES_BY_METHOD[method] == families]
        if not applicable:
            continue
        for index, (name, family) in enumerate(families.items()):
            shapes = sample_shapes(family, count, sizes, seed + index)
            for method in applicable:
                results[method][name] = run_trial(method, shapes)
    return results


def pool_trials(by_family: Iterable[Trial]) -> Trial:
    """Join several trials into one."""
    return Trial(*map(np.concatenate, zip(*by_family, strict=True)))
