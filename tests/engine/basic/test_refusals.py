"""What the engine does not emulate: it is refused by name and line, or reported in a note."""

import pytest

from bbcmode.runs.result import format_report


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("CALL &8100", "middle of a ROM, at &8100"),
        ("CALL &8023", "in place of CHAIN"),
        ("CALL !&FFFC", "Resetting"),
        ("CALL &FFB9", "OSRDRM"),
        ("CALL !&228", "KEYV"),
        ("?&900=2:CALL &900", "undocumented 6502 instruction &02, at &900"),
        ("!&900=&02EAEA:CALL &900", "&02, at &902"),
        ("?&204=0", "interrupt"),
        ("?&207=9", "interrupt"),
        ("?&221=9:*FX 14,4", "event"),
        ('OSCLI "FX 14,4":?&221=9', "event"),
        ("A%=&7F:CALL &FFF1", "sectors"),
        ("*BACKUP 0 2", "sectors"),
        ("*COPY 0 0 ABC", "*COPY"),
        ('A%=OPENIN"ABC":*COMPACT', "*COMPACT"),
        ("*FX 143,4", "sideways"),
        ("*CAT 1", "Drive 1"),
        ("?4=1", "stack pointer"),
        ("HIMEM=&8001", "HIMEM"),
        ("LOMEM=&3FF", "LOMEM"),
        ("PAGE=&8100", "PAGE"),
        ("*LOAD ABC", "ABC, with no address"),
        ("*RUN ABC", "ABC, with no addresses"),
        ("?&25=1:RETURN", "never begun"),
        ("A%=" + "(" * 17 + "1" + ")" * 17, "deep"),
    ],
)
def test_refusal_names_its_subject_and_cannot_be_trapped(run_basic, statement, name):
    program = f'MODE 5:PRINT "before"\nON ERROR END\n{statement}\nPRINT "after"'
    result = run_basic(program, files={"ABC": "abc"})
    assert result.stats["ended"] == "refused"
    assert name in result.error.splitlines()[0]
    assert result.transcript == "before\n"
    assert result.stats["line"] == 30


@pytest.mark.parametrize(
    ("rest", "name"),
    [("(a):CLEAR:CLEAR:=1", "CLEAR"), ("(a):HIMEM=&3000:LOCAL b", "HIMEM"), ("(?FNa(1))=0", "DEF")],
)
def test_refusal_within_a_routine(run_basic, rest, name):
    result = run_basic(f"A%=FNa(1)\nDEF FNa{rest}")
    assert (result.stats["ended"], result.stats["line"]) == ("refused", 20)
    assert name in result.error.splitlines()[0]


def test_refusal_at_the_prompt_names_the_command(run_basic):
    result = run_basic("*KEY 0 LIST|M\n*FX 138,0,128\nPRINT 1/0")
    assert result.error == "LIST is not supported, in the command LIST"
    assert result.notes[0].startswith("Division by zero at line 30.")
    assert "in a command at the prompt" in format_report(result)


@pytest.mark.parametrize(
    ("address", "statement", "has_note"),
    [
        ("D00", "*INFO A", True),
        ("10FF", "*INFO A", True),
        ("1100", "*INFO A", False),
        ("12FF", 'A%=OPENIN"A"', True),
        ("1300", 'A%=OPENIN"A"', False),
        ("13FF", 'A%=OPENIN"A":B%=OPENIN"A"', True),
        ("E00", "REM", False),
    ],
)
@pytest.mark.parametrize("machine", ["model-b", "tape"])
def test_using_the_disc_after_taking_its_workspace_gives_a_note(
    run_basic, address, statement, has_note, machine
):
    # On a tape machine, the program itself starts at &E00.
    poke = f"?&{address}=?&{address}" if machine == "tape" else f"?&{address}=0"
    notes = run_basic(f"MODE 5:VDU 21:{poke}\n{statement}", files={"A": ""}, machine=machine).notes
    assert [f"&{address}" in note for note in notes] == [True] * (has_note and machine == "model-b")


