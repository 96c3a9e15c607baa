"""Fills in a listing, numbers its lines and tokenises them."""

import functools
from pathlib import Path

from bbcmode.files.listings import tokenise_line
from bbcmode_engine.beeb.budget import MemoryUse, memory_use
from bbcmode_engine.beeb.literal import write_literal


@functools.cache
def _template(path: Path) -> str:
    return path.read_text("ascii")


def fill(template: Path, **parts: str | float) -> str:
    texts = {
        name: part if isinstance(part, str) else write_literal(part) for name, part in parts.items()
    }
    return _template(template).format(**texts)


def plus(factor: float, times: str = "") -> str:
    """A further term of a sum.

    >>> plus(0.034, "km") + plus(-30)
    '+0.034*km-30'
    """
    if factor == 0:
        return ""
    return ("-" if factor < 0 else "+") + write_literal(abs(factor)) + (times and f"*{times}")


def numbered(source: str) -> str:
    lines = [line for line in source.splitlines() if line.strip()]
    return "".join(f"{10 * number} {line}\n" for number, line in enumerate(lines, 1))


@functools.lru_cache(maxsize=32)
def bodies_and_memory(listing: str, level: int) -> tuple[tuple[bytes, ...], MemoryUse]:
    """Each line's tokens without its header, and the most that a run of them takes."""
    bodies = tuple(tokenise_line(line)[4:] for line in listing.splitlines())
    return bodies, memory_use(bodies, {"PROCdivide": level + 1})
