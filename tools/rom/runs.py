"""Boots the discs of london and landuse on the ROMs, and compares whole runs with the engine's."""

import hashlib
import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.core.source import Source
from bbcmode.scenes.families.city.program import CityProgram
from bbcmode.scenes.families.city.scene import CityScene
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.beeb.modes import pack
from tools.rom.machine import PAGE, RealMachine

# A scene's name and options. "map" is a percentage of housing, and "tube" fits a second processor.
Case = dict[str, Any]

SAMPLES = Path(__file__).parents[2] / "tests" / "samples"
ORIGIN_X = 0x30C  # The listing sets the origin once it has finished with the disc.
_VARTOP, _HIMEM, _TOP = 0x02, 0x06, 0x12  # the addresses of BASIC's pointers
_STACK_WATCH_SECONDS = 200  # Watching is slow, and the first triangles go as deep as any.

LONDON_MODES = [
    {"scene": "london", "choice": choice, "model": model}
    for choice, model in itertools.product(("deterministic", "random"), ("whole", "inner-outer"))
]

# The runs whose screens are kept by tests/test_golden_screens.py.
GOLDEN: dict[str, Case] = {
    **{
        f"{scene}-{level}": {"scene": scene, "level": level}
        for scene, level in itertools.product(("london", "landuse"), range(7))
    },
    **{f"london-4-{mode['choice']}-{mode['model']}": mode for mode in LONDON_MODES[1:]},
    "landuse-4-no-river": {"scene": "landuse", "river": False, "seed": 7},
}

QUICK: list[Case] = [
    *({**mode, "level": index % 2, "seed": 11 + index} for index, mode in enumerate(LONDON_MODES)),
    {"scene": "london", "level": 2, "seed": 0, "map": 60, "roughness": 2.5},
    {"scene": "landuse", "level": 2, "seed": 2**31 - 1},
    {"scene": "london", "level": 1, "seed": 5, "tube": True},
    {"scene": "landuse", "level": 0, "seed": 5, "tube": True},
    {"scene": "london", "level": 2, "seed": 6, "choice": "hierarchical"},
    {"scene": "landuse", "level": 1, "seed": 7, "choice": "hierarchical", "clustering": 0.35},
]

FULL: list[Case] = [
    *GOLDEN.values(),
    *QUICK,
    *({**mode, "level": 3, "seed": 31 + index} for index, mode in enumerate(LONDON_MODES)),
    *({**mode, "level": 2, "seed": 41, "map": 100} for mode in LONDON_MODES),
    {"scene": "london", "choice": "hierarchical", "model": "inner-outer"},
    {"scene": "landuse", "level": 3, "seed": 62, "choice": "hierarchical"},
    {"scene": "london", "level": 2, "seed": 63, "choice": "hierarchical", "clustering": 0},
    {"scene": "landuse", "level": 2, "seed": 64, "choice": "hierarchical", "clustering": 1},
    {"scene": "london", "level": 2, "seed": 51, "map": 0},
    {"scene": "london", "level": 3, "seed": 52, "map": 15, "roughness": 0.01},
    {"scene": "london", "level": 3, "seed": 53, "roughness": 0},
    {"scene": "london", "level": 4, "seed": 54, "map": 85, "choice": "random", "roughness": 3},
    {"scene": "london", "level": 3, "seed": 55, "choice": "random", "tube": True},
    {"scene": "landuse", "level": 2, "seed": 56, "roughness": 0},
    {"scene": "landuse", "level": 3, "seed": 57, "roughness": 3, "river": False},
    {"scene": "london", "level": 3, "seed": 58, "model": "model-1.json", "choice": "random"},
    {"scene": "london", "level": 2, "seed": 59, "model": "model-1.json", "map": 100},
    {"scene": "london", "level": 2, "seed": 60, "model": "29", "years": 30, "renewal": "rate"},
    {"scene": "landuse", "level": 2, "seed": 61, "profiles": "profiles-1.toml"},
]


def patchwork_map(percent: int) -> Source:
    """Return an age map of small squares with random ages, which cover this much of the screen."""
    noise = np.frombuffer(hashlib.shake_128(bytes([percent])).digest(2 * 64 * 80), np.uint8)
    built, age = noise.reshape(2, 64, 80)
    squares = np.where(built < percent * 2.56, 1 + age % 7, 0).astype(np.uint8)
    return Source(Path("patchwork.bin"), pack(squares.repeat(4, 0).repeat(2, 1)).tobytes())


def scene_of(case: Case) -> CityScene:
    """Return the scene that a case describes. A value like "model-1.json" names a sample file."""
    options = {name: value for name, value in case.items() if name not in ("scene", "tube")}
    if "map" in options:
        options["map"] = patchwork_map(options["map"])
    options |= {name: SAMPLES / value for name, value in options.items() if "-1." in str(value)}
    scene = make_scene(case["scene"], options)
    assert isinstance(scene, CityScene)
    return scene


def finished_program(case: Case) -> CityProgram:
    program = scene_of(case).program()
    program.finish()
    return program


@dataclass(frozen=True)
class Outcome:
    """The screen that the ROMs drew, with its hash and the time and memory that they took."""

    screen: bytes
    measured: dict[str, Any]


def rom_outcome(case: Case) -> Outcome:
    with RealMachine("second-processor" if case.get("tube") else "model-b") as beeb:
        beeb.boot(scene_of(case).program().disc())
        beeb.run(flag=ORIGIN_X)
        seconds, stack_low = beeb.run(watch_stack_for=_STACK_WATCH_SECONDS)
        screen = beeb.screen()
        measured: dict[str, Any] = {"hash": hashlib.sha256(screen).hexdigest()}
        # jsbeeb is no guide to a second processor's speed or memory.
        if not case.get("tube"):
            measured |= {
                "seconds": seconds,
                "program": beeb.word(_TOP) - PAGE,
                "variables": beeb.word(_VARTOP) - beeb.word(_TOP),
                "stack": beeb.word(_HIMEM) - stack_low,
            }
    return Outcome(screen, measured)


def faults(program: CityProgram, measured: dict[str, Any]) -> list[str]:
    """Describe each way in which a finished program differs from what the ROMs did."""
    messages = []
    if program.frame().hash != measured["hash"]:
        messages.append("the screens differ")
    if "seconds" not in measured:
        return messages
    for part, tolerance_bytes in ("program", 0), ("variables", 0), ("stack", 16):
        ours = getattr(program.memory, part)
        if abs(ours - measured[part]) > tolerance_bytes:
            messages.append(f"{part} takes {measured[part]} bytes on the ROMs, but {ours} here")
    if abs(program.beeb_seconds / measured["seconds"] - 1) > 0.05:
        rom_seconds = measured["seconds"]
        messages.append(
            f"it takes {rom_seconds:.1f} s on the ROMs, but {program.beeb_seconds:.1f} s here"
        )
    return messages
