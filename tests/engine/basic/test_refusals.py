"""What the engine does not emulate: it is refused by name and line, or reported in a note."""

import pytest


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("CALL &FFEE", "CALL"),
        ("A%=USR(&FFEE)", "USR"),
        ("[OPT 0", "ssembler"),
        ("TRACE ON", "TRACE"),
        ("TRACE 100", "TRACE"),
        ("*SPOOL LOG", "*SPOOL LOG"),
        ('OSCLI "EXEC KEYS"', "*EXEC KEYS"),
        ("*KEYS", "*KEYS"),
        ("GCOL 5,1", "GCOL"),
        ("FOR ?&70=1 TO 2", "FOR"),
        ("?PAGE=13", "own text"),
        ("?(TOP-1)=255", "own text"),
        ("HIMEM=&8001", "HIMEM"),
        ("LOMEM=&3FF", "LOMEM"),
        ("PAGE=&8100", "PAGE"),
        ("*LOAD ABC", "*LOAD ABC"),
        ('OSCLI "LOAD ABC "+STR$~(PAGE-2)', "*LOAD"),
        ('OSCLI "LOAD ABC "+STR$~(TOP-1)', "*LOAD"),
        ("A%=" + "(" * 17 + "1" + ")" * 17, "deep"),
    ],
)
def test_refusal_names_its_subject_and_line_and_cannot_be_trapped(run_basic, statement, name):
    program = f'MODE 5:PRINT "before"\nON ERROR END\n{statement}'
    result = run_basic(program, files={"ABC": "abc"})
    assert result.stats["ended"] == "refused"
    assert name in result.error.splitlines()[0]
    assert result.transcript == "before\n"
    assert result.stats["line"] == 30


@pytest.mark.parametrize(
    ("rest", "name"), [("(a):CLEAR", "CLEAR"), ("(a):HIMEM=&3000", "HIMEM"), ("(?FNa(1))=0", "DEF")]
)
def test_refusal_within_a_routine(run_basic, rest, name):
    result = run_basic(f"A%=FNa(1)\nDEF FNa{rest}")
    assert (result.stats["ended"], result.stats["line"]) == ("refused", 20)
    assert name in result.error.splitlines()[0]


@pytest.mark.parametrize(
    "statement",
    [
        "GCOL 4,1",
        "?(PAGE-1)=0:?TOP=0",
        "HIMEM=&8000",
        "LOMEM=&400",
        "PROCa:END\nDEF PROCa:LOMEM=&3000:PAGE=&2000:ENDPROC",
        "A%=" + "(" * 16 + "1" + ")" * 16,
        "IF FALSE THEN CALL &FFEE",
        "?&50=?&8F:?&8F=?&50:?&380=?&7FFF:?&7FFF=?&380:A%=?&1F",
    ],
)
def test_statement_just_inside_a_limit_runs_without_a_note(run_basic, statement):
    result = run_basic(f"MODE 5\n{statement}")
    assert (result.stats["ended"], result.notes) == ("end", [])


@pytest.mark.parametrize(
    ("statement", "word"),
    [
        ("SOUND 1,-15,50,1", "SOUND"),
        ("ENVELOPE 1,2,3,4,5,6,7,8,9,10,11,12,13,14", "ENVELOPE"),
        ("A%=ADVAL(1)", "ADVAL"),
        ("*TV 255", "command"),
        ('OSCLI "TV 255"', "command"),
        *[(f"?&{address}=0", "Writing") for address in ("4F", "90", "37F", "8000", "FE00")],
        *[(f"A%=?&{address}", "values") for address in ("20", "4F", "90", "37F", "8000")],
    ],
)
def test_ignored_statement_gets_one_note_with_its_first_line(run_basic, statement, word):
    result = run_basic(f"REM\n{statement}\n{statement}")
    [note] = result.notes
    assert word in note
    assert "line 20" in note
    assert result.stats["ended"] == "end"


@pytest.mark.parametrize(
    ("address", "is_exact"), [("BFFF", True), ("C000", False), ("C2FF", False), ("C300", True)]
)
def test_reading_the_font_marks_the_text_as_inexact(run_basic, address, is_exact):
    assert run_basic(f"A%=?&{address}").stats["exact_text"] is is_exact


@pytest.mark.parametrize(
    "command",
    [
        *["", "| comment", ".", "CAT", "TV255", "KEY 1 RUN", "K.1", "OPT 1,0", "MOTOR 0", "TAPE"],
        *["T.", "DISC", "DISK", "DIR $", "DRIVE 0", "DR.0", "LIB $", "ACCESS A L", "* fx4", "F.4"],
    ],
)
def test_command_that_changes_nothing_on_the_screen_is_ignored(run_basic, command):
    assert run_basic(f'*{command}\nPRINT "after"').transcript == "after\n"


def test_only_fx_calls_that_change_nothing_on_the_screen_are_accepted(run_basic):
    accepted = {
        "serial port and printer": [2, 5, 6, 7, 8],
        "user flag, events and frames": [1, 13, 14, 19],
        "flashing and the analogue port": [9, 10, 16, 17],
        "keyboard and buffers": [4, 11, 12, 15, 18, 21, 178, 201, 202, 219, *range(221, 229)],
        "Escape and Break": [124, 125, 126, 200, 220, 229, 230, 247],
        "tape, television and memory": [137, 139, 140, 144, 254],
        "sound": [210, 211, 212, 213, 214],
    }
    numbers = {number for group in accepted.values() for number in group}
    tried = {number + step for number in numbers for step in (-1, 0, 1)}
    assert {number for number in tried if not run_basic(f"*FX {number}").error} == numbers


@pytest.mark.parametrize(
    "content",
    [b"", b"abc", b"\r", b"\r\x00\x0a", b"\r\x00\x0a\x03\r\xff", b"\r\x00\x0a\x09\xe0\r\xff"],
    ids=["empty", "text", "no end", "cut header", "length below 4", "length past the end"],
)
def test_chain_of_a_damaged_program_is_a_bad_program(run_basic, content):
    result = run_basic('ON ERROR END\nCHAIN "NEXT"', files={"NEXT": content})
    assert result.error.startswith("Bad program")


@pytest.mark.parametrize("content", [b"\r\xff", b"\r\x00\x0a\x04\r\xff", b"\r\x80 and more"])
def test_chain_of_a_program_with_no_statements_ends(run_basic, content):
    assert run_basic('CHAIN "NEXT"', files={"NEXT": content}).stats["ended"] == "end"
