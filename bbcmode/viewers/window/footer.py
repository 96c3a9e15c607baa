"""Below the picture: the timeline, its buttons, and the command that repeats the run."""

import math

from bbcmode.core.console import format_duration
from bbcmode.drawing import fonts
from bbcmode.viewers.playback import MAX_SPEED
from bbcmode.viewers.window.canvas import ACCENT, ALARM, BORDER, MUTED, TEXT, Box, Button, Canvas
from bbcmode.viewers.window.session import Session
from bbcmode_engine.jit import is_compiling

_ONE_ROW = 900  # the width from which the buttons and the status share a row


def height_for(width: float) -> float:
    return 66 if width >= _ONE_ROW else 86


def _state(session: Session) -> str:
    player, moment = session.player, session.player.snapshot
    if "input" in session.shown:
        return "Showing the start; I goes back"
    if player.error:
        return "Stopped"
    if seconds := session.seconds_waiting:
        work = "Compiling the kernels, this once" if is_compiling() else "Working"
        return f"{work}, {seconds:.0f} s"
    if not moment:
        return "Starting"
    if moment.wants_keys:
        if session.keys_go_to_program:
            return "Keys go to the program; Esc takes them"
        if moment.finished:
            return "It waits for a key; F2 lets it have them"
    if moment.finished or player.paused:
        return "Finished" if moment.finished else "Paused"
    if player.speed == MAX_SPEED:
        return "At full speed"
    return f"Speed × {player.speed:,g}" if player.speed else "Running"


def draw_footer(pen: Canvas, box: Box, session: Session) -> None:
    player, moment, right = session.player, session.player.snapshot, box.x + box.width
    track = Box(box.x, box.y + 6, box.width, 5)
    pen.fill(track, BORDER, radius=2)
    pen.button(Box(box.x, box.y - 6, box.width, 24), "scrub")
    status = [_state(session), *["Recording; V stops"] * bool(session.recording)]
    if seconds := session.seconds_waiting:
        swing = (1 - math.cos(2.5 * seconds)) / 2
        pen.fill(track._replace(x=box.x + swing * (box.width - 90), width=90), TEXT, radius=2)
    if moment:
        done = box.width * moment.step / max(moment.total_steps, 1)
        pen.fill(track._replace(width=done), ACCENT, radius=2)
        pen.fill(Box(box.x + done - 6, box.y + 2, 13, 13), ACCENT, radius=7)
        status.append(moment.progress)
        if moment.beeb_seconds is not None:
            status.append(f"{format_duration(moment.beeb_seconds)} on a Model B")
    is_playing = not (player.paused or (moment and moment.finished))
    buttons: list[Button] = [
        ("Pause" if is_playing else "  Play ", not is_playing, "pause"),
        ("‹ Step", False, "step", -1),
        ("Step ›", False, "step", 1),
        ("End", False, "skip", 1),
        ("Restart", False, "restart"),
        ("Slower", False, "change_speed", False),
        ("Faster", False, "change_speed", True),
        ("Save", False, "save_picture"),
    ]
    x, y = pen.button_row(box._replace(y=box.y + 20), buttons)
    x, y = (x + 8, y - 19) if box.width >= _ONE_ROW else (box.x, y + 4)
    pen.write(
        x,
        y,
        pen.clipped("  ·  ".join(status), right - x, 13),
        ALARM if session.recording else TEXT,
        13,
    )
    command = session.scene.command_line()
    if not session.scene.input_files_exist and session.painter:
        command += "  # once Ctrl+S has saved the map"
    room = (pen.width - 16 if box.width >= _ONE_ROW else right) - box.x
    lines = pen.wrap(command, room, 12, fonts.MONO)
    for index, line in enumerate(lines[:3]):
        pen.write(box.x, y + 22 + 14 * index, line, MUTED, 12, fonts.MONO)
