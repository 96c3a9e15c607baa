"""The printed report of `measure`, which must say which dimension to quote."""

import functools
import re

import numpy as np
import pytest

import bbcmode

pytestmark = pytest.mark.usefixtures("folder")
GASKET = functools.reduce(np.kron, [np.array([[1, 0], [1, 1]])] * 7) > 0
RADII = np.hypot(*np.ogrid[-100:101, -100:101])
DISC = RADII <= 100


def headline(result):
    opening = str(result).split("\n\n")[0].split("\nWarning")[0]
    assert max(map(len, opening.splitlines())) <= 100
    return " ".join(opening.split())


def unwrapped(result):
    return " ".join(str(result).split())


def test_the_first_sentence_has_the_dimension_interval_method_and_scales():
    """Boxes run from 3 cells to half the width, and a square's dimension is exactly 2."""
    assert headline(bbcmode.measure(np.ones((98, 98), bool), cell=50)) == (
        "The fractal dimension of the pattern is 2.000 (95% interval 2.000 to 2.000), "
        "by box counting over scales of 150 to 2,400 metres. This is the figure to quote."
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "all"}, "of the pattern is .* by box counting over"),
        ({"method": "two-point"}, "by two-point correlation over"),
        ({"method": "signature", "range": (1, 20)}, "at a radius of 20 cells"),
        ({"method": "divider"}, "of the edge of the pattern is .* by the divider method"),
        ({"boundary": True}, "of the edge of the pattern is .* by box counting"),
    ],
)
def test_the_headline_is_of_the_chosen_method(options, words):
    result = bbcmode.measure(GASKET, **options)
    estimate = next(iter(result.estimates.values()))
    figures = "is {dimension:.3f} (95% interval {low:.3f} to {high:.3f})".format(**estimate)
    assert figures in headline(result)
    assert re.search(words, headline(result))


def test_an_unreliable_dimension_says_so_in_the_same_sentence():
    result = bbcmode.measure(GASKET, range=(3, 12))
    first = headline(result)
    second = unwrapped(result).removeprefix(f"{first} ")
    assert "but it is not reliable" in first
    assert "figure to quote" not in first
    assert second.startswith(
        "Warning: for box counting, there are too few scales, as the largest is only 4 times the "
        "smallest. A reliable estimate needs it to be 8 times or more"
    )


def test_a_warning_about_another_method_does_not_discredit_the_headline():
    holed = DISC & (RADII > 20)
    result = bbcmode.measure(holed, method="all")
    assert any("centre is empty" in warning for warning in result.warnings)
    assert "figure to quote" in headline(result)
    assert str(result).index("cross-check") < str(result).index("Warning: The centre is empty")
    assert "not reliable" in headline(bbcmode.measure(holed, method="signature"))


def test_a_headline_with_no_dimension_gives_the_reason():
    result = bbcmode.measure(GASKET, method="all", range=(0.1, 0.5))
    assert f"is unknown, as {result.estimates['box']['reason']}" in headline(result)


def test_every_method_has_a_row_or_a_reason():
    result = bbcmode.measure(GASKET, method="all", cell=50)
    rows = [line.replace(",", "").split() for line in str(result).splitlines()]
    for method, estimate in result.estimates.items():
        if method == "perimeter-area":
            assert estimate["reason"] in unwrapped(result)
            continue
        (row,) = [row for row in rows if row[:1] == [method] and row[-1].isdecimal()]
        *figures, warnings = [float(word) for word in row if word[-1].isdecimal()]
        expected = [estimate["dimension"], estimate["low"], estimate["high"], *estimate["range"]]
        assert figures == pytest.approx(expected, abs=6e-4, rel=6e-4)
        expected_warnings = sum(text.startswith(f"{method}:") for text in result.warnings)
        if method in ("radial", "signature"):
            expected_warnings += 1  # A gasket's centre is empty.
        assert warnings == expected_warnings


def test_other_figures_are_explained_or_left_to_the_json():
    result = bbcmode.measure(GASKET, cell=50)
    text = unwrapped(result)
    assert "2,187 built cells, each 50 metres across" in text
    assert f"regression gives {result.estimates['box']['plain']['dimension']:.3f}" in text
    cells = np.argwhere(GASKET)
    mean_metres = 50 * np.hypot(*(cells - cells.mean(axis=0)).T).mean()
    assert f"mean_radius {mean_metres:,.1f} mean distance" in text
    assert "from the centre, in metres" in text
    assert "free_spaces" not in text
    assert "dimension_at_edge" not in text


def test_growth_quotes_the_last_date_and_gives_its_tables_units():
    years = np.select([RADII <= 50, DISC], [1900, 2000])
    result = bbcmode.measure(years, growth=True, cell=100)
    assert "at its last date, 2000, is 2.000" in headline(result)
    assert "areas in square metres and radii in metres" in str(result)


def test_several_files_open_with_a_table_of_the_dimensions_to_quote(command):
    np.save("disc.npy", DISC)
    np.save("pair.npy", np.hstack([DISC, DISC & False, DISC]))
    lines = command("measure disc.npy pair.npy").out.splitlines()
    assert "dimensions to quote, by box counting" in lines[0]
    assert lines[2].split()[:5] == ["disc.npy", "2.000", "2.000", "to", "2.000"]
    assert lines[2].endswith("yes")
    assert lines[3].endswith("no: see its warnings")
    assert sum(line.startswith("The fractal dimension of") for line in lines) == 2


def test_the_dates_of_an_age_map_are_explained_as_ages():
    ages = np.full((40, 40), 8)
    ages[:20] = 48
    bbcmode.map(ages).save("town.png")
    result = bbcmode.measure("town.png", growth=True)
    assert "town.png, counting all housing at least 8 years old, is" in headline(result)
    assert "-48 is all that is at least 48 years old" in str(result)
