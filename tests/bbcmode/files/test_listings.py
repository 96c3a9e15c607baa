"""Turning the text of a BASIC program into tokens, and back."""

import pytest

from bbcmode.files.listings import detokenise_program, is_tokenised, load_program
from tests.bbcmode.files.inputs import make_source, refused

# Each line is CR, its number (high byte first), its length and its text. PRINT is &F1, END is &E0.
PROGRAM = b'\r\0\x0a\x09\xf1"HI"' + b"\r\1\x2c\5\xe0" + b"\r\xff"


def tokenised(text):
    return load_program(make_source(text, "a.bas")).tokens


def listed(text):
    return [line.strip() for line in detokenise_program(tokenised(text))]


@pytest.mark.parametrize(
    "text",
    [
        PROGRAM,
        *(f'10PRINT"HI"{ending}300END{ending}' for ending in ["\n", "\r\n", "\r", "\n\r"]),
        '  300END\n\n   10PRINT"HI"',
        '10STOP\n300END\n10PRINT"HI"',
        'NEW\n>LIST\n10PRINT"HI"\n300END\nRENUMBER 10,10\nRUN\n*SPOOL',
        "10PRINT“HI”\n300END",
        '10PRINT"HI"\n300END'.encode("utf-16"),
    ],
)
def test_every_way_of_keeping_a_program_gives_the_same_tokens(text):
    assert tokenised(text) == PROGRAM


def test_tokens_are_listed_as_text():
    assert detokenise_program(PROGRAM) == ['10PRINT"HI"', "300END"]
    assert detokenise_program(b"\r\0\1\6\xf1\x8d\r\xff") == ["1PRINT\x8d"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [(PROGRAM, True), (b"\r\xff", True), (PROGRAM[:7], False), (b"10 END", False), (b"", False)],
)
def test_only_whole_programs_count_as_tokenised(content, expected):
    assert is_tokenised(content) == expected


def test_lines_with_no_numbers_are_numbered_in_tens():
    assert listed("CLS\n\nRUN") == ["10CLS", "20RUN"]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("CLS\n10CLG\nGOTO10", ["1CLS", "10CLG", "11GOTO10"]),
        ("10CLS\nCLG\nEND", ["10CLS", "11CLG", "12END"]),
    ],
    ids=["numbers as labels", "mostly unnumbered"],
)
def test_an_unnumbered_line_of_a_program_follows_the_one_before_it(text, lines):
    assert listed(text) == lines


def test_other_unnumbered_lines_are_commands_as_if_typed_in():
    text = "REM a\nREM b\nREM c\nMODE 4\n0CLS\nA%=1\n1END\nRUN"
    program = load_program(make_source(text, "a.bas"))
    assert program == (tokenised("0CLS\n1END"), ("MODE 4",), ("A%=1",), ())


@pytest.mark.parametrize("text", ["10STOP\n20STOP\nNEW\n10END\nNEW", "NEW\nAUTO\nEND"])
def test_new_deletes_the_lines_before_it_and_auto_numbers_those_after_it(text):
    assert listed(text) == ["10END"]


def test_spaces_at_the_end_of_a_line_are_kept():
    assert tokenised("10DATA A  \r\n")[4:-2] == b"\xdc A  "


@pytest.mark.parametrize(("count", "last"), [(3276, 32_760), (3277, 3277)])
def test_a_program_too_long_for_tens_is_numbered_in_ones(count, last):
    assert int.from_bytes(tokenised("A\n" * count)[-6:-4]) == last


@pytest.mark.parametrize("text", ["10CLS\nCLG\n11END\nA\nB", "11END\n10CLS\nCLG\nA\nB"])
def test_an_unnumbered_line_never_replaces_another(text):
    with refused("11", "line 3"):
        tokenised(text)


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("£", b"`"), ("\t", b" "), ("\xa0", b" "), ("−", b"-"), ("“", b"\x93"), ("e\u0301", b"\xe9")],
)
def test_typography_in_a_string_becomes_one_byte(typed, stored):
    assert tokenised(f'10"{typed}"')[4:-2] == b'"' + stored + b'"'


@pytest.mark.parametrize(
    ("content", "stored"),
    [
        (b'"\x81\x8dA"', b'"\x81\x8dA"'),
        (b'"\x83\xa3\xa0\x93\x91"', b'"\x83\xa3\xa0\x93\x91"'),
        (b'"\x92\xa3\xa3"', b'"\x92\xa3\xa3"'),
        (b'"it\x92s \xa35"', b'"it\x92s `5"'),
        (b"\x93\xa35\x94", b'"`5"'),
    ],
    ids=["in no code page", "teletext", "teletext graphics", "Windows", "Word"],
)
def test_a_file_with_teletext_codes_keeps_its_own_bytes(content, stored):
    assert tokenised(b"10" + content)[4:-2] == stored


@pytest.mark.parametrize(
    ("typed", "stored", "change"),
    [
        ("A=2↑3", b"A=2^3", "↑ became ^"),
        ("A=2×3÷4", b"A=2*3/4", "× became *"),
        ('IF A THEN ×"B":÷', b'\xe7 A \x8c \xd7"B":\xf7', "× became CHAIN"),
        ("A=2–3", b"A=2-3", "– became -"),
        ("ñƔ1", b"\xf1\x941", "ñ became PRINT in line 2; Ɣ became ABS"),
        ('"Ɓă"', b'"\x81\x03"', "Ɓ became character 129"),
        ('"ă"', b'"?"', "ă became ?"),
        ('"é"', b'"\xe9"', "é became character 233"),
        ('"\t"', b'" "', "U+0009 became a space"),
        ("REM π", b"\xf4 ?", "π became ?"),
        ("*KEY 0 π", b"*KEY 0 ?", "π became ?"),
        ('"àáâãäåæ"', b'"\xe0\xe1\xe2\xe3\xe4\xe5\xe6"', "and 2 more."),
        ('\t\xa0£="£\x81"', b'  `="`\x81"', None),
    ],
)
def test_a_character_that_changes_is_reported(typed, stored, change):
    program = load_program(make_source(f"\n10{typed}", "a.bas"))
    assert program.tokens[4:-2] == stored
    assert [change in note for note in program.notes] == ([True] if change else [])


@pytest.mark.parametrize(
    ("content", "word"),
    [
        (" \n\n", "empty"),
        (PROGRAM[:7], "damaged"),
        (b"abc\0def", "not text"),
        ("10CLS\n\n40000END", "ine 3"),
        ("10CLS\n20REM" + "x" * 251, "ine 2"),
        ('10PRINT "a";2*π', "U+03C0"),
    ],
    ids=["blank", "cut short", "binary", "high number", "long line", "unknown character"],
)
def test_what_cannot_be_a_program_is_refused(content, word):
    with refused("a.bas", word):
        tokenised(content)


def test_text_of_over_a_megabyte_is_refused():
    assert listed("10END".ljust(2**20)) == ["10END"]
    with refused("too long"):
        tokenised("10END".ljust(2**20 + 1))
