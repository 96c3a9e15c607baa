"""Totals are left out however they are marked, and nothing else is taken for one."""

import numpy as np
import pandas as pd
import pytest

RANDOM = np.random.default_rng(2)
PERIODS = ["before 1900", "1900-1949", "1950-1979", "1980-2009"]
WARDS = RANDOM.integers(20, 300, (60, 4))


def areas(counts, **columns):
    x, y = RANDOM.normal(50_000, 1000, (2, len(counts))).round()
    table = pd.DataFrame(counts, columns=PERIODS[: counts.shape[1]])
    return table.assign(x=x, y=y, distance=x / 1000, **columns)


@pytest.fixture
def used(command):
    def run(frame, line="map t.csv -o m.png"):
        frame.to_csv("t.csv", index=False)
        outcome = command(f"{line} --json")
        assert outcome.status == 0, outcome.err
        return outcome.json["tally"]["used"]

    return run


@pytest.mark.parametrize(
    "line", ["map t.csv -o m.png", "fit t.csv --counts 1900-1949,1950-1979,1980-2009 --variables x"]
)
@pytest.mark.parametrize(
    "marks",
    [
        ["city"] + ["district"] * 12 + ["ward"] * 60,
        [f"W0{kind}0000{n:02}" for n, kind in enumerate([6] + [2] * 12 + [1] * 60)],
    ],
)
def test_only_the_finest_of_several_rounded_levels_is_counted(used, marks, line):
    counts = np.vstack([WARDS.sum(axis=0), WARDS.reshape(12, 5, 4).sum(axis=1), WARDS]).round(-1)
    assert used(areas(counts, area=marks), line) == 60


@pytest.mark.parametrize(("columns", "digits"), [(2, 0), (4, -1)])
def test_a_total_under_the_name_of_the_town_is_left_out(used, columns, digits):
    counts = np.vstack([WARDS, WARDS.sum(axis=0)])[:, :columns].round(digits)
    assert used(areas(counts)) == 60


def test_a_total_for_the_town_in_each_period_is_left_out(used):
    wide = areas(np.vstack([WARDS, WARDS.sum(axis=0)]))
    assert used(wide.melt(["x", "y"], PERIODS, "period", "dwellings")) == 240


def test_a_row_that_may_be_a_total_is_named(command):
    areas(np.vstack([WARDS, WARDS[:40].sum(axis=0) + 7])).to_csv("t.csv", index=False)
    assert "Row 62 holds" in command("map t.csv -o m.png").out


@pytest.mark.parametrize("seed", range(10))
def test_areas_of_unlike_sizes_and_kinds_are_all_kept(used, seed):
    random = np.random.default_rng(seed)
    counts = 10 * random.poisson(random.lognormal(2, 1, (40, 1)) * random.random((40, 4))) + 10
    assert used(areas(counts, kind=random.choice([*"abbbcccccc"], 40))) == 40


def test_an_answer_that_starts_with_all_is_not_a_total(used):
    households = areas(WARDS, choice=RANDOM.choice([*"ab"], 60), w=RANDOM.uniform(1, 3, 60))
    households["bills"] = RANDOM.choice(["All included", "Some", "None"], 60)
    assert used(households, "fit t.csv --weight w --variables distance") == 60
