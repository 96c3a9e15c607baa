"""A user's own program. What the ROMs make of the language is in test_rom_vectors.py."""

import contextlib
import csv
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oaknut.basic import TOKEN_TO_KEYWORD, tokenise

import bbcmode
from bbcmode_engine.beeb.font import FONT
from tools.rom import grammar, systems

TRIANGLE = '10 MODE 2:side=400\n20 MOVE side,0:PLOT 85,0,side+RND(99)\n30 PRINT "£";side\n'


def save_program(text, name="a.bas"):
    Path(name).write_text(text, "utf-8")
    return name


@pytest.mark.parametrize(
    "line",
    [
        "london",
        "london --level 3 --roughness 0",
        "london --level 4 --choice random --seed 5 --roughness 2",
        "london --level 4 --model inner-outer --seed 9",
        "london --level 3 --choice hierarchical --clustering 0.6",
        "london --level 6 --machine second-processor --choice random",
        "landuse --level 5 --machine second-processor --seed 3",
        "landuse --level 2 --choice hierarchical",
    ],
)
def test_a_listing_gives_the_hash_and_memory_of_its_tuned_kernel(command, line):
    """The kernel only estimates most of its arithmetic, and BASIC estimates none."""
    command(f"listing {line} -o city.bas")
    machine = "--machine second-processor" if "second-processor" in line else ""
    tuned = command(f"run {line} --headless --json").json
    interpreted = command(f"run city.bas {machine} --headless --json").json
    assert interpreted["hash"] == tuned["hash"]
    for part in "program", "variables":
        assert interpreted["stats"]["memory"][part] == tuned["stats"]["memory"][part]
    assert interpreted["stats"]["beeb_seconds"] == pytest.approx(
        tuned["stats"]["beeb_seconds"], rel=0.1
    )


def test_an_edited_london_goes_to_a_disc_with_its_map_and_verifies(command):
    command("listing london --level 2 -o london.bas")
    save_program(Path("london.bas").read_text().replace("level%=2", "level%=1"), "london.bas")
    command("disc london.bas -o london.ssd")
    expected = bbcmode.run("london", level=1).hash
    assert command("run london.bas --headless -o a.png --json").json["hash"] == expected
    assert command("verify a.png").status == 0
    Path("AGES").unlink()
    assert bbcmode.run("london.ssd").hash == expected


@pytest.mark.parametrize(
    "content",
    [
        TRIANGLE.encode("utf-16"),
        TRIANGLE.replace("\n", "\r\n").encode("utf-8-sig"),
        TRIANGLE.replace("\n", "\r").encode("cp1252"),
        re.sub(r"(?m)^\d+ ", "", TRIANGLE).encode(),
        TRIANGLE.replace(" ", "").replace("PRINT", "P.").replace("MODE", "MO.").encode(),
        f">LIST\n{TRIANGLE}>*SPOOL\n".replace("\n", "\n\r").encode(),
        bytes(tokenise(TRIANGLE.replace("£", "`"))),
    ],
    ids=["UTF-16", "Notepad", "CR", "unnumbered", "cramped", "spooled", "tokenised"],
)
def test_a_program_runs_however_it_was_saved(folder, content):
    Path("a.bas").write_bytes(content)
    result = bbcmode.run("a.bas")
    assert (result.hash, result.transcript) == (bbcmode.run(TRIANGLE).hash, "£400\n")


def test_a_variable_is_set_and_swept_from_outside(command):
    command(f"sweep {save_program(TRIANGLE)} --vary side=100,800 --runs 2 --jobs 1 -o runs.csv")
    rows = list(csv.DictReader(Path("runs.csv").read_text().splitlines()))
    assert len({row["hash"] for row in rows}) == 4
    assert rows[2]["hash"] == bbcmode.run(TRIANGLE.replace("400", "800")).hash


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("20 PRINT 1/0", "", ["Division by zero at line 20", "20 PRINT 1/0"]),
        ("20 PROCa\n30 DEF PROCa:PROCa", "", ["No room at line 30"]),
        ("20 DIM a(1200)", "", ["DIM space at line 20"]),
        ("20 DIM a(300)", "--budget 1024", ["DIM space at line 20"]),
        ("20 CALL &8100", "", ["ROM", "not supported", "line 20"]),
    ],
)
def test_an_error_names_its_line_and_keeps_the_screen(command, text, options, words):
    start = "10 MODE 2:DRAW 900,900\n"
    outcome = command(f"run {save_program(start + text)} --headless -o a.bin {options}")
    assert outcome.status == 1
    assert [word for word in words if word not in outcome.err] == []
    drawn, kept = bbcmode.run(start).memory, Path("a.bin").read_bytes()
    assert kept[-8000:] == drawn[-8000:]  # The message is printed above that.


