"""Turning the text of a BASIC program into tokens, and back."""

import pytest

from bbcmode.files.listings import detokenise_program, is_tokenised, load_tokenised_program
from tests.bbcmode.files.inputs import make_source, refused

# Each line is CR, its number (high byte first), its length and its text. PRINT is &F1, END is &E0.
PROGRAM = b'\r\0\x0a\x09\xf1"HI"' + b"\r\1\x2c\5\xe0" + b"\r\xff"


def tokenised(text):
    return load_tokenised_program(make_source(text, "a.bas"))


def listed(text):
    return [line.strip() for line in detokenise_program(tokenised(text))]


@pytest.mark.parametrize(
    "text",
    [
        PROGRAM,
        *(f'10PRINT"HI"{ending}300END{ending}' for ending in ["\n", "\r\n", "\r", "\n\r"]),
        '  300END  \n\n   10PRINT"HI"',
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


@pytest.mark.parametrize(
    ("content", "expected"),
    [(PROGRAM, True), (b"\r\xff", True), (PROGRAM[:7], False), (b"10 END", False), (b"", False)],
)
def test_only_whole_programs_count_as_tokenised(content, expected):
    assert is_tokenised(content) == expected


def test_lines_with_no_numbers_are_numbered_in_tens():
    assert listed("CLS\n\nRUN") == ["10CLS", "20RUN"]


def test_an_unnumbered_line_follows_the_numbered_one_before_it():
    assert listed("10CLS\nCLG\n12END") == ["10CLS", "11CLG", "12END"]


@pytest.mark.parametrize(("count", "last"), [(3276, 32_760), (3277, 3277)])
def test_a_program_too_long_for_tens_is_numbered_in_ones(count, last):
    assert int.from_bytes(tokenised("A\n" * count)[-6:-4]) == last


@pytest.mark.parametrize("text", ["10CLS\nCLG\n11END", "11END\n10CLS\nCLG"])
def test_an_unnumbered_line_never_replaces_another(text):
    with refused("11", "line 3"):
        tokenised(text)


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("£", b"`"), ("\t", b" "), ("\xa0", b" "), ("−", b"-"), ("“", b"\x93"), ("e\u0301", b"\xe9")],
)
def test_typography_in_a_string_becomes_one_byte(typed, stored):
    assert tokenised(f'10"{typed}"')[4:-2] == b'"' + stored + b'"'


def test_teletext_codes_that_are_in_no_code_page_are_kept():
    assert tokenised(b'10"\x81\x8dA"')[4:-2] == b'"\x81\x8dA"'


@pytest.mark.parametrize(
    ("content", "word"),
    [
        (" \n\n", "empty"),
        (PROGRAM[:7], "damaged"),
        (b"abc\0def", "not text"),
        ("10CLS\n\n40000END", "ine 3"),
        ("10CLS\n20REM" + "x" * 300, "ine 2"),
    ],
    ids=["blank", "cut short", "binary", "high number", "long line"],
)
def test_what_cannot_be_a_program_is_refused(content, word):
    with refused("a.bas", word):
        tokenised(content)


def test_text_of_over_a_megabyte_is_refused():
    assert listed("10END".ljust(2**20)) == ["10END"]
    with refused("too long"):
        tokenised("10END".ljust(2**20 + 1))
