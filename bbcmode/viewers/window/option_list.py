"""Draws the panel's scrolling list of a scene's options, and the help for the selected one."""

from pathlib import Path

from bbcmode.core.option_kinds import Switch
from bbcmode.core.options import Option
from bbcmode.scenes.contract.scene import Scene
from bbcmode.viewers.window.canvas import (
    ACCENT,
    BORDER,
    MUTED,
    PANEL,
    TEXT,
    Box,
    Canvas,
    line_height,
)
from bbcmode.viewers.window.session import Session

ROW_HEIGHT = 20  # in points
_HELP_FONT_SIZE = 12
_MIN_HELP_LINES = 4  # Most help fits in this, so that what is below it seldom moves.
_MAX_HELP_LINES = 9
_MAX_TYPED_CHARACTERS = 15  # Only the end of a longer value is shown while it is typed.


def help_height(canvas: Canvas, width: float, session: Session) -> float:
    """Return the height of the selected option's help and limits, which follow the rows."""
    lines = sum(len(canvas.wrap(text, width, _HELP_FONT_SIZE)) for text in _help_texts(session))
    return min(max(lines, _MIN_HELP_LINES), _MAX_HELP_LINES) * line_height(_HELP_FONT_SIZE)


def draw_options(canvas: Canvas, box: Box, y: float, max_rows: int, session: Session) -> float:
    """Draw the options and the selected one's help from y downwards, and return the y below."""
    options = session.adjustable_options
    selected = session.selected_option
    rows = min(max_rows, len(options))
    first = _scroll(session.first_visible_option, options.index(selected), rows, len(options))
    session.first_visible_option = first
    if rows < len(options):
        track = Box(box.right - 1, y, 3, rows * ROW_HEIGHT)
        height_per_option = track.height / len(options)
        thumb = track._replace(y=y + height_per_option * first, height=height_per_option * rows)
        canvas.draw_box(track, BORDER)
        canvas.draw_box(thumb, MUTED)
    for option in options[first : first + rows]:
        _draw_row(canvas, box, y, option, option is selected, session)
        y += ROW_HEIGHT

    help_text, limits = _help_texts(session)
    help_box = Box(box.x, y + 2, box.width, help_height(canvas, box.width, session))
    above_limits = help_box._replace(height=help_box.height - line_height(_HELP_FONT_SIZE))
    limits_y = canvas.draw_paragraph(above_limits, help_text, TEXT, _HELP_FONT_SIZE)
    limits_box = Box(box.x, limits_y, box.width, help_box.bottom - limits_y + 1)
    canvas.draw_paragraph(limits_box, limits, MUTED, _HELP_FONT_SIZE)
    return y + help_box.height - 2


def _scroll(first: int, selected: int, rows: int, count: int) -> int:
    """Return the first row to show, moved just enough to show the selection and its neighbours."""
    first = max(first, selected + 2 - rows)
    first = min(first, selected - 1, count - rows)
    return max(first, 0)


def _draw_row(
    canvas: Canvas, box: Box, y: float, option: Option, is_selected: bool, session: Session
) -> None:
    """Draw an option's name, and its value between two arrows that change it."""
    name = option.name
    value_centre = box.right - 80
    if is_selected:
        canvas.draw_box(Box(box.x - 6, y - 2, box.width + 2, ROW_HEIGHT), PANEL, radius=4)
    canvas.draw_text(box.x, y, name.replace("_", " "), TEXT if is_selected else MUTED)
    if is_selected and session.typed_value is not None:
        with_cursor = f"{session.typed_value}|"[-_MAX_TYPED_CHARACTERS:]
        canvas.draw_text(value_centre, y, with_cursor, ACCENT, align=0.5)
    else:
        value = canvas.truncate(_format_value(session.scene, name), 118)
        canvas.draw_text(value_centre, y, value, align=0.5)
    canvas.add_click_target(Box(box.x - 6, y - 2, box.width, ROW_HEIGHT), "select_option", name)
    canvas.add_click_target(Box(value_centre - 52, y - 2, 104, ROW_HEIGHT), "begin_typing", name)
    for direction, arrow, x in (-1, "‹", value_centre - 70), (1, "›", value_centre + 64):
        canvas.draw_text(x, y, arrow, ACCENT if is_selected else MUTED)
        arrow_box = Box(x - 11, y - 2, 28, ROW_HEIGHT)
        canvas.add_click_target(arrow_box, "adjust_option", direction, name)


def _format_value(scene: Scene, name: str) -> str:
    value = scene.options[name]
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return f"{value:g}"
    if name in scene.sources:
        return Path(str(value)).name
    return str(value)


def _help_texts(session: Session) -> tuple[str, str]:
    """Return the selected option's help, and the values that it allows or how to enter one."""
    option = session.selected_option
    limits = "" if isinstance(option.kind, Switch) else option.kind.allowed_values
    if session.typed_value is not None and not limits:
        limits = "Press Enter to set it. Leave it empty for the default."
    # The help calls other options by their flags, but the window shows their plain names.
    return option.help.replace("--", ""), limits[:1].upper() + limits[1:]
