"""What stands beside and below the picture: options, legend, inspector, timeline and command."""

import functools
import itertools

from bbcmode.basics.console import duration
from bbcmode.drawing import fonts
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode.scenes.contract.abilities import HasDetails
from bbcmode.viewers.inspection import inspect
from bbcmode.viewers.playback import MAXIMUM
from bbcmode.viewers.window.pen import ACCENT, ALARM, FAINT, INK, LINE, RAISED, Box, Pen
from bbcmode.viewers.window.session import Session
from bbcmode.viewers.window.stage import is_flashed
from bbcmode_palettes import RGB

_ROW = 20


def draw_side(pen: Pen, box: Box, session: Session) -> None:
    pen.write(box.x, box.y - 4, session.scene.title[:22], size=22, face=fonts.BOLD)
    pen.write(box.x, box.y + 25, session.scene.caption, FAINT, 13)
    y = box.y + 52
    y = (_draw_brush_help if "brush" in session.shown else _draw_options)(pen, box, y, session)
    if frame := session.frame:
        y = _draw_legend(pen, box, y, frame, session)
        # A scene's first answer may have to be compiled, which must not freeze the window.
        is_ready = not isinstance(session.scene, HasDetails) or (
            session.worked_out("details", functools.partial(session.scene.details, 0, 0))
            is not None
        )
        found = (
            inspect(session.scene, frame, *session.pointer)
            if session.pointer and is_ready and "brush" not in session.shown
            else {}
        )
        y = _draw_heading(pen, box, y, "Under the pointer")
        for name, value in found.items():
            pen.write(box.x, y, name, FAINT, 13)
            pen.write(box.x + box.width, y, value, size=13, align=1)
            y += _ROW - 2


def _draw_heading(pen: Pen, box: Box, y: float, heading: str) -> float:
    pen.fill(Box(box.x, y + 6, box.width, 1), LINE)
    pen.write(box.x, y + 12, heading.upper(), FAINT, 11)
    return y + 31


def _draw_options(pen: Pen, box: Box, y: float, session: Session) -> float:
    values, right = session.scene.options, box.x + box.width
    for index, option in enumerate(session.adjustable):
        is_selected, value = index == session.selected, values[option.name]
        if is_selected:
            pen.fill(Box(box.x - 6, y - 2, box.width + 12, _ROW), RAISED, radius=4)
        if isinstance(value, bool):
            value = "on" if value else "off"
        shown = f"{value:g}" if isinstance(value, float) else str(value)[-16:]
        pen.write(box.x, y, option.name.replace("_", " "), INK if is_selected else FAINT)
        pen.write(right - 76, y, shown, align=0.5)
        for direction, arrow, x in (-1, "‹", right - 152), (1, "›", right - 6):
            pen.write(x, y, arrow, ACCENT if is_selected else FAINT)
            pen.button(
                Box(right - 120 + 40 * direction, y - 2, 40 + 50 * (direction > 0), _ROW),
                "adjust",
                direction,
                index,
            )
        y += _ROW
    return y


def _draw_brush_help(pen: Pen, box: Box, y: float, session: Session) -> float:
    for line in (
        "Drag to paint. U undoes.",
        "0 to 7 pick an age, < > a width.",
        "Enter runs it. Ctrl+S saves it.",
    ):
        pen.write(box.x, y, line, ACCENT)
        y += _ROW
    return y


def _draw_legend(pen: Pen, box: Box, y: float, frame: Frame, session: Session) -> float:
    colours = frame.colours(session.scene.colours, is_flashed(frame))
    brush = session.painter.ink if session.painter and "brush" in session.shown else None
    legend = [
        item.solid() if isinstance(item, Ramp) and item.between else item for item in frame.legend
    ]
    for heading, group in itertools.groupby(legend, lambda item: item.heading):
        items = list(group)
        y = _draw_heading(pen, box, y, heading or "Legend")
        entries = [item for item in items if isinstance(item, Entry)]
        for ramp in (item for item in items if isinstance(item, Ramp)):
            y = _draw_ramp(pen, box, y, ramp, colours)
        across = 2 if all(pen.measure(e.label, 13) < box.width / 2 - 22 for e in entries) else 1
        for index, entry in enumerate(entries):
            x, top = box.x + index % across * box.width / 2, y + index // across * _ROW
            pen.fill(Box(x, top + 1, 15, 14), colours[entry.value], radius=2)
            pen.fill(Box(x, top + 1, 15, 14), LINE, radius=2, outline=1)
            label = entry.label if brush is None else f"{entry.value}: {entry.label}"
            pen.write(x + 21, top, label, ACCENT if entry.value == brush else INK, 13)
            if brush is not None:
                pen.button(Box(x, top, box.width / 2, _ROW), "pick_ink", entry.value)
        y += -(-len(entries) // across) * _ROW
    return y


def _draw_ramp(pen: Pen, box: Box, y: float, ramp: Ramp, colours: list[RGB]) -> float:
    width = box.width / len(ramp.values)
    for index, value in enumerate(ramp.values):
        pen.fill(Box(box.x + index * width, y, width + 1, 12), colours[value])
    pen.write(box.x, y + 15, ramp.low, size=13)
    pen.write(box.x + box.width, y + 15, ramp.high, size=13, align=1)
    return y + 36


def _state(session: Session) -> str:
    player, moment = session.player, session.player.moment
    if "input" in session.shown:
        return "Showing the start; I goes back"
    if player.error:
        return "Stopped"
    if not moment:
        return "Starting"
    if moment.finished or player.paused:
        return "Finished" if moment.finished else "Paused"
    if player.speed == MAXIMUM:
        return "At full speed"
    return f"Speed × {player.speed:,g}" if player.speed else "Running"


def draw_foot(pen: Pen, box: Box, session: Session) -> None:
    moment, right = session.player.moment, box.x + box.width
    track = Box(box.x, box.y + 6, box.width, 5)
    pen.fill(track, LINE, radius=2)
    pen.button(Box(box.x, box.y - 6, box.width, 28), "scrub")
    status = [_state(session)]
    if moment:
        done = box.width * moment.step / max(moment.total_steps, 1)
        pen.fill(track._replace(width=done), ACCENT, radius=2)
        pen.fill(Box(box.x + done - 6, box.y + 2, 13, 13), ACCENT, radius=7)
        status.append(moment.progress)
        if moment.beeb_seconds is not None:
            status.append(f"{duration(moment.beeb_seconds)} on a Model B")
    pen.write(box.x, box.y + 22, "   ·   ".join(status))
    if session.recording:
        pen.write(right, box.y + 22, "● Recording; V stops", ALARM, align=1)
    else:
        pen.write(right, box.y + 22, "H for keys, Tab for scenes", FAINT, 13, align=1)
    command = session.scene.command_line()
    if not session.scene.can_be_repeated and session.painter:
        command += "  # once Ctrl+S has saved the map"
    size = min(13, max(8, 13 * (pen.width - box.x - 16) / pen.measure(command, 13, fonts.MONO)))
    pen.write(box.x, box.y + 45, command, FAINT, int(size), fonts.MONO)
