"""Turns the text of a line into tokens, exactly as BASIC II does.

Text has one character for each byte. oaknut supplies the table of keywords, but its own tokeniser
differs from the ROM's on abbreviations, the pound sign and large numbers.
"""

import re

from oaknut.basic import (
    FLAG_CONDITIONAL,
    FLAG_FN_PROC,
    FLAG_LINE_NUMBER,
    FLAG_MIDDLE,
    FLAG_PSEUDO_VAR,
    FLAG_START,
    FLAG_STOP_LINE,
    KEYWORDS,
)
from oaknut.basic.linenumber import encode_line_number

from bbcmode_engine.basic.text import LINE_HEADER, LINE_NUMBER

MAX_LINE_NUMBER = 32_767
MAX_LINE_BYTES = 255  # including the header
_TO_ASSIGNMENT_TOKEN = 0x40  # PAGE, TIME and the like have another token at a statement's start.

_NAME = re.compile(r"[0-9A-Z_`a-z]*")
_DIGITS = re.compile(r"[0-9]+")
_NUMBER = re.compile(r"[0-9.]+")
# These are copied, and leave the tokeniser in the state that it was in.
_NEUTRAL = re.compile(r'[ ,]|&[0-9A-F]*|"[^"]*"?')
_KEYWORDS_BY_INITIAL: dict[str, list[tuple[str, int, int]]] = {}
for _entry in KEYWORDS:
    _KEYWORDS_BY_INITIAL.setdefault(_entry[0][0], []).append(_entry)


def _end_of(pattern: re.Pattern[str], text: str, position: int) -> int:
    """Return the position after a match of the pattern, or the same position if there is none."""
    match = pattern.match(text, position)
    return match.end() if match else position


def _match_keyword(text: str, position: int) -> tuple[int, int, int] | None:
    """Return the token, flags and end of the keyword that is here, whole or abbreviated."""
    for keyword, token, flags in _KEYWORDS_BY_INITIAL.get(text[position], ()):
        letters, stop, _ = text[position : position + len(keyword)].partition(".")
        if letters == keyword or (stop and keyword.startswith(letters)):
            end = position + len(letters) + len(stop)
            # Some keywords, such as TIME, do not count at the start of a longer name.
            is_in_a_name = flags & FLAG_CONDITIONAL and _end_of(_NAME, text, end) > end
            return None if is_in_a_name else (token, flags, end)
    return None


def tokenise(text: str, is_statement: bool = True, expects_line_number: bool = False) -> str:
    """Return text with its keywords, and the line numbers after GOTO and so on, as tokens.

    An expression, as for EVAL, is not a statement. A typed line may start with a line number, and
    BASIC goes on expecting them until it meets something else.

    >>> tokenise("P.TIME:TIME=0").encode("latin-1").hex(" ")
    'f1 91 3a d1 3d 30'
    """
    tokens, position = "", 0
    is_at_start = is_statement
    while position < len(text):
        start, character = position, text[position]
        digits_end = _end_of(_DIGITS, text, position)
        if (position := _end_of(_NEUTRAL, text, start)) > start:
            tokens += text[start:position]
        elif character == ":":
            tokens, position = tokens + character, start + 1
            is_at_start, expects_line_number = True, False
        elif character == "*" and is_at_start:
            break
        elif expects_line_number and _is_line_number(text[start:digits_end]):
            tokens += LINE_NUMBER + encode_line_number(int(text[start:digits_end])).decode(
                "latin-1"
            )
            position = digits_end
        elif keyword := _match_keyword(text, start):
            token, flags, end = keyword
            if flags & FLAG_PSEUDO_VAR and is_at_start:
                token += _TO_ASSIGNMENT_TOKEN
            position = _end_of(_NAME, text, end) if flags & FLAG_FN_PROC else end
            tokens += chr(token) + text[end:position]
            if flags & (FLAG_MIDDLE | FLAG_START):
                is_at_start, expects_line_number = bool(flags & FLAG_START), False
            expects_line_number |= bool(flags & FLAG_LINE_NUMBER)
            if flags & FLAG_STOP_LINE:
                break
        else:
            position = _end_of(_NUMBER if character in "0123456789." else _NAME, text, start)
            position = max(position, start + 1)
            tokens += text[start:position]
            is_at_start = expects_line_number = False
    return tokens + text[position:]


def _is_line_number(digits: str) -> bool:
    significant = digits.lstrip("0")
    return bool(digits) and len(significant) <= 5 and int(significant or 0) <= MAX_LINE_NUMBER


def encode_line(number: int, tokens: str) -> bytes:
    """Return a line of a program, with its header. It must not be longer than MAX_LINE_BYTES."""
    return (
        b"\r" + number.to_bytes(2) + bytes([LINE_HEADER + len(tokens)]) + tokens.encode("latin-1")
    )
