"""Finding a table's columns, and reading their cells as numbers or categories."""

import numpy as np
import pytest

from bbcmode.files.options import TableOptions
from bbcmode.files.tables.in_memory import InMemoryTable
from tests.bbcmode.files.inputs import csv_text, make_table, refused


def column_of(cells, **options):
    table = make_table(csv_text("id,value", enumerate(["1", *cells])), **options)
    return table.rows([1])


def in_memory(**columns):
    return InMemoryTable(columns, TableOptions())


@pytest.mark.parametrize("cell", ["", " NA ", "#N/A", "NULL", "\\N", "None", "..", ":", "?", ".z"])
def test_the_usual_codes_are_missing_even_among_counts(cell):
    assert np.isnan(column_of([cell]).numbers(1, counts=True)[1])
    assert column_of([]).is_missing(cell)


@pytest.mark.parametrize("dash", ["-", "--", "–", "—"])
def test_a_dash_is_zero_among_counts_and_otherwise_missing(dash):
    rows = column_of([dash])
    assert rows.numbers(1, counts=True)[1] == 0
    assert np.isnan(rows.numbers(1)[1])
    assert rows.categories(1)[1].tolist() == [0, -1]


def test_a_count_cannot_be_negative():
    rows = column_of([0, -0.5])
    assert rows.numbers(1).tolist() == [1, 0, -0.5]
    with refused("row 4", "'value'", "-0.5", "--missing"):
        rows.numbers(1, counts=True)


def test_a_number_cannot_be_astronomical():
    with refused("row 4", "-1e+101"):
        column_of([1e100, -1e101]).numbers(1)


def test_words_may_be_missing_but_mistyped_numbers_may_not():
    assert np.isnan(column_of(["unknown"]).numbers(1, words_are_missing=True)[1])
    with refused("row 3", "19O5"):
        column_of(["19O5"]).numbers(1, words_are_missing=True)


def test_a_missing_code_matches_however_the_number_is_written():
    rows = column_of(["-9.00", "Refused"], missing="-9,REFUSED")
    assert np.isnan(rows.numbers(1, counts=True)).tolist() == [False, True, True]
    assert [rows.is_missing(text) for text in ("-9,0", "-9.0", "9")] == [True, True, False]


@pytest.mark.parametrize(("options", "labels"), [({}, ["1", "None"]), ({"missing": "NONE"}, ["1"])])
def test_none_is_an_answer_unless_the_user_calls_it_missing(options, labels):
    assert column_of(["None"], **options).categories(1)[0] == labels


def test_spellings_of_one_category_are_merged_but_different_codes_are_not():
    labels, codes = column_of(["1.00", "01", "1.5", "e\u0301 a", "É  A", "2.0"]).categories(1)
    assert (labels, codes.tolist()) == (["1", "01", "1.5", "é a", "2"], [0, 0, 1, 2, 3, 3, 4])


def test_a_column_is_found_by_the_earliest_name_and_an_exact_match_first():
    table = make_table("Area (ha),x [m],X,Year Built\n1,2,3,4\n")
    assert [table.find(names) for names in (["area"], ["x"], ["q", "year_built", "x"])] == [0, 2, 3]
    assert table.find(["year"]) is None
    assert table.column("YEAR-BUILT") == 3


def test_headings_that_differ_only_in_case_are_told_apart_by_exact_name():
    table = make_table("n,N,age\n1,2,3\n")
    assert (table.column("n"), table.column("N")) == (0, 1)


def test_an_unknown_column_is_refused_with_the_nearest_or_else_the_first_25():
    table = in_memory(distance=[1], **{f"c{n}": [1] for n in range(2, 27)})
    with refused("'distnace'", "distance?"):
        table.column("distnace")
    with refused("distance, c2, ", "c25, ..."):
        table.column("zzz")
    assert in_memory(a=[1], b=[2]).column_list == "a, b"


@pytest.mark.parametrize(
    ("values", "texts", "codes"),
    [
        ([3, 1, 2, 3], ["3", "1", "2"], [0, 1, 2, 0]),
        ([2.0, 0.1], ["2", "0.1"], [0, 1]),
        (["b", None, 1.0, "b"], ["b", "", "1"], [0, 1, 2, 0]),
        (np.array(["1986-09-01"], "M8[ns]"), ["1986-09-01T00:00:00.000000000"], [0]),
    ],
)
def test_an_arrays_texts_are_in_order_of_appearance(values, texts, codes):
    found = in_memory(a=values).rows([0]).texts(0)
    assert (found[0], found[1].tolist()) == (texts, codes)


def test_arrays_of_any_type_are_read_as_numbers():
    rows = in_memory(a=[True, False], b=[1.234, 2], c=["1,5", "2"]).rows(range(3))
    assert [rows.numbers(n).tolist() for n in range(3)] == [[1, 0], [1.234, 2], [1.5, 2]]


def test_rows_in_memory_count_from_one_and_go_beyond_the_sample():
    table = in_memory(a=np.arange(6000))
    rows = table.rows([0, None])
    assert (len(rows), table.tally.total, rows.row_number(0)) == (6000, 6000, 1)
    assert rows.describe_first(rows.numbers(0) > 5500).endswith("row 5502")


@pytest.mark.parametrize("columns", [{}, {"a": [1], "b": [1, 2]}, {"a": [[1, 2]]}])
def test_ragged_or_nested_data_is_refused(columns):
    with refused("length"):
        in_memory(**columns)


def test_data_with_no_rows_is_refused():
    with refused("no rows"):
        in_memory(a=[]).rows([0])


def test_a_table_has_at_most_50_million_rows():
    assert len(in_memory(a=np.broadcast_to(0, 50_000_000)).rows([0])) == 50_000_000
    with refused("50,000,000"):
        in_memory(a=np.broadcast_to(0, 50_000_001)).rows([0])


def test_a_row_beyond_the_last_has_no_number():
    with pytest.raises(IndexError):
        in_memory(a=[5, 6]).rows([0]).row_number(2)
