"""The report of `map` says what it read, and names the flag that overrules each assumption."""

import re

import numpy as np
import pytest
from PIL import Image

import bbcmode

pytestmark = pytest.mark.usefixtures("folder")
PLACES = {"x": [5050, 5450, 5850], "y": [7050] * 3}
LAYOUT = {"--centre", "--least", "--modern", "--crs"}


def flags_in(sentences):
    return set(re.findall(r"--[a-z]+", " ".join(sentences)))


@pytest.mark.parametrize(
    ("columns", "read", "flags"),
    [
        ({"mean_age": [8, 26, 48]}, ["3 rows", "mean_age", "--count"], LAYOUT),
        ({"baujahr": [1900, 1950, 1960]}, ["3 rows", "baujahr"], LAYOUT | {"--year"}),
        ({"1920s": [1, 5, 2], "1930s": [7, 2, 4]}, ["1920s, 1930s"], LAYOUT | {"--year"}),
    ],
)
def test_a_tables_report_names_its_columns_and_assumptions(columns, read, flags):
    report = bbcmode.map(PLACES | columns).as_dict()
    assert all(words in " ".join(report["read"]) for words in read)
    assert flags_in(report["assumed"]) >= flags
    assert report["left_out"] == []
    assert "3 of 3" in report["used"][0]


def test_the_report_opens_with_the_maps_width_and_its_commonest_age():
    painting = Image.new("RGB", (160, 256), "red")  # Red is the oldest class, and blue the fourth.
    painting.paste("blue", (0, 0, 120, 256))
    painting.save("painting.png")
    headline = " ".join(str(bbcmode.map("painting.png")).split("\n\n")[0].split())
    assert all(words in headline for words in ("64 km wide", "78 years", "75.0%"))
    assert headline.startswith("The map shows 40,960 built pixels, on a screen")  # 160 × 256


def test_the_report_opens_with_the_number_of_dwellings_or_cells():
    table = PLACES | {"1920s": [1, 5, 2], "1930s": [7, 2, 4]}
    assert str(bbcmode.map(table)).startswith("The map shows 21 dwellings,")
    assert str(bbcmode.map(np.full((9, 9), 48))).startswith("The map shows 81 built cells,")


def test_the_report_of_a_blank_screen_says_that_it_has_no_housing(folder):
    (folder / "blank.bin").write_bytes(bytes(20_480))
    assert "no housing" in str(bbcmode.map("blank.bin")).splitlines()[0]


def test_a_year_is_said_not_to_change_given_ages():
    town = bbcmode.map(PLACES | {"age": [48] * 3}, year=1900)
    assert town.shares["age_48"] == 1
    assert "1900" in " ".join(town.as_dict()["assumed"])


@pytest.mark.parametrize(("value", "meaning"), [(5, "class"), (48, "age"), (1950, "year")])
def test_a_rasters_report_says_what_a_cell_holds(value, meaning):
    assumed = bbcmode.map(np.full((9, 9), value)).as_dict()["assumed"]
    assert flags_in(assumed) >= {"--square", "--values", "--centre"}
    assert any(meaning in text and "--values" in text for text in assumed)


def test_a_paintings_report_gives_its_size_and_its_pixels():
    Image.new("RGB", (128, 64), "red").save("painting.png")
    report = bbcmode.map("painting.png").as_dict()
    assert "128 × 64" in report["read"][0]
    assert flags_in(report["assumed"]) == {"--square", "--centre"}
    assert "500 m" in " ".join(report["assumed"])  # London's screen is 64 km wide.
