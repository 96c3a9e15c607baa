"""Chooses the tests that could catch a mutant, from the recorder's account of what each runs."""

import ast
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tools.mutation.mutants import Mutant

SOURCE_FOLDERS = "bbcmode", "engine", "palettes"
RECORD_FOLDER = Path("build/mutation")
RECORD_IS_COMPLETE = RECORD_FOLDER / "complete"


def record_suite(jobs: int) -> None:
    """Run the whole suite once, recording the lines that each test runs."""
    shutil.rmtree(RECORD_FOLDER, ignore_errors=True)
    RECORD_FOLDER.mkdir(parents=True)
    options = ["-q", "-m", "", "-p", "tools.mutation.recorder", f"-n{jobs}", "--dist=loadfile"]
    subprocess.run([sys.executable, "-m", "pytest", *options], check=False)
    RECORD_IS_COMPLETE.touch()


def _first_line(statement: ast.stmt) -> int:
    """Return a statement's first line, counting its decorators."""
    decorators = getattr(statement, "decorator_list", [])
    return min(node.lineno for node in [statement, *decorators])


def _statement_lines(mutant: Mutant) -> tuple[set[int], list[str]]:
    """Return the lines to look for in the record, and the names that they define.

    Inside a function, that is the mutant's own line and no names. Code that runs on import belongs
    to no one test, so there it is the whole statement, such as a constant's or a function's.
    """
    node: ast.AST = ast.parse(mutant.path.read_bytes())
    while True:
        body = getattr(node, "body", [])
        inner = [each for each in body if _first_line(each) <= mutant.line <= each.end_lineno]
        if inner and isinstance(node, ast.FunctionDef):
            return {mutant.line}, []
        if not inner:
            break
        node = inner[0]
    assert isinstance(node, ast.stmt) and node.end_lineno
    names = [
        each.id
        for each in ast.walk(node)
        if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)
    ]
    return set(range(node.lineno, node.end_lineno + 1)), names


class RecordedSuite:
    """The tests that passed when the suite was recorded."""

    def __init__(self) -> None:
        self._records = [
            json.loads(line)
            for path in sorted(RECORD_FOLDER.glob("*.jsonl"))
            for line in path.read_text().splitlines()
        ]
        paths = {path for record in self._records for path in record["lines"]}
        self._sources = {path: Path(path).read_text("utf-8").splitlines() for path in paths}

    def _relevant_lines(self, mutant: Mutant) -> dict[str, set[int]]:
        """Return, by file, the mutant's lines and the lines that use a name which it defines."""
        own_lines, names = _statement_lines(mutant)
        lines: dict[str, set[int]] = {str(mutant.path): own_lines}
        for name in names:
            pattern = re.compile(rf"\b{name}\b")
            for path, source in self._sources.items():
                uses = {number for number, text in enumerate(source, 1) if pattern.search(text)}
                if uses:
                    lines.setdefault(path, set()).update(uses)
        return lines

    def tests_for(self, mutant: Mutant, max_seconds: float) -> list[str]:
        """Return the tests most likely to catch a mutant, up to a total of recorded time.

        A shared fixture or a cached function runs only for the first test that needs it, so the
        record misses some. First come the tests that run the mutant's line, and those in a file
        named after its module. The other tests in their files follow. Last come the tests that run
        anything in the mutant's file. In each group the quickest are first.
        """
        lines = self._relevant_lines(mutant)
        direct = {
            record["test"]
            for record in self._records
            if any(not run.isdisjoint(record["lines"].get(path, ())) for path, run in lines.items())
        }
        direct_files = {test.partition("::")[0] for test in direct}
        ranked = []
        for record in self._records:
            test = record["test"]
            if test in direct or f"/test_{mutant.path.name}::" in test:
                ranked.append((0, record["seconds"], test))
            elif test.partition("::")[0] in direct_files:
                ranked.append((1, record["seconds"], test))
            elif str(mutant.path) in record["lines"] or mutant.path.stem in test:
                ranked.append((2, record["seconds"], test))
        tests, total = [], 0.0
        for _, seconds, test in sorted(ranked):
            if total > max_seconds:
                break
            tests.append(test)
            total += seconds
        return tests
