"""Draws the footer: the timeline, its buttons, the status and the command that repeats the run."""

import math

from bbcmode.core.console import format_duration
from bbcmode.drawing import fonts
from bbcmode.viewers.playback import MAX_SPEED, Snapshot
from bbcmode.viewers.window.canvas import ACCENT, ALARM, BORDER, MUTED, TEXT, Box, Button, Canvas
from bbcmode.viewers.window.session import Session
from bbcmode_engine.jit import is_compiling

_MIN_WIDE_WIDTH = 900  # in points
_BUSY_MARKER_WIDTH = 90  # in points
_BUSY_MARKER_RADIANS_PER_SECOND = 2.5
_MAX_COMMAND_LINES = 3
_STATUS_SEPARATOR = "  ·  "


def is_wide(width: float) -> bool:
    """Return whether a footer of this width has room for the status beside the buttons."""
    return width >= _MIN_WIDE_WIDTH


def height_for(width: float) -> float:
    return 66 if is_wide(width) else 86


def draw_footer(canvas: Canvas, box: Box, session: Session) -> None:
    _draw_timeline(canvas, box, session)
    x, y = canvas.draw_buttons(box._replace(y=box.y + 20), _buttons(session))
    if is_wide(box.width):
        x, y = x + 8, y - 19
        command_width = canvas.width - 16 - box.x
    else:
        x, y = box.x, y + 4
        command_width = box.width
    status = _status(canvas, box.right - x, session)
    canvas.draw_text(x, y, status, ALARM if session.recording else TEXT, 13)

    command = session.scene.command_line()
    if not session.scene.input_files_exist and session.painter:
        command += "  # First press Ctrl+S to save the map."
    lines = canvas.wrap(command, command_width, 12, fonts.MONO)
    for index, line in enumerate(lines[:_MAX_COMMAND_LINES]):
        canvas.draw_text(box.x, y + 22 + 14 * index, line, MUTED, 12, fonts.MONO)


def _draw_timeline(canvas: Canvas, box: Box, session: Session) -> None:
    """Draw the run's progress, with a marker that swings from side to side during a long wait."""
    track = Box(box.x, box.y + 6, box.width, 5)
    canvas.draw_box(track, BORDER, radius=2)
    canvas.add_click_target(Box(box.x, box.y - 6, box.width, 24), "scrub")
    if seconds := session.seconds_waiting:
        swing = (1 - math.cos(_BUSY_MARKER_RADIANS_PER_SECOND * seconds)) / 2
        left = box.x + swing * (box.width - _BUSY_MARKER_WIDTH)
        canvas.draw_box(track._replace(x=left, width=_BUSY_MARKER_WIDTH), TEXT, radius=2)
    if snapshot := session.player.snapshot:
        played_width = box.width * snapshot.step / max(snapshot.total_steps, 1)
        canvas.draw_box(track._replace(width=played_width), ACCENT, radius=2)
        canvas.draw_box(Box(box.x + played_width - 6, box.y + 2, 13, 13), ACCENT, radius=7)


def _buttons(session: Session) -> list[Button]:
    snapshot = session.player.snapshot
    is_stopped = session.player.paused or bool(snapshot and snapshot.finished)
    return [
        # Play is padded to the width of Pause, so that the other buttons do not move.
        Button("  Play " if is_stopped else "Pause", "toggle_pause", is_highlighted=is_stopped),
        Button("‹ Step", "step", (-1,)),
        Button("Step ›", "step", (1,)),
        Button("End", "skip", (1,)),
        Button("Restart", "restart"),
        Button("Slower", "change_speed", (False,)),
        Button("Faster", "change_speed", (True,)),
        Button("Save", "save_picture"),
    ]


def _status(canvas: Canvas, width: float, session: Session) -> str:
    """Return what the window is doing, and as much of the run's progress as fits the width."""
    parts = [_activity(session)]
    if session.recording:
        parts.append("Press V to stop recording")
    if snapshot := session.player.snapshot:
        parts.append(snapshot.progress)
        if snapshot.beeb_seconds is not None:
            parts.append(f"{format_duration(snapshot.beeb_seconds)} on a Model B")
    while len(parts) > 1 and canvas.text_width(_STATUS_SEPARATOR.join(parts), 13) > width:
        parts.pop()
    return canvas.truncate(_STATUS_SEPARATOR.join(parts), width, 13)


def _activity(session: Session) -> str:
    """Return the first part of the status line, such as "Paused"."""
    if "input" in session.shown:
        return "Showing the input. Press I to return to the run"
    if session.player.error:
        return "Stopped by an error"
    if seconds := session.seconds_waiting:
        work = "Compiling the model for its first use" if is_compiling() else "Working"
        return f"{work}, {seconds:.0f} s"
    snapshot = session.player.snapshot
    return _playback_state(session, snapshot) if snapshot else "Starting"


def _playback_state(session: Session, snapshot: Snapshot) -> str:
    player = session.player
    if session.keys_go_to_program:
        return "Keys go to the program until you press Esc"
    if snapshot.finished:
        return "Press F2 to send keys to the program" if snapshot.wants_keys else "Finished"
    if player.paused:
        return "Paused"
    if player.speed == MAX_SPEED:
        return "At full speed"
    return f"Speed × {player.speed:,g}" if player.speed else "Running"
