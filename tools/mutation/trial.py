"""Runs tests against mutants, each in a child process and on a private copy of the project."""

import contextlib
import importlib.util
import multiprocessing
import os
import resource
import shutil
import signal
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from multiprocessing.connection import wait
from pathlib import Path

import pytest

from tools.mutation.mutants import Mutant

# Imported once, before forking. Otherwise importing them is most of the time that a mutant takes.
_SLOW_IMPORTS = "geopandas", "matplotlib.figure", "numba", "rasterio", "scipy.stats"
_NOT_COPIED = shutil.ignore_patterns(".*", "build", "dist")
_MAX_SECONDS = 240  # A mutant that takes longer is taken to loop for ever, and counts as caught.
_MAX_BYTES = 6 * 2**30


class _Selection:
    """A pytest plugin that keeps only the named tests, in the order given."""

    def __init__(self, tests: Sequence[str]) -> None:
        self._positions = {test: position for position, test in enumerate(tests)}

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        kept = [item for item in items if item.nodeid in self._positions]
        items[:] = sorted(kept, key=lambda item: self._positions[item.nodeid])


def _run_tests(project: Path, tests: Sequence[str]) -> None:
    """Be the child process: run tests until one fails, and exit with pytest's status."""
    os.setsid()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_DATA, (_MAX_BYTES, _MAX_BYTES))
    os.chdir(project)
    with (project / "pytest.log").open("w") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    roots = [str(project), str(project / "engine"), str(project / "palettes")]
    sys.path[:0] = roots
    os.environ["PYTHONPATH"] = os.pathsep.join(roots)
    for name in [name for name in sys.modules if name.startswith(("bbcmode", "tools"))]:
        del sys.modules[name]
    files = dict.fromkeys(test.partition("::")[0] for test in tests)
    plugins = [_Selection(tests)] if "::" in tests[0] else []
    options = ["-x", "-q", "--tb=line", "-m", "", f"--basetemp={project / 'tmp'}"]
    sys.exit(pytest.main([*options, *files], plugins))


class _Trial:
    """One mutant being tested in one copy of the project. With no mutant, the copy is unchanged."""

    def __init__(self, project: Path, mutant: Mutant | None, tests: Sequence[str]) -> None:
        self.project, self.mutant = project, mutant
        if mutant:
            self._write(mutant.path, mutant.apply(mutant.path.read_bytes()))
        self.deadline = time.monotonic() + _MAX_SECONDS
        context = multiprocessing.get_context("fork")
        self.process = context.Process(target=_run_tests, args=(project, tests))
        self.process.start()

    def _write(self, path: Path, source: bytes) -> None:
        (self.project / path).write_bytes(source)
        # Python would trust its bytecode if the file kept its size and changed within a second.
        Path(importlib.util.cache_from_source(self.project / path)).unlink(missing_ok=True)

    def _log(self) -> str:
        return (self.project / "pytest.log").read_text(errors="replace")

    def is_over(self) -> bool:
        return not self.process.is_alive() or time.monotonic() > self.deadline

    def finish(self) -> str | None:
        """Stop the tests and restore the copy. Return what failed, or None if all passed."""
        status = self.process.exitcode
        assert self.process.pid
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.join()
        if self.mutant:
            self._write(self.mutant.path, self.mutant.path.read_bytes())
        if status == 0:
            return None
        if status == pytest.ExitCode.NO_TESTS_COLLECTED or "directory not found" in self._log():
            sys.exit("The tests were not found. If they have changed, run again with --record.")
        if status is None:
            return f"no end within {_MAX_SECONDS} s"
        log = self._log().splitlines()
        failures = [line for line in log if line.startswith(("FAILED ", "ERROR"))]
        return failures[0] if failures else f"exit status {status}"


def run_trials(
    trials: Iterable[tuple[Mutant | None, Sequence[str]]], jobs: int
) -> Iterator[tuple[Mutant | None, str | None]]:
    """Run each mutant's tests, which are all files or all pytest node ids.

    Yields each mutant as it ends, with the failure that caught it, or None if it survived.
    """
    # Exit in good order when terminated, so that no child is left running.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Terminated."))
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    waiting = list(trials)[::-1]
    running: list[_Trial] = []
    with tempfile.TemporaryDirectory() as scratch:
        idle = [Path(scratch, str(number)) for number in range(jobs)]
        for project in idle:
            shutil.copytree(".", project, ignore=_NOT_COPIED, copy_function=shutil.copy)
        try:
            while waiting or running:
                while waiting and idle:
                    running.append(_Trial(idle.pop(), *waiting.pop()))
                wait([trial.process.sentinel for trial in running], timeout=1)
                for trial in [trial for trial in running if trial.is_over()]:
                    running.remove(trial)
                    idle.append(trial.project)
                    yield trial.mutant, trial.finish()
        finally:
            for trial in running:
                trial.finish()
