"""Lays out the panel beside the picture: options, chart, statistics, legend and inspector."""

import functools

from bbcmode.drawing import fonts
from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.capabilities import HasDetails, HasListing, HasPainter
from bbcmode.viewers.inspection import inspect_point
from bbcmode.viewers.window import option_list
from bbcmode.viewers.window.canvas import (
    ACCENT,
    HEADING_HEIGHT,
    MUTED,
    PAIR_HEIGHT,
    Box,
    Button,
    Canvas,
)
from bbcmode.viewers.window.keys import BRUSH_STEP
from bbcmode.viewers.window.legend import draw_legend, legend_height
from bbcmode.viewers.window.listing import draw_listing
from bbcmode.viewers.window.live_chart import draw_chart
from bbcmode.viewers.window.session import Session
from bbcmode.viewers.window.stat_labels import format_stat
from bbcmode.viewers.window.viewport import is_flashed

# These lengths are in points.
COLUMN_WIDTH = 272
_MAX_COLUMN_WIDTH = 340
_MIN_TWO_COLUMN_WIDTH = 2 * COLUMN_WIDTH - 30
_GUTTER = 22
# The list of options gets whatever height is left after this much is kept for everything else.
_RESERVED_HEIGHT_IN_ONE_COLUMN = 600
_RESERVED_HEIGHT_IN_TWO_COLUMNS = 340
_MIN_STATS_HEIGHT = HEADING_HEIGHT + 3 * PAIR_HEIGHT  # to be left beside the legend and inspector

_MIN_OPTION_ROWS = 4


def draw_panel(canvas: Canvas, box: Box, session: Session) -> None:
    """Draw the scene's title, and below it the listing, the painting tools or the usual panel."""
    has_two_columns = box.width >= _MIN_TWO_COLUMN_WIDTH
    width = (box.width - _GUTTER) / 2 if has_two_columns else box.width
    column = box._replace(width=min(width, _MAX_COLUMN_WIDTH))
    frame = session.frame

    if "listing" in session.shown:
        y = _draw_title(canvas, box, session)
        if snapshot := session.player.snapshot:
            draw_listing(canvas, Box(box.x, y, box.width, box.bottom - y), snapshot.debug_state)
        return
    y = _draw_title(canvas, column, session)
    if "brush" in session.shown and frame:
        y = _draw_painting_tools(canvas, column, y)
        _draw_legend(canvas, column, y, frame, session)
    elif has_two_columns:
        _draw_two_columns(canvas, column, y, frame, session)
    else:
        _draw_one_column(canvas, column, y, frame, session)


def _draw_two_columns(
    canvas: Canvas, left: Box, y: float, frame: Frame | None, session: Session
) -> None:
    """Draw the options and legend on the left, and the chart, statistics and inspector beside."""
    y = _draw_options(canvas, left, y, _RESERVED_HEIGHT_IN_TWO_COLUMNS, frame, session)
    if not frame:
        return
    _draw_legend(canvas, left, y, frame, session)

    right = left._replace(x=left.right + _GUTTER)
    facts = _inspect_pointer(frame, session)
    y = _draw_chart(canvas, Box(right.x, right.y - 8, right.width, 220), frame, session)
    y = _draw_stats(canvas, right, y, _inspector_height(facts), session)
    _draw_inspector(canvas, right, y, facts)


def _draw_one_column(
    canvas: Canvas, column: Box, y: float, frame: Frame | None, session: Session
) -> None:
    """Draw everything in one column. The statistics get the room that the rest leaves."""
    y = _draw_options(canvas, column, y, _RESERVED_HEIGHT_IN_ONE_COLUMN, frame, session)
    if not frame:
        return
    legend_room = legend_height(canvas, column.width, frame.legend)
    chart_height = 160 if column.height > 750 else 135
    if y + chart_height + legend_room <= column.bottom:
        y = _draw_chart(canvas, Box(column.x, y, column.width, chart_height), frame, session)

    facts = _inspect_pointer(frame, session)
    inspector_room = _inspector_height(facts)
    # If there is no room for both, the inspector takes the legend's place.
    if facts and y + _MIN_STATS_HEIGHT + legend_room + inspector_room > column.bottom:
        legend_room = 0
    y = _draw_stats(canvas, column, y, legend_room + inspector_room, session)
    if legend_room:
        y = _draw_legend(canvas, column, y, frame, session)
    _draw_inspector(canvas, column, y, facts)


