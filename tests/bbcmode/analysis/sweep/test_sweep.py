"""A sweep's table, summary and plot, from runs whose statistics are made up."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.analysis.sweeping.plan import Plan
from bbcmode.scenes.registry import load_scene_class

# The 97.5% points of Student's t, by degrees of freedom, from printed tables.
T_975 = {1: 12.7062, 2: 4.3027, 9: 2.2622}
FAILURE = {"error": "No room."}


def make_sweep(stats, vary=None, runs=1, shown=None):
    """A sweep of dbm with these statistics for each run, or FAILURE."""
    plan = Plan(load_scene_class("dbm"), {}, vary or {}, runs)
    outcomes = dict.fromkeys(range(plan.size), FAILURE)
    for index, each in enumerate(stats):
        if each is not FAILURE:
            options = plan.options(index)
            outcomes[index] = {"options": options, "hash": f"h{index}", "stats": each}
    return bbcmode.Sweep(plan, outcomes, shown)


def sweep_of_sizes(sizes, vary=None, runs=1):
    return make_sweep([each if each is FAILURE else {"mass": each} for each in sizes], vary, runs)


def read_csv(name):
    return list(csv.reader(Path(name).read_text().splitlines()))


@pytest.fixture
def two_by_three():
    """Means of 2 and 20, with standard deviations of 1 and 10."""
    return sweep_of_sizes([1, 2, 3, 10, 20, 30], {"eta": [0.5, 2]}, 3)


@pytest.mark.parametrize(
    ("values", "mean", "sd"),
    [([1, 3], 2, math.sqrt(2)), ([1.0, 2.0, 6.0], 3, math.sqrt(7)), (range(10), 4.5, 3.02765)],
)
def test_the_interval_is_students_t_at_95_percent(values, mean, sd):
    (summary,) = sweep_of_sizes(values, runs=len(values)).summary
    margin = T_975[len(values) - 1] * sd / math.sqrt(len(values))
    expected = {"mean": mean, "sd": sd, "low": mean - margin, "high": mean + margin}
    assert summary["stats"]["mass"] == pytest.approx(expected, abs=1e-3)


def test_one_run_has_a_mean_and_no_interval():
    (summary,) = sweep_of_sizes([7]).summary
    assert summary["stats"] == {"mass": {"mean": 7, "sd": None, "low": None, "high": None}}


def test_only_numbers_are_summarised():
    stats = {"word": "a", "flag": True, "absent": None, "shares": {"flat": 0.25}}
    assert list(make_sweep([stats]).summary[0]["stats"]) == ["shares.flat"]


def test_rows_number_runs_and_replicas_from_one(two_by_three):
    keys = "scene", "run", "replica", "eta", "hash", "mass", "error", "version"
    assert [two_by_three.rows[3][key] for key in keys] == ["dbm", 4, 1, 2, "h3", 10, None, 1]
    assert [row["replica"] for row in two_by_three.rows] == [1, 2, 3] * 2


def test_a_failed_run_keeps_its_options_and_is_left_out_of_the_means():
    sweep = sweep_of_sizes([1, 3, FAILURE, 8], {"eta": [0, 1]}, 2)
    report = sweep.as_dict()
    assert (report["scene"], report["runs"]) == ("dbm", 4)
    assert report["failed"] == [{"run": 3, "error": "No room."}]
    assert [
        (each["options"], each["runs"], each["stats"]["mass"]["mean"]) for each in report["summary"]
    ] == [({"eta": 0}, 2, 2), ({"eta": 1}, 1, 8)]
    assert (sweep.failed[0]["eta"], sweep.failed[0]["hash"]) == (1, None)
    assert "4 runs" in repr(sweep)
    assert "1 failed" in repr(sweep)


def headline_of(sweep):
    return " ".join(str(sweep).split("\n\n")[0].split())


def test_the_report_opens_with_the_lowest_and_highest_means(two_by_three):
    assert headline_of(two_by_three) == (
        "In 6 runs of dbm, the mean of mass ranged from 2.0 ± 2.5 (at eta 0.5) to 20 ± 25 "
        "(at eta 2.0)."
    )
    assert "95% confidence interval" in str(two_by_three)


@pytest.mark.parametrize(
    ("sizes", "vary", "words"),
    [
        ([7], None, "mass was 7."),
        ([9, 3, 5], {"eta": [0, 1, 2]}, "from 3 (at eta 1.0) to 9 (at eta 0.0)."),
        ([4, FAILURE], {"eta": [0, 1]}, "was 4. The table leaves out 1 that failed."),
        ([FAILURE], None, "no numeric statistic"),
    ],
)
def test_the_headline_copes_with_single_runs_and_failures(sizes, vary, words):
    assert words in headline_of(sweep_of_sizes(sizes, vary))


def test_the_report_explains_statistics_as_the_scene_does(folder, monkeypatch):
    simulation_class = type(load_scene_class("tree").from_options({"level": 1}).start())
    monkeypatch.setattr(simulation_class, "stat_meanings", {"parts": "branches drawn"})
    sweep = bbcmode.sweep("tree", {"level": [1, 2]}, jobs=1, stats="parts", journal="journal")
    assert "parts: branches drawn" in str(sweep).splitlines()
    assert "branches drawn" not in Path("journal").read_text()


def test_the_printed_table_gives_each_margin_to_two_figures(two_by_three):
    lines = [line.split() for line in str(two_by_three).splitlines()]
    assert ["0.5", "3", "2.0", "±", "2.5"] in lines
    assert ["2.0", "3", "20", "±", "25"] in lines
    assert "20 ± 25" in two_by_three._repr_html_()
    assert "failed" not in repr(two_by_three)


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ([1.2345678], "1.2346"),
        ([5, 5], "5.000 ± 0.000"),
        ([1.000, 1.002], "1.001 ± 0.013"),
        ([1000, 3000], "2,000 ± 12,706"),
        ([1, 1 + 2e-9], "1.000000 ± 0.000000"),
    ],
)
def test_a_mean_is_printed_as_precisely_as_it_is_known(values, text):
    lines = str(sweep_of_sizes(values, runs=len(values))).splitlines()
    assert any(line.endswith(f" {text}") for line in lines)


def test_four_statistics_that_vary_are_shown_with_the_dimension_first():
    names = "a", "b", "c", "d", "dimension"
    stats = [
        {"fixed": 1, **dict.fromkeys(names, value), "dimension_estimator": "by boxes"}
        for value in (1, 2)
    ]
    sweep = make_sweep(stats, runs=2)
    panels = sweep.plot().axes
    assert [axes.get_title("left") for axes in panels] == ["dimension", "a", "b", "c"]
    assert ["by boxes" in axes.get_ylabel() for axes in panels] == [True, False, False, False]
    assert "by boxes" in str(sweep)
    assert "by boxes" not in str(make_sweep(stats, runs=2, shown="d,fixed"))


def test_an_unknown_statistic_is_refused_with_the_known_ones():
    with pytest.raises(bbcmode.Error, match=r"(?s)'mas'.*mass"):
        str(make_sweep([{"mass": 1}], shown="mas"))


def test_the_summary_file_has_a_row_for_each_combination(folder, two_by_three):
    two_by_three.save_summary("means.csv")
    heading, _, second = read_csv("means.csv")
    assert heading == ["eta", "runs", "statistic", "mean", "sd", "low", "high"]
    assert second.pop(2) == "mass"
    margin = T_975[2] * 10 / math.sqrt(3)
    expected = [2, 3, 20, 10, 20 - margin, 20 + margin]
    assert [float(cell) for cell in second] == pytest.approx(expected, abs=1e-3)


def test_the_table_file_has_a_row_for_each_run(folder, two_by_three):
    two_by_three.save("runs.CSV")
    heading, *rows = read_csv("runs.CSV")
    assert [row[heading.index("mass")] for row in rows] == ["1", "2", "3", "10", "20", "30"]


@pytest.mark.parametrize("method", ["save", "save_summary", "save_sheet"])
def test_a_file_of_the_wrong_format_is_refused(folder, two_by_three, method):
    with pytest.raises(bbcmode.Error, match=r"a\.gif"):
        getattr(two_by_three, method)("a.gif")


def test_the_plot_has_the_means_inside_a_band_of_their_intervals(saved_figure, two_by_three):
    (axes,) = saved_figure(two_by_three.save).axes
    assert axes.get_xlabel() == "eta"
    assert axes.lines[0].get_xydata().tolist() == [[0.5, 2], [2, 20]]
    margin = T_975[2] / math.sqrt(3)
    corners = np.unique(axes.collections[0].get_paths()[0].vertices, axis=0)
    expected = [[0.5, 2 - margin], [0.5, 2 + margin], [2, 20 - 10 * margin], [2, 20 + 10 * margin]]
    assert np.allclose(corners, expected, atol=1e-3)


def test_each_value_of_a_second_option_has_its_own_line():
    (axes,) = sweep_of_sizes([1, 2, 3, 4], {"eta": [0, 1], "lattice": [30, 40]}).plot().axes
    assert [line.get_xydata().tolist() for line in axes.lines] == [
        [[0, 1], [1, 3]],
        [[0, 2], [1, 4]],
    ]
    labels = [text.get_text() for text in axes.get_legend().get_texts()]
    assert [label[-2:] for label in labels] == ["30", "40"]


def test_with_nothing_varied_each_replica_is_a_point():
    (axes,) = sweep_of_sizes([5, 7, 6], runs=3).plot().axes
    assert axes.lines[0].get_xydata().tolist() == [[1, 5], [2, 7], [3, 6]]


@pytest.mark.parametrize("bookkeeping", ["steps", "triangles", "statements"])
def test_the_opening_sentence_prefers_a_result_to_bookkeeping(bookkeeping):
    stats = [{bookkeeping: 1, "mass": 1234.5}, {bookkeeping: 2, "mass": 361_112.4}]
    vary = {"eta": [0, 1]}
    assert "mass ranged from 1,234.5 (at eta 0.0) to 361,112 (" in str(make_sweep(stats, vary))
    assert f"{bookkeeping} ranged" in str(make_sweep(stats, vary, shown=[bookkeeping, "mass"]))
    assert f"{bookkeeping} was 1" in str(make_sweep([{bookkeeping: 1}]))
