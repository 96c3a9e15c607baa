"""Reading whole tables, in every encoding, layout and container that we accept."""

import csv
import gzip
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbcmode import Error
from bbcmode.core.source import Source
from bbcmode.files.options import TableOptions
from bbcmode.files.tables import delimited
from bbcmode.files.tables import table as tables
from bbcmode.files.tables.table_reader import open_data, read_table

CLEAN = "name,x,count\nCafé,1234.5,1200\nb,-0.25,0\nc,7,15\n"


class LoadedTable:
    """Opens a table from its content, and reads all of its rows."""

    def __init__(self, content, name="t.csv", **options):
        content = content.encode() if isinstance(content, str) else content
        options = TableOptions(**options)
        table = read_table(open_data(Source(Path(name), content), options), options)
        self.rows = rows = table.rows(range(len(table.names)))
        self.names, self.notes, self.tally = table.names, table.notes, table.tally
        self.column, self.numbers, self.categories = table.column, rows.numbers, rows.categories


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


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
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "zip": zipped(**{"a/t.csv": CLEAN, "README.txt": "Hello", "__MACOSX/a/._t.csv": "x"}),
    "parquet": pd.read_csv(io.StringIO(CLEAN)).to_parquet(),
    "r": pd.read_csv(io.StringIO(CLEAN)).to_csv(sep=" ", index_label=False),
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


@pytest.mark.parametrize("variant", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(variant):
    table = LoadedTable(SAVED[variant])
    assert table.categories(table.column("name"))[0] == ["Café", "b", "c"]
    assert table.numbers(table.column("x")).tolist() == [1234.5, -0.25, 7]
    assert table.numbers(table.column("count"), counts=True).tolist() == [1200, 0, 15]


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
def test_an_invalid_table_is_refused_with_its_row_and_column(text, words):
    with pytest.raises(Error) as refusal:
        table = LoadedTable(text)
        table.numbers(table.column("x"))
    assert all(word in refusal.value.with_flags for word in words), refusal.value


def test_the_decimal_option_resolves_an_ambiguous_number():
    text = "y;x\n1;1,234\n2;5,678\n"
    assert LoadedTable(text, decimal="comma").numbers(1).tolist() == [1.234, 5.678]
    assert LoadedTable(text, decimal="point").numbers(1).tolist() == [1234, 5678]


def test_one_column_can_reveal_the_thousands_separator_of_another():
    table = LoadedTable("x;count\n530.000;850\n530.200;1.200\n")
    assert table.numbers(0).tolist() == [530_000, 530_200]
    assert "thousands" in table.notes[0]


def test_a_stray_byte_does_not_turn_utf_8_into_something_else():
    with pytest.raises(Error, match="line 3"):
        LoadedTable("a,b\nCafé,1\nCaf\0é,2\n".encode().replace(b"\0", b"\xff"))


def test_a_stored_number_keeps_its_point_beside_continental_text():
    table = LoadedTable(workbook(("a", [["x", "y"], [1.234, "2,5"]])))
    assert (table.numbers(0)[0], table.numbers(1)[0]) == (1.234, 2.5)


def test_categories_ignore_case_and_spacing_and_know_what_is_missing():
    names, codes = LoadedTable("a,b\nFlat,1\n flat ,2\nNA,3\n1.0,4\n1,5\n").categories(0)
    assert (names, codes.tolist()) == (["Flat", "1"], [0, 0, -1, 1, 1])


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=8),
    st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_numbers_with_thousands_separators_are_read_exactly(hundredths, marks):
    texts = [f"{n / 100:,.2f}".translate(str.maketrans(",.", marks)) for n in hundredths]
    table = LoadedTable("a;b\n" + "".join(f"1;{text}\n" for text in texts))
    assert np.array_equal(table.numbers(1), np.array(hundredths) / 100)


@given(st.text('ab,;\t"\n 01.-#', max_size=60))
def test_any_text_is_read_or_refused_plainly(text):
    try:
        table = LoadedTable(text)
        assert all(len(table.numbers(n)) == len(table.rows) for n in range(len(table.names)))
    except Error as error:
        assert "t.csv" in str(error)


@pytest.fixture
def small_blocks(monkeypatch):
    """Shrink the blocks, so that a small table is read in several, as a large one is."""
    for name, size in (
        ("_FIRST_BLOCK_BYTES", 900),
        ("_BLOCK_BYTES", 3000),
        ("_LAST_BLOCK_BYTES", 100),
    ):
        monkeypatch.setattr(delimited, name, size)


