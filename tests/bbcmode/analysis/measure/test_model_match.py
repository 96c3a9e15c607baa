"""The report and the figure of `measure --match dbm`."""

import csv
import dataclasses
from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.analysis.measuring import model_match


def radius_of_gyration(built):
    return np.sqrt(np.var(np.nonzero(built), axis=1).sum())


@pytest.fixture(scope="module")
def town():
    return bbcmode.run("dbm", eta=0.8, lattice=90, modern=True).pixels > 0


@pytest.fixture(scope="module")
def matched(town):
    """The town is enlarged, so a model's cell is three pixels of 10 m."""
    return bbcmode.measure(town.repeat(3, 0).repeat(3, 1), match="dbm", cell=10)


def test_the_report_gives_eta_its_interval_and_the_models_cell(folder, matched):
    match = matched.match
    assert match["low"] < 0.8 < match["high"] < match["low"] + 0.8
    assert match["low"] < match["eta"] == match["nearest_eta"] < match["high"]
    assert [match[key] for key in ("model", "cell", "clusters", "reason")] == ["dbm", 30, 31, None]
    for text in str(matched), matched._repr_html_():
        assert "{low:.2f} to {high:.2f}".format(**match) in text
        assert "stands for 30 metres" in " ".join(text.split())
    assert str(matched).startswith(f"The best match is η = {match['eta']:.2f}")
    matched.save("match.csv")
    (row,) = csv.DictReader(Path("match.csv").read_text().splitlines())
    assert all(float(row[f"match_{key}"]) == match[key] for key in ("eta", "low", "high"))


def test_the_figure_sets_the_town_beside_a_cluster_of_its_radius(saved_figure, matched, town):
    left, right, chart, *_ = saved_figure(matched.save).axes
    shown, cluster = (np.asarray(axes.images[0].get_array()) for axes in (left, right))
    assert np.array_equal(np.argwhere(shown), np.argwhere(town) - np.argwhere(town).min(axis=0))
    assert radius_of_gyration(cluster) == pytest.approx(radius_of_gyration(town), rel=0.01)
    assert cluster.sum() == pytest.approx(town.sum(), rel=0.2)
    rows, columns = shown.shape
    assert list(left.images[0].get_extent()) == [-columns / 2, columns / 2, -rows / 2, rows / 2]
    assert left.get_xlim() == left.get_ylim() == right.get_xlim()
    assert left.get_xlim()[0] <= -columns / 2 < columns / 2 <= left.get_xlim()[1]
    assert f"{matched.match['eta']:.2f}" in right.get_title("left")
    assert "best" in right.get_title("left")

    misfit, limit = chart.lines
    assert misfit.get_ydata().min() == matched.match["misfit"]
    assert limit.get_xydata().tolist() == [[eta, 20] for eta in misfit.get_xdata()[[0, -1]]]
    shade = chart.patches[0]
    ends = [shade.get_x(), shade.get_x() + shade.get_width()]
    assert ends == pytest.approx([matched.match["low"], matched.match["high"]])


@pytest.mark.parametrize(("least", "scale"), [(2, 1), (15, 3)])
def test_the_interval_is_where_chi_squared_rises_by_3_84(monkeypatch, least, scale):
    """For a poor fit, that rise is scaled by the misfit over its five degrees of freedom."""

    def parabola(etas, simulated, wanted, at, tolerance):
        return least + ((at - at.mean()) / 0.05) ** 2

    monkeypatch.setattr(model_match, model_match.chi_squared.__name__, parabola)
    match = bbcmode.measure(np.ones((16, 16), bool), match="dbm").match
    margins = [match["eta"] - match["low"], match["high"] - match["eta"]]
    assert margins == pytest.approx([1.96 * 0.05 * scale**0.5] * 2, abs=0.012)


@pytest.mark.parametrize(
    ("cell", "ending"), [(1, "same radius."), (3, "3 of the pattern's cells.")]
)
def test_the_models_cell_is_given_only_if_it_differs_from_the_patterns(matched, cell, ending):
    match = dataclasses.replace(matched._match, figures=matched.match | {"cell": cell})
    assert match.format_summary("cells").endswith(ending)
