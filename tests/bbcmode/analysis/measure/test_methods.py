"""Each estimator's range, interval and chart, against closed forms and plain regressions."""

import functools
import math

import numpy as np
import pytest
from scipy import stats

import bbcmode
from bbcmode.analysis.measuring.estimate import dimension_with_interval

Z_975 = 1.95996
RADII = np.hypot(*np.ogrid[-50:51, -50:51])
DISC = RADII <= 50
GASKET = functools.reduce(np.kron, [np.array([[1, 0], [1, 1]])] * 7) > 0
SQUARE = np.ones((96, 96), bool)
SIDES = [1, 2, 3, 5, 8, 13, 21]
ISLANDS = np.hstack([np.pad(np.ones((n, n), bool), ((0, 21 - n), (0, 2))) for n in SIDES])


def estimate(pattern, method, **options):
    return bbcmode.measure(pattern, method=method, **options).estimates[method]


def slope(x, y):
    return stats.linregress(np.log(x), np.log(y)).slope


@pytest.mark.parametrize(
    ("dimension", "error", "expected"),
    [
        (1.5, 0.1, (1.5, 1.304, 1.696)),
        (1.9, 0.1, (1.9, 1.704, 2)),
        (2.049, 0.1, (2, 1.853, 2)),
        (2.05, 0.1, (2.05, 1.854, 2.246)),
        (2.03, 0.01, (2.03, 2.0104, 2.0496)),
    ],
)
def test_an_interval_is_95_percent_and_stops_at_2_if_it_nearly_can(dimension, error, expected):
    figures = dimension_with_interval("", dimension, error)
    assert [figures[key] for key in ("dimension", "low", "high")] == pytest.approx(
        expected, abs=1e-5
    )


@pytest.mark.parametrize("method", ["box", "radial", "two-point", "signature", "divider"])
def test_cells_of_50_m_change_only_the_range(method):
    in_cells = estimate(GASKET, method, range=(4, 30), centre=(0, 127))
    in_metres = estimate(GASKET, method, range=(200, 1500), centre=(0, 127), cell=50)
    assert in_metres["dimension"] == pytest.approx(in_cells["dimension"])
    assert in_metres["range"] == pytest.approx(np.multiply(in_cells["range"], 50))
    assert in_cells["range"][1] == pytest.approx(30, rel=0.13)
    assert in_cells["range"][0] == pytest.approx(0 if method == "signature" else 4.5, abs=0.7)
    margin = Z_975 * in_cells["standard_error"]
    assert in_cells["dimension"] - in_cells["low"] == pytest.approx(margin, rel=1e-4)


@pytest.mark.parametrize(
    ("pattern", "method", "low", "high", "step"),
    [
        (np.ones((98, 98), bool), "box", 3, 49, 0.03),
        (SQUARE[:16, :12], "box", 3, 8, 0.01),
        (SQUARE, "two-point", 2.6, 0.45 * 96, 0.05),
        (DISC, "radial", 2, 34, 0.01),
        (DISC, "signature", 0, 100 / 3, 0.01),
        (SQUARE, "divider", 3, 12, 0.02),
        (SQUARE[:20, :20], "divider", 3, 6, 0.01),
        (ISLANDS, "perimeter-area", 2, 21, 0.01),
    ],
)
def test_the_default_range_is_the_manuals(pattern, method, low, high, step):
    assert estimate(pattern, method)["range"] == pytest.approx([low, high], rel=step)


def test_a_convex_shape_is_exact():
    figures = estimate(SQUARE, "box")
    assert [figures[key] for key in ("dimension", "low", "high", "standard_error")] == [2, 2, 2, 0]


@pytest.mark.parametrize("method", ["box", "two-point"])
def test_a_corrected_estimate_comes_with_its_plain_regression(method):
    figures = estimate(GASKET, method)
    assert figures["dimension"] == pytest.approx(math.log2(3), abs=0.04)
    assert 0.999 < figures["r2"] <= 1
    plain = figures["plain"]
    assert plain["dimension"] == pytest.approx(math.log2(3), abs=0.15)
    assert plain["low"] < plain["dimension"] < plain["high"]
    assert plain["standard_error"] > 0


def test_two_points_plain_regression_reaches_a_tenth_of_the_way_across():
    figures = estimate(GASKET, "two-point")
    assert figures["plain"]["range"] == [2, 12]
    assert figures["plain"]["dimension"] == figures["regressions"]["band_density"]["dimension"]


def test_an_enlarged_picture_is_measured_in_its_own_pixels():
    plain, enlarged = estimate(GASKET, "box"), estimate(GASKET.repeat(3, 0).repeat(3, 1), "box")
    assert enlarged["dimension"] == plain["dimension"]
    assert enlarged["range"] == [3 * end for end in plain["range"]]


def test_radial_is_the_regression_of_cells_within_a_radius():
    # Solid out to 12 cells, and then only a cross, so the two halves of the range disagree.
    pattern = (RADII <= 12) | (np.indices(RADII.shape) == 50).any(axis=0)
    radii = np.arange(4, 37)
    cells = [(RADII[pattern] <= radius).sum() for radius in radii]
    peer = stats.linregress(np.log(radii), np.log(cells))
    figures = estimate(pattern, "radial", range=(4, 36))
    line = figures["regressions"]["cumulative_count"]
    assert (figures["dimension"], line["standard_error"]) == pytest.approx(
        (peer.slope, peer.stderr)
    )
    drift = slope(radii[:9], cells[:9]) - slope(radii[8:], cells[8:])
    expected = math.hypot(0.06, peer.stderr, drift / 3)
    assert figures["standard_error"] == pytest.approx(expected, rel=0.03)


