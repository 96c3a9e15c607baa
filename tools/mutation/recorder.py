"""A pytest plugin that records which source lines each test runs, and how long it takes.

coverage.py cannot see inside compiled code. So when a test calls a kernel, all the lines of that
kernel and of the kernels that it can call are recorded as run.
"""

import functools
import inspect
import json
import os
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import coverage
import pytest

from bbcmode_engine import jit
from tools.mutation.selection import RECORD_FOLDER, SOURCE_FOLDERS


def _callees(kernel: Any) -> Iterator[Any]:
    """Yield the kernels that a kernel names, directly or as `module.kernel`."""
    function = kernel.py_func
    names = function.__code__.co_names
    values = [function.__globals__.get(name) for name in names]
    for module in filter(inspect.ismodule, values.copy()):
        values += [vars(module).get(name) for name in names]
    yield from (value for value in values if isinstance(value, jit._Kernel))


@functools.cache
def _reachable_lines(kernel: Any) -> dict[str, set[int]]:
    """Return, by file, the lines of a kernel and of all that it can call."""
    lines: dict[str, set[int]] = defaultdict(set)
    seen, waiting = {kernel}, [kernel]
    while waiting:
        current = waiting.pop()
        code = current.py_func.__code__
        last_line = max(line or 0 for _, _, line in code.co_lines())
        lines[code.co_filename].update(range(code.co_firstlineno, last_line + 1))
        callees = set(_callees(current)) - seen
        seen |= callees
        waiting += callees
    return lines


class _Recorder:
    """Writes one line of JSON for each test that passes."""

    def __init__(self) -> None:
        self._coverage = coverage.Coverage(data_file=None, source_dirs=list(SOURCE_FOLDERS))
        self._coverage.set_option("run:disable_warnings", ["no-data-collected"])
        self._reports: list[pytest.TestReport] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._reports.append(report)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Iterator[None]:
        kernels = set()
        call_kernel = jit._Kernel.__call__

        def note_and_call(kernel: Any, *arguments: Any, **keywords: Any) -> Any:
            kernels.add(kernel)
            return call_kernel(kernel, *arguments, **keywords)

        self._reports.clear()
        with pytest.MonkeyPatch.context() as patch, self._coverage.collect():
            patch.setattr(jit._Kernel, "__call__", note_and_call)
            outcome = yield
        self._write(item.nodeid, kernels)
        return outcome

    def _write(self, test: str, kernels: set[Any]) -> None:
        lines: dict[str, set[int]] = defaultdict(set)
        data = self._coverage.get_data()
        for path in data.measured_files():
            lines[path].update(data.lines(path) or ())
        data.erase()
        for kernel in kernels:
            for path, numbers in _reachable_lines(kernel).items():
                lines[path].update(numbers)
        if all(report.passed for report in self._reports):
            record = {
                "test": test,
                "seconds": sum(report.duration for report in self._reports),
                "lines": {os.path.relpath(path): sorted(run) for path, run in lines.items() if run},
            }
            with (RECORD_FOLDER / f"{os.getpid()}.jsonl").open("a") as file:
                print(json.dumps(record), file=file)


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(_Recorder())
