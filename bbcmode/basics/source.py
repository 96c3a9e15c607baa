"""Reads a user's file."""

import hashlib
import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from bbcmode.basics.errors import FileError, wrong_type

LARGEST_FILE = 512 * 2**20


def at_home(path: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. A name that only starts with ~ is left as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def as_path(given: object, name: str = "The path") -> Path:
    if not isinstance(given, str | os.PathLike):
        raise wrong_type(name, "a file's name", given)
    return Path(given)


def cannot_read(path: Path, error: Exception) -> FileError:
    return FileError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.")


def opened(path: Path) -> BinaryIO:
    """A dash is standard input."""
    try:
        if str(path) != "-":
            return at_home(path).open("rb")
        if sys.stdin.isatty():
            raise ValueError("it stands for standard input, and nothing is piped in")
        return os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    except (OSError, ValueError) as error:
        raise cannot_read(path, error) from None


@dataclass(frozen=True)
class Source:
    """A file's name and all its bytes."""

    path: Path
    content: bytes = field(repr=False)
    is_an_object: bool = field(default=False, compare=False)  # and so in no file yet

    @classmethod
    def of_object(cls, what: str, ending: str, content: bytes) -> "Source":
        """Named by its content, so that two never share a name."""
        return cls(
            Path(f"{what}-{hashlib.sha256(content).hexdigest()[:10]}{ending}"), content, True
        )

    @classmethod
    def read(cls, path: Path) -> "Source":
        try:
            with opened(path) as file:
                size = os.fstat(file.fileno()).st_size  # A pipe's is 0.
                content = file.read(LARGEST_FILE + 1) if size <= LARGEST_FILE else b""
        except OSError as error:
            raise cannot_read(path, error) from None
        if max(size, len(content)) > LARGEST_FILE:
            raise FileError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MB.")
        return cls(path, content)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class NameOfAnObject(str):
    """Stands for it among a run's options, and can be given to another run."""

    source: Source


def built_in(folder: Path, given: "str | Source") -> Source:
    """A name stands for one of the TOML files in a folder of ours."""
    return given if isinstance(given, Source) else Source.read(folder / f"{given}.toml")
