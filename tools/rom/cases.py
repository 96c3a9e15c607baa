"""Runs the named BASIC cases of tests/engine/basic/cases on the real ROMs.

    python -m tools.rom.cases                    # check every stored answer
    python -m tools.rom.cases --store strings    # rewrite the answers in strings.toml

A case is a TOML table, named for what it shows. To add one, write its inputs and use --store,
which rewrites the whole file and keeps no comments. The inputs are:

    program           The listing. Lines without numbers are numbered 10, 20, 30 and so on.
    keys              What is typed, written as for `bbcmode run --keys` but without times.
    files             The files on the disc, by name. One named NAME.bas is a BASIC program.
                      Any case that uses the disc needs this table, even if it is empty.
    boot              The text of a !BOOT file. The disc is then booted, with the program on it as
                      MAIN. The run must end by waiting for a key, and only its screen is recorded.
    compare           Further answers to record: "screen", "memory" or "seconds".
    known_difference  Why the engine does not yet give the ROMs' answer.

The answers come from the ROMs alone. Those that are empty or false are left out:

    output            The text that was printed.
    error             The error that stopped the program, with its line.
    waits_for_key     True if the program wanted a key after the last one.
    screen            The first 16 digits of the SHA-256 of screen memory, in bbcmode's font.
    memory            The bytes taken by variables, and by BASIC's stack at its deepest.
    seconds           How long the program ran.
"""

import hashlib
import json
import re
import sys
import tomllib
from pathlib import Path
from typing import Any

import click
from oaknut.basic import TOKEN_TO_KEYWORD

from bbcmode.core.source import Source
from bbcmode.files import disc
from bbcmode.files.listings import load_program
from bbcmode.scenes.basic.option_kinds import parse_keys
from bbcmode_engine.beeb.modes import MODES
from bbcmode_engine.beeb.os.dfs.disc import File
from tools.rom.machine import RealMachine

FOLDER = Path(__file__).parents[2] / "tests" / "engine" / "basic" / "cases"
MAX_SECONDS = 120  # of the machine's time, for one case
_INPUTS = "program", "keys", "files", "boot", "compare", "known_difference"
_CYCLES_PER_SECOND = 2_000_000
_LOMEM_ADDRESS, _HEAP_END_ADDRESS, _MODE_ADDRESS = 0, 2, 0x355
_RAM_END = 0x8000
_EXEC_OPTION = 3  # With this boot option, !BOOT is typed in.
# The timer's interrupts fall differently in each run, so a time is not exactly repeatable.
_TIME_TOLERANCE = 0.02

Case = dict[str, Any]


def list_topics() -> list[str]:
    """Return the names of the case files, without their suffixes."""
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def read_cases(topic: str) -> dict[str, Case]:
    """Return the cases of one file, by name."""
    return tomllib.loads((FOLDER / f"{topic}.toml").read_text("utf-8"))


def stored_answers(case: Case) -> Case:
    """Return a case without its inputs."""
    return {key: value for key, value in case.items() if key not in _INPUTS}


