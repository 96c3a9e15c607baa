"""Words for the terminal."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any


def printable(text: str) -> str:
    """Names from users' files may hold control codes, which a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def notice(text: str) -> None:
    print(printable(text), file=sys.stderr)


def duration(seconds: float) -> str:
    """
    >>> duration(3725.9)
    '1:02:05'
    """
    minutes, whole_seconds = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{whole_seconds:02}"


def table(values: Mapping[str, Any]) -> str:
    """Names and values in two columns, with nested tables indented."""
    rows = list(_rows(values, ""))
    width = max(len(name) for name, _ in rows)
    return printable("\n".join(f"{name:{width}}  {value}".rstrip() for name, value in rows))


def _rows(values: Mapping[str, Any], indent: str) -> Iterator[tuple[str, str]]:
    for name, value in values.items():
        if isinstance(value, Mapping):
            yield indent + name, ""
            yield from _rows(value, indent + "  ")
        elif isinstance(value, float):
            yield indent + name, f"{value:.3f}" if abs(value) < 100 else f"{value:,.1f}"
        else:
            yield indent + name, f"{value:,}" if type(value) is int else str(value)
