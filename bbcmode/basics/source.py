"""Reads a user's file."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

from bbcmode.basics.errors import FileError

LARGEST_FILE = 512 * 2**20


@dataclass(frozen=True)
class Source:
    """A file's name and all its bytes."""

    path: Path
    content: bytes = field(repr=False)

    @classmethod
    def read(cls, path: Path) -> "Source":
        try:
            with path.expanduser().open("rb") as file:
                size = os.fstat(file.fileno()).st_size  # A pipe's is 0.
                content = file.read(LARGEST_FILE + 1) if size <= LARGEST_FILE else b""
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise FileError(f"Cannot read {path}: {reason}.") from None
        if max(size, len(content)) > LARGEST_FILE:
            raise FileError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MB.")
        return cls(path, content)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def built_in(folder: Path, given: "str | Source") -> Source:
    """A name stands for one of the TOML files in a folder of ours."""
    return given if isinstance(given, Source) else Source.read(folder / f"{given}.toml")