def test_all_four_radial_regressions_know_a_disc():
    figures = estimate(DISC, "radial", range=(10, 50))
    dimensions = [line["dimension"] for line in figures["regressions"].values()]
    assert dimensions == pytest.approx([2] * 4, abs=0.06)
    assert figures["standard_error"] == pytest.approx(0.06, rel=0.02)


def test_square_islands_are_counted_within_the_range():
    figures = estimate(ISLANDS, "perimeter-area", range=(3, 13))
    assert (figures["islands"], figures["range"]) == (4, [3, 13])
    assert (figures["dimension"], figures["standard_error"]) == pytest.approx((1, 0.015))


def test_dividers_are_less_sure_of_a_rough_edge():
    assert estimate(DISC, "divider")["standard_error"] == pytest.approx(0.02, rel=0.1)
    rough = estimate(GASKET, "divider")
    assert rough["standard_error"] > math.hypot(0.02, 0.15 * (rough["dimension"] - 1))


@pytest.mark.parametrize(("radius", "used"), [(20, 20), (999, 50)])
def test_the_signature_is_equation_8_13(radius, used):
    cross = (np.indices(RADII.shape) == 50).any(axis=0)
    figures = estimate(cross, "signature", range=(1, radius))
    assert figures["dimension"] == pytest.approx(math.log((4 * used + 1) / math.pi, used))
    assert figures["range"] == [0, used]


@pytest.mark.parametrize(("thinning", "allowance"), [(1, 0.05), (2, 0.35)])
def test_the_signatures_error_allows_for_the_unknown_factor(thinning, allowance):
    """Every sector of a disc or a chessboard is alike, so resampling them adds almost nothing."""
    pattern = DISC & (np.indices(DISC.shape).sum(axis=0) % thinning == 0)
    figures = estimate(pattern, "signature", range=(1, 25))
    assert figures["standard_error"] == pytest.approx(allowance / math.log(25), rel=0.04)


@pytest.mark.parametrize(
    ("pattern", "method", "span"),
    [
        (GASKET, "box", (0.1, 0.5)),
        (GASKET, "radial", (4, 5)),
        (GASKET, "divider", (200, 300)),
        (np.tile(np.pad(np.ones((9, 9), bool), 2), (2, 2)), "divider", None),
        (DISC, "signature", (0.5, 1)),
        (DISC & (RADII > 20), "signature", (1, 10)),
        (DISC, "perimeter-area", None),
    ],
)
def test_a_method_with_too_little_to_count_is_refused(pattern, method, span):
    with pytest.raises(bbcmode.Error, match=method) as refusal:
        estimate(pattern, method, range=span)
    assert ("`range`" in str(refusal.value)) == bool(span)


@pytest.mark.parametrize(
    ("method", "factor", "added"),
    [("box", -1, 0), ("two-point", 1, 0), ("radial", 1, 0), ("divider", -1, 1)],
)
def test_the_charts_show_the_fitted_line_and_the_local_slopes(method, factor, added):
    result = bbcmode.measure(GASKET, method=method, cell=50, centre=(0, 127))
    figures = result.estimates[method]
    counts, slopes, _ = result.plot().axes
    assert (counts.get_xscale(), counts.get_yscale(), slopes.get_xscale()) == ("log",) * 3
    assert "metres" in counts.get_xlabel()
    line, fitted_points = counts.lines[1], counts.lines[2 if "plain" in figures else 0]
    assert line.get_xdata() == pytest.approx(figures["range"])
    assert added + factor * slope(*line.get_data()) == pytest.approx(figures["dimension"])
    for axes in counts, slopes:
        shade = axes.patches[0]
        assert [shade.get_x(), shade.get_x() + shade.get_width()] == pytest.approx(figures["range"])

    x, y = fitted_points.get_data()
    within = (x >= figures["range"][0]) & (x <= figures["range"][1])
    on_line = np.interp(np.log(x[within]), *np.log(line.get_data()))
    assert np.mean(np.log(y[within]) - on_line) == pytest.approx(0, abs=1e-9)

    level, *local = slopes.lines
    assert level.get_xydata().tolist() == [[end, figures["dimension"]] for end in figures["range"]]
    band = slopes.collections[0].get_paths()[0].vertices[:, 1]
    assert (band.min(), band.max()) == (figures["low"], figures["high"])
    assert local[0].get_xdata() == pytest.approx(counts.lines[0].get_xdata())
    assert local[-1].get_xdata() == pytest.approx(x)
    assert local[-1].get_ydata()[within].mean() == pytest.approx(figures["dimension"], abs=0.1)


def test_the_box_chart_starts_with_every_cell():
    counts = bbcmode.measure(GASKET, cell=50).plot().axes[0]
    assert counts.lines[0].get_xydata()[0] == pytest.approx([50, 3**7])


def test_the_signature_chart_marks_the_estimate_on_its_curve():
    result = bbcmode.measure(GASKET, method="signature", cell=50, centre=(0, 127))
    (axes,) = result.plot().axes
    curve, ((radius, dimension),) = axes.lines[0].get_data(), axes.lines[1].get_xydata()
    assert (radius, dimension) == (result.estimates["signature"]["range"][1], result.dimension)
    assert (curve[0][0], curve[0][-1]) == pytest.approx((100, 50 * math.hypot(127, 0)))
    assert np.interp(radius, *curve) == pytest.approx(dimension, abs=0.01)


def test_islands_of_equal_size_have_no_chart_of_local_slopes():
    islands, _ = bbcmode.measure(np.tile(ISLANDS, 2), method="perimeter-area").plot().axes
    assert islands.lines[0].get_xdata().tolist() == sorted(SIDES * 2)
