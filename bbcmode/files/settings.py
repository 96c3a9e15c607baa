"""Reads the TOML files that users write: palettes, profiles, figures and rules.

The helper functions raise ValueError, which `read_settings` turns into an error naming the file.
"""

import tomllib
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.text import decode_text
from bbcmode.files.versioned import check_version

MAX_BYTES = 2**20
_MAX_COORDINATE = 1e6
_Settings = TypeVar("_Settings")


def read_settings(
    source: Source, noun: str, newest: int, interpret: Callable[[dict[str, Any]], _Settings]
) -> _Settings:
    """Parse a TOML file, check its version, and return what `interpret` makes of its table.

    `noun` says what the file is, such as "palette". A file that gives no version is version 1.
    `interpret` should raise ValueError if the table is not valid.
    """
    subject = f"The {noun} {source.path}"
    if len(source.content) > MAX_BYTES:
        raise FileError(f"{subject} is larger than the limit of 1 MB.")
    try:
        table = tomllib.loads(decode_text(source))
    except FileError:
        raise
    except (ValueError, RecursionError) as error:
        raise FileError(f"{subject} is not valid TOML: {error}.") from None
    check_version({"version": 1} | table, newest, subject)
    try:
        return interpret(table)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{subject} cannot be used: {error}.") from None


def check_keys(table: Mapping[str, Any], allowed: Collection[str]) -> None:
    """Raise ValueError if the table has a key that is not allowed."""
    for key in table:
        if key not in allowed:
            raise ValueError(f"{key!r:.40} is not one of {', '.join(allowed)}")


def get_number(
    table: Mapping[str, Any], key: str, low: float, high: float, default: float | None = None
) -> float:
    """Return the number under `key`, from `low` to `high`. With no default, it is required."""
    return check_number(table.get(key, default), key, low, high)


def check_number(value: Any, name: str, low: float, high: float) -> float:
    """Return `value` as a float. Raise ValueError unless it is a number from `low` to `high`."""
    if type(value) not in (int, float) or not low <= value <= high:
        actual = "" if value is None else f", not {value!r:.40}"
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}{actual}")
    return float(value)


def get_sections(table: Mapping[str, Any], key: str, max_count: int) -> list[dict[str, Any]]:
    """Return the [[key]] sections, of which there must be 1 to `max_count`. A lone [key] is one."""
    sections = table.get(key)
    if isinstance(sections, dict):
        sections = [sections]
    if not (
        isinstance(sections, list)
        and all(isinstance(section, dict) for section in sections)
        and 1 <= len(sections) <= max_count
    ):
        raise ValueError(f"it needs from 1 to {max_count} sections [[{key}]]")
    return list(sections)


def parse_points(value: Any, key: str, min_count: int, max_count: int = 200) -> list[complex]:
    """Convert a list of pairs [x, y] to complex numbers x + iy. `key` names it in errors."""
    is_list = isinstance(value, list) and min_count <= len(value) <= max_count
    if not (is_list and all(isinstance(pair, list) and len(pair) == 2 for pair in value)):
        expected = "[x, y]" if min_count == 1 else f"{min_count} to {max_count} points [x, y]"
        raise ValueError(f"{key} must be {expected}")
    limits = -_MAX_COORDINATE, _MAX_COORDINATE
    return [complex(check_number(x, key, *limits), check_number(y, key, *limits)) for x, y in value]


def get_boolean(table: Mapping[str, Any], key: str) -> bool:
    """Return the boolean under `key`, or False if there is none."""
    if type(table.get(key, False)) is not bool:
        raise ValueError(f"{key} must be true or false")
    return bool(table.get(key))
