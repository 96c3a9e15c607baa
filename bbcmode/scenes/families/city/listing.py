"""Builds a BASIC listing from templates: fills them in, numbers the lines and tokenises them."""

import functools
from pathlib import Path

from bbcmode.files.listings import tokenise_line
from bbcmode_engine.beeb.budget import MemoryUse, memory_use
from bbcmode_engine.beeb.literal import write_literal


@functools.cache
def _read_template(path: Path) -> str:
    return path.read_text("ascii")


def fill_template(template: Path, **values: str | float) -> str:
    """Read a template, and replace each {name} by that value. Numbers become BASIC literals."""
    texts = {
        name: value if isinstance(value, str) else write_literal(value)
        for name, value in values.items()
    }
    return _read_template(template).format(**texts)


def format_term(coefficient: float, variable: str = "") -> str:
    """Write a term to append to a BASIC sum, with its sign. A term of zero is left out.

    >>> format_term(0.034, "km") + format_term(-30)
    '+0.034*km-30'
    """
    if coefficient == 0:
        return ""
    sign = "-" if coefficient < 0 else "+"
    term = sign + write_literal(abs(coefficient))
    return f"{term}*{variable}" if variable else term


def number_lines(source: str) -> str:
    """Number the lines 10, 20, 30 and so on, dropping any that are blank."""
    lines = [line for line in source.splitlines() if line.strip()]
    return "".join(f"{10 * number} {line}\n" for number, line in enumerate(lines, 1))


@functools.lru_cache(maxsize=32)
def tokenise_and_measure(listing: str, level: int) -> tuple[tuple[bytes, ...], MemoryUse]:
    """Return each line's tokens, without its four-byte header, and a run's peak memory use."""
    bodies = tuple(tokenise_line(line)[4:] for line in listing.splitlines())
    return bodies, memory_use(bodies, {"PROCdivide": level + 1})
