"""Numbers as people write them, and each column's decimal mark."""

import numpy as np
import pytest

from bbcmode.files.tables.numerals import is_number, read_number
from tests.bbcmode.files.inputs import has_note, make_table, refused


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        (" +12 ", 12, 12),
        ("1.5", 1.5, None),
        (",5", None, 0.5),
        ("1,234", 1234, 1.234),
        ("0,125", None, 0.125),
        ("1234,567", None, 1234.567),
        ("1.234.567,8", None, 1_234_567.8),
        ("12,34,567", 1_234_567, 1_234_567),
        ("1'234", 1234, 1234),
        ("1\xa0234", 1234, 1234),
        ("(7)", -7, -7),
        ("–7", -7, -7),
        ("'007", 7, 7),
        ('="42"', 42, 42),
        ("1.5E-2", 0.015, 0.015),
        ("1,5e3", None, 1500),
        *((text, None, None) for text in ["", "-", ".", "e5", "1 23", "1_000", "5%", "nan", "٣"]),
    ],
)
def test_a_text_is_read_under_each_decimal_mark(text, with_point, with_comma):
    assert (read_number(text, "."), read_number(text, ",")) == (with_point, with_comma)
    assert is_number(text) == ((with_point, with_comma) != (None, None))


@pytest.mark.parametrize(
    ("text", "counts", "number", "is_noted"),
    [
        ("a,b\n1.234,1\n", False, 1.234, False),
        ("a b\n1.234 1\n", False, 1.234, False),
        ('a,b\n"1,234",1\n', False, 1234, True),
        ("a;b\n1.234;1\n", True, 1234, True),
        ("a;b\n1,234;1\n", True, 1234, True),
        ("a;b\n1,234;0,5\n", False, 1.234, False),
        ("a;b\n1,234;0.5\n", False, 1234, False),
        ("a;b\n1,234;0.5\n0,5;1\n", False, 1.234, False),
        ("a;b\n1,230;1\n850;1\n", False, 1230, True),
    ],
)
def test_an_ambiguous_decimal_mark_is_resolved_by_the_rest_of_the_table(
    text, counts, number, is_noted
):
    table = make_table(text)
    assert table.rows([0]).numbers(0, counts)[0] == number
    assert has_note(table.notes, "row 2", "--decimal") == is_noted


@pytest.mark.parametrize("column", ["1.234", "1.230;1\n0", "1.234;1\n850"])
def test_a_decimal_mark_that_stays_ambiguous_is_refused(column):
    with refused("row 2", "--decimal"):
        make_table(f"a;b\n{column};1\n").rows([0]).numbers(0)


def test_a_guess_at_the_mark_holds_for_later_columns():
    table = make_table("a;b\n1.234;5.678\n")
    rows = table.rows([0, 1])
    assert np.ravel([rows.numbers(0, counts=True), rows.numbers(1)]).tolist() == [1234, 5678]
    assert len(table.notes) == 1
