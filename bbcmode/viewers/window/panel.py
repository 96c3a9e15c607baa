"""What stands beside the picture: options, chart, statistics, legend and inspector."""

import functools
import itertools
from pathlib import Path

from bbcmode.core.console import format_cell
from bbcmode.core.option_kinds import Switch
from bbcmode.drawing import fonts
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode.scenes.contract.capabilities import HasDetails, HasListing, HasPainter
from bbcmode.viewers.inspection import inspect_point
from bbcmode.viewers.window.canvas import ACCENT, BORDER, MUTED, PANEL, TEXT, Box, Button, Canvas
from bbcmode.viewers.window.listing import draw_listing
from bbcmode.viewers.window.live_chart import draw_chart
from bbcmode.viewers.window.session import Session
from bbcmode.viewers.window.viewport import is_flashed
from bbcmode_palettes import RGB

WIDTH = 272
_ROW, _LEGEND_ROW, _HELP, _GUTTER = 20, 17, 66, 22


def draw_side(pen: Canvas, box: Box, session: Session) -> None:
    """In two columns, where there is room."""
    is_double = box.width >= 2 * WIDTH - 30
    first = box._replace(width=min((box.width - _GUTTER) / 2 if is_double else box.width, 340))
    second = first._replace(x=first.x + first.width + _GUTTER) if is_double else first
    y = _draw_title(pen, box if "listing" in session.shown else first, session)
    moment, frame, bottom = session.player.snapshot, session.frame, box.y + box.height
    if "listing" in session.shown:
        if moment:
            draw_listing(pen, Box(box.x, y, box.width, bottom - y), moment.debug_state)
        return
    if "brush" in session.shown and frame:
        _draw_legend(pen, first, _draw_brush_help(pen, first, y), frame, session)
        return
    y = _draw_options(
        pen, first, y, max(4, int((box.height - (340 if is_double else 600)) / _ROW)), session
    )
    if not frame:
        return
    if is_double:
        _draw_legend(pen, first, y, frame, session)
        y = box.y - 8
    readings, found = session.player.live_stats, _under_pointer(frame, session)
    if readings and readings.chart:
        shown = frame.colours(session.scene.colours)
        colours = {item.key: shown[item.values[-1]] for item in frame.legend}
        height = 220 if is_double else 160 if box.height > 750 else 135
        draw_chart(
            pen, Box(second.x, y, second.width, height), readings.chart, session.last_chart, colours
        )
        y += height
    stats = [
        (k.replace("_", " ").replace(".", ": "), format_cell(v))
        for k, v in (readings.stats if readings else {}).items()
    ]
    # Where there is no room for all, the inspector takes the place of the legend.
    below: float = 27 + 16 * len(found)
    if not is_double and not (found and bottom - y < below + _legend_height(frame) + 75):
        below += _legend_height(frame) - (27 if not found else 0)
    if stats and bottom - y - below > 43:
        y = pen.pairs(
            second._replace(height=box.height - below), pen.heading(second, y, "Now"), stats
        )
    if not is_double and (not found or below > 27 + 16 * len(found)):
        y = _draw_legend(pen, first, y, frame, session)
    if found:
        pen.pairs(second, pen.heading(second, y, "Under the pointer"), found.items())


