"""The types of the `basic` scene's options: a program, keys to press, and variables to set."""

import re
from collections.abc import Mapping
from typing import Any

from bbcmode.core.folder import SourceWithFolder
from bbcmode.core.option_kinds import NameOrFile, OptionKind
from bbcmode.core.source import Source
from bbcmode_engine.beeb.computer import MAX_KEYS
from bbcmode_engine.beeb.literal import write_literal

VARIABLE_NAME = re.compile(r"[A-Za-z_`][\w`]*[%$]?", re.ASCII)
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(E[-+]?[0-9]{1,2})?|-?&[0-9A-F]+")
_ASSIGNMENT = re.compile(r'\s*([^=,]*?)\s*=\s*("[^"]*"|[^,]*?)\s*(?:,|$)')
# One item of --keys. Its escapes are those of the BBC Micro's *KEY command.
_KEY = re.compile(
    r"""
    \{ (?P<time> [0-9]{1,9} (?:\.[0-9]+)? ) \}
    | \\[nr] | \r\n  # other ways to write Return
    | (?P<top_bit> \|! )? (?P<bar> \|? ) (?P<character> . )
    """,
    re.DOTALL | re.VERBOSE,
)
_ESCAPED_LITERALS = "|{\\"  # After a bar, these stand for themselves and not for control codes.
_CTRL_BACKSLASH = 28
_DELETE = 127
_TOP_BIT = 128
RETURN_KEY = 13


class Listing(NameOrFile):
    """A built-in program's name or a file. A Python caller may also pass the program's text."""

    def check(self, value: Any) -> Any:
        if isinstance(value, str) and "\n" in value:
            return Source.in_memory("program", ".bas", value.encode())
        program = super().check(value)
        if type(program) is Source and not program.is_in_memory:
            return SourceWithFolder.of(program)
        return program


class Keys(OptionKind):
    """Text that stands for a sequence of key presses, in the syntax that `parse_keys` reads."""

    metavar = "TEXT"

    def check(self, value: Any) -> str:
        text = str(value)
        is_ascii = text.replace("£", "`").isascii()
        if type(value) not in (str, int) or len(text) > MAX_KEYS or not is_ascii:
            raise ValueError("ASCII text, with |M for Return and {2.5} to wait until 2.5 s")
        return text


def parse_keys(keys: str) -> list[tuple[int, float]]:
    """Return the character code of each key, and the time in seconds at which it becomes due.

    A bar makes a control code, "|!" adds 128 to the next code, and "{2.5}" holds back all the
    later keys until 2.5 seconds into the run.

    >>> parse_keys("A|M{2.5}|!|H")
    [(65, 0.0), (13, 0.0), (136, 2.5)]
    """
    presses = []
    time = 0.0
    for item in _KEY.finditer(keys.replace("£", "`")):  # The BBC Micro's £ has the code of `.
        character = item["character"]
        if item["time"]:
            time = float(item["time"])
        elif character in (None, "\n"):
            presses.append((RETURN_KEY, time))
        else:
            code = ord(character)
            if item["bar"] and character not in _ESCAPED_LITERALS:
                code = _DELETE if character == "?" else code & 31
            if item["top_bit"]:
                code += _TOP_BIT
            presses.append((code, time))
    return presses


def format_keys(keys: list[tuple[int, float]]) -> str:
    """Write character codes and their times as text that `parse_keys` reads back."""
    text = ""
    previous_time = 0.0
    for code, time in keys:
        if time != previous_time:
            text += f"{{{time:.2f}}}"
        text += _format_key(code)
        previous_time = time
    return text


def _format_key(code: int) -> str:
    if code >= _TOP_BIT:
        return "|!" + _format_key(code % _TOP_BIT)
    if code == _DELETE:
        return "|?"
    if code == _CTRL_BACKSLASH:
        # An escaped backslash is a plain one, so use "<", which has the same low five bits.
        return "|<"
    if code < 32:
        return f"|{chr(code + 64)}"
    if chr(code) in _ESCAPED_LITERALS:
        return f"|{chr(code)}"
    return chr(code)


class Constant(OptionKind):
    """A value for the BASIC variable `name`: text if the name ends in $, or else a number."""

    metavar = "VALUE"

    def __init__(self, name: str) -> None:
        self._is_string = name.endswith("$")

    def check(self, value: Any) -> Any:
        text = str(value).strip()
        return _parse_string(text) if self._is_string else _parse_number(text)


def _parse_string(text: str) -> str:
    text = text.strip('"')
    if not (text.isascii() and text.isprintable()) or '"' in text:
        raise ValueError("plain text")
    return text


def _parse_number(text: str) -> float:
    """Read a decimal or &hexadecimal number, TRUE or FALSE, as an int if it fits BASIC's."""
    text = text.upper()
    text = {"TRUE": "-1", "FALSE": "0"}.get(text, text)
    if not _NUMBER.fullmatch(text):
        raise ValueError("a number")
    number = int(text.replace("&", ""), 16) if "&" in text else float(text)
    return int(number) if number == int(number) and abs(number) < 2**31 else number


def format_constant(value: float | str) -> str:
    """Write a value as a BASIC string or numeric literal."""
    return f'"{value}"' if isinstance(value, str) else write_literal(value)


class Assignments(OptionKind):
    """Values for BASIC variables: a dict, text such as "a%=3,b=2", or a list of texts or pairs."""

    metavar = "NAME=VALUE"
    repeatable = True

    def check(self, value: Any) -> tuple[tuple[str, Any], ...]:
        if isinstance(value, Mapping):
            items = list(value.items())
        elif isinstance(value, tuple | list):
            items = list(value)
        else:
            items = [value]
        constants = {}
        for item in items:
            for name, constant in _split_assignments(item):
                try:
                    constants[name] = Constant(name).check(constant)
                except ValueError as error:
                    raise ValueError(f"{error} for {name}") from None
        return tuple(constants.items())

    def to_json(self, value: tuple[tuple[str, Any], ...]) -> str:
        return ",".join(f"{name}={format_constant(constant)}" for name, constant in value)


def _split_assignments(item: Any) -> list[tuple[Any, ...]]:
    """Return the names and unchecked values in a text of assignments, or in a single pair."""
    if isinstance(item, tuple):
        pairs, leftover = [item], ""
    else:
        pairs, leftover = _ASSIGNMENT.findall(str(item)), _ASSIGNMENT.sub("", str(item))
    if not pairs or leftover or not all(VARIABLE_NAME.fullmatch(str(name)) for name, _ in pairs):
        raise ValueError("names and values, such as level%=3,roughness=2")
    return pairs