def test_a_machine_without_discs_has_more_free_memory():
    assert bbcmode.run("MODE 2\nDIM a(1200)", machine="tape").stats["ended"] == "end"


def test_a_headless_run_says_why_it_ended():
    asking = 'INPUT "Sides",n\nPRINT n*2;GET$\n'
    assert bbcmode.run(asking).stats["ended"] == "key"
    answered = bbcmode.run(asking, keys="21|MX")
    assert (answered.stats["ended"], answered.transcript.split()[-1]) == ("end", "42X")
    timed = bbcmode.run("REPEAT UNTIL INKEY(0)=32\nPRINT TIME", keys="{2.5} ")
    assert int(timed.transcript) == pytest.approx(250, abs=2)
    endless = bbcmode.run("SOUND 1,-15,50,1\nREPEAT UNTIL FALSE", seconds=3)
    assert (endless.stats["ended"], round(endless.stats["beeb_seconds"])) == ("time", 3)
    assert "SOUND" in endless.notes[0]


@pytest.mark.parametrize(
    "text", ["ON ERROR GOTO 10\nPRINT 1/0", "RUN\n", 'a$="EVALa$"\nPRINT EVALa$']
)
def test_an_endless_program_stops_at_the_time_limit(text):
    try:
        stats = bbcmode.run(text, seconds=2).stats
    except bbcmode.ProgramError as error:
        stats = error.result.stats
    assert stats["beeb_seconds"] < 10


def test_a_program_reads_only_from_its_folder_and_writes_only_in_memory(folder):
    Path("secret").write_text("x")
    Path("in").mkdir()
    Path("in/DATA").write_text("A")
    Path("in/link").symlink_to(folder / "secret")
    with pytest.raises(bbcmode.ProgramError, match="Bad name"):
        bbcmode.run(save_program('PRINT OPENIN("/a/long/path/secret")', "in/a.bas"))
    forbidden_reads = "".join(
        f'PRINT OPENIN("{name}")\n' for name in ("../secret", "link", f"{folder}/./secret"[-200:])
    )
    read_then_write = (
        'PRINT BGET#OPENIN("DATA"):CLOSE#0\nF=OPENOUT("DATA"):PRINT#F,1.7,"ab":CLOSE#F\n'
    )
    read_back = 'F=OPENIN("DATA"):INPUT#F,x,a$:PRINT x;a$\n*SAVE OUT 3000+10\n'
    result = bbcmode.run(save_program(forbidden_reads + read_then_write + read_back, "in/a.bas"))
    assert result.transcript.split() == ["0", "0", "0", "65", "1.7ab"]
    assert Path("in/DATA").read_text() == "A"
    assert sorted(path.name for path in Path("in").iterdir()) == ["DATA", "a.bas", "link"]


def test_text_is_exact_only_in_the_users_own_font(folder):
    glyphs = bytearray(FONT.tobytes())
    glyphs[8 * 33 : 8 * 34] = range(1, 9)
    Path("os.rom").write_bytes(glyphs.ljust(16_384))
    ours, theirs = (bbcmode.run('MODE 4\nPRINT "A"', font=font) for font in (None, "os.rom"))
    assert (ours.stats["exact_text"], theirs.stats["exact_text"]) == (False, True)
    assert theirs.memory[:8] == bytes(range(1, 9))


@pytest.mark.parametrize("name", ["koch", "tree", "fern", "dla", "dla-6502"])
def test_our_own_programs_fit_in_8k(name):
    stats = bbcmode.run("basic", program=name, budget=8192).stats
    assert stats["ended"] in ("end", "key")
    assert stats["pixels_drawn"] > 1000


OTHER_TOKENS = 'a b% c$ d( 1 1E38 &F -1 "x" " ( ) , ; : ? ! $ = # ~ * [ ] . LDA'
PIECES = st.sampled_from([*TOKEN_TO_KEYWORD.values(), *OTHER_TOKENS.split(), "'"])


@given(
    st.sampled_from(
        grammar.make_programs(20, 7) + [source for _, source in systems.make_cases(25, 7)]
    ),
    st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 3), PIECES), min_size=1, max_size=12),
)
def test_a_damaged_program_gets_only_our_own_errors(text, changes):
    for place, length, piece in changes:
        place %= len(text)
        text = text[:place] + piece + text[place + length :]
    with contextlib.suppress(bbcmode.Error):
        assert bbcmode.run(f"{text}\n", seconds=5).stats["ended"] in ("end", "stop", "key", "time")
