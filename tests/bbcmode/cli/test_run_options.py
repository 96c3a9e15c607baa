"""How `bbcmode run` chooses a viewer, and what it prints."""

import math
from pathlib import Path

import pytest

import bbcmode
from bbcmode.viewers import launcher


@pytest.fixture
def watched(monkeypatch):
    """The speed of each run that goes to a viewer, and whether that is the terminal."""
    calls = []

    def watch(scene, speed, in_terminal, step):
        calls.append((speed, in_terminal))
        return scene, scene.start()

    monkeypatch.setattr(launcher, "has_display", lambda: True)
    monkeypatch.setattr(launcher, "watch", watch)
    return calls


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", (None, False)),
        ("--speed MAX", (math.inf, False)),
        ("--speed 0.01 --terminal", (0.01, True)),
        ("--speed 1000000", (1e6, False)),
    ],
)
def test_a_watched_run_gets_its_speed_and_prints_nothing(command, watched, flags, expected):
    assert command(f"run london --level 0 {flags}") == (0, "", "")
    assert watched == [expected]


@pytest.mark.parametrize("flags", ["-o a.bin", "--json", "--plot a.svg", "--headless"])
def test_a_run_is_finished_and_reported_if_anything_was_asked_for(command, watched, folder, flags):
    assert bbcmode.run(level=0).hash in command(f"run london --level 0 {flags}").out
    assert len(watched) == (flags != "--headless")
    assert [path.name for path in folder.iterdir()] == flags.split()[1:]


def test_a_terminal_run_saves_without_printing_over_its_picture(command, watched):
    assert command("run london --level 0 --terminal -o a.bin").out == ""
    assert Path("a.bin").read_bytes() == bbcmode.run(level=0).memory


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        ("--terminal --json", "--json"),
        ("--terminal --headless", "--headless"),
        ("--speed 0.009", "0.01"),
        ("--speed 1000001", "max"),
        ("--plot a.gif -o a.png", "a.gif"),
    ],
)
def test_refusals_come_before_anything_is_written(command, folder, flags, word):
    command(f"run london {flags}").assert_refused(2, word)
    assert not list(folder.iterdir())


@pytest.mark.parametrize(("speed", "is_noted"), [("2", True), ("max", False)])
def test_a_headless_run_notes_that_it_ignores_a_speed(command, speed, is_noted):
    assert ("--speed" in command("--level 0 --headless --speed", speed).err) == is_noted


def test_the_report_has_the_statistics_and_each_note_once(command):
    outcome = command("--level 5 --headless")
    assert ["triangles", "40,960"] in [line.split()[:2] for line in outcome.out.splitlines()]
    assert len(outcome.err.splitlines()) == 1


def test_a_switch_can_be_turned_off_again(command):
    assert not command("--level 0 --crt --no-crt --headless --json").json["options"]["crt"]


def test_a_catalogue_is_listed_instead_of_a_run(command, folder):
    names = list(command("run curve --list --json").json)
    assert "koch" in names
    assert [line.split()[0] for line in command("run curve --list").out.splitlines()] == names
    assert not list(folder.iterdir())


@pytest.mark.parametrize(("count", "first"), [(500, 1), (501, 2)])
def test_the_last_500_lines_of_a_program_are_printed(command, count, first):
    Path("a.bas").write_text(f"FOR I=1 TO {count}:PRINT I:NEXT")
    outcome = command("run --headless a.bas")
    assert outcome.out.split("\n\n")[0].split() == [str(n) for n in range(first, count + 1)]
    assert (".txt" in outcome.err) == (first > 1)


def test_one_endless_line_is_cut_to_40000_characters(command):
    Path("a.bas").write_text('FOR I=1 TO 201:PRINT STRING$(200,"x");:NEXT')
    assert command("run a.bas --headless").out.split("\n")[0] == "x" * 40_000


def test_a_programs_error_comes_after_its_report(command):
    Path("a.bas").write_text('PRINT "HI"\nPRINT 1/0')
    outcome = command("run a.bas --headless --json")
    assert list(outcome.json)[7:] == ["transcript", "notes", "error"]
    assert (outcome.status, "Division by zero" in outcome.err) == (1, True)
