"""Reads a tokenised program: its lines, keywords, numbers and strings."""

import re
from typing import NamedTuple

from oaknut.basic import TOKEN_TO_KEYWORD, decode_line_number

from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.literal import read_literal

LINE_NUMBER, ELSE = "\x8d", "\x8b"  # tokens
STATEMENT_ENDS = ":", "\r", "ELSE"
LINE_HEADER = 4  # bytes: a carriage return, two for the line's number and one for its length
END_MARKER = 0x80  # A line number whose high byte is this or more ends the program.
EMPTY_PROGRAM = b"\r\xff"
_MISSING = {",": Fault.MISSING_COMMA, ")": Fault.MISSING_BRACKET, "#": Fault.MISSING_HASH}

# The keyword for each byte, or else the character itself. PTR, PAGE, TIME, LOMEM and HIMEM each
# have a second token for the left of an assignment, which is named "PAGE=" and so on here.
_WORDS: list[str] = [TOKEN_TO_KEYWORD.get(byte, chr(byte)) for byte in range(256)]
for _token in range(0xCF, 0xD4):
    _WORDS[_token] += "="

_NUMBER = re.compile(r"(?=[0-9.])([0-9]*\.?[0-9]*)(?:E([+-]?)([0-9]{0,2}))?")
_QUOTED = re.compile(r'"((?:[^"\r]|"")*+)"')
_UNQUOTED = re.compile(r"[^,\r]*")


class Line(NamedTuple):
    """A line's number, and the positions of its start and its end."""

    number: int
    start: int  # where its header begins
    end: int


def scan_lines(memory: bytes, page: int = 0) -> tuple[list[Line], int | None]:
    """Return the lines of the program at `page`, and where it ends, or None if it is damaged."""
    lines: list[Line] = []
    position = page
    while memory[position : position + 1] == b"\r" and position + 1 < len(memory):
        if memory[position + 1] >= END_MARKER:
            return lines, position + 2
        if position + 3 >= len(memory) or memory[position + 3] < LINE_HEADER:
            break
        number = int.from_bytes(memory[position + 1 : position + 3])
        end = position + memory[position + 3]
        lines.append(Line(number, position, end))
        position = end
    return lines, None


def lines_of(program: bytes) -> list[Line]:
    """Split a tokenised program into lines, or raise "Bad program" if it is damaged."""
    lines, top = scan_lines(program)
    if top is None:
        raise MachineError(Fault.BAD_PROGRAM)
    return lines


def expand_keywords(text: str) -> str:
    """Return tokenised text with each keyword spelt out. Encoded line numbers are not decoded."""
    return text.translate(TOKEN_TO_KEYWORD)


class Cursor:
    """A reading position in tokenised text.

    The text has one character for each byte, and ends in a carriage return. A "word" is a keyword
    or any other single character.
    """

    def __init__(self, text: str, position: int = 0) -> None:
        self.text, self.position = text, position

    def peek(self) -> str:
        """Skip spaces, and return the next word without consuming it."""
        while self.text[self.position] == " ":
            self.position += 1
        return _WORDS[ord(self.text[self.position])]

    def next(self) -> str:
        """Consume and return the next word, but never move past the end of the line."""
        word = self.peek()
        if word != "\r":
            self.position += 1
        return word

    def take(self, word: str) -> bool:
        """Consume this word if it comes next, and return whether it did."""
        if self.peek() != word:
            return False
        self.position += 1
        return True

    def take_adjacent(self, character: str) -> bool:
        """Consume this character if it comes next with no space before it, like `take`."""
        if self.text[self.position] != character:
            return False
        self.position += 1
        return True

    def expect(self, word: str, error: Fault | None = None) -> None:
        """Consume this word, or raise `error`, which is "Missing <word>" by default."""
        if not self.take(word):
            raise MachineError(error or _MISSING[word])

    def expect_end(self) -> None:
        """Raise "Syntax error" unless the statement ends here."""
        if self.peek() not in STATEMENT_ENDS:
            raise MachineError(Fault.SYNTAX)

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Match a pattern here, and consume what it matches."""
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def find(self, characters: str) -> int:
        """Return the position of the next of these characters, or of the line's end.

        Like BASIC, this also finds characters inside quotation marks.
        """
        position = self.position
        while self.text[position] != "\r" and self.text[position] not in characters:
            position += 1
        return position

    def line_number(self) -> int | None:
        """Consume and return an encoded line number, or return None if none comes next."""
        if self.peek() != LINE_NUMBER or self.position + 4 > self.find(""):
            return None
        self.position += 4
        return int(
            decode_line_number(self.text[self.position - 3 : self.position].encode("latin-1"))
        )

    def number(self) -> int | float | None:
        """Consume and return an unsigned decimal constant, or return None if none comes next."""
        if not (match := self.match(_NUMBER)):
            return None
        digits, exponent = match[1], int(match[3] or 0)
        if match[2] == "-":
            exponent = -exponent
        if "." not in digits and not exponent and int(digits) < 2**31:
            return int(digits)
        return read_literal(f"{digits}E{exponent}")

    def signed_number(self) -> int | float:
        """Read a number as VAL does, which gives 0 if there is none."""
        sign = -1 if self.take("-") else 1
        if sign > 0:
            self.take("+")
        self.peek()  # Spaces may follow the sign.
        number = self.number()
        if number is None:
            return 0.0
        return sign * number + 0  # Adding 0 turns -0.0 into 0.0.

    def string(self) -> str:
        """Read a string as READ and INPUT do: in quotation marks, or else up to a comma."""
        if self.peek() != '"':
            match = self.match(_UNQUOTED)
            return match[0] if match else ""
        if not (match := self.match(_QUOTED)):
            raise MachineError(Fault.MISSING_QUOTE)
        return match[1].replace('""', '"')
