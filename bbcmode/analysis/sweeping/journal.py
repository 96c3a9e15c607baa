"""The runs of an unfinished sweep: a line of JSON for each, added as it ends."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bbcmode.core.errors import FileError
from bbcmode.core.source import expand_user
from bbcmode.files.output import write_file
from bbcmode.files.versioned import load_versioned_json

VERSION = 1


@contextlib.contextmanager
def lock_journal(journal: Path | None) -> Iterator[None]:
    """The lock is the operating system's, so it ends with its process, however that ends."""
    if journal is None:
        yield
        return
    import filelock

    path = expand_user(journal).with_name(f"{journal.name}.lock")
    if not path.parent.is_dir():
        raise FileError(f"Cannot write {journal}: there is no folder {path.parent}.")
    lock = filelock.FileLock(path, timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise FileError(
            f"Another sweep is running, and is writing {journal}.\n"
            "Wait for it, or choose another output."
        ) from None
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror}.") from None
    try:
        yield
    finally:
        with contextlib.suppress(OSError):  # Windows refuses, and there the release removes it.
            path.unlink()
        lock.release()


class Journal:
    def __init__(self, path: Path, fingerprint: str) -> None:
        self.path, self._fingerprint = expand_user(path), fingerprint
        self._mark = fingerprint[:12]  # on each line

    def resume(self) -> dict[int, dict[str, Any]]:
        """The runs that are done. A line that a kill cut short is dropped."""
        heading = json.dumps({"version": VERSION, "sweep": self._fingerprint}).encode()
        first, *lines = (self.path.read_bytes() if self.path.is_file() else heading).split(b"\n")
        stored = load_versioned_json(
            first.decode(errors="replace"), VERSION, f"The journal {self.path}"
        )
        if stored.get("sweep") != self._fingerprint and any(lines):
            raise FileError(
                f"{self.path} holds runs of another sweep, or of other input files.\n"
                "Finish that sweep, delete the file, or choose another output."
            )
        done, kept = {}, [heading]
        for line in lines:
            try:
                index, outcome = json.loads(line)
            except (ValueError, TypeError, RecursionError):
                continue
            is_whole = type(index) is int and _is_whole(outcome)
            if is_whole and outcome.get("sweep", self._mark) == self._mark:
                done[index] = outcome
                kept.append(line)
        write_file(self.path, b"\n".join([*kept, b""]), follow_link=False)
        return done

    def add(self, index: int, outcome: dict[str, Any]) -> None:
        try:
            with self.path.open("a", encoding="utf-8", newline="\n") as file:
                file.write(json.dumps([index, outcome | {"sweep": self._mark}]) + "\n")
        except OSError as error:
            raise FileError(f"Cannot write {self.path}: {error.strerror}.") from None


def _is_whole(outcome: Any) -> bool:
    """A run that failed is tried again."""
    kinds = {"options": dict, "stats": dict, "hash": str, "command": str}
    return isinstance(outcome, dict) and all(
        isinstance(outcome.get(k), t) for k, t in kinds.items()
    )
