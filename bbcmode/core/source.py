"""Reads input files into memory, with a limit on their size and errors that name the file."""

import hashlib
import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from bbcmode.core.errors import FileError, invalid_value_error

MAX_FILE_BYTES = 512 * 2**20


def expand_user(path: str | os.PathLike[str]) -> Path:
    """Expand a leading ~ to the home folder.

    Unlike `Path.expanduser`, this accepts a name such as "~draft.csv", and leaves it unchanged.
    """
    return Path(os.path.expanduser(path))  # noqa: PTH111


def as_path(value: object, name: str = "The path") -> Path:
    """Return an argument as a Path, or raise an OptionError that calls the argument `name`."""
    if not isinstance(value, str | os.PathLike):
        raise invalid_value_error(name, "a file's name", value)
    return Path(value)


def read_error(path: Path, error: Exception) -> FileError:
    """Return the FileError to raise when reading `path` has failed with `error`."""
    return FileError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.")


def open_input(path: Path) -> BinaryIO:
    """Open a file for reading bytes, or standard input if the path is "-". Raises FileError."""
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
    """An input file that has been read: its path and its whole content."""

    path: Path
    content: bytes = field(repr=False)
    is_in_memory: bool = field(default=False, compare=False)  # made from a Python object
    read_from: Path | None = field(default=None, compare=False, repr=False)  # an absolute path

    @classmethod
    def in_memory(cls, prefix: str, suffix: str, content: bytes) -> "Source":
        """Return a source that is not on disc, with a name made unique by a hash of its content."""
        digest = hashlib.sha256(content).hexdigest()[:10]
        return cls(Path(f"{prefix}-{digest}{suffix}"), content, is_in_memory=True)

    @classmethod
    def read(cls, path: Path) -> "Source":
        """Read a whole file. Raises FileError if it is unreadable or over `MAX_FILE_BYTES`."""
        try:
            with open_input(path) as file:
                size = os.fstat(file.fileno()).st_size  # A pipe reports a size of 0.
                content = file.read(MAX_FILE_BYTES + 1) if size <= MAX_FILE_BYTES else b""
        except OSError as error:
            raise read_error(path, error) from None
        if max(size, len(content)) > MAX_FILE_BYTES:
            raise FileError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
        return cls(path, content, read_from=expand_user(path).absolute())

    @property
    def location(self) -> Path:
        """Where the file is. Unlike `path`, this stays right if the current folder is changed."""
        return self.read_from or expand_user(self.path)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class InMemoryName(str):
    """The name of an in-memory source, as it appears among a run's options.

    It carries the source with it, so that those options can be passed to another run.
    """

    source: Source


def resolve_built_in(folder: Path, name_or_source: str | Source) -> Source:
    """Read the built-in TOML file of that name from `folder`. A Source is returned as it is."""
    if isinstance(name_or_source, Source):
        return name_or_source
    return Source.read(folder / f"{name_or_source}.toml")
