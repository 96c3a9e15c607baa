"""Writes files atomically, so that a failure leaves the old file intact."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable
from pathlib import Path

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import expand_user

FIGURE_SUFFIXES = ".png", ".svg", ".pdf"
_RASTER_SUFFIXES = ".tif", ".tiff", ".png"
# A GIS caches overviews and statistics in these files beside a raster. If they outlived the
# raster, the GIS would go on showing the old picture.
_SIDECAR_SUFFIXES = ".ovr", ".aux.xml", ".msk", ".msk.ovr", ".ovr.aux.xml", ".vat.dbf", ".vat.cpg"


def check_output(path: Path, suffixes: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Raise an error if `path` cannot be written, has none of `suffixes`, or is an input.

    Call this before a long computation, so that a bad name is reported at once.
    """
    if path.suffix.lower() not in suffixes:
        raise OptionError(f"Cannot write {path}: its ending must be one of {', '.join(suffixes)}.")
    path = expand_user(path)
    inputs = map(expand_user, inputs)
    try:
        if path.exists():
            if not path.is_file():
                raise FileError(f"Cannot write {path}: it is a folder or a device.")
            if not os.access(path, os.W_OK):
                raise FileError(f"Cannot write {path}: it is read-only.")
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise FileError(f"Will not write over the input {path}. Choose another name.")
        elif not path.parent.is_dir():
            raise FileError(f"Cannot write {path}: there is no folder {path.parent}.")
        probe = _temporary_path_beside(path.resolve())
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _write_error(path, error) from None


def write_file(path: Path, content: bytes, follow_link: bool = True) -> None:
    """Write `content` to a temporary file, and then rename that to `path`.

    Pass `follow_link=False` for a name that the user did not choose. A symbolic link of that name
    is then replaced, and the file that it points to is left alone.
    """
    path = expand_user(path)
    target = path.resolve() if follow_link else path
    temporary = _temporary_path_beside(target)
    try:
        try:
            with temporary.open("xb") as file:
                file.write(content)
            if target.is_file():
                shutil.copymode(target, temporary)
            temporary.replace(target)
            if path.suffix.lower() in _RASTER_SUFFIXES:
                for raster_path in {path, target}:
                    _remove_sidecars(raster_path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _write_error(path, error) from None


def unused_name(stem: str, suffix: str) -> Path:
    """Return a name that is free in the current folder: london.png, london-2.png and so on."""
    path = Path(stem + suffix)
    number = 1
    while os.path.lexists(path):
        number += 1
        path = Path(f"{stem}-{number}{suffix}")
    return path


def write_new_file(stem: str, suffix: str, content: bytes) -> Path:
    """Write a file in the current folder under an unused name, and return its path."""
    path = unused_name(stem, suffix)
    write_file(path, content, follow_link=False)
    return path


def _remove_sidecars(raster_path: Path) -> None:
    for suffix in _SIDECAR_SUFFIXES:
        raster_path.with_name(raster_path.name + suffix).unlink(missing_ok=True)


def _temporary_path_beside(path: Path) -> Path:
    return path.with_name(f".bbcmode-{secrets.token_hex(6)}.tmp")


def _write_error(path: Path, error: OSError) -> FileError:
    return FileError(f"Cannot write {path}: {error.strerror or error}.")
