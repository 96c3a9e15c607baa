"""The JSON objects that we store, each with a version."""

import json
from typing import Any

from bbcmode.core.errors import FileError


def check_version(table: dict[str, Any], newest: int, what: str) -> None:
    version = table.get("version")
    if type(version) is not int or version < 1:
        raise FileError(f"{what} has no valid version.")
    if version > newest:
        raise FileError(
            f"{what} is version {version}, and this bbcmode reads up to {newest}. Upgrade bbcmode."
        )


def load_versioned_json(text: str, newest: int, what: str) -> dict[str, Any]:
    """`what` starts a sentence, as in "The recipe in london.png"."""
    try:
        table = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{what} is not valid JSON: {error}.") from None
    if not isinstance(table, dict):
        raise FileError(f"{what} is not a JSON object.")
    check_version(table, newest, what)
    return table
