"""The options that only a program has: its text, its keys, and values for its variables."""

import re
from collections.abc import Mapping
from typing import Any

from bbcmode.core.option_kinds import NameOrFile, OptionKind
from bbcmode.core.source import Source
from bbcmode_engine.basic.state import MOST_KEYS
from bbcmode_engine.beeb.literal import write_literal

VARIABLE = re.compile(r"[A-Za-z_`][\w`]*[%$]?", re.ASCII)
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(E[-+]?[0-9]{1,2})?|-?&[0-9A-F]+")
_ASSIGNMENT = re.compile(r'\s*([^=,]*?)\s*=\s*("[^"]*"|[^,]*?)\s*(?:,|$)')
_KEY = re.compile(r"(?s)\{([0-9]{1,9}(?:\.[0-9]+)?)\}|\\[nr]|\r\n|(\|!)?(\|?)(.)")


class Listing(NameOrFile):
    """Python may give the text itself."""

    def check(self, value: Any) -> Any:
        if isinstance(value, str) and "\n" in value:
            return Source.in_memory("program", ".bas", value.encode())
        return super().check(value)


class Keys(OptionKind):
    metavar = "TEXT"

    def check(self, value: Any) -> str:
        if (
            type(value) not in (str, int)
            or len(str(value)) > MOST_KEYS
            or max(map(ord, str(value).replace("£", "`")), default=0) > 127
        ):
            raise ValueError("plain letters, with |M for Return and {2.5} to wait until 2.5 s")
        return str(value)


def parse_keys(keys: str) -> list[tuple[int, float]]:
    """Each key's code, and the second before which it is not pressed.

    >>> parse_keys("A|M{2.5}|!|H")
    [(65, 0.0), (13, 0.0), (136, 2.5)]
    """
    found, second = [], 0.0
    for key in _KEY.finditer(keys.replace("£", "`")):
        if key[1]:
            second = float(key[1])
        elif key[4] in (None, "\n"):
            found.append((13, second))
        else:
            code = ord(key[4])
            if key[3] and key[4] not in "|{\\":
                code = 127 if key[4] == "?" else code & 31
            found.append((code + 128 * bool(key[2]), second))
    return found


def format_keys(keys: list[tuple[int, float]]) -> str:
    """As `parse_keys` reads them."""
    text, last = "", 0.0
    for code, second in keys:
        low = code & 127
        letter = (
            "|?"
            if low == 127
            else f"|{chr(low + 64)}"
            if low < 32
            else "|" * (chr(low) in "|{\\") + chr(low)
        )
        text += f"{{{second:.2f}}}" * (second != last) + "|!" * (code > 127) + letter
        last = second
    return text


class Constant(OptionKind):
    metavar = "VALUE"

    def __init__(self, name: str) -> None:
        self._is_a_string = name.endswith("$")

    def check(self, value: Any) -> Any:
        text = str(value).strip()
        if (
            self._is_a_string
            and text.isascii()
            and text.isprintable()
            and '"' not in text.strip('"')
        ):
            return text.strip('"')
        text = {"TRUE": "-1", "FALSE": "0"}.get(text.upper(), text.upper())
        if self._is_a_string or not _NUMBER.fullmatch(text):
            raise ValueError("plain text" if self._is_a_string else "a number")
        number = int(text.replace("&", ""), 16) if "&" in text else float(text)
        return int(number) if number == int(number) and abs(number) < 2**31 else number


def constant_text(value: float | str) -> str:
    return f'"{value}"' if isinstance(value, str) else write_literal(value)


class Assignments(OptionKind):
    metavar, repeatable = "NAME=VALUE", True

    def check(self, value: Any) -> tuple[tuple[str, Any], ...]:
        values = {}
        for each in (
            value.items()
            if isinstance(value, Mapping)
            else value
            if isinstance(value, tuple | list)
            else [value]
        ):
            pairs = [each] if isinstance(each, tuple) else _ASSIGNMENT.findall(str(each))
            if not (pairs and all(VARIABLE.fullmatch(str(name)) for name, _ in pairs)) or (
                not isinstance(each, tuple) and _ASSIGNMENT.sub("", str(each))
            ):
                raise ValueError("names and values, such as level%=3,roughness=2")
            for name, given in pairs:
                try:
                    values[name] = Constant(name).check(given)
                except ValueError as wanted:
                    raise ValueError(f"{wanted} for {name}") from None
        return tuple(values.items())

    def to_json(self, value: tuple[tuple[str, Any], ...]) -> str:
        return ",".join(f"{name}={constant_text(each)}" for name, each in value)
