"""Follows which pictures the tests use, and reports those that are written or no longer used.

A picture is called unused only when that is certain: its test passed without it, or its test no
longer exists. A test that was skipped, deselected or failed may still need its pictures.
"""

import functools
import os
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from bbcmode.pytest_plugin import paths

_WORKER_KEY = "bbcmode"


class UsageTracker:
    """A plugin object for one pytest session. Under xdist, each worker sends its findings back."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._has_root = functools.cache(lambda folder: (folder / paths.ROOT_NAME).is_dir())
        self._has_collection_errors = False
        # Each is a set of paths as text, which is what xdist can send.
        self._findings: dict[str, set[str]] = {
            "test_files": set(),  # those that were collected, and have pictures near them
            "collected": set(),  # the owner stems of those files' tests
            "passed": set(),  # the stems of the tests that passed
            "used": set(),
            "written": set(),
        }

    def record(self, picture: Path, was_written: bool = False) -> None:
        """Note that a test has used a picture."""
        self._findings["used"].add(str(picture))
        if was_written:
            self._findings["written"].add(str(picture))

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        # This hook sees each test before -k or -m can deselect it.
        if self._has_root(item.path.parent):
            self._findings["test_files"].add(str(item.path))
            self._findings["collected"].add(str(paths.owner_stem(item)))

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._has_collection_errors = True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if report.when == "call" and report.passed and self._has_root(item.path.parent):
            self._findings["passed"].add(str(paths.owner_stem(item)))
        return report

    def pytest_sessionfinish(self) -> None:
        if hasattr(self._config, "workeroutput"):
            self._config.workeroutput[_WORKER_KEY] = self._findings

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        """Merge the findings of an xdist worker. One that crashed has none."""
        for key, found in getattr(node, "workeroutput", {}).get(_WORKER_KEY, {}).items():
            self._findings[key] |= found

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        sections = {
            "Pictures written. Look at them, and then commit them:": self._findings["written"],
            "Pictures that no test uses any more. You can delete them:": self._unused_pictures(),
        }
        if any(sections.values()):
            terminalreporter.section("bbcmode snapshots")
        for heading, pictures in sections.items():
            if pictures:
                terminalreporter.line(heading)
            for picture in sorted(pictures):
                terminalreporter.line(f"  {self._short_path(picture)}")

    def _short_path(self, path: str) -> str:
        folder = self._config.invocation_params.dir
        return os.path.relpath(path, folder) if Path(path).is_relative_to(folder) else path

    def _unused_pictures(self) -> set[str]:
        if self._has_collection_errors:
            return set()
        test_files = {Path(file) for file in self._findings["test_files"]}
        # Several kinds of test file, such as a.py and a.txt, may share a folder of pictures.
        partly_collected = {
            paths.module_folder(file) for file in test_files if not self._is_whole(file)
        }
        unused = set()
        for folder in map(paths.module_folder, test_files):
            for picture in paths.pictures_in(folder):
                owner = str(paths.owner_of(picture))
                is_gone = (
                    owner not in self._findings["collected"] and folder not in partly_collected
                )
                if is_gone or owner in self._findings["passed"]:
                    unused.add(str(picture))
        for test_folder in {file.parent for file in test_files}:
            unused.update(map(str, _pictures_of_deleted_files(test_folder)))
        return unused - self._findings["used"]

    def _is_whole(self, test_file: Path) -> bool:
        """Return whether all of a file's tests were collected, and not only some named ones."""
        if self._config.getoption("lf", False):  # --last-failed collects only those that failed.
            return False
        named_files = (argument.partition("::") for argument in self._config.args)
        return not any(
            has_test and (Path(file).name == test_file.name or not file.endswith(".py"))
            for file, has_test, _ in named_files
        )


def _pictures_of_deleted_files(test_folder: Path) -> list[Path]:
    """Return the pictures that are kept for test files which are no longer in this folder."""
    if not (test_folder / paths.ROOT_NAME).is_dir():
        return []
    stems = {path.stem for path in test_folder.iterdir()}
    folders = [path for path in (test_folder / paths.ROOT_NAME).iterdir() if path.name not in stems]
    return [picture for folder in folders for picture in paths.pictures_in(folder)]
