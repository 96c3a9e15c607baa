"""Converts the text of a listing to the BBC Micro's characters, and records what had to change."""

import re
import unicodedata

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.text import decode_text
from bbcmode_engine.basic.text import expand_keywords
from bbcmode_engine.basic.tokeniser import tokenise

_POUND = "`"  # The BBC Micro has its pound sign where ASCII has the backtick.
_SPACES = "\t\xa0"
# MODE 7 shows four of ASCII's characters as these symbols, which printed listings copy.
_LOOKALIKES = {"↑": "^", "←": "[", "→": "]", "‖": "|", "\u2212": "-"}
_CURLY_QUOTES = {"\u201c": '"', "\u201d": '"', "\u2018": "'", "\u2019": "'"}
# At the start of a statement, these are Owlet's tokens for CHAIN and RESTORE.
_OPERATORS = {"\xd7": "*", "\xf7": "/"}
_DASHES = "\u2013\u2014"  # A word processor makes these from a minus sign.
# The Owlet editor writes a token or a control code as the character 256 higher.
_OWLET_OFFSET = 0x100
_OWLET_HIGH_CODES, _OWLET_CONTROL_CODES = re.compile("[\u0180-\u01ff]"), range(0x100, 0x120)
_TELETEXT_CODES = range(0x80, 0xA0)
_MAX_CHANGES_SHOWN = 5

_STRING = re.compile(r'"[^"\r\n]*"')
# Windows' apostrophe and dashes have the same bytes as three teletext codes.
_WINDOWS_PUNCTUATION = re.compile(r"(?<=[A-Za-z])\x92(?=[a-z])|(?<= )[\x96\x97](?= [A-Za-z])")
# In tokens: an encoded line number, a string, REM or DATA, an assembler comment, or a * command.
_NOT_CODE = re.compile(r'\x8d...|"[^"]*"?|[\xf4\xdc\\].*|(?:^|[:\x8b\x8c]) *\*.*')


class ListingText:
    """The text of a file that holds a listing.

    A file that was saved on a BBC Micro already has the machine's bytes, and they are kept.
    """

    def __init__(self, source: Source) -> None:
        self._path = source.path
        self._changes: dict[str, str] = {}  # a description of the first change to each character
        text = _decode(source)
        self._is_raw = text is None
        self.text = source.content.decode("latin-1") if text is None else text
        self._is_from_owlet = bool(_OWLET_HIGH_CODES.search(self.text))

    @property
    def notes(self) -> list[str]:
        """A sentence on the characters that have been changed so far, if any have."""
        if not self._changes:
            return []
        changes = list(self._changes.values())
        if len(changes) > _MAX_CHANGES_SHOWN:
            changes[_MAX_CHANGES_SHOWN:] = [f"and {len(changes) - _MAX_CHANGES_SHOWN} more"]
        return [f"Some characters in {self._path.name} had to be converted: {'; '.join(changes)}."]

    def convert(self, line: str, file_line: int) -> str:
        """Return a line with one character for each byte, or raise FileError if code cannot be."""
        if self._is_raw:
            return line.replace("\t", " ")
        line = unicodedata.normalize("NFC", line)
        # If a line has straight quotes too, the curly ones may be the contents of a string.
        known = _LOOKALIKES if '"' in line else _LOOKALIKES | _CURLY_QUOTES
        converted = ""
        for character in line:
            if character.isascii() and character not in _SPACES:
                converted += character
            else:
                converted += self._convert_one(character, known, converted, file_line)
        return converted

    def _convert_one(
        self, character: str, known: dict[str, str], before: str, file_line: int
    ) -> str:
        """Return the machine's character for one that is not plain ASCII, and record any change."""
        code, is_code = ord(character), _ends_in_code(before)
        is_owlet_control = self._is_from_owlet and code in _OWLET_CONTROL_CODES
        if character == "£" or code in _TELETEXT_CODES:
            return _POUND if character == "£" else character
        if character in _SPACES:
            if is_code:
                return " "
            result = " "
        elif character in known:
            result = known[character]
        elif is_code and character in _OPERATORS and not _ends_before_statement(before):
            result = _OPERATORS[character]
        elif code < _OWLET_OFFSET or _OWLET_HIGH_CODES.match(character) or is_owlet_control:
            result = chr(code % _OWLET_OFFSET).replace("\r", "?")
        elif is_code and character in _DASHES:
            result = "-"
        elif is_code:
            raise FileError(
                f"Line {file_line} of {self._path} has the character {character} "
                f"(U+{code:04X}), which the BBC Micro does not have."
            )
        else:
            result = character.encode("cp1252", "replace").decode("latin-1")
        self._changes.setdefault(
            character,
            f"{_describe(character)} became {_describe_byte(result, is_code)} in line {file_line}",
        )
        return result


def _is_utf_8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content


def _decode(source: Source) -> str | None:
    """Return a file's text, or None if it has the BBC Micro's own bytes."""
    content = source.content
    try:
        text = decode_text(source)
    except FileError:
        if b"\0" in content:
            reason = "it is cut short, or damaged" if content[:1] == b"\r" else "it is not text"
            raise FileError(f"{source.path} is not a BASIC program: {reason}.") from None
        return None  # Some teletext codes are in no code page.
    if _is_utf_8(content) or b"\0" in content.rstrip(b"\0"):
        return text
    strings = _WINDOWS_PUNCTUATION.sub("", "".join(_STRING.findall(content.decode("latin-1"))))
    return None if any(ord(character) in _TELETEXT_CODES for character in strings) else text


def _ends_in_code(text: str) -> bool:
    """Return whether the next character after this start of a line is outside any free text."""
    tokens = tokenise(text.lstrip(" 0123456789")) + "x"
    return all(match.end() < len(tokens) for match in _NOT_CODE.finditer(tokens))


def _ends_before_statement(text: str) -> bool:
    """Return whether a statement is due after this start of a line."""
    keywords = expand_keywords(tokenise(text.lstrip(" 0123456789"))).rstrip(" ")
    return not keywords or keywords.endswith((":", "THEN", "ELSE"))


def _describe(character: str) -> str:
    return character if character.isprintable() else f"U+{ord(character):04X}"


def _describe_byte(character: str, is_code: bool) -> str:
    if character == " ":
        return "a space"
    if character.isascii() and character.isprintable():
        return character
    keyword = expand_keywords(character)
    return keyword if is_code and keyword != character else f"character {ord(character)}"
