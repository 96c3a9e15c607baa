"""The `bbcmode_snapshot` fixture, tried in pytest sessions of its own."""

import importlib

import pytest

import bbcmode

TESTS = """
import bbcmode, pytest

def dot(x, colour=1):
    screen = bbcmode.Screen()
    screen.gcol(0, colour)
    screen.plot(69, x, 0)
    return screen

def test_program(bbcmode_snapshot):
    bbcmode_snapshot(bbcmode.run("p.bas"))

@pytest.mark.parametrize("x", [0, 8])
def test_dot(bbcmode_snapshot, x):
    bbcmode_snapshot(dot(x))

class TestPair:
    def test_both(self, bbcmode_snapshot):
        bbcmode_snapshot(dot(16), name="left")
        bbcmode_snapshot(dot(24), name="right")
"""
PICTURES = [
    "TestPair.test_both+left.png",
    "TestPair.test_both+right.png",
    "test_dot-0.png",
    "test_dot-8.png",
    "test_program.png",
]


class Project:
    """A folder with a BASIC program and its tests."""

    def __init__(self, pytester):
        self._pytester = pytester
        self.folder = pytester.path / "bbcmode_snapshots" / "test_mine"
        self.program = pytester.path / "p.bas"
        self.program.write_text("MODE 2:GCOL 0,1:PLOT 69,0,0\n")
        self.write(TESTS)

    def write(self, text, name="test_mine"):
        (self._pytester.path / f"{name}.py").write_text(text)

    def run(self, *arguments):
        # No bytecode is kept, since a test file may be rewritten within a second.
        return self._pytester.runpytest_inprocess("--assert=plain", *arguments)

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def unused(self, *arguments):
        report = self.run(*arguments).stdout.str().partition("no test uses any more")[2]
        return [line.rpartition("/")[2] for line in report.splitlines() if line.startswith("  ")]


