"""Words for the terminal."""

import contextlib
import sys
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, SupportsInt

_MAX_ALIGNED_VALUE_WIDTH = 12  # A longer value pushes only its own meaning to the right.


def escape_control_codes(text: str) -> str:
    """Names from users' files may hold control codes, which a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def print_notice(text: str) -> None:
    bars = sys.modules.get("tqdm")  # One that is showing has to make way.
    with bars.tqdm.external_write_mode(sys.stderr) if bars else contextlib.nullcontext():
        print(escape_control_codes(text), file=sys.stderr)


def format_duration(seconds: float) -> str:
    """
    >>> format_duration(3725.9)
    '1:02:05'
    """
    minutes, whole_seconds = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{whole_seconds:02}"


def format_significant(number: float) -> str:
    """
    >>> format_significant(16_812.3), format_significant(0.012345), format_significant(2.0)
    ('16,810', '0.01235', '2')
    """
    return f"{float(f'{number:.4g}'):,.12g}"


def format_count(count: SupportsInt, noun: str) -> str:
    """
    >>> format_count(1, "row"), format_count(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{int(count):,} {noun}{'s' * (int(count) != 1)}"


def format_lists(sentences: Mapping[str, Sequence[str]]) -> str:
    """Each list that is not empty, under its name."""
    lines = []
    for name, items in sentences.items():
        lines += [name.replace("_", " ")] * bool(items)
        lines += [
            textwrap.fill(item, 100, initial_indent="  ", subsequent_indent="    ")
            for item in items
        ]
    return escape_control_codes("\n".join(lines))


def format_key_values(values: Mapping[str, Any], meanings: Mapping[str, str] | None = None) -> str:
    """Return a table of names and values, with nested tables indented.

    `meanings` explains top-level names, in a third column.

    >>> print(format_key_values({"radius": 2.5, "id": "a"}, {"radius": "in cells"}))
    radius  2.500  in cells
    id      a
    """
    meanings = meanings or {}
    pairs = list(_rows(values, ""))
    name_width = max(len(name) for name, _ in pairs)
    widths = [len(value) for name, value in pairs if name in meanings]
    value_width = min(max(widths, default=0), _MAX_ALIGNED_VALUE_WIDTH)
    lines = [
        f"{name:{name_width}}  {value:{value_width}}  {meanings.get(name, '')}".rstrip()
        for name, value in pairs
    ]
    return escape_control_codes("\n".join(lines))


def _rows(values: Mapping[str, Any], indent: str) -> Iterator[tuple[str, str]]:
    for name, value in values.items():
        if isinstance(value, Mapping):
            yield indent + name, ""
            yield from _rows(value, indent + "  ")
        elif isinstance(value, list | tuple):
            yield (
                indent + name,
                ", ".join(f"{v:.10g}" if isinstance(v, float) else str(v) for v in value),
            )
        else:
            yield indent + name, format_cell(value)


def format_cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:z.3f}" if abs(value) < 100 else f"{value:,.1f}"
    return "-" if value is None else f"{value:,}" if type(value) is int else str(value)


def format_grid(lines: Sequence[Sequence[Any]]) -> str:
    """Names to the left of the first column, and everything else to the right of its own."""
    cells = [
        [escape_control_codes(format_cell(value)).replace("\n", " ") for value in line]
        for line in lines
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]).rstrip()
        for line in cells
    )


def format_rows(corner: str, values: Mapping[str, Mapping[str, Any]]) -> str:
    headings = list(dict.fromkeys(key for row in values.values() for key in row))
    return format_grid(
        [[corner, *headings], *([name, *map(row.get, headings)] for name, row in values.items())]
    )


def format_columns(corner: str, values: Mapping[str, Mapping[str, Any]]) -> str:
    names = dict.fromkeys(key for column in values.values() for key in column)
    return format_rows(
        corner, {name: {key: values[key].get(name) for key in values} for name in names}
    )
