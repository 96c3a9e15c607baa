"""Tables of text that are long enough to be parsed in several blocks."""

import csv

import numpy as np
import pytest

from tests.bbcmode.files.inputs import has_note, make_table, refused

ROWS, MIDDLE = 3000, 2000
NAME = "n" * 100  # Long rows make a file of 330 kB that is still quick to read.


def long_table(middle_row, ending="", last_row="", encoding="utf-8"):
    """Rows numbered from 0, one of which is replaced."""
    lines = [f"{number};{NAME};7{ending}" for number in range(ROWS)]
    lines[MIDDLE] = middle_row
    return make_table("\n".join(["id;name;n", *lines, last_row]).encode(encoding))


@pytest.mark.parametrize(
    ("row", "name", "number"),
    [
        ("2000;plain;8", "plain", 8),
        ('2000;"a;b";8', "a;b", 8),
        ('2000; "a;b";8', "a;b", 8),
        ('2000;"two\nlines";8', "two\nlines", 8),
        ('2000;5" pipe;8', '5" pipe', 8),
        ("2000;comma;-1,5", "comma", -1.5),
        ("2000;grouped;1 200", "grouped", 1200),
        ("2000;missing;NA", "missing", np.nan),
        ("2000;short", "short", np.nan),
    ],
)
def test_an_unusual_row_deep_in_the_file_is_read_as_it_would_be_at_the_top(row, name, number):
    rows = long_table(row).rows(range(3))
    assert np.array_equal(rows.numbers(0), np.arange(ROWS))
    assert rows.values(1)[MIDDLE] == name
    assert np.array_equal(rows.numbers(2)[MIDDLE - 1 :][:3], [7, number, 7], equal_nan=True)
    assert [rows.row_number(n) for n in (0, MIDDLE, ROWS - 1)] == [2, MIDDLE + 2, ROWS + 1]


@pytest.mark.parametrize("row", ["", ";;", "# a comment", "id;name;n"])
def test_a_line_that_is_not_data_is_skipped_but_numbered(row):
    table = long_table(row, last_row="Source: a survey")
    rows = table.rows([0])
    assert np.array_equal(rows.numbers(0), np.delete(np.arange(ROWS), MIDDLE))
    assert (rows.row_number(MIDDLE), table.tally.used) == (MIDDLE + 3, ROWS - 1)


@pytest.mark.parametrize("ending", ["", ";"])
def test_an_extra_value_is_refused_by_its_row(ending):
    with refused("2002", "4 values"):
        long_table("2000;a;7;8", ending).rows([0])


def test_two_stray_quotation_marks_are_refused_by_their_row():
    with refused("2002", "quotation"):
        long_table('2000;"a;7\n2001;b;7\n2002;c";7').rows([0])


def test_a_code_page_first_needed_deep_in_the_file_is_reported():
    table = long_table("2000;Köln;7", encoding="cp1252")
    assert table.rows([1]).categories(1)[0] == [NAME, "Köln"]
    assert has_note(table.notes, "Köln", "--encoding")


@pytest.mark.parametrize("ending", ["", ";"])
def test_regular_rows_do_not_go_through_the_slow_parser(monkeypatch, ending):
    table, parsed, reader = long_table(f'2000;"a";7{ending}', ending), [], csv.reader

    def counting_reader(lines, **options):
        for row in reader(lines, **options):
            parsed.append(row)
            yield row

    monkeypatch.setattr(csv, "reader", counting_reader)
    assert len(table.rows([0])) == ROWS
    assert len(parsed) < ROWS / 10
