import io
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbcmode import Error
from bbcmode.basics.source import Source
from bbcmode.files.table import Table

CLEAN = "name,x,count\nCafé,1234.5,1200\nb,-0.25,0\nc,7,15\n"


def table(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return Table(Source(Path("t.csv"), content), **options)


def workbook(*sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "declared": "sep=|\n" + CLEAN.replace(",", "|"),
    "continental": "name;x;count\nCafé;1.234,5;1.200\nb;-0,25;-\nc;7;15\n",
    "french": "name;x;count\nCafé;1\u202f234,5;1 200\nb;−0,25;–\nc;7;15\n",
    "thousands": 'name,x,count\nCafé,"1,234.5","1,200"\nb,(0.25),-\nc,7,15\n',
    "untidy": " NAME , X (m) , Count ,,\n Café , 1234.5 , 1200,,\n\n,,\nb,-.25,0\nc,7.0,15",
    "titled": "Houses, by place\nSource: a survey\n\n"
    + CLEAN
    + "Total,1241.25,1215\n\nNote: a, 2\n",
    "padded title": "Houses,,\n,,\n" + CLEAN + "* rounded,,\n",
    "joined": CLEAN.replace("\nb", "\nname,x,count\nb"),
    "workbook": workbook(
        ("Notes", [["Read me"]]),
        (
            "Data",
            [
                ["Houses"],
                [],
                ["name", "x", "count"],
                ["Café", 1234.5, "1,200"],
                ["b", -0.25, "-"],
                ["c", 7, 15],
            ],
        ),
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(way):
    read = table(SAVED[way])
    assert read.categories(read.column("name"))[0] == ["Café", "b", "c"]
    assert read.numbers(read.column("x")).tolist() == [1234.5, -0.25, 7]
    assert read.numbers(read.column("count"), counts=True).tolist() == [1200, 0, 15]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("y;x\n1;1,234\n2;5,678\n", ["row 2", "'x'", "--decimal"]),
        ("y,x\n1,2\n2,two\n", ["row 3", "'x'", "'two'"]),
        ("y;x\n1;2,5\n2;3.5\n", ["row 3", "decimal mark"]),
        ("y,x\n1,2\n2,1,234\n3,4\n", ["Row 3", "3 values"]),
        ("y,x\n1,2\n2,inf\n", ["row 3", "too large"]),
        ("y,x\n1,2\n2,1_0\n", ["row 3", "not a number"]),
        ('y,x\n1,2\n2,"3\n4,5\n', ["never closed"]),
        ("x,x \n1,2\n", ["Columns 1 and 2"]),
        ("y,x\n", ["no rows"]),
        ("", ["empty"]),
        ("y,z\n1,2\n", ["no column 'x'", "y, z"]),
    ],
)
def test_a_doubtful_table_is_refused_by_row_and_column(text, words):
    with pytest.raises(Error) as refusal:
        read = table(text)
        read.numbers(read.column("x"))
    assert all(word in str(refusal.value) for word in words), refusal.value


def test_the_decimal_option_settles_a_doubt():
    text = "y;x\n1;1,234\n2;5,678\n"
    assert table(text, decimal="comma").numbers(1).tolist() == [1.234, 5.678]
    assert table(text, decimal="point").numbers(1).tolist() == [1234, 5678]


def test_one_column_can_show_how_another_sets_its_thousands_apart():
    read = table("x;count\n530.000;850\n530.200;1.200\n")
    assert read.numbers(0).tolist() == [530_000, 530_200]
    assert "thousands" in read.notes[0]


def test_a_stray_byte_does_not_turn_utf_8_into_something_else():
    with pytest.raises(Error, match="line 3"):
        table("a,b\nCafé,1\nCaf\0é,2\n".encode().replace(b"\0", b"\xff"))


def test_a_stored_number_keeps_its_point_beside_continental_text():
    read = table(workbook(("a", [["x", "y"], [1.234, "2,5"]])))
    assert (read.numbers(0)[0], read.numbers(1)[0]) == (1.234, 2.5)


def test_categories_ignore_case_and_spacing_and_know_what_is_missing():
    names, codes = table("a,b\nFlat,1\n flat ,2\nNA,3\n1.0,4\n1,5\n").categories(0)
    assert (names, codes.tolist()) == (["Flat", "1"], [0, 0, -1, 1, 1])


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=8),
    st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_grouped_numbers_come_back(hundredths, marks):
    texts = [f"{n / 100:,.2f}".translate(str.maketrans(",.", marks)) for n in hundredths]
    read = table("a;b\n" + "".join(f"1;{text}\n" for text in texts))
    assert np.array_equal(read.numbers(1), np.array(hundredths) / 100)


@given(st.text('ab,;\t"\n 01.-#', max_size=60))
def test_any_text_is_read_or_refused_plainly(text):
    try:
        read = table(text)
        assert all(len(read.numbers(n)) == len(read) for n in range(len(read.names)))
    except Error as error:
        assert "t.csv" in str(error)
