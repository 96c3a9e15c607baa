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
from bbcmode.runs.verification import difference_picture
from bbcmode_engine.beeb.modes import SCREEN_BYTES
from tools.rom import grammar, programs, reals, runs, streams
from tools.rom.machine import install_jsbeeb

ROOT = Path(__file__).parent.parent.parent
VECTORS, DIFFERENCES = ROOT / "tests" / "vectors", ROOT / "build" / "rom"
_KEPT_OPERANDS, _KEPT_STREAMS, _KEPT_PROGRAMS = 600, 100, 150

Report = Iterator[tuple[str, list[str]]]  # what was compared, and its faults


def _store(name: str, rows: list[Any]) -> None:
    lines = "".join(json.dumps(row) + "\n" for row in rows)
    VECTORS.mkdir(exist_ok=True)
    (VECTORS / f"{name}.jsonl").write_text(lines)


def _leave_difference(name: str, rom: bytes, engine: bytes) -> str:
    path = DIFFERENCES / f"{name}.difference.png"
    path.parent.mkdir(parents=True, exist_ok=True)
    pngs = (formats.encode_frame_png(screen_frame(memory)) for memory in (rom, engine))
    path.write_bytes(difference_picture(*(picture.open_picture(Source(path, png)) for png in pngs)))
    return f"see {path}"


def check_reals(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    count = 100_000 if full else 1200
    cases = {operation: reals.make_cases(operation, count, seed) for operation in reals.OPERATIONS}
    kept = []
    for operation, answers in zip(
        cases, pool.map(reals.rom_answers, cases, cases.values()), strict=True
    ):
        pairs = list(zip(cases[operation], answers, strict=True))
        kept += [[operation, *pair] for pair in pairs[:_KEPT_OPERANDS]]
        wrong = [pair for pair in pairs if reals.engine_answer(operation, pair[0]) != pair[1]]
        yield f"{operation}, {count:,} cases", [f"{case} gives {answer}" for case, answer in wrong]
    if store:
        _store("reals", kept)


def check_streams(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    cases = streams.make_cases(2000 if full else 100, seed)
    batches = [cases[start : start + 50] for start in range(0, len(cases), 50)]
    outcomes = [outcome for batch in pool.map(streams.rom_outcomes, batches) for outcome in batch]
    faults = []
    for index, (case, rom) in enumerate(zip(cases, outcomes, strict=True)):
        ours = streams.engine_outcome(case)
        if ours != rom:
            is_whole = len(rom.memory) == len(ours.memory) == SCREEN_BYTES
            where = is_whole and _leave_difference(f"stream-{index}", rom.memory, ours.memory)
            faults.append(f"{case}: {where or 'the screens differ'}")
    yield f"{len(cases):,} VDU streams", faults
    if store:
        kept = zip(cases[:_KEPT_STREAMS], outcomes, strict=False)
        _store("streams", [[case, rom.summary()] for case, rom in kept])


def check_runs(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    cases = runs.FULL if full else runs.QUICK
    kept = []
    for index, (case, rom) in enumerate(zip(cases, pool.map(runs.rom_outcome, cases), strict=True)):
        program = runs.finished_program(case)
        faults = runs.faults(program, rom.measured)
        if rom.screen != program.frame().memory:
            faults.append(_leave_difference(f"run-{index}", rom.screen, program.frame().memory))
        kept.append([case, rom.measured])
        yield " ".join(f"{name}={value}" for name, value in case.items()), faults
    if store:
        _store("runs", kept)


def check_programs(pool: Executor, full: bool, seed: int, store: bool) -> Report:
    sources = grammar.make_programs(2000 if full else 60, seed)
    batches = [sources[start : start + 30] for start in range(0, len(sources), 30)]
    outcomes = [outcome for batch in pool.map(programs.rom_outcomes, batches) for outcome in batch]
    pairs = list(zip(map(programs.engine_outcome, sources), outcomes, strict=True))
    faults = [f"program {n}: {f}" for n, pair in enumerate(pairs) for f in programs.faults(*pair)]
    yield f"{len(sources):,} BASIC programs", faults
    share = programs.share_on_time(pairs)
    yield f"their times, {share:.1%} within a tenth", ["too few"] * (share < programs.LEAST_ON_TIME)
    if store:
        _store("programs", [*zip(sources[:_KEPT_PROGRAMS], outcomes, strict=False)])


CHECKS = {
    "reals": check_reals,
    "programs": check_programs,
    "streams": check_streams,
    "runs": check_runs,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(CHECKS)))
@click.option("--full", is_flag=True, help="The whole check, which takes about an hour.")
@click.option("--store", is_flag=True, help="With --full, keep the ROMs' answers in tests/vectors.")
@click.option("--seed", default=1986, help="Seed of the operands and streams.")
@click.option("--jobs", default=2, help="How many machines to run at once.")
def main(parts: tuple[str, ...], full: bool, store: bool, seed: int, jobs: int) -> None:
    """Compare the engine with the real ROMs, on jsbeeb. Needs Node.js 20 or newer."""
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
