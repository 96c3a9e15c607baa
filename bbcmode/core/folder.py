"""Side files: the files that a run reads from the folder of one of its inputs.

A BASIC program names its data files as it runs, so they cannot be read in advance like the files
that options name. Each is read when it is first needed, and is then kept for every later run.
"""

import copy
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source, expand_user

MAX_SIDE_FILE_BYTES = 256 * 1024
# A run stops recording the names that it failed to find after this many, to bound its memory.
MAX_MISSES_RECORDED = 1000
_MIN_READS_OF_A_SERIES = 3
ALL_NAMES = "/"  # asks for the list of a folder's files, since no file can have this name

# For each option whose folder a run searched, what it found for each name that it looked up.
SideFiles = Mapping[str, Mapping[str, Source | None]]


class FileNotSentError(Exception):
    """A run in a worker process needs a side file that was not sent with it."""

    def __init__(self, folder: Path, name: str) -> None:
        super().__init__(folder, name)
        self.folder = folder
        self.name = name


class FileTooLargeError(FileError):
    """A side file has more than MAX_SIDE_FILE_BYTES."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name} is over the limit of {MAX_SIDE_FILE_BYTES:,} bytes.")
        self.name = name


class Folder:
    """The files in one folder. Its list of names, and each file, are read at most once.

    Hidden files and links to other folders are treated as absent.
    """

    def __init__(self, path: Path) -> None:
        self.location = expand_user(path).resolve()
        self._path = path  # as the user gave it, for messages
        self._names: dict[str, list[str]] | None = None  # the entries that match each name
        self._files: dict[str, Source | FileError | None] = {}
        self._too_large: set[str] = set()
        self._readable_names: list[str] | None = None
        self._is_on_worker = False

    @property
    def files_read(self) -> list[Source]:
        """Every file that has been read so far, by any run."""
        return [source for source in list(self._files.values()) if isinstance(source, Source)]

    def find(self, name: str) -> Source | None:
        """Return the file of this name, in any mixture of cases, or None if there is none.

        The name is compared with the folder's entries, and never joined to its path, so that it
        cannot lead anywhere else. An entry that matches in case is preferred. Raises FileError if
        the file cannot be read, or is too large.
        """
        if self._names is None:
            self._require_local(name)
            self._names = self._list_names()
        for entry in sorted(self._names.get(name.upper(), ()), key=lambda entry: entry != name):
            if entry not in self._files:
                self._require_local(name)
                # If two threads read the file at once, setdefault gives both the same contents.
                self._files.setdefault(entry, self._read(entry))
            source = self._files[entry]
            if entry in self._too_large:
                raise FileTooLargeError(entry)
            if isinstance(source, FileError):
                raise FileError(source.with_flags)
            if source:
                return source
        return None

    def list_files(self) -> list[str]:
        """Return the names of the files that are small enough to read, in order."""
        if self._readable_names is None:
            self._require_local(ALL_NAMES)
            entries = sorted(entry for group in self._list_names().values() for entry in group)
            sizes = ((entry, self._size_of(entry)) for entry in entries)
            self._readable_names = [
                entry for entry, size in sizes if size is not None and size <= MAX_SIDE_FILE_BYTES
            ]
        return self._readable_names

    def read_rest_of_series(self, name: str) -> None:
        """Read all of a numbered series of files, such as D1 to D9, once a few have been read."""
        series = [
            entry
            for entries in (self._names or {}).values()
            for entry in entries
            if _series_name(entry) == _series_name(name)
        ]
        if sum(entry in self._files for entry in series) >= _MIN_READS_OF_A_SERIES:
            for entry in set(series) - self._files.keys():
                self._files.setdefault(entry, self._read(entry))

    def __deepcopy__(self, memo: object) -> Self:
        """Return this same folder, so that a copy of a run sees the same files."""
        return self

    def for_worker(self) -> Self:
        """Return a copy that holds what has been read, and raises FileNotSentError for the rest."""
        sent = copy.copy(self)
        sent._files = dict(self._files)
        sent._is_on_worker = True
        return sent

    def _require_local(self, name: str) -> None:
        if self._is_on_worker:
            raise FileNotSentError(self.location, name)

    def _list_names(self) -> dict[str, list[str]]:
        """Return the folder's entries, grouped by their names in capitals."""
        try:
            entries = sorted(os.listdir(self.location))  # noqa: PTH208
        except OSError:
            return {}
        names: dict[str, list[str]] = {}
        for entry in entries:
            if not entry.startswith("."):
                names.setdefault(entry.upper(), []).append(entry)
        return names

    def _size_of(self, entry: str) -> int | None:
        """Return the size of an entry, or None if it is not a file within this folder."""
        path = self.location / entry
        try:
            is_inside = path.resolve().parent == self.location
            return path.stat().st_size if is_inside and path.is_file() else None
        except (OSError, RuntimeError):  # Before Python 3.13, a loop of links is a RuntimeError.
            return None

    def _read(self, entry: str) -> Source | FileError | None:
        """Return an entry's contents, or the error in reading it, or None if it is not allowed."""
        path, size = self.location / entry, self._size_of(entry)
        if size is None:
            return None
        if size > MAX_SIDE_FILE_BYTES:
            self._too_large.add(entry)
            return None
        try:
            return Source(self._path / entry, Source.read(path).content, read_from=path)
        except FileError as error:
            return error.with_traceback(None)


def _series_name(name: str) -> str:
    return re.sub("[0-9]+", "#", name.upper())


@dataclass(frozen=True)
class SourceWithFolder(Source):
    """An input file whose runs may read side files from the folder that it is in."""

    folder: Folder = field(kw_only=True, compare=False, repr=False)

    @classmethod
    def of(cls, source: Source) -> Self:
        folder = Folder(source.path.parent)
        return cls(source.path, source.content, read_from=source.read_from, folder=folder)


class FolderReader:
    """Finds files in a folder for one run, and records what it found in `lookups`."""

    def __init__(self, folder: Folder) -> None:
        self.lookups: dict[str, Source | None] = {}
        self._folder = folder
        self._miss_count = 0

    def list_files(self) -> list[str]:
        self.lookups[ALL_NAMES] = None
        return self._folder.list_files()

    def find(self, name: str) -> Source | None:
        """Return the file of this name, as `Folder.find` does."""
        try:
            source = self._folder.find(name)
        except FileTooLargeError:
            self.lookups[name] = None  # The run depends on this name too.
            raise
        if source:
            self.lookups[name] = source
        elif name not in self.lookups and self._miss_count < MAX_MISSES_RECORDED:
            self.lookups[name] = None
            self._miss_count += 1
        return source


def paths_read(sources: Iterable[Source]) -> list[Path]:
    """Return where each of these inputs is, and each side file that has been read beside them."""
    paths = []
    for source in sources:
        paths.append(source.location)
        if isinstance(source, SourceWithFolder):
            paths += [side_file.location for side_file in source.folder.files_read]
    return paths
