"""Reads JSON documents that record the version of their format."""

import json
from typing import Any

from bbcmode.core.errors import FileError


def check_version(document: dict[str, Any], newest: int, subject: str) -> None:
    """Raise FileError unless the document's "version" is a whole number from 1 to `newest`."""
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise FileError(f"{subject} has no valid version.")
    if version > newest:
        raise FileError(
            f"{subject} is version {version}, and this bbcmode reads up to {newest}. "
            "Upgrade bbcmode."
        )


def load_versioned_json(text: str, newest: int, subject: str) -> dict[str, Any]:
    """Parse a JSON object and check its version.

    `subject` begins any error message, as in "The recipe in london.png".
    """
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{subject} is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise FileError(f"{subject} is not a JSON object.")
    check_version(document, newest, subject)
    return document
