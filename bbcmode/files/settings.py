"""The TOML files that users write: palettes, profiles, figures and rules."""

import tomllib
from collections.abc import Callable
from typing import Any, TypeVar

from bbcmode.errors import FileError
from bbcmode.files.source import Source
from bbcmode.files.text import decode_text
from bbcmode.files.versioned import check_version

LARGEST_BYTES = 2**20
_Meaning = TypeVar("_Meaning")


def read_settings(
    source: Source, what: str, newest: int, interpret: Callable[[dict[str, Any]], _Meaning]
) -> _Meaning:
    """`interpret` raises ValueError for a table that makes no sense. No version means 1."""
    what = f"The {what} {source.path}"
    if len(source.content) > LARGEST_BYTES:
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
