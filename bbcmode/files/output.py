"""Writes files so that a failure leaves the old ones whole."""

import itertools
import os
import secrets
import shutil
from collections.abc import Collection, Iterable
from pathlib import Path

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import expand_user

FIGURE_SUFFIXES = ".png", ".svg", ".pdf"
# A GIS leaves these beside a raster, and would go on showing them in place of a new one.
_SIDECARS = ".ovr", ".aux.xml", ".msk", ".msk.ovr", ".ovr.aux.xml", ".vat.dbf", ".vat.cpg"


def check_output(path: Path, endings: Collection[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, an output that could not or should not be written."""
    if path.suffix.lower() not in endings:
        raise OptionError(f"Cannot write {path}: its ending must be one of {', '.join(endings)}.")
    path, inputs = expand_user(path), map(expand_user, inputs)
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
        probe = _temporary_beside(path.resolve())
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _cannot_write(path, error) from None


def write_file(path: Path, content: bytes, follow_link: bool = True) -> None:
    """A name that the user did not choose should replace a link, not follow it."""
    path = expand_user(path)
    target = path.resolve() if follow_link else path
    temporary = _temporary_beside(target)
    try:
        try:
            with temporary.open("xb") as file:
                file.write(content)
            if target.is_file():
                shutil.copymode(target, temporary)
            temporary.replace(target)
            for ending in _SIDECARS if path.suffix.lower() in (".tif", ".tiff", ".png") else ():
                for described in {path, target}:
                    described.with_name(described.name + ending).unlink(missing_ok=True)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from None


def unused_name(stem: str, ending: str) -> Path:
    """london.png, or else london-2.png and so on, in the current folder."""
    names = (f"{stem}-{count}" if count > 1 else stem for count in itertools.count(1))
    return next(Path(name + ending) for name in names if not os.path.lexists(name + ending))


def write_new_file(stem: str, ending: str, content: bytes) -> Path:
    path = unused_name(stem, ending)
    write_file(path, content, follow_link=False)
    return path


def _temporary_beside(path: Path) -> Path:
    return path.with_name(f".bbcmode-{secrets.token_hex(6)}.tmp")


def _cannot_write(path: Path, error: OSError) -> FileError:
    return FileError(f"Cannot write {path}: {error.strerror or error}.")