def _draw_title(canvas: Canvas, box: Box, session: Session) -> float:
    """Draw the scene's title, caption and main buttons, and return the y below them."""
    scene = session.scene
    title = canvas.truncate(scene.title, box.width, 20, fonts.BOLD)
    canvas.draw_text(box.x, box.y - 4, title, size=20, face=fonts.BOLD)
    canvas.draw_text(box.x, box.y + 21, canvas.truncate(scene.caption, box.width, 13), MUTED, 13)
    buttons = [Button("Scenes", "list_scenes"), Button("About", "toggle", ("about",))]
    if isinstance(scene, HasListing) and not scene.modern:
        is_open = "listing" in session.shown
        buttons.append(Button("Listing", "toggle_listing", is_highlighted=is_open))
    if isinstance(scene, HasPainter):
        buttons.append(Button("Paint", "toggle_brush", is_highlighted="brush" in session.shown))
    buttons.append(Button("?", "toggle", ("help",)))
    _, y = canvas.draw_buttons(box._replace(y=box.y + 42), buttons)
    return y + 10


def _draw_painting_tools(canvas: Canvas, box: Box, y: float) -> float:
    instructions = "Click a legend entry below, then drag on the picture to paint with it."
    y = canvas.draw_paragraph(Box(box.x, y, box.width, 60), instructions, ACCENT)
    buttons = [
        Button("Run this map", "confirm", is_highlighted=True),
        Button("Undo", "undo"),
        Button("Save the map", "save_map"),
        Button("Wider brush", "resize_brush", (BRUSH_STEP,)),
        Button("Narrower brush", "resize_brush", (1 / BRUSH_STEP,)),
    ]
    _, y = canvas.draw_buttons(box._replace(y=y + 6), buttons)
    return y + 6


def _draw_options(
    canvas: Canvas,
    column: Box,
    y: float,
    reserved_height: float,
    frame: Frame | None,
    session: Session,
) -> float:
    """Draw as many options as leave the reserved height, and room for their help and the legend."""
    needed_below = option_list.help_height(canvas, column.width, session)
    if frame:
        needed_below += legend_height(canvas, column.width, frame.legend)
    height = min(column.height - reserved_height, column.bottom - y - needed_below)
    rows = max(_MIN_OPTION_ROWS, int(height / option_list.ROW_HEIGHT))
    return option_list.draw_options(canvas, column, y, rows, session)


def _draw_chart(canvas: Canvas, box: Box, frame: Frame, session: Session) -> float:
    """Draw the run's chart if it has one, and return the y at which to go on drawing."""
    live_stats = session.player.live_stats
    if not (live_stats and live_stats.chart):
        return box.y
    colours = frame.colours(session.scene.colours)
    colours_by_key = {item.key: colours[item.values[-1]] for item in frame.legend}
    draw_chart(canvas, box, live_stats.chart, session.previous_chart, colours_by_key)
    return box.bottom


def _draw_stats(
    canvas: Canvas, column: Box, y: float, reserved_height: float, session: Session
) -> float:
    """Draw as many statistics as leave the reserved height below, and return the y after them."""
    live_stats = session.player.live_stats
    box = column._replace(height=column.height - reserved_height)
    if not (live_stats and live_stats.stats) or y + HEADING_HEIGHT + PAIR_HEIGHT > box.bottom:
        return y
    y = canvas.draw_heading(box, y, "Statistics")
    rows = (format_stat(key, value) for key, value in live_stats.stats.items())
    return canvas.draw_pairs(box, y, rows)


def _draw_legend(canvas: Canvas, column: Box, y: float, frame: Frame, session: Session) -> float:
    colours = frame.colours(session.scene.colours, is_flashed(frame))
    painter = session.active_painter
    return draw_legend(canvas, column, y, frame.legend, colours, painter.ink if painter else None)


def _inspect_pointer(frame: Frame, session: Session) -> dict[str, str]:
    """Return labelled facts about the pixel under the pointer, or none if it is off the picture."""
    scene = session.scene
    if not session.pointer:
        return {}
    if isinstance(scene, HasDetails):
        # The first call may have to compile kernels, which must not freeze the window.
        first_call = functools.partial(scene.details, 0, 0)
        if session.background_result("details", first_call) is None:
            return {}
    return inspect_point(scene, frame, *session.pointer)


def _inspector_height(facts: dict[str, str]) -> float:
    return HEADING_HEIGHT + PAIR_HEIGHT * len(facts) if facts else 0


def _draw_inspector(canvas: Canvas, column: Box, y: float, facts: dict[str, str]) -> None:
    if facts:
        y = canvas.draw_heading(column, y, "Under the pointer")
        canvas.draw_pairs(column, y, facts.items())
