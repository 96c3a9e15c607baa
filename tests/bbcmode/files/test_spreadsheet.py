"""Writing CSV that a spreadsheet will not run as formulas."""

import numpy as np
import pytest

from bbcmode.files.spreadsheet import encode_columns, encode_rows


@pytest.mark.parametrize(
    ("value", "written"),
    [
        *((text, "'" + text) for text in ["=A1", "+A1", "-A1", "@A1", " =1"]),
        *((text, text) for text in ["-1.5", "+3", "a=b", "Łódź"]),
        ('="1"', '"\'=""1"""'),
        ("a,b", '"a,b"'),
        ("\x1b", "\\x1b"),
        (None, ""),
        (float("nan"), ""),
        (0, "0"),
        (-0.1, "-0.1"),
    ],
)
def test_how_a_cell_is_written(value, written):
    assert encode_rows([[1, value]]).decode() == f"1,{written}\n"


def test_columns_are_written_under_their_names():
    columns = {"x": np.array([1.5, np.nan], np.float32), "=name": ["a", "b"]}
    assert encode_columns(columns) == b"x,'=name\n1.5,a\n,b\n"


def test_a_long_column_loses_and_repeats_no_row():
    lines = encode_columns({"n": np.arange(100_002)}).split()
    assert np.array_equal(np.array(lines[1:], int), np.arange(100_002))
