"""Checks that warn when a dimension should not be published as it stands."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from bbcmode.analysis.measuring.estimate import Estimate
from bbcmode.analysis.measuring.options import METHODS
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode_engine.measure import shape
from bbcmode_engine.record import Floats

_CENTRED_METHODS = "radial", "signature"
_MIN_SCALE_RATIO = 8  # the largest scale over the smallest: three doublings
# The most by which the dimension at the finer scales may differ from that at the coarser.
_MAX_DRIFT = 0.25
_MAX_RADIAL_DRIFT = 0.4


class Diagnostic(NamedTuple):
    """A warning, and the methods whose dimensions it casts doubt on."""

    text: str
    methods: Sequence[str]


def diagnose(pattern: Pattern, estimates: Mapping[str, Estimate]) -> list[Diagnostic]:
    """Return the warnings about a pattern, followed by those about each method's estimate."""
    uses_centre = any(method in _CENTRED_METHODS for method in estimates)
    diagnostics = list(_check_pattern(pattern, uses_centre))
    for method, estimate in estimates.items():
        for text in _check_estimate(method, estimate):
            diagnostics.append(Diagnostic(f"{method}: {text}", [method]))
    return diagnostics


def _check_estimate(method: str, estimate: Estimate) -> Iterator[str]:
    """Yield a warning for an impossible dimension, too few scales, or a slope that changes."""
    dimension = estimate.figures["dimension"]
    if not 0 <= dimension <= 2:
        yield f"{dimension:.3f} is outside 0 to 2, where every pattern in the plane lies."
    if estimate.scale_ratio < _MIN_SCALE_RATIO:
        yield (
            f"there are too few scales, as the largest is only {estimate.scale_ratio:.2g} times "
            f"the smallest. A reliable estimate needs it to be {_MIN_SCALE_RATIO} times or more: "
            "use finer cells, or a wider --range."
        )
    elif estimate.half_dimensions:
        finer, coarser = estimate.half_dimensions
        max_drift = _MAX_RADIAL_DRIFT if method == "radial" else _MAX_DRIFT
        if abs(coarser - finer) > max_drift:
            yield (
                f"the slope drifts, from {finer:.2f} at the finer scales to {coarser:.2f} at the "
                "coarser, so no one dimension holds. See the chart, and --range."
            )


def _check_pattern(pattern: Pattern, uses_centre: bool) -> Iterator[Diagnostic]:
    """Yield a warning for several separate towns, an empty centre, or scattered points."""
    centres = shape.count_separate_centres(pattern.built)
    if centres > 1:
        yield Diagnostic(
            f"It has several centres: {centres} large parts stand apart. Measure each alone.",
            METHODS,
        )
    if uses_centre and _has_empty_centre(pattern.distances):
        yield Diagnostic(
            "The centre is empty, so counts from it give no dimension. "
            "Choose another with --centre, or use --method box.",
            _CENTRED_METHODS,
        )
    if side := shape.connecting_cell_size(pattern.built):
        yield Diagnostic(
            "The points are too sparse for the cell: many have no neighbour, and the finest scales "
            f"count only points. Try a --cell of {side * pattern.cell_size:.3g} {pattern.units}.",
            METHODS,
        )


def _has_empty_centre(distances: Floats) -> bool:
    """Return whether density within a third of the mean radius is under half that within it all."""
    mean_radius = distances.mean()
    inner_cells = (distances <= mean_radius / 3).sum()
    all_cells = (distances <= mean_radius).sum()
    # The inner circle has a ninth of the area.
    return bool(9 * inner_cells < all_cells / 2)
