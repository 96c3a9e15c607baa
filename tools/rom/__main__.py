"""Compares the engine with the real ROMs: `python -m tools.rom --help`."""

import json
import sys
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import click

from bbcmode.core.source import Source
from bbcmode.drawing.frame import screen_frame
from bbcmode.files import picture
from bbcmode.runs import formats
from bbcmode.runs.mismatch_files import difference_picture
from bbcmode_engine.beeb.modes import SCREEN_BYTES
from tools.rom import grammar, lines, programs, reals, runs, streams, systems
from tools.rom.machine import install_jsbeeb

ROOT = Path(__file__).parent.parent.parent
VECTORS, DIFFERENCES = ROOT / "tests" / "vectors", ROOT / "build" / "rom"
# How many of the ROMs' answers --store keeps for the tests.
_STORED_OPERANDS, _STORED_STREAMS, _STORED_PROGRAMS, _STORED_LINES = 600, 100, 150, 600

# A check yields a description of each thing that it compared, with the differences that it found.
Report = Iterator[tuple[str, list[str]]]


def _store(name: str, rows: list[Any]) -> None:
    """Write the ROMs' answers to a file of test vectors, one JSON row to a line."""
    lines = "".join(json.dumps(row) + "\n" for row in rows)
    VECTORS.mkdir(exist_ok=True)
    (VECTORS / f"{name}.jsonl").write_text(lines)


def _save_difference(name: str, rom: bytes, engine: bytes) -> str:
    """Save a picture of how two MODE 2 screens differ, and return a message that names it."""
    path = DIFFERENCES / f"{name}.difference.png"
    path.parent.mkdir(parents=True, exist_ok=True)
    pngs = (formats.encode_frame_png(screen_frame(memory)) for memory in (rom, engine))
    path.write_bytes(difference_picture(*(picture.open_picture(Source(path, png)) for png in pngs)))
    return f"see {path}"


