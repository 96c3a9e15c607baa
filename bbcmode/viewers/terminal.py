"""Draws a run in a terminal, using half-block characters that show two pixels each."""

import contextlib
import os
import select
import shutil
import signal
import sys
import time
from typing import Any, Self

import numpy as np

from bbcmode.core.console import escape_control_codes, format_duration
from bbcmode.core.errors import Error
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode.runs.stepped_run import finish_with_progress
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.playback import Player, Snapshot
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import RGB, Palette

# ANSI escape sequences.
_ENTER_FULL_SCREEN = "\x1b[?1049h\x1b[?25l"  # Switch to the alternate screen, and hide the cursor.
_LEAVE_FULL_SCREEN = "\x1b[0m\x1b[?25h\x1b[?1049l"
_RESET_COLOURS = "\x1b[0m"
_CLEAR_SCREEN = "\x1b[2J"
_CLEAR_TO_END_OF_LINE = "\x1b[K"
_ESCAPE = "\x1b"

_RESERVED_LINES = 2  # for the status line and the shell's prompt
_KEY_WAIT_SECONDS = 0.07
_RAMP_SWATCHES = 7
_SAMPLES_PER_PIXEL = 7  # each way, when looking for thin lines
_XTERM_LEVELS = np.array([0, 95, 135, 175, 215, 255])  # of each channel in the 256-colour palette


def watch(scene: Scene, speed: float | None, step: int | None = None) -> tuple[Scene, Simulation]:
    """Play a scene in the terminal, and return the scene and its simulation as they were left.

    The last frame stays on the screen afterwards. A pipe is sent only the finished frame. With a
    `step`, only the frame at that step is drawn.
    """
    if sys.stdout.isatty() and os.environ.get("TERM") in ("dumb", "unknown"):
        raise Error(
            f"This terminal cannot draw pictures, because TERM is {os.environ['TERM']!r}. "
            "Use another terminal, or --headless."
        )
    simulation = scene.start()
    if sys.stdout.isatty() and step is None:
        player = Player(scene, speed, simulation)
        try:
            with _FullScreen() as screen:
                _play(player, screen)
        finally:
            player.close()
        scene, simulation = player.outcome()
    else:
        finish_with_progress(simulation, None, until=step)
    lines = render_lines(simulation.frame(), scene.colours, *shutil.get_terminal_size())
    _write("\n".join(lines) + "\n")
    return scene, simulation


def status_line(snapshot: Snapshot, is_paused: bool, columns: int) -> str:
    """Return the run's progress and the keys to press, in as much detail as fits the width."""
    clock = ""
    if snapshot.beeb_seconds:
        clock = f", {format_duration(snapshot.beeb_seconds)} on a Model B"
    percentage = f"{snapshot.step / max(snapshot.total_steps, 1):.0%}"
    if snapshot.wants_keys:
        short_help = "Press Esc to quit."
        full_help = f"Keys go to the program. {short_help}"
    else:
        short_help = "Press Q to quit."
        space_action = "resume" if is_paused else "pause"
        full_help = f"Press Space to {space_action}, + or - for speed, Q to quit."
    for line in (
        f"{snapshot.progress}{clock}. {full_help}",
        f"{percentage}{clock}. {full_help}",
        f"{percentage}. {full_help}",
        f"{percentage}. {short_help}",
    ):
        if len(line) < columns:
            return line
    return percentage[: columns - 1]


def _play(player: Player, screen: "_FullScreen") -> None:
    """Draw the run and handle keys, until it finishes or fails or the user quits."""
    drawn_state = None
    while not player.error:
        snapshot = player.snapshot
        keys_go_to_program = bool(snapshot and snapshot.wants_keys and _can_read_keys())
        if snapshot and snapshot.finished and not (keys_go_to_program or player.busy):
            return
        size = shutil.get_terminal_size()
        state = size, screen.times_entered, snapshot, player.paused
        if snapshot and state != drawn_state:
            lines = render_lines(snapshot.frame, player.scene.colours, *size)
            screen.update([*lines, status_line(snapshot, player.paused, size.columns)], size)
            drawn_state = state
        key = _read_key(_KEY_WAIT_SECONDS)
        if key == _ESCAPE or (key in ("q", "Q") and not keys_go_to_program):
            return
        _handle_key(player, key, keys_go_to_program)


def _handle_key(player: Player, key: str, keys_go_to_program: bool) -> None:
    if keys_go_to_program and not key.startswith(_ESCAPE):
        # A BBC Micro starts with Caps Lock on, and its Return key sends a carriage return.
        for code in key.swapcase().replace("\n", "\r").encode("ascii", "ignore"):
            player.press(code)
    elif key == " ":
        player.pause(not player.paused)
    elif key in ("+", "=", "-"):
        player.change_speed(faster=key != "-")