@pytest.fixture
def empty_project(pytester, monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    # pytester forgets the modules that a session imports, and numba cannot be imported twice.
    bbcmode.run("MODE 2\n").save("warm.png")
    assert bbcmode.Screen().point(0, 0) == 0
    importlib.import_module("bbcmode.pytest_plugin.snapshot")

    return Project(pytester)


@pytest.fixture
def project(empty_project):
    empty_project.run("--bbcmode-update").assert_outcomes(passed=4)
    return empty_project


def test_a_missing_picture_fails_until_it_is_written(empty_project):
    outcome = empty_project.run()
    outcome.assert_outcomes(failed=4)
    outcome.stdout.fnmatch_lines(["*no picture*test_program.png*", "*--bbcmode-update*"])
    assert not empty_project.folder.exists()

    empty_project.run("--bbcmode-update").stdout.fnmatch_lines(["*written*", "*test_dot-0.png"])
    assert empty_project.files() == PICTURES
    outcome = empty_project.run()
    outcome.assert_outcomes(passed=4)
    outcome.stdout.no_fnmatch_line("*bbcmode snapshots*")
    assert bbcmode.verify(empty_project.folder)


def test_a_comment_passes_and_an_update_leaves_a_matching_picture_alone(project):
    before = (project.folder / "test_program.png").read_bytes()
    project.program.write_text(project.program.read_text() + "REM\n")
    project.run().assert_outcomes(passed=4)
    project.run("--bbcmode-update").stdout.no_fnmatch_line("*written*")
    assert (project.folder / "test_program.png").read_bytes() == before


def test_a_failure_has_verifys_summary_and_two_pictures_which_go_when_it_is_mended(project):
    project.program.write_text(project.program.read_text() + "VDU 19,1,4;0;\n")
    outcome = project.run()
    outcome.assert_outcomes(passed=3, failed=1)
    assert len(project.files()) == len(PICTURES) + 2
    outcome.stdout.fnmatch_lines(["*test_program.actual.png and *test_program.difference.png*"])
    summary = (
        "1 of 40,960 screen pixels (under 0.1%) differs, at x 0 to 7 and y 0 to 3 in graphics "
        "units. Only the colours changed. Logical colour 1 was red, and is now blue."
    )
    assert summary in outcome.stdout.str()
    assert summary in bbcmode.verify(project.folder / "test_program.png").pictures[0]["detail"]
    project.run("--bbcmode-update")
    assert project.files() == PICTURES
    project.run().assert_outcomes(passed=4)


def test_a_screen_fails_on_a_colour_that_only_looks_the_same(project):
    project.write(TESTS.replace("colour=1", "colour=9"))
    project.run().assert_outcomes(passed=1, failed=3)


@pytest.mark.parametrize("content", [b"", b"version https://git-lfs.github.com/spec/v1"])
def test_a_damaged_picture_fails_and_can_be_written_again(project, content):
    (project.folder / "test_dot-0.png").write_bytes(content)
    project.run().stdout.fnmatch_lines(["*test_dot-0.png is not a picture*"])
    project.run("--bbcmode-update")
    project.run().assert_outcomes(passed=4)


@pytest.mark.parametrize(
    ("calls", "words"),
    [("check(bbcmode.Screen()); check(bbcmode.Screen())", "name="), ("check('a')", "not 'a'")],
)
def test_a_mistake_in_using_the_fixture_is_explained(empty_project, calls, words):
    empty_project.write(
        f"import bbcmode\ndef test_a(bbcmode_snapshot):\n  check = bbcmode_snapshot; {calls}"
    )
    empty_project.run("--bbcmode-update").stdout.fnmatch_lines([f"E*{words}*"])


def test_awkward_parameters_and_names_each_get_a_portable_file_of_their_own(empty_project):
    labels = ["a", "A", "a/b", "a_b", "../a", "5|M", "a+b", "a.actual", "x" * 300, "x" * 301]
    empty_project.write(
        f"import bbcmode, pytest\n@pytest.mark.parametrize('label', {labels})\n"
        "def test_a(bbcmode_snapshot, label):\n"
        "    bbcmode_snapshot(bbcmode.Screen())\n"
        "    bbcmode_snapshot(bbcmode.Screen(), name=label)\n"
    )
    empty_project.run("--bbcmode-update").assert_outcomes(passed=len(labels))
    names = empty_project.files()
    assert len({name.lower() for name in names}) == 2 * len(labels)
    assert not any(set(name) & set('<>:"/\\|?*') or len(name) > 160 for name in names)
    assert empty_project.unused() == []


@pytest.mark.parametrize(
    ("old", "new", "unused"),
    [
        ("[0, 8]", "[0]", ["test_dot-8.png"]),
        ("def test_program", "def helper", ["test_program.png"]),
        ('bbcmode_snapshot(dot(24), name="right")', "", ["TestPair.test_both+right.png"]),
        ('bbcmode_snapshot(dot(24), name="right")', "assert False", []),
        ("def test_program", "@pytest.mark.skip\ndef test_program", []),
        ("class TestPair:", "class TestPair(", []),
    ],
)
def test_a_picture_is_reported_only_if_it_is_certainly_unused(project, old, new, unused):
    project.write(TESTS.replace(old, new))
    assert project.unused() == unused
    assert project.files() == PICTURES


@pytest.mark.parametrize(
    "arguments", [("-k", "dot"), ("test_mine.py::test_dot",), ("--collect-only",), ("--lf",)]
)
def test_running_some_of_the_tests_reports_nothing(project, arguments):
    project.program.write_text("MODE 1\n")
    project.run()
    assert project.unused(*arguments) == []


def test_the_pictures_of_a_deleted_file_are_reported_but_not_those_of_one_left_out(project):
    project.write("def test_other(): pass", "test_other")
    assert project.unused("test_other.py") == []
    (project.folder.parents[1] / "test_mine.py").unlink()
    assert project.unused() == PICTURES


def test_xdist_workers_write_the_pictures_and_report_to_the_controller(empty_project, pytester):
    empty_project.folder.mkdir(parents=True)
    (empty_project.folder / "test_gone.png").touch()
    outcome = pytester.runpytest_subprocess("-n", "2", "--bbcmode-update")
    outcome.assert_outcomes(passed=4)
    written, _, unused = outcome.stdout.str().partition("no test uses")
    assert all(name in written for name in PICTURES)
    assert ("test_gone.png" in unused, unused.count(".png")) == (True, 1)


def test_loading_the_plugin_imports_nothing_heavy(pytester):
    pytester.makepyfile(
        """
        import sys
        def test_modules():
            assert "bbcmode.pytest_plugin" in sys.modules
            assert not {"numpy", "numba", "PIL", "click", "bbcmode_engine"} & sys.modules.keys()
        """
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
