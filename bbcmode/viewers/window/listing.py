"""A BASIC program with its next line marked, and its variables."""

from bbcmode.drawing import fonts
from bbcmode.scenes.contract.simulation import DebugState
from bbcmode.viewers.window.canvas import ACCENT, BACKGROUND, MUTED, TEXT, Box, Canvas

_PITCH, _SIZE = 15, 12


def _value(value: float | str) -> str:
    return (
        f'"{value}"'
        if isinstance(value, str)
        else f"{value:.10g}"
        if isinstance(value, int)
        else f"{value:.6g}"
    )


def draw_listing(pen: Canvas, box: Box, workings: DebugState) -> None:
    columns = max(1, int(box.width // 140))
    variable_rows = min(-(-len(workings.variables) // columns), int(box.height / 2.6 // 16))
    rows = int((box.height - 30 - 16 * variable_rows) // _PITCH)
    letters = max(8, int(box.width / pen.measure("0" * 20, _SIZE, fonts.MONO) * 20) - 1)
    # A page at a time, so that it does not shake as the line moves.
    first = max(
        0,
        min(
            workings.line // max(1, rows // 2) * (rows // 2) - 1, len(workings.listing) - rows // 2
        ),
    )
    y = box.y
    for index, line in enumerate(workings.listing[first:][:rows], first):
        for start in range(0, len(line), letters - 5):
            if y + _PITCH > box.y + rows * _PITCH:
                break
            is_next, piece = (
                index == workings.line,
                " " * 5 * bool(start) + line[start : start + letters - 5],
            )
            if is_next:
                pen.fill(Box(box.x - 4, y, box.width + 4, _PITCH), ACCENT)
            colour = BACKGROUND if is_next else MUTED if "REM" in line[:10] else TEXT
            pen.write(box.x, y, piece, colour, _SIZE, fonts.MONO)
            y += _PITCH
    y, width = pen.heading(box, box.y + rows * _PITCH, "Variables"), box.width / columns
    # Those that the line names come first, lest they be cut off.
    line = workings.listing[workings.line] if workings.listing else ""
    names = sorted(workings.variables, key=lambda name: name not in line)[: variable_rows * columns]
    pairs = [(name, _value(each)) for name, each in workings.variables.items() if name in names]
    for column in range(columns):
        place = Box(box.x + column * width, box.y, width - 12, box.height)
        pen.pairs(place, y, pairs[column * variable_rows :][:variable_rows])
