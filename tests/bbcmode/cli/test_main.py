"""Exit statuses, help, shell completion and writing to standard output."""

import importlib.metadata
import json
import sys

import click
import pytest
from click.shell_completion import ShellComplete

from bbcmode import cli
from bbcmode.core.errors import Error, OptionError
from bbcmode.scenes.registry import SCENES

COMMANDS = "run scenes compare verify listing disc show map fit measure sweep".split()  # noqa: SIM905


def fail_with(monkeypatch, error):
    def fail(**_):
        raise error

    monkeypatch.setattr(cli.bbcmode.commands["scenes"], "callback", fail)


@pytest.mark.parametrize(
    ("error", "status", "word"),
    [
        (Error("broken"), 1, "broken"),
        (OptionError("wrong"), 2, "wrong"),
        (KeyboardInterrupt(), 130, "Interrupted"),
        (MemoryError(), 1, "memory"),
    ],
)
def test_each_kind_of_failure_has_its_status(command, monkeypatch, error, status, word):
    fail_with(monkeypatch, error)
    command("scenes").assert_refused(status, word)


@pytest.mark.parametrize(
    ("error", "is_reported"), [(OSError("full"), True), (BrokenPipeError(), False)]
)
def test_a_failure_of_standard_output_is_reported_unless_the_reader_left(
    command, folder, monkeypatch, error, is_reported
):
    fail_with(monkeypatch, error)
    with (folder / "out").open("w") as out, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        outcome = command("scenes")
        out.write("left in the buffer")
    assert (outcome.status, bool(outcome.err)) == (1, is_reported)
    assert (folder / "out").read_text() == ""


def test_wrong_usage_points_to_that_commands_help(command):
    command("run london --nothing").assert_refused(2, "--nothing", "bbcmode run london --help")


def test_the_version_is_the_packages(command):
    assert command("--version").out.split() == ["bbcmode", importlib.metadata.version("bbcmode")]


def listed_commands(help):
    lines = help.split("Commands:")[1].splitlines()
    return [line.split()[0] for line in lines if line[2:3].strip() and "--help" not in line]


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("-h", COMMANDS),
        ("run --help", list(SCENES)),
        ("disc --help", ["london", "landuse", "basic"]),
    ],
)
def test_help_lists_what_may_follow(command, line, names):
    assert listed_commands(command(line).out) == names


def test_a_scenes_help_has_its_summary_defaults_and_an_example(command):
    help = " ".join(command("run london --help").out.split())
    assert SCENES["london"].summary in help
    for text in "default: 640x512; modern default: 2560x2048", "--crt / --no-crt", "--level 0..":
        assert text in help
    assert "None" not in help
    assert "bbcmode run london --seed" in help


def completions(line):
    *words, start = line.split(" ")
    result = ShellComplete(cli.bbcmode, {}, "bbcmode", "").get_completions(words, start)
    return [item.value if item.type == "plain" else item.type for item in result]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("", COMMANDS),
        ("run lo", ["london", "lowry"]),
        ("run --he", ["--help"]),
        ("listing l", ["london", "landuse"]),
        ("run london --choice r", ["random"]),
        ("run london --palette gr", ["green"]),
        ("run london --palette ./", ["file"]),
        ("run london --level ", []),
        ("run london -o - --lev", ["--level"]),
    ],
)
def test_shell_completion(line, expected):
    assert completions(line) == expected


@pytest.mark.parametrize(
    ("line", "present", "absent"),
    [
        ("run london", ["--modern", "--preset", "--crt"], ["--list", "--modern-level"]),
        ("run curve", ["--list"], []),
        ("compare london", ["--modern-level", "--size"], ["--modern", "--crt", "--layer"]),
        ("compare dla", [], ["--modern-level"]),
        ("disc london", ["--level"], ["--modern", "--size", "--palette", "--crt", "--mesh"]),
    ],
)
def test_a_command_has_only_the_flags_that_apply(line, present, absent):
    flags = set(completions(f"{line} --"))
    assert flags & {*present, *absent} == set(present)


def test_a_dash_sends_the_file_to_standard_output_and_the_report_to_standard_error(command, folder):
    listing = command("listing london --level 1").out
    piped = command("listing london --level 1 -o - -o a.bas")
    assert piped.out == listing == (folder / "a.bas").read_text()
    fitted = command("fit london -o -")
    assert json.loads(fitted.out)
    assert "distance" in fitted.err


def test_a_picture_is_not_sent_to_a_terminal_but_json_is(command, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    command("run london -o -").assert_refused(2, ".png", "terminal")
    assert command("fit london -o -").json


def test_compiling_is_announced_only_the_first_time(monkeypatch, capsys):
    from numba.core import event

    listeners = {}
    monkeypatch.setattr(event, "register", listeners.__setitem__)
    cli.common.announce_compiling()
    for _ in range(2):
        listeners["numba:compile"].on_start(None)
    assert capsys.readouterr().err.count("Compiling") == 1


@pytest.mark.parametrize("name", COMMANDS)
def test_every_commands_help_has_an_example_of_itself(name):
    result = cli.bbcmode.commands[name]
    assert f"bbcmode {name} " in result.get_help(click.Context(result, terminal_width=200))


def test_a_scene_in_place_of_a_command_suggests_run(command):
    command("london").assert_refused(2, "'bbcmode run london'")


def test_comparing_one_file_asks_for_a_second(command):
    command("compare london.png").assert_refused(2, "second file", "london.png")


def test_saving_a_listing_names_both_files(command):
    listing, companion = command("listing london -o london.bas").err.splitlines()
    assert ("london.bas" in listing, "AGES" in companion) == (True, True)
