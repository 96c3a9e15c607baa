"""A program's folder, which stands in for its disc."""

from pathlib import Path

import pytest

import bbcmode
from bbcmode.core.folder import MAX_SIDE_FILE_BYTES

pytestmark = pytest.mark.usefixtures("folder")
READS_DATA = 'F=OPENIN("Data"):IF F THEN PRINT EXT#F ELSE PRINT "none"\n'


def printed(path, **options):
    return bbcmode.run(path, **options).transcript.strip()


def run(program, **files):
    for name, content in {**files, "p.bas": program}.items():
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    try:
        return bbcmode.run("p.bas")
    except bbcmode.ProgramError as error:
        return error.result


@pytest.mark.parametrize(
    "inf",
    [
        "$.DAT 900 901",
        "TAPE DAT FF0900 FF0901",
        '"DAT" FFFF0900 FFFF0901 00000006 CRC=1234\r\n',
        "\ufeffDAT 900 901",
    ],
)
def test_a_file_is_loaded_and_run_where_its_inf_file_says(inf):
    result = run("*DAT\nPRINT ;?&900", DAT=bytes.fromhex("2a a941 4ceeff"), **{"DAT.inf": inf})
    assert result.transcript == "A42\n"


@pytest.mark.parametrize("inf", ["", "DAT", "DAT not hex"])
def test_an_inf_file_without_addresses_gives_none(inf):
    assert "no address" in run("*LOAD DAT", DAT="x", **{"DAT.inf": inf}).error


@pytest.mark.parametrize(("inf", "error"), [("DAT 0 0 1 L", "Locked"), ("DAT 0 0 1", None)])
def test_an_inf_file_can_lock_its_file(inf, error):
    result = run("*DELETE DAT", DAT="x", **{"DAT.inf": inf})
    assert (result.error and result.error.split()[0]) == error
    assert Path("DAT").exists()


def test_a_deleted_or_renamed_file_is_gone_for_the_run_but_stays_in_the_folder():
    result = run(
        '*DELETE A\n*RENAME B W.C\nPRINT OPENIN"A",OPENIN"B",BGET#OPENIN"W.C"', A="a", B="b"
    )
    assert result.transcript.split() == ["0", "0", "98"]
    assert sorted(path.name for path in Path().iterdir()) == ["A", "B", "p.bas"]


def test_a_name_may_have_a_directory_or_a_pound_sign():
    result = run('*DIR W\nPRINT BGET#OPENIN"A",BGET#OPENIN"$.£"', **{"W.A": "a", "£": "b"})
    assert result.transcript.split() == ["97", "98"]


def test_the_catalogue_has_the_files_whose_names_suit_a_disc_and_says_what_it_is():
    others = {"notes.txt": "", "LONGNAME": "", "W.B": "", "W.B.inf": "W.B 1 2", ".hidden": ""}
    result = run("*INFO *.*", A="abc", BIG=bytes(MAX_SIDE_FILE_BYTES + 1), **others)
    assert [line.split()[0] for line in result.transcript.splitlines()] == ["$.A", "W.B", "$.p"]
    assert "folder" in result.notes[0]


def test_a_sweeps_workers_can_read_the_catalogue():
    run("n=1:*CAT", A="a")
    table = bbcmode.sweep("p.bas", vary={"n": [1, 2]}, jobs=2)
    assert {row["hash"] for row in table.rows} == {bbcmode.run("p.bas").hash}


@pytest.mark.parametrize("spare", [0, 1])
def test_a_file_that_is_too_large_is_refused_with_the_limit(spare):
    result = run('PRINT EXT#OPENIN"BIG"', BIG=bytes(MAX_SIDE_FILE_BYTES + spare))
    if spare:
        assert "BIG, which is over the limit of 262,144 bytes" in result.error
    else:
        assert int(result.transcript) == MAX_SIDE_FILE_BYTES


def test_a_chained_listing_reports_the_characters_that_it_changed():
    result = run('CHAIN "NEXT"', **{"NEXT.bas": "PRINT 2↑3"})
    assert int(result.transcript) == 8
    assert "NEXT.bas" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "size", "expected"),
    [
        ("DATA", 3, "3"),
        ("$.data", 3, "3"),
        ("Data.txt", 3, "none"),
    ],
)
def test_a_file_in_the_programs_folder_is_found_by_its_dfs_name(name, size, expected):
    Path("a.bas").write_text(READS_DATA)
    Path(name).write_bytes(bytes(size))
    assert printed("a.bas") == expected


def test_hidden_files_are_not_read_and_program_text_has_no_folder():
    Path("DATA").write_text("abc")
    Path(".hidden").write_text("abc")
    Path("a.bas").write_text('PRINT OPENIN(".hidden")\n')
    assert (printed("a.bas"), printed(READS_DATA)) == ("0", "none")
