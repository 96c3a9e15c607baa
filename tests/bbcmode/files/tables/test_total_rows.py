"""The arithmetic that shows a row or column to be a total, on tables worked by hand."""

import numpy as np
import pytest

from bbcmode.files.options import TableOptions
from bbcmode.files.tables import totals
from bbcmode.files.tables.in_memory import InMemoryTable
from tests.bbcmode.files.inputs import has_note

WARDS = np.random.default_rng(3).integers(20, 300, (24, 3)).astype(float)
BOROUGHS = WARDS.reshape(4, 6, 3).sum(axis=1)


def table_of(**columns):
    return InMemoryTable(columns, TableOptions())


def none_of(values):
    return np.zeros(len(values), bool)


def indices(mask):
    return np.flatnonzero(mask).tolist()


@pytest.mark.parametrize(
    ("expected", "labels"),
    [
        (True, [" Total: ", "ALL", "All ages", "Wales total", "Ogółem", "_T", "Tous"]),
        (False, ["", "Allerton", "All Hallows", "Totnes", "Summer", "Small"]),
    ],
)
def test_labels_that_mean_a_total(expected, labels):
    assert {totals.is_total_label(label) for label in labels} == {expected}


def test_a_column_marks_totals_only_if_it_has_other_labels_too():
    table = table_of(a=["All", "x"], b=["All", ""], c=["x", "y"], d=["y", "Total"])
    assert totals.columns_with_total_labels(table) == [0, 3]
    assert totals.columns_with_total_labels(table, [0]) == [3]


@pytest.mark.parametrize(
    ("labels", "groups", "sizes", "expected"),
    [
        ("All a b", [0, 0, 0], [30, 10, 20], [0]),
        ("All a b", [0, 0, 0], [15, 10, 20], []),
        ("All a b All", [0, 0, 0, 1], [30, 10, 20, 5], [0]),
        ("All a b c", [0, 0, 0, 1], [30, 10, 20, 900], [0]),
        ("All All a a", [0, 1, 1, 0], [100, 7, 7, 100], [0, 1]),
        ("All All a a", [0, 1, 1, 0], [100, 7, 100, 7], []),
        ("All a a a a a a", [0] * 7, [20, *[10] * 6], []),
        ("All a b", [0, 0, 0], [30, 30, np.nan], [0]),
    ],
)
def test_a_labelled_row_is_a_total_if_its_group_adds_up_to_it(labels, groups, sizes, expected):
    rows = table_of(kind=labels.split()).sample
    found = totals.labelled_total_rows(rows, [0], np.array(groups), np.array(sizes, float))
    assert indices(found) == expected


def test_rows_are_grouped_by_all_their_values():
    groups = totals.group_ids(np.array([1, 1, np.nan, 1, np.nan, 0]), np.array([2, 3, 2, 2, 2, 2]))
    assert (groups[0], groups[2], len(set(groups))) == (groups[3], groups[4], 4)


def test_levels_are_shown_by_a_few_words_by_forms_of_code_or_by_the_heading():
    table = table_of(
        kind=["ward", "borough"] * 7,
        same=["ward"] * 14,
        serial=[f"W{n + 100}"[::-1] for n in range(14)],
        code=[f"E0{1 + n % 2}0{n + 10}" for n in range(14)],
        geography=["ward"] * 14,
        skipped=["a", "b"] * 7,
    )
    assert totals.level_columns(table, [5]) == [0, 3, 4]


@pytest.mark.parametrize(
    ("scale", "expected"), [(1, [0, 1, 2, 3]), (1.004, [0, 1, 2, 3]), (1.02, [])]
)
def test_boroughs_that_add_up_to_their_wards_are_a_coarser_level(scale, expected):
    counts = np.vstack([BOROUGHS * scale, WARDS])
    rows = table_of(level=["borough"] * 4 + ["ward"] * 24).sample
    found = totals.coarser_level_rows(rows, [0], counts, none_of(counts), ~none_of(counts))
    assert indices(found) == expected


