"""The TOML files that users write: palettes, profiles, figures and rules."""

import tomllib
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.text import decode_text
from bbcmode.files.versioned import check_version

MAX_BYTES = 2**20
_Meaning = TypeVar("_Meaning")


def read_settings(
    source: Source, what: str, newest: int, interpret: Callable[[dict[str, Any]], _Meaning]
) -> _Meaning:
    """`interpret` raises ValueError for a table that makes no sense. No version means 1."""
    what = f"The {what} {source.path}"
    if len(source.content) > MAX_BYTES:
        raise FileError(f"{what} is larger than the limit of 1 MB.")
    try:
        table = tomllib.loads(decode_text(source))
    except FileError:
        raise
    except (ValueError, RecursionError) as error:
        raise FileError(f"{what} is not valid TOML: {error}.") from None
    check_version({"version": 1} | table, newest, what)
    try:
        return interpret(table)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{what} cannot be used: {error}.") from None


def check_keys(table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise ValueError(f"{key!r:.40} is not one of {', '.join(known)}")


def get_number(
    table: Mapping[str, Any], key: str, low: float, high: float, default: float | None = None
) -> float:
    return check_number(table.get(key, default), key, low, high)


def check_number(value: Any, name: str, low: float, high: float) -> float:
    if type(value) not in (int, float) or not low <= value <= high:
        found = "" if value is None else f", not {value!r:.40}"
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}{found}")
    return float(value)


def get_sections(table: Mapping[str, Any], key: str, most: int) -> list[dict[str, Any]]:
    found = table.get(key)
    found = [found] if isinstance(found, dict) else found
    is_list = isinstance(found, list) and all(isinstance(each, dict) for each in found)
    if not (is_list and found and len(found) <= most):
        raise ValueError(f"it needs from 1 to {most} sections [[{key}]]")
    return list(found)


def parse_points(given: Any, key: str, least: int, most: int = 200) -> list[complex]:
    """Pairs [x, y], as x + iy."""
    is_list = isinstance(given, list) and least <= len(given) <= most
    if not (is_list and all(isinstance(pair, list) and len(pair) == 2 for pair in given)):
        raise ValueError(
            f"{key} must be " + ("[x, y]" if least == 1 else f"{least} to {most} points [x, y]")
        )
    return [complex(*(check_number(part, key, -1e6, 1e6) for part in pair)) for pair in given]


def get_boolean(table: Mapping[str, Any], key: str) -> bool:
    if type(table.get(key, False)) is not bool:
        raise ValueError(f"{key} must be true or false")
    return bool(table.get(key))