def render_lines(frame: Frame, palette: Palette, columns: int, rows: int) -> list[str]:
    """Return the lines of coloured text that show a frame and its legend in a terminal."""
    codes = [_colour_code(colour) for colour in frame.colours(palette)]
    legend = _legend_lines(frame, codes, columns)[: max(2, rows // 3)]
    # The picture is 5:4, and a character is two pixels high, so it needs 5 columns for 2 lines.
    free_lines = rows - _RESERVED_LINES - max(2, len(legend))
    height = max(1, min(free_lines, (columns - 1) * 2 // 5))
    values = _downsample(frame, max(1, height * 5 // 2), 2 * height).tolist()
    row_pairs = zip(values[::2], values[1::2], strict=True)
    return [_picture_line(upper, lower, codes) for upper, lower in row_pairs] + legend


def _picture_line(upper_row: list[int], lower_row: list[int], codes: list[str]) -> str:
    """Return two rows of pixels as half blocks, setting the colours only where they change."""
    line = ""
    previous = None
    for upper, lower in zip(upper_row, lower_row, strict=True):
        if (upper, lower) != previous:
            line += f"\x1b[38;{codes[upper]}m\x1b[48;{codes[lower]}m"
            previous = upper, lower
        line += "▀"
    return line + _RESET_COLOURS


def _legend_lines(frame: Frame, codes: list[str], columns: int) -> list[str]:
    """Return the legend, wrapped to the width. It leaves out empty land and the input map."""
    lines: list[str] = []
    free_columns = 0
    for item in frame.legend:
        if isinstance(item, Entry) and (item.empty or item.is_input):
            continue
        values, label = _swatches_and_label(item)
        label = escape_control_codes(label)[: max(0, columns - len(values) - 4)]
        width = len(values) + len(label) + 3
        if width > free_columns:
            lines.append("")
            free_columns = columns - 1
        swatches = "".join(f"\x1b[38;{codes[value]}m■" for value in values)
        lines[-1] += f"{swatches}{_RESET_COLOURS} {label}  "
        free_columns -= width
    return lines


def _swatches_and_label(item: Entry | Ramp) -> tuple[list[int], str]:
    """Return the pixel values whose colours stand for an item of a legend, and its label."""
    if isinstance(item, Entry):
        return [item.value], item.label
    if item.between:
        return [item.values[-1]], item.heading
    stride = max(1, len(item.values) // _RAMP_SWATCHES)
    return list(item.values[::stride]), f"{item.heading}, {item.low} to {item.high}"


def _downsample(frame: Frame, width: int, height: int) -> Bytes:
    """Return the frame's pixel values at this size.

    Thin lines would fall between the samples. So if less than an eighth of the picture is drawn
    on, an empty pixel takes the colour of any mark within its area.
    """
    side = _SAMPLES_PER_PIXEL
    blocks = frame.sample((side * width, side * height), SCREEN).reshape(height, side, width, side)
    centres: Bytes = blocks[:, side // 2, :, side // 2]
    is_sparse = np.count_nonzero(centres) < centres.size / 8
    return np.where(centres, centres, blocks.max(axis=(1, 3))) if is_sparse else centres


def _colour_code(colour: RGB) -> str:
    """Return the ANSI parameters for a colour: 24-bit if possible, or else the nearest of 256."""
    if os.environ.get("COLORTERM") in ("truecolor", "24bit"):
        return "2;{};{};{}".format(*colour)
    red, green, blue = (int(abs(_XTERM_LEVELS - channel).argmin()) for channel in colour)
    return f"5;{16 + 36 * red + 6 * green + blue}"


def _write(text: str) -> None:
    """Write to standard output in UTF-8, whatever its own encoding is."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


def _can_read_keys() -> bool:
    return sys.platform != "win32" and sys.stdin.isatty()


def _read_key(timeout_seconds: float) -> str:
    """Wait for the user to type, and return what was typed, or "" if the time runs out."""
    if not _can_read_keys():
        time.sleep(timeout_seconds)
        return ""
    readable, _, _ = select.select([sys.stdin], [], [], timeout_seconds)
    return os.read(sys.stdin.fileno(), 32).decode(errors="ignore") if readable else ""


class _FullScreen(contextlib.ExitStack):
    """A context that takes over the terminal, and restores it on exit and during a Ctrl-Z."""

    def __init__(self) -> None:
        super().__init__()
        self.times_entered = 0  # This rises after each Ctrl-Z, when the screen must be redrawn.
        self._restore = contextlib.ExitStack()
        self._lines: list[str] = []  # as last drawn
        self._layout: tuple[os.terminal_size, int, int] | None = None

    def __enter__(self) -> Self:
        handlers: dict[int, Any] = {signal.SIGTERM: signal.default_int_handler}
        if sys.platform != "win32":
            handlers[signal.SIGTSTP] = self._suspend
        for number, handler in handlers.items():
            previous_handler = signal.signal(number, handler)
            self.callback(signal.signal, number, previous_handler)
        self.callback(self._restore.close)
        self._take_over()
        return self

    def update(self, lines: list[str], size: os.terminal_size) -> None:
        """Show these lines, writing only those that differ from what is on the screen."""
        layout = size, self.times_entered, len(lines)
        if layout != self._layout:
            _write(_CLEAR_SCREEN)
            self._lines = [""] * len(lines)
            self._layout = layout
        changes = [
            f"\x1b[{row}H{line}{_CLEAR_TO_END_OF_LINE}"
            for row, (line, old_line) in enumerate(zip(lines, self._lines, strict=True), 1)
            if line != old_line
        ]
        _write("".join(changes))
        self._lines = lines

    def _take_over(self) -> None:
        """Switch to the alternate screen, and read each key as it is pressed."""
        if sys.platform != "win32" and sys.stdin.isatty():
            import termios
            import tty

            settings = termios.tcgetattr(sys.stdin)
            self._restore.callback(termios.tcsetattr, sys.stdin, termios.TCSAFLUSH, settings)
            tty.setcbreak(sys.stdin)
        # A signal may bring us here in the middle of another write, so bypass Python's buffer.
        self._restore.callback(os.write, sys.stdout.fileno(), _LEAVE_FULL_SCREEN.encode())
        os.write(sys.stdout.fileno(), _ENTER_FULL_SCREEN.encode())
        self.times_entered += 1

    def _suspend(self, *_: object) -> None:
        """Handle Ctrl-Z: restore the terminal, stop the process, and take over again on waking."""
        self._restore.close()
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTSTP)
        signal.signal(signal.SIGTSTP, self._suspend)
        self._take_over()