def _legend_height(frame: Frame) -> float:
    groups = [[*group] for _, group in itertools.groupby(frame.legend, lambda item: item.heading)]
    ramps = sum(isinstance(item, Ramp) and not item.between for item in frame.legend)
    return sum(27 + -(-len(group) // 2) * _LEGEND_ROW for group in groups) + 19 * ramps


def _draw_title(pen: Canvas, box: Box, session: Session) -> float:
    scene, shown = session.scene, session.shown
    title = pen.clipped(scene.title, box.width, 20, fonts.BOLD)
    pen.write(box.x, box.y - 4, title, size=20, face=fonts.BOLD)
    pen.write(box.x, box.y + 21, pen.clipped(scene.caption, box.width, 13), MUTED, 13)
    buttons: list[Button] = [("Scenes", False, "list_scenes"), ("About", False, "toggle", "page")]
    if isinstance(scene, HasListing) and not scene.modern:
        buttons.append(("Listing", "listing" in shown, "toggle_listing"))
    if isinstance(scene, HasPainter):
        buttons.append(("Paint", "brush" in shown, "toggle_brush"))
    buttons.append(("?", False, "toggle", "help"))
    return pen.button_row(box._replace(y=box.y + 42), buttons)[1] + 10


def _under_pointer(frame: Frame, session: Session) -> dict[str, str]:
    scene = session.scene
    if not session.pointer:
        return {}
    # A scene's first answer may have to be compiled, which must not freeze the window.
    if (
        isinstance(scene, HasDetails)
        and session.background_result("details", functools.partial(scene.details, 0, 0)) is None
    ):
        return {}
    return inspect_point(scene, frame, *session.pointer)


def _draw_options(pen: Canvas, box: Box, y: float, rows: int, session: Session) -> float:
    """They scroll to keep the chosen one in view."""
    values, right, options, chosen = (
        session.scene.options,
        box.x + box.width - 8,
        session.adjustable_options,
        session.selected,
    )
    place, rows = options.index(chosen), min(rows, len(options))
    session.scrolled = max(
        0, min(max(session.scrolled, place + 2 - rows), place - 1, len(options) - rows)
    )
    if rows < len(options):
        part = rows * _ROW / len(options)
        pen.fill(Box(right + 7, y, 3, rows * _ROW), BORDER)
        pen.fill(Box(right + 7, y + part * session.scrolled, 3, part * rows), MUTED)
    for option in options[session.scrolled :][:rows]:
        is_chosen, value, name = option is chosen, values[option.name], option.name
        if is_chosen:
            pen.fill(Box(box.x - 6, y - 2, box.width + 2, _ROW), PANEL, radius=4)
        if isinstance(value, bool):
            value = "on" if value else "off"
        shown = (
            f"{value:g}"
            if isinstance(value, float)
            else "–"
            if value is None
            else Path(str(value)).name
            if name in session.scene.sources
            else str(value)
        )
        is_typed = is_chosen and session.typed is not None
        pen.write(box.x, y, name.replace("_", " "), TEXT if is_chosen else MUTED)
        shown = f"{session.typed}|"[-15:] if is_typed else pen.clipped(shown, 118)
        pen.write(right - 72, y, shown, ACCENT if is_typed else TEXT, align=0.5)
        pen.button(Box(box.x - 6, y - 2, box.width, _ROW), "choose", name)
        pen.button(Box(right - 124, y - 2, 104, _ROW), "begin_typing", name)
        for direction, arrow, x in (-1, "‹", right - 142), (1, "›", right - 8):
            pen.write(x, y, arrow, ACCENT if is_chosen else MUTED)
            pen.button(Box(x - 11, y - 2, 28, _ROW), "adjust", direction, name)
        y += _ROW
    limits = "" if isinstance(chosen.kind, Switch) else chosen.kind.allowed_values
    below = pen.paragraph(Box(box.x, y + 2, box.width, 48), chosen.help.replace("--", ""), TEXT, 12)
    hint = (
        "Enter sets it. Empty is the default."
        if session.typed is not None and not limits
        else limits[:1].upper() + limits[1:]
    )
    pen.paragraph(Box(box.x, below, box.width, y + _HELP - below), hint, MUTED, 12)
    return y + _HELP - 4


def _draw_brush_help(pen: Canvas, box: Box, y: float) -> float:
    y = pen.paragraph(
        Box(box.x, y, box.width, 60), "Pick what to paint below, and drag on the picture.", ACCENT
    )
    buttons: list[Button] = [
        ("Run it", True, "confirm"),
        ("Undo", False, "undo"),
        ("Wider", False, "resize_brush", 1.5),
        ("Narrower", False, "resize_brush", 1 / 1.5),
        ("Save the map", False, "save_map"),
    ]
    return pen.button_row(box._replace(y=y + 6), buttons)[1] + 6


def _draw_legend(pen: Canvas, box: Box, y: float, frame: Frame, session: Session) -> float:
    colours = frame.colours(session.scene.colours, is_flashed(frame))
    brush = session.painter.ink if session.painter and "brush" in session.shown else None
    legend = [
        item.solid_entry() if isinstance(item, Ramp) and item.between else item
        for item in frame.legend
    ]
    for heading, group in itertools.groupby(legend, lambda item: item.heading):
        items = list(group)
        y = pen.heading(box, y, heading or "Legend")
        entries = [item for item in items if isinstance(item, Entry)]
        for ramp in (item for item in items if isinstance(item, Ramp)):
            y = _draw_ramp(pen, box, y, ramp, colours)
        across = 2 if all(pen.measure(e.label, 13) < box.width / 2 - 22 for e in entries) else 1
        for index, entry in enumerate(entries):
            x, top = box.x + index % across * box.width / 2, y + index // across * _LEGEND_ROW
            pen.fill(Box(x, top + 1, 15, 14), colours[entry.value], radius=2)
            pen.fill(Box(x, top + 1, 15, 14), BORDER, radius=2, outline=1)
            label = entry.label if brush is None else f"{entry.value}: {entry.label}"
            pen.write(x + 21, top, label, ACCENT if entry.value == brush else TEXT, 13)
            if brush is not None:
                pen.button(Box(x, top, box.width / 2, _LEGEND_ROW), "pick_ink", entry.value)
        y += -(-len(entries) // across) * _LEGEND_ROW
    return y


def _draw_ramp(pen: Canvas, box: Box, y: float, ramp: Ramp, colours: list[RGB]) -> float:
    width = box.width / len(ramp.values)
    for index, value in enumerate(ramp.values):
        pen.fill(Box(box.x + index * width, y, width + 1, 12), colours[value])
    pen.write(box.x, y + 15, ramp.low, size=13)
    pen.write(box.x + box.width, y + 15, ramp.high, size=13, align=1)
    return y + 36
