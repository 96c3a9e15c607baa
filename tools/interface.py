"""Lists what users' programs can depend on: Python names, arguments, flags and JSON keys.

`python -m tools.interface > tests/released_interface.json` records them for a release, and
tests/test_released_interface.py checks that none is lost afterwards.
"""

import contextlib
import inspect
import json
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click
from click.testing import CliRunner

import bbcmode
from bbcmode import cli

_HOUSES = Path(__file__).parent.parent / "tests" / "samples" / "houses.csv"
# Each scene is run with those of these options that it has, to keep the run short.
_SMALL_RUN = {"level": 1, "steps": 5, "particles": 200, "points": 3000, "agents": 20}
# These run in order, in one folder, so a later command can read an earlier one's output.
_JSON_COMMANDS = (
    "run london --level 1 --headless -o london.png",
    "run london --level 1 --years 2 --headless",
    "run london --level 1 --modern --size 160x128 --headless -o modern.png",
    "run dla --particles 2000 --headless -o dla.png",
    "verify london.png",
    "compare london --level 1 --modern-level 1 --size 160x128 --choice random",
    "compare london.png modern.png",
    "map houses.csv -o town.png",
    "fit london --variables distance,age --subsets --split ring --zone borough",
    "fit london --evaluate 25",
    "measure dla.png --method all",
    "measure houses.csv --cell 200 --dates 1950,2020",
    "sweep landuse --vary level=0,1 --runs 2 --jobs 1",
    "scenes dla",
)


def _parameters(function: Any) -> list[str]:
    """Return each parameter's name, with its position and its default if it has them."""
    entries = []
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            entries.append(parameter.name)
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            entries.append(f"{parameter.name} at {position}")
        if parameter.default is not parameter.empty:
            entries.append(f"{parameter.name}={parameter.default!r}")
    return entries


def _python_interface() -> Iterator[tuple[str, list[str]]]:
    yield "bbcmode", bbcmode.__all__
    for name in bbcmode.__all__:
        if inspect.isfunction(function := getattr(bbcmode, name)):
            yield f"bbcmode.{name}()", _parameters(function)
    yield "bbcmode.Screen()", _parameters(bbcmode.Screen)
    result = bbcmode.load("london.png")
    for example in (
        result,
        bbcmode.start(level=0),
        bbcmode.map("houses.csv"),
        bbcmode.fit("london"),
        bbcmode.compare("london.png", "modern.png"),
        bbcmode.measure("dla.png"),
        bbcmode.sweep("landuse", {"level": [0]}, jobs=1),
        bbcmode.verify("london.png"),
        bbcmode.describe("dla"),
        bbcmode.Screen(),
        bbcmode.ProgramError("Mistake"),
    ):
        kind = type(example)
        names = [name for name in dir(example) if not name.startswith("_")]
        names = [name for name in names if not hasattr(Exception, name)]
        yield f"bbcmode.{kind.__name__}", names
        for name in names:
            if inspect.isfunction(method := getattr(kind, name, None)):
                yield f"bbcmode.{kind.__name__}.{name}()", _parameters(method)


def _flags(command: click.Command, line: str) -> Iterator[tuple[str, list[str]]]:
    options = [each for each in command.params if isinstance(each, click.Option)]
    yield f"{line} --help", [flag for each in options for flag in each.opts + each.secondary_opts]
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            subcommand = command.get_command(context, name)
            assert subcommand
            yield from _flags(subcommand, f"{line} {name}")


def _key_paths(value: Any, prefix: str = "") -> Iterator[str]:
    """Yield a dotted path for each key in a JSON value. A list is known by its first item."""
    if isinstance(value, list) and value:
        yield from _key_paths(value[0], prefix)
    elif isinstance(value, Mapping):
        for key, inner in value.items():
            yield prefix + key
            yield from _key_paths(inner, f"{prefix}{key}.")


def _json_keys() -> Iterator[tuple[str, list[str]]]:
    lines = list(_JSON_COMMANDS)
    for scene in bbcmode.list_scenes():
        declared = bbcmode.describe(scene).options
        flags = [f"--{name} {value}" for name, value in _SMALL_RUN.items() if name in declared]
        lines.append(" ".join(["run", scene, *flags, "--headless"]))
    for line in lines:
        outcome = CliRunner().invoke(cli.bbcmode, f"{line} --json", catch_exceptions=False)
        assert outcome.exit_code == 0, outcome.output
        yield f"bbcmode {line} --json", list(_key_paths(json.loads(outcome.stdout)))


def current_interface() -> dict[str, list[str]]:
    """Return the names, parameters, flags or keys of each public class, function and command."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copy(_HOUSES, folder)
        return dict([*_json_keys(), *_python_interface(), *_flags(cli.bbcmode, "bbcmode")])


if __name__ == "__main__":
    rows = (f"{json.dumps(key)}: {json.dumps(names)}" for key, names in current_interface().items())
    print("{\n" + ",\n".join(rows) + "\n}")
