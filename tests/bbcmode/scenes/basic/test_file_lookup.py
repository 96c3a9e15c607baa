"""Finding a program on a disc, and the files that go with it."""

from pathlib import Path

import pytest
from oaknut.basic import tokenise
from oaknut.dfs import DFS

import bbcmode
from bbcmode.core.errors import FileError, OptionError

pytestmark = pytest.mark.usefixtures("folder")
READS_DATA = 'F=OPENIN("Data"):IF F THEN PRINT EXT#F ELSE PRINT "none"\n'


def program(statement):
    return bytes(tokenise(f"10 {statement}"))


def write_disc(name, files):
    with DFS.create_file(Path(name)) as disc:
        for file_name, content in files.items():
            disc.path(f"$.{file_name}").write_bytes(content)
    return name


def printed(path, **options):
    return bbcmode.run(path, **options).transcript.strip()


TWO_PROGRAMS = {"ONE": program("PRINT 1"), "TWO": program("PRINT 2"), "DATA": b"abc"}


@pytest.mark.parametrize("boot", [b'CHAIN "TWO"\r', b'CH."two"\r', b'\xd7"$.TWO"\r'])
def test_a_disc_runs_the_program_that_it_boots_unless_another_is_named(boot):
    disc = write_disc("a.ssd", TWO_PROGRAMS | {"!BOOT": boot})
    assert (printed(disc), printed(disc, file="one")) == ("2", "1")


@pytest.mark.parametrize(("name", "words"), [(None, "Choose"), ("DATA", "program DATA")])
def test_an_unclear_choice_is_refused_with_the_list_of_programs(name, words):
    with pytest.raises(FileError, match=f"{words}.*('ONE', 'TWO'|'TWO', 'ONE')"):
        printed(write_disc("a.ssd", TWO_PROGRAMS), file=name)


def test_the_only_program_on_a_disc_runs_and_reads_its_files():
    assert printed(write_disc("A.SSD", {"P": program(READS_DATA), "DATA": b"abc"})) == "3"


def test_a_program_on_the_second_side_prefers_that_sides_files():
    front = write_disc("front.ssd", {"P": program(READS_DATA), "DATA": b"abc"})
    back = write_disc("back.ssd", {"Q": program(READS_DATA), "DATA": b"abcde"})
    sides = (Path(side).read_bytes().ljust(204_800, b"\0") for side in (front, back))
    Path("a.ssd").write_bytes(b"".join(sides))
    assert (printed("a.ssd", file="P"), printed("a.ssd", file="Q")) == ("3", "5")


def test_only_a_disc_has_programs_to_choose_from():
    with pytest.raises(OptionError, match=r"file.*\.ssd"):
        printed("PRINT 1\n", file="ONE")


@pytest.mark.parametrize(
    ("name", "size", "expected"),
    [
        ("DATA", 3, "3"),
        ("$.data", 3, "3"),
        ("Data", 256 * 1024, "262144"),
        ("Data", 256 * 1024 + 1, "none"),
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


def test_an_inf_file_gives_the_load_address():
    Path("a.bas").write_text("*LOAD DATA\nPRINT ?&4321\n")
    Path("DATA").write_text("A")
    Path("DATA.inf").write_text("$.DATA FFFF4321 FFFF8023")
    assert printed("a.bas") == "65"


def test_chain_finds_a_listing_and_tokenises_it():
    Path("a.bas").write_text('CHAIN "NEXT"\n')
    Path("next.bas").write_text("10 PRINT 7\n")
    going = bbcmode.run("a.bas")
    assert going.transcript.strip() == "7"
