"""Where a test's pictures are kept: bbcmode_snapshots/MODULE/TEST-PARAMETERS+NAME.png."""

import hashlib
import re
from pathlib import Path

import pytest

ROOT_NAME = "bbcmode_snapshots"
_NAME_SEPARATOR = "+"
_MAX_LABEL_LENGTH = 60  # Windows limits a whole path to 260 characters.
# These end the pictures that a failure leaves. runs/mismatch_files.py is too heavy to import here.
_MISMATCH_ENDINGS = ".actual", ".difference"


def module_folder(test_file: Path) -> Path:
    """Return the folder for the pictures of the tests in this file."""
    return test_file.parent / ROOT_NAME / test_file.stem


def owner_stem(item: pytest.Item) -> Path:
    """Return the path, without a suffix, with which each of a test's pictures starts."""
    classes = [node.name for node in item.listchain() if isinstance(node, pytest.Class)]
    function, bracket, parameters = item.name.partition("[")
    stem = ".".join([*classes, re.sub(r"\W", "_", function)])
    if bracket:
        stem += "-" + _portable_label(parameters.removesuffix("]"))
    return module_folder(item.path) / stem


def picture_path(item: pytest.Item, name: str | None) -> Path:
    """Return the path of a test's picture that has this name, or of its unnamed picture."""
    stem = owner_stem(item)
    ending = "" if name is None else _NAME_SEPARATOR + _portable_label(name)
    return stem.with_name(f"{stem.name}{ending}.png")


def owner_of(picture: Path) -> Path:
    """Return the `owner_stem` of the test that a picture's path belongs to."""
    return picture.with_name(picture.stem.partition(_NAME_SEPARATOR)[0])


def pictures_in(folder: Path) -> list[Path]:
    """Return the tests' pictures in a module's folder, without any that a failure has left."""
    return [
        path
        for path in sorted(folder.glob("*.png"))
        if not path.name.startswith(".") and not path.stem.endswith(_MISMATCH_ENDINGS)
    ]


def _portable_label(text: str) -> str:
    """Return text as part of a file's name that any system accepts and no other text shares.

    Some systems ignore case, so capitals count as unsafe too.

    >>> _portable_label("koch-2.5"), _portable_label("5|M")[:4]
    ('koch-2.5', '5_m~')
    """
    label = re.sub(r"[^a-z0-9_.,=-]", "_", text.lower())[:_MAX_LABEL_LENGTH]
    if label == text and not label.endswith(_MISMATCH_ENDINGS):
        return label
    digest = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
    return f"{label}~{digest[:8]}"
