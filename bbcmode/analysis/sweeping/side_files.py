"""Makes every run of a sweep see the same side files, wherever and whenever it is made.

Only the sweep's own process reads them. A worker is sent those that have been read so far. If its
run needs another, it stops and says which, and the run is sent again with that file too.
"""

import contextlib
import dataclasses
from pathlib import Path
from typing import Any

from bbcmode.core.errors import FileError
from bbcmode.core.folder import ALL_NAMES, MAX_MISSES_RECORDED, Folder, SideFiles, SourceWithFolder


def _folders(options: dict[str, Any]) -> dict[str, Folder]:
    return {
        name: value.folder for name, value in options.items() if isinstance(value, SourceWithFolder)
    }


def for_worker(options: dict[str, Any]) -> dict[str, Any]:
    """Return a run's options, with copies of their folders that will not read from a disc."""
    return options | {
        name: dataclasses.replace(options[name], folder=folder.for_worker())
        for name, folder in _folders(options).items()
    }


def fetch(options: dict[str, Any], location: Path, name: str) -> None:
    """Read the file that a worker has asked for, from the folder of these options that it names."""
    for folder in _folders(options).values():
        if folder.location == location and name == ALL_NAMES:
            folder.list_files()
        elif folder.location == location:
            with contextlib.suppress(FileError):  # The folder keeps it, and the run reports it.
                folder.find(name)
            folder.read_rest_of_series(name)  # Otherwise the run would start again for each file.


def describe(side_files: SideFiles) -> dict[str, dict[str, str | None]]:
    """Return, for a journal, the hash of what a run found under each name, or None for nothing."""
    return {
        option: {name: source.sha256 if source else None for name, source in lookups.items()}
        for option, lookups in side_files.items()
    }


def are_unchanged(options: dict[str, Any], described: Any) -> bool:
    """Return whether a run would find the same files now as it did when it was `described`.

    Journals from earlier releases have no description, so their programs' runs cannot be trusted.
    """
    folders = _folders(options)
    if not isinstance(described, dict):
        return not folders
    for option, hashes in described.items():
        if option not in folders or not isinstance(hashes, dict):
            return False
        if list(hashes.values()).count(None) >= MAX_MISSES_RECORDED:
            return False
        if ALL_NAMES in hashes:  # A file may have been added since.
            return False
        try:
            now = {name: folders[option].find(name) for name in hashes}
        except FileError:
            return False
        if describe({option: now})[option] != hashes:
            return False
    return True
