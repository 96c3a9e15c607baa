"""Runs random uses of the OS, the disc and machine code, on the ROMs and in the engine."""

import hashlib
import random
from pathlib import Path

from bbcmode.core.source import Source
from bbcmode.files import disc
from bbcmode_engine.basic.interpreter import run_script, start_basic
from bbcmode_engine.beeb.os.dfs.disc import File
from tools.rom import assembly_grammar, programs, system_grammar
from tools.rom.machine import RealMachine
from tools.rom.programs import Outcome

_WRITERS = {
    "os": system_grammar.os_program,
    "memory": system_grammar.memory_program,
    "disc": system_grammar.disc_program,
    "assembler": assembly_grammar.assembler_program,
    "6502": assembly_grammar.machine_code_program,
}
_TIME_LIMIT_SECONDS = 120
# What is compared besides the screen and the variables: the user's zero page and two free pages,
# the function keys, the defined characters, and the VDU driver's windows, cursors and colours.
_COMPARED_MEMORY = (0x70, 0x90), (0x900, 0xD00), (0x300, 0x31A), (0x357, 0x35D)

Case = tuple[str, str]  # a kind of program, and its listing


def make_cases(count: int, seed: int) -> list[Case]:
    """Return programs of each kind in turn."""
    kinds = [*_WRITERS] * count
    return [
        (kind, _WRITERS[kind](random.Random(f"{seed} {index}")))
        for index, kind in enumerate(kinds[:count])
    ]


def _disc_image() -> bytes:
    files = {
        name: File(content, address)
        for name, (content, address) in system_grammar.DISC_FILES.items()
    }
    return disc.encode_side(files, "RANDOM", boot_option=0)


def _with_machine_state(outcome: Outcome, kind: str, ram: bytes, cycles: int) -> Outcome:
    """Add memory and the cycles of machine code to an outcome, and drop its estimated time."""
    memory = b"".join(ram[start:end] for start, end in _COMPARED_MEMORY)
    del outcome["seconds"]
    return outcome | {
        "memory": hashlib.sha256(memory).hexdigest()[:16],
        "cycles": cycles if kind == "6502" else 0,  # DFS runs code of its own in RAM.
    }


def engine_outcome(case: Case) -> Outcome:
    kind, source = case
    sides = disc.read_sides(Source(Path("a.ssd"), _disc_image())) if kind == "disc" else None
    script = run_script(programs.tokenise_source(source))
    interpreter = start_basic(script, sides, seconds=_TIME_LIMIT_SECONDS)
    interpreter.run(2**62)
    basic = interpreter.basic
    outcome = programs.outcome_of(interpreter)
    return _with_machine_state(outcome, kind, basic.ram.tobytes(), int(basic.machine_code_cycles))


def rom_outcome(beeb: RealMachine, case: Case) -> Outcome:
    kind, source = case
    if kind == "disc":
        beeb.insert(_disc_image())
    run = beeb.run_program(programs.tokenise_source(source), b"", _TIME_LIMIT_SECONDS)
    outcome = programs.outcome_on(beeb, run)
    return _with_machine_state(outcome, kind, beeb.peek(0, 0x1000), run["machineCodeCycles"])


def rom_outcomes(cases: list[Case]) -> list[Outcome]:
    """Run programs one after another on one emulator."""
    with RealMachine() as beeb:
        beeb.use_our_font()
        return [rom_outcome(beeb, case) for case in cases]
