"""The journal that lets a sweep resume. A line of JSON is added to it as each run ends."""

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
    """Keep other sweeps from using a journal, or raise FileError if one is using it already.

    The lock is the operating system's, so it is released even if this process is killed.
    """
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
        # Windows cannot delete a locked file, but there the release deletes it.
        with contextlib.suppress(OSError):
            path.unlink()
        lock.release()


class Journal:
    """A file of finished runs.

    Its first line holds the format's version and the plan's fingerprint. Each later line is
    `[index, outcome]`.
    """

    def __init__(self, path: Path, fingerprint: str) -> None:
        self.path = expand_user(path)
        self._fingerprint = fingerprint
        self._tag = fingerprint[:12]  # Each line has this, so that another sweep's is recognised.

    def resume(self) -> dict[int, dict[str, Any]]:
        """Return the successful runs by index, and rewrite the file to hold only those.

        The file is created if it is missing. A line that was cut short by a crash is dropped.
        Raises FileError if the file belongs to another sweep.
        """
        header = json.dumps({"version": VERSION, "sweep": self._fingerprint}).encode()
        content = self.path.read_bytes() if self.path.is_file() else header
        first_line, *lines = content.split(b"\n")
        stored = load_versioned_json(
            first_line.decode(errors="replace"), VERSION, f"The journal {self.path}"
        )
        if stored.get("sweep") != self._fingerprint and any(lines):
            raise FileError(
                f"{self.path} holds runs of another sweep, or of other input files.\n"
                "Finish that sweep, delete the file, or choose another output."
            )
        outcomes = {}
        kept_lines = [header]
        for line in lines:
            try:
                index, outcome = json.loads(line)
            except (ValueError, TypeError, RecursionError):
                continue
            is_valid = type(index) is int and _is_successful(outcome)
            if is_valid and outcome.get("sweep", self._tag) == self._tag:
                outcomes[index] = outcome
                kept_lines.append(line)
        write_file(self.path, b"\n".join([*kept_lines, b""]), follow_link=False)
        return outcomes

    def append(self, index: int, outcome: dict[str, Any]) -> None:
        """Record a run that has just ended."""
        record = outcome | {"sweep": self._tag}
        record.pop("stat_meanings", None)  # They are wording, and the same for every run.
        try:
            with self.path.open("a", encoding="utf-8", newline="\n") as file:
                file.write(json.dumps([index, record]) + "\n")
        except OSError as error:
            raise FileError(f"Cannot write {self.path}: {error.strerror}.") from None


def _is_successful(outcome: Any) -> bool:
    """Return whether an outcome has all its fields. A failed run lacks them, and is tried again."""
    field_types = {"options": dict, "stats": dict, "hash": str, "command": str}
    return isinstance(outcome, dict) and all(
        isinstance(outcome.get(name), field_type) for name, field_type in field_types.items()
    )
