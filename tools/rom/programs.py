"""BASIC programs, on the ROMs and in the engine: screens, transcripts, errors and memory."""

import hashlib
from typing import Any

from oaknut.basic import TOKEN_TO_KEYWORD, tokenise

from bbcmode_engine.basic.clock import now
from bbcmode_engine.basic.interpreter import Interpreter, loaded
from bbcmode_engine.basic.state import HERTZ
from bbcmode_engine.beeb.modes import MODES
from tools.rom.machine import RealMachine

KEYS = b'A12, x\r-3.5\r"q,r",7\r9 '
SECONDS = 60
LEAST_ON_TIME = 0.9
Outcome = dict[str, Any]
_LOMEM, _HEAP_END, _MODE, _RESIDENT = 0, 2, 0x355, 0x400
_RESIDENT_BYTES = 27 * 4


def tokens_of(source: str) -> bytes:
    """Lines without numbers go up in tens."""
    return bytes(tokenise(source) if source[0].isdigit() else tokenise(source, start=10))


def _outcome(
    ending: list[Any], text: bytes, mode: int, ram: bytes, heap: range, stack: int, seconds: float
) -> Outcome:
    variables = ram[_RESIDENT:][:_RESIDENT_BYTES] + ram[heap.start : heap.stop]
    is_full = ending[0] in ("No room", "DIM space")  # The stack has left its bytes in the heap.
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


def finished(source: str) -> Interpreter:
    interpreter = loaded(tokens_of(source), seconds=SECONDS)
    for key in KEYS:
        interpreter.press(key, 0)
    interpreter.run(2**62)
    return interpreter


def engine_outcome(source: str) -> Outcome:
    interpreter = finished(source)
    basic, ending = interpreter.basic, interpreter.ending
    assert ending
    return _outcome(
        [ending.message, ending.line] if ending.message else [ending.why],
        bytes(interpreter.transcript),
        int(basic.mode),
        basic.ram.tobytes(),
        range(basic.lomem, basic.heap_end),
        int(basic.stack_peak),
        now(basic) / HERTZ,
    )


def rom_outcome(beeb: RealMachine, source: str) -> Outcome:
    ran = beeb.run_program(tokens_of(source), KEYS, SECONDS)
    return _outcome(
        [ran["error"].translate(TOKEN_TO_KEYWORD), ran["line"]] if ran["error"] else [ran["why"]],
        bytes(ran["text"]),
        beeb.peek(_MODE, 1)[0],
        beeb.peek(0, 0x8000),
        range(beeb.word(_LOMEM), beeb.word(_HEAP_END)),
        ran["stack"],
        ran["cycles"] / HERTZ,
    )


def rom_outcomes(sources: list[str]) -> list[Outcome]:
    with RealMachine() as beeb:
        beeb.use_our_font()
        return [rom_outcome(beeb, source) for source in sources]


def faults(ours: Outcome, rom: Outcome) -> list[str]:
    # When the stack meets the heap, the probe of the ROMs also sees the push that did not fit.
    is_full = rom["ending"][0] == "No room" and abs(ours["stack"] - rom["stack"]) <= 8
    return [
        f"{part} is {rom[part]!r:.200}, not {ours[part]!r:.200}"
        for part in rom
        if part != "seconds" and ours[part] != rom[part] and not (is_full and part == "stack")
    ]


def share_on_time(pairs: list[tuple[Outcome, Outcome]]) -> float:
    """Within a tenth, or two ticks of TIME: many of these runs last only a few."""
    gaps = [(abs(ours["seconds"] - rom["seconds"]), rom["seconds"]) for ours, rom in pairs]
    return sum(gap <= max(0.1 * seconds, 0.02) for gap, seconds in gaps) / len(gaps)
