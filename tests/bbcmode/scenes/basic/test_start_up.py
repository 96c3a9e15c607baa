"""How a program is started: from a booted disc, by its name, or after a listing's own commands."""

from pathlib import Path

import pytest
from oaknut.dfs import DFS

import bbcmode
from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source
from bbcmode.files import disc
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.beeb.os.dfs.disc import File
from tools.rom.cases import tokenise_listing

pytestmark = pytest.mark.usefixtures("folder")


def side(boot=None, option=3, **programs):
    """Return a disc's side. A program's name may start with a directory, as in G_MAIN."""
    files = {
        name.replace("_", "."): File(tokenise_listing(text)) for name, text in programs.items()
    }
    if boot:
        files["!BOOT"] = boot if isinstance(boot, File) else File(boot.encode("latin-1"))
    return disc.encode_side(files, "T", option)


def save(image, name="a.ssd"):
    Path(name).write_bytes(image)
    return name


TWO = {"A": 'n=1:PRINT "a";n', "G_A": 'n=2:PRINT "g";n'}


@pytest.mark.parametrize(
    ("boot", "option", "printed"),
    [
        ('CHAIN "A"\r', 3, "a1\n"),
        ('*DIR G\rCH."A"\r', 3, "g2\n"),
        ('LOAD "G.A"\rRUN\r', 3, "g2\n"),
        ('REM CHAIN "A"\r*| CHAIN "A"\rCHAIN "G.A"\r', 3, "g2\n"),
        ('CHAIN "G.A"\r', 0, "g2\n"),
        ('CHAIN "A"\rCHAIN "G.A"\r', 3, "a1\ng2\n"),
    ],
)
def test_a_boot_is_obeyed_and_its_first_program_can_be_listed_and_set(boot, option, printed):
    image = save(side(boot, option, **TWO))
    assert bbcmode.run(image).transcript == printed
    assert bbcmode.run(image, set="n=9").transcript == f"{printed[0]}9{printed[2:]}"
    assert f'"{printed[0]}"' in bbcmode.listing(image)


def test_steps_and_time_count_from_the_first_program():
    image = save(side('*BASIC\rA%=1:B%=2\rCHAIN "A"\r', A="PRINT TIME"))
    result = bbcmode.run(image)
    assert (result.transcript.split(), result.stats["statements"]) == (["0"], 1)


@pytest.mark.parametrize(("option", "printed"), [(1, ""), (2, "A")])
def test_a_boot_file_of_machine_code_is_loaded_or_run(option, printed):
    image = save(side(File(bytes.fromhex("a941 4ceeff"), 0x900, 0x900), option, A="END"))
    assert bbcmode.run(image).transcript == printed
    with pytest.raises(bbcmode.Error, match="file"):
        bbcmode.run(image, set="n=1")


def test_an_endless_boot_stops_at_the_time_limit():
    image = save(side("REPEAT UNTIL FALSE\r", A="END"))
    assert bbcmode.run(image, seconds=3).stats["ended"] == "time"


def test_a_boot_that_ends_in_an_error_names_the_command():
    with pytest.raises(bbcmode.ProgramError, match='Not found in the command CHAIN "GONE"'):
        bbcmode.run(save(side('CHAIN "GONE"\r', A="END")))


def test_a_boot_that_goes_on_after_an_error_gives_a_note():
    result = bbcmode.run(save(side('*NONE\rCHAIN "A"\r', A="END")))
    assert result.notes[0].startswith("Bad command in the command *NONE.")


@pytest.mark.parametrize(("name", "printed"), [("g.a", "g2\n"), (":0.$.A", "a1\n"), ("B", "b7\n")])
def test_a_named_program_is_run_without_booting(name, printed):
    second = side(B='PRINT "b";:CHAIN "A"', A='PRINT "7"')
    image = save(side('PRINT "boot"\r', **TWO).ljust(204_800, b"\0") + second)
    assert bbcmode.run(image, file=name).transcript == printed


def test_a_disc_with_nothing_to_run_says_so():
    with pytest.raises(FileError, match="no BASIC program, and is not set to boot"):
        bbcmode.run(save(side(File(b"\x60"), option=0)))


def test_a_pound_sign_in_a_name_is_the_machines():
    image = save(side('CHAIN "A`B"\r', **{"A": "STOP", "A`B": "PRINT 1"}))
    assert (
        bbcmode.run(image).transcript == bbcmode.run(image, file="a£b").transcript == "         1\n"
    )


def test_data_after_a_programs_end_are_loaded_with_it():
    Path("a.bbc").write_bytes(tokenise_listing("PRINT ;?TOP") + b"\5")
    assert bbcmode.run("a.bbc").transcript == "5\n"


def test_a_booted_disc_is_saved_whole_with_what_the_run_wrote():
    program = 'F%=OPENOUT"NEW":BPUT#F%,7:*ACCESS $.A L'
    image = save(side('*DIR G\rCHAIN "A"\r', A="END", G_A=program) + side(Z="END"))
    bbcmode.run(image).save("b.ssd")
    before, after = (disc.read_files(Source.read(Path(name))) for name in (image, "b.ssd"))
    assert after == before | {"G.NEW": b"\7"}
    assert disc.read_sides(Source.read(Path("b.ssd")))[0].find("$", "A").is_locked


def test_a_listings_commands_are_obeyed_before_it_runs_and_kept_on_its_disc():
    Path("a.bas").write_text("PAGE=&1100\n10 PRINT ~PAGE\n20 PRINT A%\n30 END\nA%=5\nRUN\n")
    result = bbcmode.run("a.bas")
    result.save("a.ssd")
    assert result.transcript.split() == bbcmode.run("a.ssd").transcript.split() == ["1100", "5"]


def test_a_line_of_prose_above_a_listing_is_a_mistake_that_does_not_stop_it():
    result = bbcmode.run("My program\n10 PRINT 1\n20 END\n")
    assert result.transcript.split() == ["1"]
    assert result.notes[0].startswith("Mistake in the command My program.")


@pytest.mark.parametrize(
    ("program", "is_affected"),
    [
        ("MODE 2:FOR I%=1 TO 9:DRAW I%*I%,RND(99):NEXT", False),
        ('a$="x":PRINT a$', False),
        *(
            (line, True)
            for line in ("?&359=1", "*FX 19", "$&900=A$", "DATA A ", "P.1", 'PRINT "é"')
        ),
    ],
)
def test_only_programs_that_use_the_machine_are_reported_as_corrected(program, is_affected):
    scene = make_scene("basic", {"program": f"{program}\n"})
    assert bool(scene.corrections_since(1)) is is_affected


READS_DATA = 'F=OPENIN("Data"):IF F THEN PRINT EXT#F ELSE PRINT "none"\n'


def program(statement):
    return tokenise_listing(f"10 {statement}")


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
