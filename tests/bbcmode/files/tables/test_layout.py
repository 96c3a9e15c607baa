"""Finding the header and the data among a sheet's titles, comments and footnotes."""

import pytest

from tests.bbcmode.files.inputs import has_note, make_table, refused

DATA = "a,1,2\nb,3,4\nc,5,6\n"
HEADER = "name,x,y\n"


def row_numbers(table):
    rows = table.rows([0])
    return [rows.row_number(row) for row in range(len(rows))]


@pytest.mark.parametrize(
    ("above", "first_row"),
    [
        (HEADER, 2),
        ("# name ,x,y\n", 2),
        ("\n\nHouses\n" + HEADER, 5),
        ("Houses, by place, in town\n\n" + HEADER, 4),
        ("Survey of,houses\n" + HEADER, 3),
        ("sep=,\n" + HEADER, 3),
    ],
)
def test_the_header_is_found_below_any_titles(above, first_row):
    table = make_table(above + DATA)
    assert (table.names, table.has_header, table.notes) == (["name", "x", "y"], True, [])
    assert row_numbers(table) == [first_row, first_row + 1, first_row + 2]


def test_a_row_of_units_is_not_the_header():
    assert make_table(HEADER + "text,m,m\n" + DATA).names == ["name", "x", "y"]


@pytest.mark.parametrize("text", [DATA, "a,NA,2\nb,3,4\nc,5,6\n", "a,1,-\nb,3,4\nc,5,6\n"])
def test_columns_with_no_header_are_numbered(text):
    table = make_table(text)
    assert (table.names, table.has_header, row_numbers(table)) == (
        ["1", "2", "3"],
        False,
        [1, 2, 3],
    )


@pytest.mark.parametrize("text", ["name,kind\na,b\nc,d\n", "area,n,1991\na,1,2\nb,3,4\n"])
def test_the_first_row_heads_a_table_of_words_or_of_years(text):
    assert row_numbers(make_table(text)) == [2, 3]


@pytest.mark.parametrize(("header", "rows"), [("shape\n", [2, 3]), ("", [1, 2])])
def test_a_single_column_of_shapes_is_a_table(header, rows):
    table = make_table(header + '"LINESTRING (0 0, 1 1)"\n' * 2)
    assert (len(table.names), row_numbers(table)) == (1, rows)


def test_shapes_need_no_quotes_when_they_are_the_only_column():
    table = make_table("wkt\nLINESTRING (0 0, 1 1)\n")
    assert table.rows([0]).values(0).tolist() == ["LINESTRING (0 0, 1 1)"]


@pytest.mark.parametrize(
    ("footnote", "is_data"),
    [
        ("Made up for a test", False),
        ("Source: a survey,2011", False),
        ("* rounded,5", False),
        ("Source: us,and,others", False),
        ("compiled by,the council", False),
        ("d,7", True),
        ("7", True),
        ("d,NA,NA", True),
        ("* d,7,8", True),
    ],
)
def test_a_last_row_is_either_a_footnote_or_data(footnote, is_data):
    table = make_table(f"{HEADER}{DATA}{footnote}\n\n")
    assert row_numbers(table) == [2, 3, 4, 5][: 3 + is_data]
    assert (table.tally.total, table.tally.used) == (4, 3 + is_data)


def test_comments_are_counted_once_but_blank_rows_and_repeated_headers_are_not():
    table = make_table(f"{HEADER}{DATA},,\n# checked\n{HEADER}# twice\n{DATA}")
    assert row_numbers(table) == row_numbers(table) == [2, 3, 4, 9, 10, 11]
    assert (table.tally.total, table.tally.used) == (8, 6)
    assert has_note(table.tally.reasons(), "2 rows", "row 6")


@pytest.mark.parametrize("label", ["Total", "Grand total", "SUM:", "Insgesamt", "Sub-total"])
def test_a_labelled_total_that_adds_up_is_not_data(label):
    table = make_table(f"{HEADER}{DATA}{label},9,12\n")
    assert (row_numbers(table), table.tally.total) == ([2, 3, 4], 4)


@pytest.mark.parametrize(
    ("count", "words"),
    [(1, ["row 2"]), (2, ["rows 2, 3"]), (5, ["rows 2, 3, 4, 5, 6"]), (6, ["6 rows", "row 2"])],
)
def test_short_rows_are_padded_and_reported(count, words):
    table = make_table(HEADER + "a,1\n" * count + DATA * 3)
    assert table.rows([2]).values(2).tolist()[count - 1 : count + 1] == ["", "2"]
    assert has_note(table.notes, "Values are missing", *words)


@pytest.mark.parametrize("names", ["abc", "123", ["8", "9", "10"]])
def test_rs_row_names_get_a_column_of_their_own(names):
    table = make_table("x,y\n" + "".join(f"{name},5,6\n" for name in names))
    assert table.names == ["", "x", "y"]
    assert has_note(table.notes, "row names")


@pytest.mark.parametrize("names", ["ab", "aab", "132", [10_001, 10_002, 10_003], [1.5, 2.5, 3.5]])
def test_other_extra_values_are_not_taken_for_row_names(names):
    with refused("3 values"):
        make_table("x,y\n" + "".join(f"{name},5,6\n" for name in names))


def test_two_rows_of_headings_are_merged_and_reported():
    table = make_table("Title\nname,Period,,\n,Before 1900,After 1900,Other\n" + "a,1,2,3\n" * 3)
    assert table.names == ["name", "Before 1900", "After 1900", "Other"]
    assert row_numbers(table) == [4, 5, 6]
    assert has_note(table.notes, "2 and 3")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a;b\n1,5;2,5\n3,5;4,5\n", ["a", "b"]),
        ("a|b\n1|2\n", ["a", "b"]),
        ("a, m\tb\n1,5\t2\n", ["a, m", "b"]),
        ("a   b\n1   2\n", ["a", "b"]),
        ("full name,b\nAnn Lee,2\n", ["full name", "b"]),
        ('"a;b",c\n1,2\n', ["a;b", "c"]),
        ("sep=:\na:b\n1:2\n", ["a", "b"]),
    ],
)
def test_the_delimiter_is_the_one_that_cuts_every_row_alike(text, names):
    assert make_table(text).names == names


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a\n1\n2\n", ["one column"]),
        ("a;b\n1;2\n1;2\n3;4;5\n", ["ow 4", "3 values", "';'"]),
        ('a,b\n1,2\n3,"4\n5,6\n', ["row 3", "quotation"]),
        ("a," * 20_000 + "a\n", ["20,000"]),
    ],
    ids=["one column", "extra value", "open quotation", "too wide"],
)
def test_a_malformed_table_is_refused(text, words):
    with refused("table.csv", *words):
        make_table(text)


def test_footnotes_are_reported_by_their_row_number():
    table = make_table(f"{HEADER}{DATA}\nSource: the census\nNote: rounded\n")
    assert row_numbers(table) == [2, 3, 4]
    assert "from row 6" in table.tally.format_with_reasons()
