"""Finds the folder that holds compiled kernels, and clears away those of other versions."""

import contextlib
import functools
import hashlib
import logging
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numba
import numpy as np

from bbcmode_engine.compiling.fingerprint import ENGINE_FOLDER, source_fingerprint

# A process that started before an upgrade may still be using the old version's folder.
_KEEP_OTHER_VERSIONS_SECONDS = 3600
_has_warned = False


def short_hash(value: object) -> str:
    """Return 16 hex digits that identify a value. Windows limits a path to 260 characters."""
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def warn_cache_unwritable(error: OSError) -> None:
    """Log that compiled kernels cannot be saved. Only the first call in a process does so."""
    global _has_warned
    if not _has_warned:
        _has_warned = True
        logging.getLogger("bbcmode").warning(
            "Compiled kernels cannot be saved (%s), so each run will compile them again. "
            "Set NUMBA_CACHE_DIR to a folder that you can write to.",
            error,
        )


def _candidate_roots() -> list[Path]:
    """Return the places where this installation may keep its cache, best first."""
    own_name = f"bbcmode-{short_hash(str(ENGINE_FOLDER))[:8]}"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    roots = [
        ENGINE_FOLDER / "__pycache__" / "kernels",
        # Unlike Path.home(), this does not raise for a user who has no home.
        Path(user_cache or os.path.expanduser("~/.cache"), own_name),  # noqa: PTH111
    ]
    if numba.config.CACHE_DIR:
        roots.insert(0, Path(numba.config.CACHE_DIR, own_name))
    return roots


def _remove_other_versions(folder: Path) -> None:
    for other in folder.parent.iterdir():
        with contextlib.suppress(OSError):  # Another process may be removing it too.
            age = time.time() - other.stat().st_mtime
            if other != folder and age > _KEEP_OTHER_VERSIONS_SECONDS:
                shutil.rmtree(other)


@functools.cache
def _writable_folder(name: str) -> Path | None:
    errors = []
    for root in _candidate_roots():
        folder = root / name
        try:
            is_new = not folder.exists()
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            errors.append(error)
            continue
        if is_new:
            _remove_other_versions(folder)
        return folder
    warn_cache_unwritable(errors[0])
    return None


def cache_folder() -> Path | None:
    """Return the folder for kernels of the running code, or None if they must not be cached."""
    fingerprint = source_fingerprint()
    if fingerprint is None:
        return None
    versions = fingerprint, sys.version, numba.__version__, np.__version__
    return _writable_folder(short_hash(versions))
