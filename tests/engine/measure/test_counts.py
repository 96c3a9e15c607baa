"""The fast counting methods, against plain counts on random patterns."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats
from scipy.spatial.distance import pdist

from bbcmode_engine.measure import boxes, radial, regression
from bbcmode_engine.measure.gliding import gliding_counts


@given(arrays(bool, st.tuples(st.integers(1, 9), st.integers(1, 200))), st.data())
def test_the_count_of_boxes_is_a_plain_count(built, data):
    down, across = (data.draw(st.integers(1, side)) for side in built.shape)
    merged = built
    for axis, parts in enumerate((down, across)):
        merged = np.logical_or.reduceat(merged, np.arange(parts) * built.shape[axis] // parts, axis)
    assert boxes.count_boxes(built, np.array([[down, across]])) == [merged.sum()]


def test_two_point_counts_are_those_of_every_pair():
    built = np.random.default_rng(1).random((30, 45)) < 0.3
    pairs = 2 * np.bincount(np.rint(pdist(np.argwhere(built))).astype(int))[1:21] / built.sum()
    pairs[0] += 1  # The first band holds the cell itself.
    assert np.allclose(radial.two_point_profile(built, 20).cells, pairs)


def test_a_regression_is_scipys():
    sizes = np.arange(1.0, 30)
    amounts = sizes**1.7 * np.random.default_rng(1).lognormal(0, 0.1, 29)
    ours, peer = (
        regression.fit_log_log(sizes, amounts, 1),
        stats.linregress(np.log(sizes), np.log(amounts)),
    )
    assert ours[:3] == pytest.approx((peer.slope, peer.intercept, peer.stderr))
    assert ours.r2 == pytest.approx(1 - (1 - peer.rvalue**2) * 28 / 27)


@given(arrays(bool, st.tuples(st.integers(1, 9), st.integers(1, 150))), st.integers(1, 140))
def test_a_gliding_count_is_the_mean_over_every_placing_of_the_grid(built, side):
    rows, columns = np.nonzero(built)
    across = [(columns + shift) // side for shift in range(side)]
    downs = {tuple((rows + shift) // side): 0 for shift in range(side)}
    for shift in range(side):
        downs[tuple((rows + shift) // side)] += 1
    total = sum(
        n * len({*zip(down, each, strict=True)}) for down, n in downs.items() for each in across
    )
    assert gliding_counts(built, np.unique([1, side]))[-1] == pytest.approx(total / side**2)
