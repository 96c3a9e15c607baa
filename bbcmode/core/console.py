"""Formats numbers, lists and tables as plain text, and prints notices on the terminal."""

import contextlib
import sys
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, SupportsInt

_LINE_WIDTH = 100  # characters
_MAX_ALIGNED_VALUE_WIDTH = 12  # A longer value pushes only its own meaning to the right.


def escape_control_codes(text: str) -> str:
    """Replace each unprintable character, apart from a newline, by its escape sequence.

    Names from users' files may hold control codes, which a terminal would obey.
    """
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def print_notice(text: str) -> None:
    """Print a message on standard error, without garbling a progress bar that is showing."""
    tqdm = sys.modules.get("tqdm")  # No bar can be showing unless tqdm has been imported.
    with tqdm.tqdm.external_write_mode(sys.stderr) if tqdm else contextlib.nullcontext():
        print(escape_control_codes(text), file=sys.stderr)


def format_duration(seconds: float) -> str:
    """Format a duration as hours, minutes and whole seconds.

    >>> format_duration(3725.9)
    '1:02:05'
    """
    minutes, whole_seconds = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{whole_seconds:02}"


def format_significant(number: float) -> str:
    """Format a number to four significant figures, with commas between thousands.

    >>> format_significant(16_812.3), format_significant(0.012345), format_significant(2.0)
    ('16,810', '0.01235', '2')
    """
    return f"{float(f'{number:.4g}'):,.12g}"


def format_count(count: SupportsInt, noun: str) -> str:
    """Format a count and its noun, which takes an "s" unless the count is 1.

    >>> format_count(1, "row"), format_count(1200, "row")
    ('1 row', '1,200 rows')
    """
    if int(count) == 1:
        return f"1 {noun}"
    return f"{int(count):,} {noun}s"


def format_lists(sentences: Mapping[str, Sequence[str]]) -> str:
    """Format lists of sentences, each indented under its name. Empty lists are left out."""
    lines = []
    for name, items in sentences.items():
        if items:
            lines.append(name.replace("_", " "))
        for item in items:
            lines.append(
                textwrap.fill(item, _LINE_WIDTH, initial_indent="  ", subsequent_indent="    ")
            )
    return escape_control_codes("\n".join(lines))


def format_key_values(values: Mapping[str, Any], meanings: Mapping[str, str] | None = None) -> str:
    """Return a table of names and values, with nested tables indented.

    `meanings` explains top-level names, in a third column. After a long value, the meaning may
    have a line of its own.

    >>> print(format_key_values({"radius": 2.5, "id": "a"}, {"radius": "in cells"}))
    radius  2.500  in cells
    id      a
    """
    meanings = meanings or {}
    pairs = list(_key_value_rows(values, ""))
    name_width = max(len(name) for name, _ in pairs)
    widths = [len(value) for name, value in pairs if name in meanings]
    value_width = min(max(widths, default=0), _MAX_ALIGNED_VALUE_WIDTH)
    lines = []
    for name, value in pairs:
        start = f"{name:{name_width}}  {value:{value_width}}"
        meaning = meanings.get(name, "")
        if meaning and len(value) > value_width and len(f"{start}  {meaning}") > _LINE_WIDTH:
            lines.append(start)
            start = " " * (name_width + 2 + value_width)
        lines.append(f"{start}  {meaning}".rstrip())
    return escape_control_codes("\n".join(lines))


def _key_value_rows(values: Mapping[str, Any], indent: str) -> Iterator[tuple[str, str]]:
    """Yield the indented name and the formatted value of each item of a nested mapping."""
    for name, value in values.items():
        if isinstance(value, Mapping):
            yield indent + name, ""
            yield from _key_value_rows(value, indent + "  ")
        elif isinstance(value, list | tuple):
            items = [f"{item:.10g}" if isinstance(item, float) else str(item) for item in value]
            yield indent + name, ", ".join(items)
        else:
            yield indent + name, format_cell(value)


def format_cell(value: Any) -> str:
    """Format one value of a table. Floats are rounded, and None is shown as a dash."""
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:z.3f}" if abs(value) < 100 else f"{value:,.1f}"
    if type(value) is int:  # isinstance would also accept a bool.
        return f"{value:,}"
    return str(value)


def format_grid(lines: Sequence[Sequence[Any]]) -> str:
    """Format rows of values as columns: the first aligned left, and the rest aligned right."""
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
    """Format `values[row][column]` as a table, with `corner` as its top left heading."""
    headings = list(dict.fromkeys(key for row in values.values() for key in row))
    rows = [[name, *map(row.get, headings)] for name, row in values.items()]
    return format_grid([[corner, *headings], *rows])


def format_columns(corner: str, values: Mapping[str, Mapping[str, Any]]) -> str:
    """Format `values[column][row]` as a table, with `corner` as its top left heading."""
    row_names = dict.fromkeys(name for column in values.values() for name in column)
    rows = {
        name: {heading: column.get(name) for heading, column in values.items()}
        for name in row_names
    }
    return format_rows(corner, rows)