def check_reals(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    """Compare arithmetic, functions, constants and RND on random operands."""
    count = 100_000 if full else 1200
    cases = {operation: reals.make_cases(operation, count, seed) for operation in reals.OPERATIONS}
    stored = []
    all_answers = pool.map(reals.rom_answers, cases, cases.values())
    for operation, answers in zip(cases, all_answers, strict=True):
        pairs = list(zip(cases[operation], answers, strict=True))
        stored += [[operation, *pair] for pair in pairs[:_STORED_OPERANDS]]
        wrong = [pair for pair in pairs if reals.engine_answer(operation, pair[0]) != pair[1]]
        faults = [f"for {case}, the ROMs give {answer}" for case, answer in wrong]
        yield f"{operation}, {count:,} cases", faults
    if store:
        _store("reals", stored)


def check_streams(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    """Compare the screens that random VDU streams draw."""
    cases = streams.make_cases(2000 if full else 100, seed)
    batches = [cases[start : start + 50] for start in range(0, len(cases), 50)]
    outcomes = [outcome for batch in pool.map(streams.rom_outcomes, batches) for outcome in batch]
    faults = []
    for index, (case, rom) in enumerate(zip(cases, outcomes, strict=True)):
        ours = streams.engine_outcome(case)
        if ours == rom:
            continue
        detail = "the screens differ"
        if len(rom.memory) == len(ours.memory) == SCREEN_BYTES:
            detail = _save_difference(f"stream-{index}", rom.memory, ours.memory)
        faults.append(f"{case}: {detail}")
    yield f"{len(cases):,} VDU streams", faults
    if store:
        stored = zip(cases[:_STORED_STREAMS], outcomes, strict=False)
        _store("streams", [[case, rom.summary()] for case, rom in stored])


def check_runs(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    """Compare whole runs of london and landuse, booted from their discs."""
    cases = runs.FULL if full else runs.QUICK
    stored = []
    for index, (case, rom) in enumerate(zip(cases, pool.map(runs.rom_outcome, cases), strict=True)):
        program = runs.finished_program(case)
        faults = runs.faults(program, rom.measured)
        if rom.screen != program.frame().memory:
            faults.append(_save_difference(f"run-{index}", rom.screen, program.frame().memory))
        stored.append([case, rom.measured])
        yield " ".join(f"{name}={value}" for name, value in case.items()), faults
    if store:
        _store("runs", stored)


def check_programs(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    """Compare the results and running times of random BASIC programs."""
    sources = grammar.make_programs(2000 if full else 60, seed)
    batches = [sources[start : start + 30] for start in range(0, len(sources), 30)]
    outcomes = [outcome for batch in pool.map(programs.rom_outcomes, batches) for outcome in batch]
    pairs = list(zip(map(programs.engine_outcome, sources), outcomes, strict=True))
    faults = [
        f"program {index}: {fault}"
        for index, (ours, rom) in enumerate(pairs)
        for fault in programs.faults(ours, rom)
    ]
    yield f"{len(sources):,} BASIC programs", faults
    share = programs.share_on_time(pairs)
    timing_faults = []
    if share < programs.MIN_SHARE_ON_TIME:
        timing_faults.append(f"at least {programs.MIN_SHARE_ON_TIME:.0%} should be")
    yield f"running times: {share:.1%} are within 10% of the ROMs'", timing_faults
    if store:
        _store("programs", [*zip(sources[:_STORED_PROGRAMS], outcomes, strict=False)])


def check_systems(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    """Compare the results of random programs that use the OS, the disc and machine code."""
    cases = systems.make_cases(2000 if full else 40, seed)
    batches = [cases[start : start + 20] for start in range(0, len(cases), 20)]
    outcomes = [outcome for batch in pool.map(systems.rom_outcomes, batches) for outcome in batch]
    faults = [
        f"program {index} ({case[0]}): {fault}"
        for index, (case, rom) in enumerate(zip(cases, outcomes, strict=True))
        for fault in programs.faults(systems.engine_outcome(case), rom)
    ]
    yield f"{len(cases):,} programs that use the OS, the disc and machine code", faults
    if store:
        _store("systems", [*zip(cases[:_STORED_PROGRAMS], outcomes, strict=False)])


def check_lines(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    """Compare the tokens that random lines of text become."""
    texts = lines.make_lines(50_000 if full else 1000, seed)
    pairs = list(zip(texts, lines.rom_tokens(texts), strict=True))
    faults = [
        f"the ROMs make {text!r} into {tokens}"
        for text, tokens in pairs
        if lines.engine_tokens(text) != tokens
    ]
    yield f"{len(texts):,} typed lines", faults
    if store:
        _store("lines", pairs[:_STORED_LINES])


CHECKS = {
    "reals": check_reals,
    "programs": check_programs,
    "systems": check_systems,
    "lines": check_lines,
    "streams": check_streams,
    "runs": check_runs,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(CHECKS)))
@click.option("--full", is_flag=True, help="Compare many more cases. This takes about an hour.")
@click.option("--store", is_flag=True, help="With --full, keep the ROMs' answers in tests/vectors.")
@click.option("--seed", default=1986, help="Seed for the random operands, programs and streams.")
@click.option("--jobs", default=2, help="How many emulators to run at once.")
def main(parts: tuple[str, ...], full: bool, store: bool, seed: int, jobs: int) -> None:
    """Compare the engine with the real ROMs, running on jsbeeb. Needs Node.js 20 or newer.

    Name the parts to compare, or none for all: arithmetic (reals), random BASIC programs
    (programs), random uses of the OS, the disc and machine code (systems), the tokeniser (lines),
    random VDU commands (streams), or whole runs of london and landuse (runs).
    """
    if store and not full:
        raise click.UsageError("--store needs --full.")
    install_jsbeeb()
    failed = False
    with ThreadPoolExecutor(jobs) as pool:
        for part in parts or CHECKS:
            for subject, faults in CHECKS[part](pool, full, seed, store):
                click.echo(f"{'DIFFERS' if faults else 'agrees ':8}{subject}")
                for fault in faults[:10]:
                    click.echo(f"        {fault}")
                failed |= bool(faults)
    sys.exit(failed)


if __name__ == "__main__":
    main()
