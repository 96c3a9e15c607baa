"""A tokenised program, and a place in it."""

import re
from typing import NamedTuple

from oaknut.basic import TOKEN_TO_KEYWORD, decode_line_number

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.beeb.literal import read_literal

LINE_NUMBER, ELSE = "\x8d", "\x8b"
ENDS = ":", "\r", "ELSE"
# A keyword, or else the character itself. Those that can be assigned to have a second token.
_WORDS: list[str] = [
    TOKEN_TO_KEYWORD.get(byte, chr(byte)) + "=" * (0xCF <= byte <= 0xD3) for byte in range(256)
]
_NUMBER = re.compile(r"(?=[0-9.])([0-9]*\.?[0-9]*)(?:E([+-]?)([0-9]{0,2}))?")
_QUOTED = re.compile(r'"((?:[^"\r]|"")*+)"')
_UNQUOTED = re.compile(r"[^,\r]*")


class Line(NamedTuple):
    number: int
    start: int  # of its header, which is four bytes
    end: int


def lines_of(program: bytes) -> list[Line]:
    lines: list[Line] = []
    at = 0
    while program[at : at + 1] == b"\r" and at + 1 < len(program):
        if program[at + 1] & 0x80:
            return lines
        if at + 3 >= len(program) or program[at + 3] < 4:
            break
        lines.append(Line(int.from_bytes(program[at + 1 : at + 3]), at, at + program[at + 3]))
        at = lines[-1].end
    raise BasicError("Bad program")


class Cursor:
    """Over bytes as characters, which end in a carriage return."""

    def __init__(self, text: str, at: int = 0) -> None:
        self.text, self.at = text, at

    def peek(self) -> str:
        while self.text[self.at] == " ":
            self.at += 1
        return _WORDS[ord(self.text[self.at])]

    def next(self) -> str:
        word = self.peek()
        self.at += word != "\r"
        return word

    def take(self, word: str) -> bool:
        found = self.peek() == word
        self.at += found
        return found

    def touches(self, letter: str) -> bool:
        """Take it only if no space comes first."""
        found = self.text[self.at] == letter
        self.at += found
        return found

    def expect(self, word: str, error: str = "") -> None:
        if not self.take(word):
            raise BasicError(error or f"Missing {word}")

    def expect_end(self) -> None:
        if self.peek() not in ENDS:
            raise BasicError("Syntax error")

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def find(self, letters: str) -> int:
        """The next of these, or the line's end. Like BASIC, it does not heed quotation marks."""
        at = self.at
        while self.text[at] != "\r" and self.text[at] not in letters:
            at += 1
        return at

    def line_number(self) -> int | None:
        if self.peek() != LINE_NUMBER or self.at + 4 > self.find(""):
            return None
        self.at += 4
        return int(decode_line_number(self.text[self.at - 3 : self.at].encode("latin-1")))

    def number(self) -> int | float | None:
        if not (found := self.match(_NUMBER)):
            return None
        digits, tens = found[1], int(found[3] or 0) * (-1 if found[2] == "-" else 1)
        if "." not in digits and not tens and int(digits) < 2**31:
            return int(digits)
        return read_literal(f"{digits}E{tens}")

    def signed_number(self) -> int | float:
        """As VAL reads one."""
        sign = -1 if self.take("-") else 1
        if sign > 0:
            self.take("+")
        self.peek()
        return 0.0 if (number := self.number()) is None else sign * number + 0

    def string(self) -> str:
        """In quotation marks, or else up to a comma, as READ and INPUT take one."""
        if self.peek() != '"':
            found = self.match(_UNQUOTED)
            return found[0] if found else ""
        if not (found := self.match(_QUOTED)):
            raise BasicError('Missing "')
        return found[1].replace('""', '"')
