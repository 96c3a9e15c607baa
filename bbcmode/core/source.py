"""Reads a user's file."""

import hashlib
import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from bbcmode.core.errors import FileError, invalid_value_error

MAX_FILE_BYTES = 512 * 2**20


def expand_user(path: str | os.PathLike[str]) -> Path:
    """With ~ as the home folder. A name that only starts with ~ is left as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def as_path(given: object, name: str = "The path") -> Path:
    if not isinstance(given, str | os.PathLike):
        raise invalid_value_error(name, "a file's name", given)
    return Path(given)


def read_error(path: Path, error: Exception) -> FileError:
    return FileError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.")


def open_input(path: Path) -> BinaryIO:
    """A dash is standard input."""
    try:
        if str(path) != "-":
            return expand_user(path).open("rb")
        if sys.stdin.isatty():
            raise ValueError("it stands for standard input, and nothing is piped in")
        return os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    except (OSError, ValueError) as error:
        raise read_error(path, error) from None


@dataclass(frozen=True)
class Source:
    """A file's name and all its bytes."""

    path: Path
    content: bytes = field(repr=False)
    is_in_memory: bool = field(default=False, compare=False)  # and so in no file yet

    @classmethod
    def in_memory(cls, what: str, ending: str, content: bytes) -> "Source":
        """Named by its content, so that two never share a name."""
        return cls(
            Path(f"{what}-{hashlib.sha256(content).hexdigest()[:10]}{ending}"), content, True
        )

    @classmethod
    def read(cls, path: Path) -> "Source":
        try:
            with open_input(path) as file:
                size = os.fstat(file.fileno()).st_size  # A pipe's is 0.
                content = file.read(MAX_FILE_BYTES + 1) if size <= MAX_FILE_BYTES else b""
        except OSError as error:
            raise read_error(path, error) from None
        if max(size, len(content)) > MAX_FILE_BYTES:
            raise FileError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
        return cls(path, content)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class InMemoryName(str):
    """Stands for it among a run's options, and can be given to another run."""

    source: Source


def resolve_built_in(folder: Path, given: "str | Source") -> Source:
    """A name stands for one of the TOML files in a folder of ours."""
    return given if isinstance(given, Source) else Source.read(folder / f"{given}.toml")
