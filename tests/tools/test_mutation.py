"""The mutation tool makes the mistakes that it should, and tells a caught one from a survivor."""

import json
from pathlib import Path

import pytest

from tools.mutation.mutants import find_mutants, sample_mutants
from tools.mutation.selection import RECORD_FOLDER, RecordedSuite

ROOT = Path(__file__).parents[2]
SOURCE = """\
LIMIT = 5


def double(x):
    return 2 * x


def cap(x):
    return min(x, LIMIT)
"""


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return Path(name)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("y = a + b", ["y = (a - b)"]),
        ("y = a < b <= c", ["y = a <= b <= c", "y = a < b < c"]),
        ("y = 'é', 2.0, True, 7", ["y = 'é', 2.50000, True, 7", "y = 'é', 2.0, False, 7",
                                   "y = 'é', 2.0, True, 8"]),
        ("y = a if b else c", ["y = a if not (b) else c"]),
        ("y = np.floor(-a)", ["y = np.ceil(-a)", "y = np.floor((a))"]),
        ("a.b = c", ["pass"]),
        ("check(a)", ["pass"]),
        ("y: int | None = a", []),
        ("if TYPE_CHECKING: y = 1", []),
    ],
)  # fmt: skip
def test_the_mistakes_that_are_made_in_a_line(folder, line, expected):
    path = write("a.py", line)
    assert [mutant.apply(path.read_bytes()).decode() for mutant in find_mutants(path)] == expected


def test_a_sample_has_one_mutant_of_a_line_and_depends_only_on_its_seed(folder):
    path = write("a.py", "y = 1 + 2\n" * 50)
    sample = sample_mutants([path], 10, seed=1)
    assert len({mutant.line for mutant in sample}) == 10
    assert sample == sample_mutants([path], 10, seed=1) != sample_mutants([path], 10, seed=2)


def test_tests_that_run_a_line_or_use_its_constant_come_first(folder):
    path = write("a.py", SOURCE)
    RECORD_FOLDER.mkdir(parents=True)
    records = [
        {"test": "x.py::slow_double", "seconds": 3, "lines": {"a.py": [5]}},
        {"test": "x.py::double", "seconds": 2, "lines": {"a.py": [5]}},
        {"test": "y.py::cap", "seconds": 1, "lines": {"a.py": [9]}},
        {"test": "z.py::other", "seconds": 0, "lines": {}},
        {"test": "tests/test_a.py::cached", "seconds": 4, "lines": {}},
    ]
    write(RECORD_FOLDER / "1.jsonl", "\n".join(map(json.dumps, records)))
    mutants = {mutant.line: mutant for mutant in find_mutants(path)}
    suite = RecordedSuite()
    assert suite.tests_for(mutants[5], 10) == [
        "x.py::double",
        "x.py::slow_double",
        "tests/test_a.py::cached",
        "y.py::cap",
    ]
    assert suite.tests_for(mutants[1], 2) == ["y.py::cap", "tests/test_a.py::cached"]


def test_a_mutant_in_a_decorator_gets_the_tests_that_run_what_it_decorates(folder):
    path = write("a.py", "@cache(size=1)\ndef one():\n    return ONE\n")
    RECORD_FOLDER.mkdir(parents=True)
    records = [
        {"test": "x.py::one", "seconds": 2, "lines": {"a.py": [3]}},
        {"test": "y.py::other", "seconds": 1, "lines": {"a.py": [9]}},
    ]
    write(RECORD_FOLDER / "1.jsonl", "\n".join(map(json.dumps, records)))
    [mutant] = find_mutants(path)
    assert RecordedSuite().tests_for(mutant, 1) == ["x.py::one"]


@pytest.mark.slow
def test_a_run_reports_the_survivors_and_leaves_the_source_alone(python):
    path = write("a.py", SOURCE)
    write("test_a.py", "import a\n\n\ndef test_double():\n    assert a.double(3) == 6\n")
    outcome = python("-m", "tools.mutation", "a.py", "--tests", "test_a.py", PYTHONPATH=str(ROOT))
    assert "caught a.py:5" in outcome.out
    assert "SURVIVED a.py:9" in outcome.out
    assert outcome.out.endswith("1 of 3 mutants were caught.\n")
    assert path.read_text() == SOURCE
