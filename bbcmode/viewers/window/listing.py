"""Draws a BASIC program's listing, with the next line highlighted, and its variables."""

import math

from bbcmode.drawing import fonts
from bbcmode.scenes.contract.simulation import DebugState
from bbcmode.viewers.window.canvas import ACCENT, BACKGROUND, MUTED, PAIR_HEIGHT, TEXT, Box, Canvas

_FONT_SIZE = 12
_LINE_HEIGHT = 15  # in points
_MIN_VARIABLE_WIDTH = 140  # in points
_CONTINUATION_INDENT = " " * 5  # as wide as a line number


def draw_listing(canvas: Canvas, box: Box, state: DebugState) -> None:
    """Draw the program at the top of the box, and its variables in up to 38% of it below."""
    columns = max(1, int(box.width // _MIN_VARIABLE_WIDTH))
    max_variable_rows = int(0.385 * box.height // PAIR_HEIGHT)
    variable_rows = min(math.ceil(len(state.variables) / columns), max_variable_rows)
    program_rows = int((box.height - 30 - PAIR_HEIGHT * variable_rows) // _LINE_HEIGHT)
    _draw_program(canvas, box, state, program_rows)

    y = canvas.draw_heading(box, box.y + program_rows * _LINE_HEIGHT, "Variables")
    pairs = _variables_to_show(state, variable_rows * columns)
    column_width = box.width / columns
    for column in range(columns):
        column_box = Box(box.x + column * column_width, box.y, column_width - 12, box.height)
        canvas.draw_pairs(column_box, y, pairs[column * variable_rows :][:variable_rows])


def _draw_program(canvas: Canvas, box: Box, state: DebugState, row_count: int) -> None:
    """Draw the part of the listing that is around the next line to run."""
    # The listing scrolls half a page at a time, so that it does not jitter as the line moves.
    half_page = row_count // 2
    page_start = state.line // max(1, half_page) * half_page
    first = max(0, min(page_start - 1, len(state.listing) - half_page))

    character_width = canvas.text_width("0" * 20, _FONT_SIZE, fonts.MONO) / 20
    row_length = max(8, int(box.width / character_width) - 1)
    rows = [
        (index, text)
        for index, line in enumerate(state.listing[first:][:row_count], first)
        for text in _wrap_line(line, row_length)
    ]
    # Long lines take several rows, which can push the next line off the bottom.
    next_row = next((row for row, (index, _) in enumerate(rows) if index == state.line), 0)
    rows = rows[max(0, next_row - row_count + 1) :]
    for row, (index, text) in zip(range(row_count), rows, strict=False):
        y = box.y + row * _LINE_HEIGHT
        if index == state.line:
            canvas.draw_box(Box(box.x - 4, y, box.width + 4, _LINE_HEIGHT), ACCENT)
            colour = BACKGROUND
        elif "REM" in state.listing[index][:10]:
            colour = MUTED
        else:
            colour = TEXT
        canvas.draw_text(box.x, y, text, colour, _FONT_SIZE, fonts.MONO)


def _wrap_line(line: str, row_length: int) -> list[str]:
    """Cut a line into rows of at most this many characters, indenting all but the first."""
    length = row_length - len(_CONTINUATION_INDENT)
    pieces = [line[start : start + length] for start in range(0, len(line), length)]
    return pieces[:1] + [_CONTINUATION_INDENT + piece for piece in pieces[1:]]


def _variables_to_show(state: DebugState, limit: int) -> list[tuple[str, str]]:
    """Return the names and values of up to `limit` variables, favouring those on the next line."""
    next_line = state.listing[state.line] if state.listing else ""
    names = sorted(state.variables, key=lambda name: name not in next_line)[:limit]
    return [
        (name, _format_value(value)) for name, value in state.variables.items() if name in names
    ]


def _format_value(value: float | str) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, int):
        return str(value)
    return f"{value:.6g}"
