"""Long tables in their several spellings, and codes for no answer."""

import numpy as np
import pandas as pd
import pytest

import bbcmode

RANDOM = np.random.default_rng(3)
TYPES = ["flat", "house", "terrace"]
WIDE = pd.DataFrame(
    {
        "id": range(9000),
        "choice": RANDOM.choice(TYPES, 9000),
        "distance": RANDOM.uniform(0, 30, 9000).round(2),
        "age": RANDOM.integers(5, 150, 9000),
    }
)
NAMED = WIDE.merge(pd.DataFrame({"alt": TYPES}), how="cross")
LONG = NAMED.assign(choice=(NAMED["choice"] == NAMED["alt"]) * 1)
pytestmark = pytest.mark.usefixtures("folder")


def fitted(frame):
    frame.to_csv("t.csv", index=False)
    return bbcmode.fit("t.csv")


@pytest.mark.parametrize(
    "long",
    [
        NAMED,
        LONG.sort_values("alt", kind="stable"),
        LONG.assign(choice=LONG["choice"].map({1: "Chosen", 0: "Not chosen"})),
        LONG.assign(alt=["FLAT ", *LONG["alt"][1:]]),
    ],
)
def test_a_long_table_gives_the_fit_of_the_wide_one(long):
    found = fitted(long)
    assert found.observations == len(WIDE)
    assert found.log_likelihood == pytest.approx(fitted(WIDE).log_likelihood)


@pytest.mark.parametrize(
    "long",
    [
        LONG.drop(columns="id"),
        LONG.assign(choice=2 - LONG["choice"]),
        LONG.assign(id=LONG["id"] // 4, task=LONG["id"] % 4),
    ],
)
def test_a_long_table_whose_cases_are_not_found_is_refused(long):
    with pytest.raises(bbcmode.Error, match="long format"):
        fitted(long)


@pytest.mark.parametrize(
    ("column", "code"),
    [
        ("choice", "-9"),
        ("choice", "Refused"),
        ("code", 9),
        ("age", 9_999_999),
        ("age", -666_666_666),
    ],
)
def test_a_likely_code_is_named_and_is_never_the_base(column, code):
    frame = WIDE[:600].copy()
    if column == "code":
        column, frame["choice"] = "choice", frame["choice"].map(TYPES.index) + 1
    frame.loc[::40, column] = code
    found = fitted(frame)
    assert f"--missing {code}." in " ".join(found.notes)
    assert found.alternatives[0] != str(code)
