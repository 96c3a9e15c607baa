"""Runs BASIC programs on the ROMs and in the engine, and compares what they leave behind."""

import hashlib
from typing import Any

from bbcmode.core.source import Source
from bbcmode.files.listings import load_program
from bbcmode_engine.basic.interpreter import Interpreter, run_script, start_basic
from bbcmode_engine.basic.text import expand_keywords
from bbcmode_engine.beeb.clock import now
from bbcmode_engine.beeb.computer import HERTZ
from bbcmode_engine.beeb.modes import MODES
from tools.rom.machine import RealMachine

KEYS = b'A12, x\r-3.5\r"q,r",7\r9 '  # typed to every program
TIME_LIMIT_SECONDS = 60
MIN_SHARE_ON_TIME = 0.9  # the least that `share_on_time` may be

Outcome = dict[str, Any]

# The addresses of BASIC's and the OS's own variables.
_LOMEM, _HEAP_END, _MODE, _RESIDENT = 0, 2, 0x355, 0x400
_RESIDENT_BYTES = 27 * 4  # @% and A% to Z%


def tokenise_source(source: str) -> bytes:
    """Tokenise a listing. If it has no line numbers, its lines are numbered in tens."""
    return load_program(Source.in_memory("program", ".bas", source.encode())).tokens


def _outcome(
    ending: list[Any], text: bytes, mode: int, ram: bytes, heap: range, stack: int, seconds: float
) -> Outcome:
    """Summarise a finished run in the form that is compared and stored."""
    variables = ram[_RESIDENT:][:_RESIDENT_BYTES] + ram[heap.start : heap.stop]
    # When memory runs out, the real stack has left bytes in the heap, which we do not emulate.
    is_full = ending[0] in ("No room", "DIM space")
    return {
        "ending": ending,
        "text": text.decode("latin-1"),
        "mode": mode,
        "screen": hashlib.sha256(ram[MODES[mode].start : 0x8000]).hexdigest()[:16],
        "variables": "" if is_full else hashlib.sha256(variables).hexdigest()[:16],
        "heap": len(heap),
        "stack": stack,
        "seconds": round(seconds, 4),
    }


def run_in_engine(source: str) -> Interpreter:
    interpreter = start_basic(run_script(tokenise_source(source)), seconds=TIME_LIMIT_SECONDS)
    for key in KEYS:
        interpreter.press(key, 0)
    interpreter.run(2**62)
    return interpreter


def engine_outcome(source: str) -> Outcome:
    return outcome_of(run_in_engine(source))


def outcome_of(interpreter: Interpreter) -> Outcome:
    """Summarise a run that has ended in the engine."""
    basic, ending = interpreter.basic, interpreter.ending
    assert ending
    return _outcome(
        [ending.message, ending.line] if ending.message else [ending.why],
        bytes(interpreter.transcript),
        int(basic.mode),
        basic.ram.tobytes(),
        range(*map(interpreter.language.workspace.word, (_LOMEM, _HEAP_END))),
        int(basic.stack_peak),
        now(basic) / HERTZ,
    )


def rom_outcome(beeb: RealMachine, source: str) -> Outcome:
    return outcome_on(beeb, beeb.run_program(tokenise_source(source), KEYS, TIME_LIMIT_SECONDS))


def outcome_on(beeb: RealMachine, run: dict[str, Any]) -> Outcome:
    """Summarise a run that has just ended on the ROMs."""
    return _outcome(
        [expand_keywords(run["error"]), run["line"]] if run["error"] else [run["why"]],
        bytes(run["text"]),
        beeb.peek(_MODE, 1)[0],
        beeb.peek(0, 0x8000),
        range(beeb.word(_LOMEM), beeb.word(_HEAP_END)),
        run["stack"],
        run["cycles"] / HERTZ,
    )


def rom_outcomes(sources: list[str]) -> list[Outcome]:
    """Run programs one after another on one emulator."""
    with RealMachine() as beeb:
        beeb.use_our_font()
        return [rom_outcome(beeb, source) for source in sources]


def faults(ours: Outcome, rom: Outcome) -> list[str]:
    """Describe each way, other than time, in which the engine's outcome differs from the ROMs'."""
    # When the stack meets the heap, the probe of the ROMs also sees the push that did not fit.
    is_full = rom["ending"][0] == "No room" and abs(ours["stack"] - rom["stack"]) <= 8
    return [
        f"{part} is {rom[part]!r:.200} on the ROMs, but {ours[part]!r:.200} in the engine"
        for part in rom
        if part != "seconds" and ours[part] != rom[part] and not (is_full and part == "stack")
    ]


def share_on_time(pairs: list[tuple[Outcome, Outcome]]) -> float:
    """Return the share of runs whose time in the engine is within 10% of that on the ROMs.

    Two ticks of TIME (0.02 s) also count as close enough, since many runs last only a few.
    """
    gaps = [(abs(ours["seconds"] - rom["seconds"]), rom["seconds"]) for ours, rom in pairs]
    return sum(gap <= max(0.1 * seconds, 0.02) for gap, seconds in gaps) / len(gaps)
