"""Both sides of each threshold at which `measure` warns."""

import math

import numpy as np
import pytest

import bbcmode
from bbcmode.analysis.measuring.estimate import Estimate
from bbcmode.analysis.measuring.estimators import ESTIMATORS

RADII = np.hypot(*np.ogrid[-50:51, -50:51])
DISC = RADII <= 50


@pytest.fixture
def warnings_for(monkeypatch):
    """The warnings about a disc, if a method were to give this estimate of it."""

    def measure(method="box", dimension=1.5, span=math.inf, halves=None):
        estimate = Estimate({"dimension": dimension, "estimator": "fixed"}, [], span, halves)
        monkeypatch.setitem(ESTIMATORS, method, lambda *_: estimate)
        return bbcmode.measure(DISC, method=method).warnings

    return measure


@pytest.mark.parametrize(("dimension", "count"), [(-0.001, 1), (0, 0), (2, 0), (2.001, 1)])
def test_a_dimension_must_lie_from_0_to_2(warnings_for, dimension, count):
    assert len(warnings_for(dimension=dimension)) == count


def test_the_scales_must_span_three_doublings(warnings_for):
    assert warnings_for(span=8) == []
    (warning,) = warnings_for(span=7.9, halves=(1, 2))
    assert ("box" in warning, "7.9" in warning) == (True, True)


@pytest.mark.parametrize(("method", "allowed"), [("box", 0.25), ("radial", 0.4)])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_slope_may_drift_only_so_far(warnings_for, method, allowed, sign):
    assert warnings_for(method, halves=(1.5, 1.5 + sign * (allowed - 0.01))) == []
    coarser = 1.5 + sign * (allowed + 0.01)
    (warning,) = warnings_for(method, halves=(1.5, coarser))
    assert warning.index("1.50") < warning.index(f"{coarser:.2f}")


@pytest.mark.parametrize(
    ("hole", "method", "is_empty"),
    [(7.5, "signature", False), (8.5, "signature", True), (8.5, "radial", True), (9, "box", False)],
)
def test_a_centre_is_empty_below_half_the_density(hole, method, is_empty):
    """The inner third of the mean radius is 11.3 cells, so the limit is a hole of 8.2."""
    warnings = bbcmode.measure(DISC & (hole < RADII), method=method).warnings
    assert any("--centre" in warning for warning in warnings) == is_empty


def test_sparse_points_get_a_suggested_cell_in_their_own_units():
    points = np.random.default_rng(1).random((128, 128)) < 0.05
    # They lie 4.5 cells apart, and the suggestion is the next power of two, or the one after.
    warnings = " ".join(bbcmode.measure(points, cell=10).warnings)
    assert "80 metres" in warnings or "160 metres" in warnings
