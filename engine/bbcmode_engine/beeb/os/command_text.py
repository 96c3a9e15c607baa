"""Reads the words, numbers and strings of a * command."""

import re
from collections.abc import Iterable

from bbcmode_engine.beeb.errors import Fault, MachineError

_DECIMAL, _HEXADECIMAL = re.compile(r"[0-9]+"), re.compile(r"[0-9A-Fa-f]+")
_DELETE, _TOP_BIT = 0x7F, 0x80


def control_code(character: str) -> int:
    """Return the code that a character stands for after a bar, as "|M" stands for Return."""
    code = ord(character)
    if character in '|"':
        return code
    if character == "?":
        return _DELETE
    if character == "`":  # The pound sign shares a key with the underline.
        return ord("_") & 0x1F
    return code & 0x1F if ord("@") <= code < _DELETE else code


class CommandText:
    """A reading position in a command. `address` is where the command lies in memory."""

    def __init__(self, text: str, address: int = 0) -> None:
        self._text = text
        self._start = address
        self._position = 0

    @property
    def address(self) -> int:
        """The address of the next character."""
        return self._start + self._position

    def peek(self) -> str:
        """Skip spaces, and return the next character without consuming it, or "" at the end."""
        while self._text[self._position : self._position + 1] == " ":
            self._position += 1
        return self._text[self._position : self._position + 1]

    def take(self, character: str) -> bool:
        """Consume this character if it comes next, and return whether it did."""
        if self.peek() != character:
            return False
        self._position += 1
        return True

    def keyword(self, names: Iterable[str]) -> str | None:
        """Consume the first of these names that comes next, whole or cut short by a full stop."""
        rest = self._text[self._position :]
        letters = re.match("[A-Za-z]*", rest)
        word = letters[0].upper() if letters else ""
        is_abbreviated = rest[len(word) :].startswith(".")
        for name in names:
            if name == word:
                self._position += len(word)
                return name
            if is_abbreviated and name.startswith(word):
                self._position += len(word) + 1
                return name
        return None

    def byte(self) -> int | None:
        """Consume a decimal number from 0 to 255, or return None if none comes next."""
        self.peek()
        match = _DECIMAL.match(self._text, self._position)
        if not match or int(match[0]) > 0xFF:
            return None
        self._position = match.end()
        return int(match[0])

    def hexadecimal(self) -> int | None:
        """Consume an address of up to 32 bits, or return None if none comes next."""
        self.peek()
        match = _HEXADECIMAL.match(self._text, self._position)
        if not match:
            return None
        if int(match[0], 16) >> 32:
            raise MachineError(Fault.BAD_ADDRESS)
        self._position = match.end()
        return int(match[0], 16)

    def string(self, ends_at_space: bool = True) -> str:
        """Consume a string, which may be in quotation marks and may have escapes such as "|M"."""
        is_quoted = self.take('"')
        characters = []
        top_bit = 0
        while (character := self._next()) or is_quoted:
            if character < " ":
                raise MachineError(Fault.BAD_STRING)
            if character == " " and ends_at_space and not is_quoted:
                break
            if character == '"' and is_quoted:
                if self._text[self._position : self._position + 1] != '"':
                    break
                self._position += 1
            code = ord(character)
            if character == "|":
                escaped = self._next()
                if escaped == "!":
                    top_bit = _TOP_BIT
                    continue
                if escaped < " ":
                    raise MachineError(Fault.BAD_STRING)
                code = control_code(escaped)
            characters.append(chr(code | top_bit))
            top_bit = 0
        return "".join(characters)

    def _next(self) -> str:
        character = self._text[self._position : self._position + 1]
        self._position += len(character)
        return character