def test_two_equal_groups_of_equal_size_are_not_levels():
    counts, rows = np.vstack([WARDS, WARDS]), table_of(sex=["f"] * 24 + ["m"] * 24).sample
    assert not totals.coarser_level_rows(rows, [0], counts, none_of(counts), ~none_of(counts)).any()


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ([11, 50, 12, 13, 14], [1]),
        ([11, 49, 12, 13, 13], []),
        ([11, 50, 12, 27, 0], []),
        ([1001, 2000, 3000, 4000, 10_020], [4]),
        ([1001, 2000, 3000, 4000, 10_025], []),
    ],
)
def test_a_grand_total_is_large_and_sums_at_least_four_rows(column, expected):
    counts = np.array(column, float)[:, None]
    assert indices(totals.grand_totals(counts, none_of(counts))) == expected


@pytest.mark.parametrize(("total", "expected"), [(1030, [4]), (1035, [])])
def test_counts_rounded_to_fives_may_be_3_percent_out(total, expected):
    counts = np.repeat([[100.0], [200], [300], [400], [total]], 3, axis=1)
    assert indices(totals.grand_totals(counts, none_of(counts))) == expected


def test_each_group_may_have_its_own_grand_total():
    counts = np.vstack([WARDS, BOROUGHS])
    groups = np.append(np.arange(24) // 6, range(4))
    assert indices(totals.grand_totals(counts, none_of(counts), groups)) == [24, 25, 26, 27]


@pytest.mark.parametrize(
    ("places", "expected"), [([0, 6, 12, 18], [0, 7, 14, 21]), ([6, 12, 18, 24], [6, 13, 20, 27])]
)
def test_subtotals_above_or_below_their_rows_are_found_with_their_own_total(places, expected):
    counts = np.vstack([np.insert(WARDS, places, BOROUGHS, axis=0), WARDS.sum(axis=0)])
    assert indices(totals.subtotal_rows(counts, none_of(counts))) == [*expected, 28]


@pytest.mark.parametrize(
    "counts",
    [WARDS, np.full((9, 3), 40.0), np.vstack([WARDS[:2].sum(axis=0), WARDS])],
    ids=["ordinary", "all alike", "one fluke"],
)
def test_ordinary_rows_are_not_subtotals(counts):
    assert not totals.subtotal_rows(counts, none_of(counts)).any()


def test_a_row_already_left_out_is_neither_summed_nor_found_again():
    counts = np.vstack([WARDS.sum(axis=0), WARDS, WARDS.sum(axis=0)])
    assert indices(totals.subtotal_rows(counts, np.arange(26) == 0)) == [25]


@pytest.mark.parametrize(
    ("others", "largest", "is_doubted"),
    [(20, 50, True), (20, 49, False), (19, 50, True), (18, 50, False)],
)
def test_a_row_with_a_fifth_of_a_long_tables_count_gets_a_warning(others, largest, is_doubted):
    sizes = np.array([9999, largest, *[10] * others], float)
    warnings = totals.possible_total_warnings(table_of(n=sizes).sample, sizes, sizes < 9999)
    share = f"{largest / (largest + 10 * others):.0%}"
    assert has_note(warnings, "ow 2 ", share) == bool(warnings) == is_doubted


@pytest.mark.parametrize(
    ("total", "parts", "expected"),
    [
        ([60, 40], [[20, 40], [40, np.nan]], True),
        ([60, 40], [[20, 42], [39, 0]], True),
        ([60, 40], [[20, 42], [38, 0]], False),
        ([60, 40], [[60], [40]], False),
        ([0, 0], [[0, 0], [0, 0]], False),
    ],
)
def test_a_column_within_3_percent_of_the_sum_of_others_is_their_total(total, parts, expected):
    assert totals.is_sum_of(np.array(total, float), np.array(parts, float)) == expected


@pytest.mark.parametrize(("unsummed", "expected"), [(4, [0]), (5, [])])
def test_the_rows_that_subtotals_sum_must_be_over_half_of_the_table(unsummed, expected):
    counts = np.vstack([BOROUGHS[0], WARDS[: 6 + unsummed]])
    assert indices(totals.subtotal_rows(counts, none_of(counts))) == expected
