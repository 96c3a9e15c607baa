"""Why a dimension should not be published as it stands."""

from collections.abc import Iterator, Mapping

import numpy as np

from bbcmode.analysis.measuring.estimate import Estimate
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode_engine.measure import shape
from bbcmode_engine.record import Floats

_FROM_A_CENTRE = "radial", "signature"
_LEAST_SPAN = 8  # of the largest scale over the smallest: three doublings
_MOST_DRIFT = {"radial": 0.4}  # between the finer scales and the coarser
_USUAL_DRIFT = 0.25


def doubts(pattern: Pattern, estimates: Mapping[str, Estimate]) -> list[str]:
    found = [*_of_the_pattern(pattern, any(name in _FROM_A_CENTRE for name in estimates))]
    for method, estimate in estimates.items():
        found += (f"{method}: {text}" for text in _of_an_estimate(method, estimate))
    return found


def _of_an_estimate(method: str, estimate: Estimate) -> Iterator[str]:
    dimension = estimate.figures["dimension"]
    if not 0 <= dimension <= 2:
        yield f"{dimension:.3f} is outside 0 to 2, where every pattern in the plane lies."
    if estimate.span < _LEAST_SPAN:
        yield (
            f"there are too few scales, as the largest is only {estimate.span:.2g} times the "
            f"smallest. It needs {_LEAST_SPAN}: use finer cells, or a wider --range."
        )
    elif estimate.halves and abs(np.diff(estimate.halves)[0]) > _MOST_DRIFT.get(
        method, _USUAL_DRIFT
    ):
        finer, coarser = estimate.halves
        yield (
            f"the slope drifts, from {finer:.2f} at the finer scales to {coarser:.2f} at the "
            "coarser, so no one dimension holds. See the chart, and --range."
        )


def _of_the_pattern(pattern: Pattern, uses_a_centre: bool) -> Iterator[str]:
    if (centres := shape.count_separate_centres(pattern.built)) > 1:
        yield f"It has several centres: {centres} large parts stand apart. Measure each alone."
    if uses_a_centre and _has_an_empty_centre(pattern.distances):
        yield "The centre is empty, so counts from it give no dimension. See --centre, or use box."
    if side := shape.connecting_cell_size(pattern.built):
        yield (
            "The points are too sparse for the cell: many have no neighbour, and the finest scales "
            f"count only points. Try a --cell of {side * pattern.cell:.3g} {pattern.units}."
        )


def _has_an_empty_centre(distances: Floats) -> bool:
    """The inner third of the mean radius is built at under half the density of the whole of it."""
    mean = distances.mean()
    return bool(9 * (distances <= mean / 3).sum() < (distances <= mean).sum() / 2)