def _format_value(value: Any) -> str:
    """Return a value as TOML."""
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)} = {json.dumps(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    # A literal string shows a listing as it was typed, but cannot hold every character.
    if isinstance(value, str) and "\n" in value and not re.search(r"'''|[^\n -~]| \n", value):
        return f"'''\n{value}'''"
    return json.dumps(value)


def format_cases(cases: dict[str, Case]) -> str:
    """Return the text of a case file. tomli-w would escape every quotation mark in a listing."""
    tables = ["# The answers are the real ROMs'. tools/rom/cases.py explains and renews them.\n"]
    for name, case in cases.items():
        lines = [f"{key} = {_format_value(value)}\n" for key, value in case.items()]
        tables.append(f"[{json.dumps(name)}]\n" + "".join(lines))
    return "\n".join(tables)


def tokenise_listing(listing: str) -> bytes:
    """Return the same bytes that `bbcmode.run` makes of a listing."""
    return load_program(Source.in_memory("program", ".bas", listing.encode())).tokens


def make_disc(case: Case) -> bytes:
    """Return a disc image that holds a case's files, with any listings tokenised."""
    texts = dict(case.get("files", {}))
    if "boot" in case:
        texts |= {"!BOOT": case["boot"].replace("\n", "\r"), "MAIN.bas": case["program"]}
    files = {
        name.removesuffix(".bas"): File(
            tokenise_listing(text) if name.endswith(".bas") else text.encode("ascii")
        )
        for name, text in texts.items()
    }
    return disc.encode_side(files, "", _EXEC_OPTION if "boot" in case else 0)


def _screen_hash(machine: RealMachine) -> str:
    start = MODES[machine.peek(_MODE_ADDRESS, 1)[0]].start
    return hashlib.sha256(machine.peek(start, _RAM_END - start)).hexdigest()[:16]


def ask_roms(machine: RealMachine, case: Case) -> Case:
    """Run a case on the real machine, and return its answers."""
    if "boot" in case:
        with RealMachine() as booted:  # Break would upset the machine that the other cases share.
            booted.use_our_font()
            booted.boot(make_disc(case))
            booted.run()
            return {"screen": _screen_hash(booted)}
    if "files" in case:
        machine.insert(make_disc(case))
    keys = bytes(key for key, _ in parse_keys(case.get("keys", "")))
    run = machine.run_program(tokenise_listing(case["program"]), keys, MAX_SECONDS)
    if run["why"] == "time":
        raise click.ClickException(f"This program did not end:\n{case['program']}")

    answers: Case = {}
    if run["text"]:
        # A transcript leaves out Delete, and shows character 96 as the machine does.
        text = bytes(run["text"]).decode("latin-1")
        answers["output"] = text.replace("\x7f", "").replace("`", "£")
    if run["error"]:
        answers["error"] = f"{run['error'].translate(TOKEN_TO_KEYWORD)} at line {run['line']}"
    if run["why"] == "key":
        answers["waits_for_key"] = True
    extras = case.get("compare", [])
    if "screen" in extras:
        answers["screen"] = _screen_hash(machine)
    if "memory" in extras:
        variables = machine.word(_HEAP_END_ADDRESS) - machine.word(_LOMEM_ADDRESS)
        answers["memory"] = {"variables": variables, "stack": run["stack"]}
    if "seconds" in extras:
        answers["seconds"] = round(run["cycles"] / _CYCLES_PER_SECOND, 3)
    return answers


def _answers_agree(stored: Case, fresh: Case) -> bool:
    """Return whether two sets of answers are the same, apart from a small difference in time."""
    gap = abs(stored.get("seconds", 0) - fresh.get("seconds", 0))
    is_on_time = gap <= _TIME_TOLERANCE * fresh.get("seconds", 0)
    return bool(is_on_time and stored | {"seconds": 0} == fresh | {"seconds": 0})


@click.command()
@click.argument("topics", nargs=-1, type=click.Choice(list_topics()))
@click.option("--store", is_flag=True, help="Rewrite the answers that differ.")
def main(topics: tuple[str, ...], store: bool) -> None:
    """Check the stored answers of the BASIC cases against the ROMs. Needs Node.js 20 or newer."""
    total = differing = 0
    with RealMachine() as machine:
        machine.use_our_font()
        for topic in topics or list_topics():
            cases = read_cases(topic)
            total += len(cases)
            for name, case in cases.items():
                answers = ask_roms(machine, case)
                if not _answers_agree(stored_answers(case), answers):
                    differing += 1
                    click.echo(f"{topic}: {name}: the ROMs give {answers}")
                    cases[name] = {key: case[key] for key in _INPUTS if key in case} | answers
            if store:
                (FOLDER / f"{topic}.toml").write_text(format_cases(cases), "utf-8")
    verdict = "were rewritten" if store else "differ from the ROMs'"
    click.echo(f"The answers of {differing} of {total} cases {verdict}.")
    if differing and not store:
        sys.exit(1)


if __name__ == "__main__":
    main()