@pytest.mark.parametrize(
    "statement",
    [
        "?(PAGE-1)=0:?TOP=0",
        "HIMEM=&8000",
        "LOMEM=&400",
        "PROCa:END\nDEF PROCa:LOMEM=&3000:PAGE=&2000:ENDPROC",
        "A%=" + "(" * 16 + "1" + ")" * 16,
        "IF FALSE THEN CALL &8023",
        "?&50=?&9F:?&9F=?&50:?&380=?&7FFF:?&7FFF=?&380:A%=?&1F",
        "?&8000=0",
        "*FX 14,4",
        "?&221=9",
        "VDU 23,0,10,32;0;0;0;",
        "?&600=1:A%=?&600",
        *["*", "*| comment", "*TV255", "*KEY 1 RUN", "*OPT 1,0", "*MOTOR 0", "*TAPE", "*DISK"],
    ],
)
def test_statement_just_inside_a_limit_runs_without_a_note(run_basic, statement):
    result = run_basic(f"MODE 5\n{statement}")
    assert (result.stats["ended"], result.notes) == ("end", [])


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("SOUND 1,-15,50,1", "SOUND"),
        ("A%=7:X%=&70:CALL &FFF1", "SOUND"),
        ("ENVELOPE 1,2,3,4,5,6,7,8,9,10,11,12,13,14", "ENVELOPE"),
        ("A%=8:X%=&70:CALL &FFF1", "ENVELOPE"),
        ("A%=ADVAL(1)", "ADVAL"),
        ("VDU 14", "Paged"),
        ("VDU 23,0,12,8;0;0;0;", "video"),
        ("*FX 154,0", "video"),
        ("*FX 2,1", "serial"),
        ("*FX 138,2,65", "serial"),
        ('OSCLI "TAPE":A%=OPENIN"X"', "tape"),
        ("?&20B=9", "vector at &20A"),
        ("*FX 151,32,0", "Writing to &FE20"),
        *[(f"?&{at}=0", f"Writing to &{at}") for at in ("4F", "A0", "37F", "355", "500", "FE00")],
        *[
            (f"A%=?&{at}", f"Reading &{at}")
            for at in ("29", "4F", "A0", "1FF", "600", "D00", "8000")
        ],
        ("!&900=&600029AD:CALL &900", "Reading &29"),
    ],
)
def test_statement_that_is_not_emulated_gets_one_note_with_its_first_line(
    run_basic, statement, words
):
    result = run_basic(f"REM\n{statement}\n{statement}")
    [note] = result.notes
    assert words in note
    assert "line 20" in note
    assert result.stats["ended"] == "end"


@pytest.mark.parametrize(
    ("statement", "word"),
    [
        ("A%=S%?8", None),
        ("S%?8=1", None),
        ("A%=S%?4", None),
        ("S%?4=0", "Writing"),
        ("A%=S%?13", "Reading"),
    ],
)
def test_only_the_values_on_the_stack_are_emulated(run_basic, statement, word):
    # Above S%+4 are the parameter's address, its old value, and then the return frame.
    notes = run_basic(f"PROCa(1):END\nDEF PROCa(n%):S%=!4 AND &FFFF:{statement}:ENDPROC").notes
    assert [note.split()[0] for note in notes] == ([word] if word else [])


def test_compacting_that_moves_a_file_gives_a_note(run_basic):
    result = run_basic("*SAVE A 0+1\n*SAVE B 0+1\n*DELETE A\n*COMPACT")
    assert "$.B           000000 000000 000001 002\n31D free" in result.transcript
    assert "*COMPACT" in result.notes[0]


@pytest.mark.parametrize(
    ("address", "is_exact"), [("BFFF", True), ("C000", False), ("C2FF", False), ("C300", True)]
)
def test_reading_the_font_marks_the_text_as_inexact(run_basic, address, is_exact):
    assert run_basic(f"A%=?&{address}").stats["exact_text"] is is_exact


@pytest.mark.parametrize("content", [b"abc", b"\r\x00\x0a\x03\r\xff"], ids=["text", "short line"])
def test_chain_of_a_damaged_program_is_a_bad_program(run_basic, content):
    result = run_basic('ON ERROR END\nCHAIN "NEXT"', files={"NEXT": content})
    assert result.error.startswith("Bad program")


@pytest.mark.parametrize("content", [b"\r\xff", b"\r\x00\x0a\x04\r\xff", b"\r\x80 and more"])
def test_chain_of_a_program_with_no_statements_ends(run_basic, content):
    assert run_basic('CHAIN "NEXT"', files={"NEXT": content}).stats["ended"] == "end"
