"""Runs damaged and reckless BASIC programs with bounds checks on: `python -m tools.fuzz_basic N`.

A program may end in any way, or be refused with a `bbcmode.Error`. Any other exception is a fault.
With NUMBA_DISABLE_JIT=1, numpy checks the bounds and nothing needs to be compiled.
"""

import contextlib
import os
import random
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from oaknut.basic import TOKEN_TO_KEYWORD

import bbcmode
from tools.rom import grammar, lines, systems

_PIECES = [
    *TOKEN_TO_KEYWORD.values(),
    *["a", "b%", "c$", "d(", "1", "1E38", "&F", "-1", "LDA", "EQUS"],
    *"\"(),;:?!$=#~*[].'",
]
# Where a stray poke can do most harm: zero page, the vectors, the OS's variables, the VDU driver's,
# BASIC's variable lists, the function keys, and the program with its variables.
_TARGETS = (
    (0, 0x100),
    (0x200, 0x300),
    (0x300, 0x380),
    (0x480, 0x500),
    (0xB00, 0xB20),
    (0x1900, 0x1F00),
)
_SECONDS = 2


def _damage(text: str, rng: random.Random) -> str:
    for _ in range(rng.randint(1, 8)):
        place = rng.randrange(len(text))
        text = text[:place] + rng.choice(_PIECES) + text[place + rng.randrange(4) :]
    return text


def _reckless_statement(rng: random.Random) -> str:
    """Return a poke, a call of random bytes, or an OS call with random arguments."""
    values = [rng.choice([0, 1, 128, 255, rng.randrange(256)]) for _ in range(3)]
    pokes = (f"?{rng.randrange(*rng.choice(_TARGETS))}={value}" for value in values)
    code = ":".join(f"!{0x900 + 4 * n}=&{rng.getrandbits(32):X}" for n in range(4))
    call = rng.randrange(rng.choice([16, 256]))
    registers = f"A%={call}:X%={rng.randrange(256)}:Y%={rng.choice([0, 9, 17, 255])}"
    entry = rng.choice(["F4", "F4", "F1", "F7", "DD", "DA", "D1", "CE", "C5", "EE"])
    return rng.choice([":".join(pokes), f"{code}:CALL &900", f"{code}:{registers}:CALL &FF{entry}"])


def _make_reckless(text: str, rng: random.Random) -> str:
    listing = text.splitlines()
    for index in rng.sample(range(2, len(listing)), 4):
        number = listing[index][: len(listing[index]) - len(listing[index].lstrip("0123456789"))]
        listing[index] = f"{number}N%={number}:{_reckless_statement(rng)}"
    return "\n".join(listing)


def make_programs(count: int, seed: int) -> Iterator[str]:
    """Yield random programs that have been damaged or made reckless, and random lines of text."""
    rng = random.Random(seed)
    sound = grammar.make_programs(50, seed) + [text for _, text in systems.make_cases(250, seed)]
    for index in range(count):
        if index % 5 == 0:
            yield lines.make_lines(1, rng.getrandbits(32))[0]
        else:
            yield rng.choice([_damage, _make_reckless])(rng.choice(sound), rng)


def faults(count: int, seed: int) -> Iterator[tuple[str, str]]:
    """Run this many programs, and yield the text and the traceback of each that shows a fault."""
    for index, text in enumerate(make_programs(count, seed)):
        machine: Any = "second-processor" if index % 7 == 0 else "model-b"
        try:
            with contextlib.suppress(bbcmode.Error):
                result = bbcmode.run(
                    "basic", program=f"{text}\n", seconds=_SECONDS, machine=machine, keys="1|M"
                )
                assert result.stats and result.display_hash
        except Exception:
            yield text, traceback.format_exc(-3)


@click.command()
@click.argument("count", type=int)
@click.argument("seed", type=int, default=1986)
def main(count: int, seed: int) -> None:
    """Run COUNT programs, and print each distinct fault."""
    # numba reads these when the first kernel is called. The checked kernels need their own cache.
    os.environ["NUMBA_BOUNDSCHECK"] = "1"
    os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parents[1] / "build" / "checked-kernels")
    seen = set()
    for text, trace in faults(count, seed):
        location = tuple(line for line in trace.splitlines() if line.startswith("  File"))
        if location not in seen:
            seen.add(location)
            print(f"{text}\n{trace}", flush=True)
    sys.exit(1 if seen else 0)


if __name__ == "__main__":
    main()