@pytest.mark.parametrize(
    ("delimiter", "mark", "line_ending", "encoding"),
    [(",", ".", "\n", "utf-8"), (";", ",", ";\r\n", "cp1252"), ("\t", ".", "\r", "utf-16")],
)
def test_a_long_table_is_read_as_a_short_one_is(
    small_blocks, delimiter, mark, line_ending, encoding
):
    random = np.random.default_rng(1)
    numbers = random.normal(0, 900, 3000).round(2)
    numbers[random.random(3000) < 0.02] = np.nan
    words = random.choice(
        ["Café", "a, b; c", 'say "so"', "two\nlines"], 3000, p=[0.7, 0.2, 0.05, 0.05]
    )
    rows = [
        [n, word, "NA" if np.isnan(x) else str(x).replace(".", mark)]
        for n, (word, x) in enumerate(zip(words, numbers, strict=True))
    ]
    header = ["id", "word", "x"]
    rows[2000:2000], rows[1000:1000] = [["Total", "", "5"]], [header, []]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    for row in [["Title"], header, *rows, ["Source: made up"]]:
        writer.writerow(row)
        text.seek(text.tell() - 1)
        text.write(line_ending)
    table = LoadedTable(text.getvalue().encode(encoding))
    names, codes = table.categories(1)
    assert np.array_equal(table.numbers(2), numbers, equal_nan=True)
    assert np.array(names)[codes].tolist() == [" ".join(word.split()) for word in words]
    assert table.rows.row_number(2999) == 3005
    assert (table.tally.total, table.tally.used) == (3002, 3000)


def test_a_fault_deep_in_a_long_table_is_named_by_its_row(small_blocks):
    rows = [f"{n},{n}.5" for n in range(3000)]
    rows[1500] = "1,x1"
    with pytest.raises(Error, match="row 1502, column 'b'"):
        LoadedTable("\n".join(["a,b", *rows])).numbers(1)


def test_a_code_page_is_named_when_guessed_and_can_be_given():
    content = "town,n\nŁódź,1\nb,2\n".encode("cp1250")
    assert "--encoding" in LoadedTable(content).notes[0]
    assert LoadedTable(content, encoding="cp1250").categories(0)[0][0] == "Łódź"
    with pytest.raises(Error, match="`encoding` must be"):
        LoadedTable(content, encoding="hex")


def test_missing_codes_are_statas_and_the_users():
    table = LoadedTable("a,b\n.a,1\n-9.0,2\nx,3\n4,4\n", missing="-9,x")
    assert np.isnan(table.numbers(0)).tolist() == [True, True, True, False]
    assert table.categories(0)[0] == ["4"]


def test_formulas_with_no_values_are_refused_only_where_they_are_used():
    table = LoadedTable(workbook(("a", [["x", "n"], [1, 5], [2, "=A3*2"], [3, "=A4*2"]])))
    assert table.numbers(0).tolist() == [1, 2, 3]
    with pytest.raises(Error, match=r"formulas from row 3, column 'n'.* no saved values"):
        table.numbers(1)


def test_a_zip_of_several_tables_needs_a_choice():
    content = zipped(**{"a.csv": "x,y\n1,2\n", "b.csv": "x,y\n3,4\n"})
    with pytest.raises(Error, match=r"(?s)a.csv, b.csv.*`sheet`"):
        LoadedTable(content)
    assert LoadedTable(content, sheet="b").numbers(0) == [3]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda text: zipped(**{"t.csv": text})])
def test_too_many_rows_are_refused_before_any_is_parsed(monkeypatch, pack):
    monkeypatch.setattr(delimited, "MAX_ROWS", 50_000)
    monkeypatch.setattr(csv, "reader", pytest.fail)
    with pytest.raises(Error, match=f"limit of {tables.MAX_ROWS:,} rows"):
        LoadedTable(pack(b"a,b\n" + b"1,2\n" * 100_000))


def stata(version):
    buffer = io.BytesIO()
    pd.DataFrame({"a": [1]}).to_stata(buffer, version=version)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (stata(114), "Stata"),
        (stata(118), "Stata"),
        (b"$FL2@(#) IBM SPSS STATISTICS", "SPSS"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls"),
        (zipped(**{"mimetype": "opendocument", "content.xml": ""}), ".ods"),
        (gzip.compress(b"RDX3\nX\n"), "R data"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unsupported_format_is_named_with_advice_on_converting_it(content, name):
    with pytest.raises(Error, match=f"(?s){name}.*Save it as"):
        LoadedTable(content)


@pytest.mark.parametrize("name", ["Flat: 2", "#2", "Source Road"])
def test_a_row_with_its_numbers_is_not_a_note(name):
    assert (
        len(LoadedTable("name,x,y,remark\n" + f"{name},1,2,\n" * 4 + "Source: us, 2011\n").rows)
        == 4
    )


@pytest.mark.parametrize("before", [3, 40_000])
def test_two_stray_quotation_marks_do_not_swallow_the_rows_between(before):
    plain = "house,1,2\n"
    text = f'name,x,y\n{plain * before}"Elms,1,2\n{plain * 5}"Oaks" lodge,1,2\n{plain * 9000}'
    with pytest.raises(Error, match=f"quotation mark in row {before + 2} "):
        LoadedTable(text)


@pytest.mark.parametrize("periods", [2, 6])
@pytest.mark.parametrize("is_spanned", [True, False])
def test_periods_may_be_named_in_a_second_row_of_headings(periods, is_spanned):
    names = [f"Built {1900 + 10 * n} to {1909 + 10 * n}" for n in range(periods)]
    upper = (
        ["Period", *[""] * (periods - 1)]
        if is_spanned
        else [f"B25034_{n}E" for n in range(periods)]
    )
    lines = [["area", "x", "y", *upper], ["", "", "", *names], *[["a", *"5" * (2 + periods)]] * 9]
    table = LoadedTable("\n".join(map(",".join, lines)))
    assert (table.names, len(table.rows)) == (["area", "x", "y", *names], 9)
