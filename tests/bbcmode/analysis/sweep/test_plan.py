"""Which runs a sweep is made of: ranges of values, their order, and their seeds."""

from pathlib import Path

import pytest

import bbcmode
from bbcmode.analysis.sweeping.plan import Plan, expand_values, split_jobs_option
from bbcmode.scenes.registry import load_scene_class


def make_plan(vary, runs=1, scene="dbm", **fixed):
    return Plan(load_scene_class(scene), fixed, vary, runs)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("2..5", "2 3 4 5"),
        ("2:4", "2 3 4"),
        ("3..3", "3"),
        ("3:3", "3"),
        ("3..3:2", "3"),
        ("0.1..0.4:0.1", "0.1 0.2 0.3 0.4"),
        ("1..-1:-1", "1 0 -1"),
        ("100..300:100", "100 200 300"),
        (" 7 , 1..2 , word", "7 1 2 word"),
        ("0,5;5,10", "0,5 5,10"),
    ],
)
def test_a_range_includes_both_ends(text, values):
    assert expand_values(text) == values.split()


@pytest.mark.parametrize(
    ("text", "suggestion"),
    [
        ("5..2", "5..2:-1"),
        ("1..8:3", "1..7:3"),
        ("8..1:3", "8..2:-3"),
        ("1..4:-3", "1..4:3"),
        ("1..3:5", "1..3:1"),
        ("0..0.25", "0..0.25:0.01"),
        ("2:3:8", "2..8:3"),
        ("2:4:9", "2..4:1"),
        ("2..3:8", "2..3:1"),
        ("0:0:3", "0..0:1"),
    ],
)
def test_a_range_that_misses_its_end_is_refused_with_a_suggestion(text, suggestion):
    with pytest.raises(bbcmode.Error, match=rf" {suggestion}(?!\d)"):
        expand_values(text)


@pytest.mark.parametrize("text", ["0..1000000", "7,1..1000000"])
def test_a_list_of_over_a_million_values_is_refused(text):
    with pytest.raises(bbcmode.Error, match="1,000,000"):
        expand_values(text)


def test_a_sweep_has_from_one_to_a_million_runs():
    assert make_plan({"eta": [1, 2]}, 500_000).size == 1_000_000
    with pytest.raises(bbcmode.Error, match="1,000,002"):
        make_plan({"eta": [1, 2]}, 500_001)
    with pytest.raises(bbcmode.Error, match="0 runs"):
        make_plan({"eta": []})
    with pytest.raises(bbcmode.Error, match="runs"):
        make_plan({}, 0)


def test_replicas_vary_fastest_and_the_first_option_slowest():
    plan = make_plan({"eta": [0, 1], "lattice": [30, 40, 50]}, 2, particles=9)
    runs = [plan.options(index) for index in range(plan.size)]
    assert [run["eta"] for run in runs] == [0] * 6 + [1] * 6
    assert [run["lattice"] for run in runs] == [30, 30, 40, 40, 50, 50] * 2
    assert {run["particles"] for run in runs} == {9}


def test_a_replica_has_the_same_seed_in_every_combination():
    """The seeds are in stored tables, so their stride and modulus must never change."""
    plan = make_plan({"eta": [0, 1]}, 3, seed=5)
    seeds = [5, 5 + 1_327_217_885, 5 + 2 * 1_327_217_885 - 2**31]
    assert [plan.options(index)["seed"] for index in range(6)] == seeds * 2
    assert make_plan({}).options(0)["seed"] == 1986


@pytest.mark.parametrize(
    ("values", "expected"),
    [("1..2", [1, 2]), (2, [2]), (range(3), [0, 1, 2]), ([2, "2", 1, 2.0], [2, 1])],
)
def test_values_may_be_text_one_number_or_a_list_and_repeats_are_dropped(values, expected):
    assert make_plan({" --eta": values}).vary == {"eta": expected}


@pytest.mark.parametrize("vary", [["eta"], {1: [2]}, "eta=1"])
def test_vary_must_map_names_to_values(vary):
    with pytest.raises(bbcmode.Error, match="vary"):
        make_plan(vary)


def test_a_sweep_in_which_no_run_is_valid_is_refused_at_once():
    with pytest.raises(bbcmode.Error, match="level"):
        make_plan({"level": [8, 9]}, scene="london")
    assert make_plan({"level": [1, 9]}, scene="london").size == 2


def test_the_fingerprint_depends_on_all_that_decides_the_runs():
    plans = [
        make_plan({"eta": [0, 1]}),
        make_plan({"eta": [1, 0]}),
        make_plan({"eta": [0, 1]}, 2),
        make_plan({"eta": [0, 1]}, seed=2),
        make_plan({}),
        make_plan({}, scene="dla"),
    ]
    assert len({plan.fingerprint for plan in plans}) == len(plans)
    assert make_plan({"eta": [0, 1]}, seed=1986).fingerprint == plans[0].fingerprint


def test_the_fingerprint_depends_on_the_content_of_an_input_file(folder):
    fingerprints = set()
    for angle in 30, 40:
        Path("f.toml").write_text(f"generator = [{{heading = {angle}}}, {{heading = -{angle}}}]")
        plan = make_plan({"figure": Path("f.toml")}, scene="curve")
        fingerprints.add(plan.fingerprint)
        assert [source.path.name for source in plan.sources] == ["f.toml"]
    assert len(fingerprints) == 2


@pytest.mark.parametrize(
    ("scene", "jobs", "options", "processes"),
    [
        ("lowry", "jobs.tif", {"jobs": "jobs.tif"}, None),
        ("lowry", "4", {}, "4"),
        ("lowry", None, {}, None),
        ("dbm", "jobs.tif", {}, "jobs.tif"),
    ],
)
def test_jobs_counts_processes_unless_it_is_the_scenes_own_file(scene, jobs, options, processes):
    assert split_jobs_option(load_scene_class(scene), {}, jobs) == (options, processes)
