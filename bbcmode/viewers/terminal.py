"""Draws a run in a terminal, two pixels to a character."""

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
from bbcmode.drawing.legend import Ramp
from bbcmode.runs.stepped_run import finish_with_progress
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.playback import Player, Snapshot
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import RGB, Palette

_ENTER, _LEAVE = "\x1b[?1049h\x1b[?25l", "\x1b[0m\x1b[?25h\x1b[?1049l"  # spare screen, no cursor
_RESET = "\x1b[0m"
_SPARE_LINES = 2  # for the progress and the prompt
_CUBE_LEVELS = np.array([0, 95, 135, 175, 215, 255])


def watch(scene: Scene, speed: float | None) -> tuple[Scene, Simulation]:
    """Leaves the last screen behind. To a pipe, that is all that it writes."""
    if sys.stdout.isatty() and os.environ.get("TERM") in ("dumb", "unknown"):
        raise Error("This terminal cannot draw, since TERM is dumb. Use another, or --headless.")
    simulation = scene.start()
    if sys.stdout.isatty():
        player = Player(scene, speed, simulation)
        try:
            with _WholeScreen() as screen:
                _play(player, screen)
        finally:
            player.close()
        scene, simulation = player.outcome()
    else:
        finish_with_progress(simulation, None)
    _write(
        "\n".join(render_lines(simulation.frame(), scene.colours, *shutil.get_terminal_size()))
        + "\n"
    )
    return scene, simulation


def status_line(moment: Snapshot, is_paused: bool, columns: int) -> str:
    """The fullest wording that fits."""
    clock = f", {format_duration(moment.beeb_seconds)} on a Model B" if moment.beeb_seconds else ""
    part = f"{moment.step / max(moment.total_steps, 1):.0%}"
    keys = f"Q ends, Space {'goes on' if is_paused else 'pauses'}, + - speed.", "Q ends."
    if moment.wants_keys:
        keys = "Keys go to the program. Esc ends.", "Esc ends."
    states = moment.progress + clock, part + clock, part
    wordings = [f"{state}. {keys[0]}" for state in states] + [f"{part}. {keys[1]}"]
    return next((text for text in wordings if len(text) < columns), part[: columns - 1])


def _play(player: Player, screen: "_WholeScreen") -> None:
    shown: list[str] = []
    last: tuple[Any, ...] = ()
    while not player.error:
        moment, size = player.snapshot, shutil.get_terminal_size()
        is_typing = bool(moment and moment.wants_keys and _has_keys())
        if moment and moment.finished and not (is_typing or player.busy):
            return
        if moment and last != (state := (size, screen.entries, moment, player.paused)):
            now = render_lines(moment.frame, player.scene.colours, *size)
            now.append(status_line(moment, player.paused, size.columns))
            if last[:2] != state[:2] or len(now) != len(shown):
                shown = []
                _write("\x1b[2J")
            changed = [(n, line) for n, line in enumerate(now) if shown[n : n + 1] != [line]]
            _write("".join(f"\x1b[{n + 1}H{line}\x1b[K" for n, line in changed))
            shown, last = now, state
        key = _key(0.07)
        if key == "\x1b" or (key in ("q", "Q") and not is_typing):
            return
        if is_typing and not key.startswith("\x1b"):
            for code in key.swapcase().replace("\n", "\r").encode("ascii", "ignore"):
                player.press(code)
        elif key == " ":
            player.pause(not player.paused)
        elif key in ("+", "=", "-"):
            player.change_speed(faster=key != "-")


def render_lines(frame: Frame, palette: Palette, columns: int, rows: int) -> list[str]:
    """The picture and its legend, to fit a terminal of this size."""
    codes = [_colour_code(colour) for colour in frame.colours(palette)]
    legend = _legend(frame, codes, columns)[: max(2, rows // 3)]
    height = max(1, min(rows - _SPARE_LINES - max(2, len(legend)), (columns - 1) * 2 // 5))
    values = _shrunk(frame, max(1, height * 5 // 2), 2 * height).tolist()
    picture = []
    for upper, lower in zip(values[::2], values[1::2], strict=True):
        pairs = list(zip(upper, lower, strict=True))
        cells = (
            "▀" if pair == before else f"\x1b[38;{codes[pair[0]]}m\x1b[48;{codes[pair[1]]}m▀"
            for before, pair in zip([None, *pairs], pairs, strict=False)
        )
        picture.append("".join(cells) + _RESET)

    return picture + legend


def _legend(frame: Frame, codes: list[str], columns: int) -> list[str]:
    """The classes that a run paints, and the two ends of each ramp."""
    legend, room = [""], columns - 1
    for item in frame.legend:
        if isinstance(item, Ramp) and not item.between:
            values = [*item.values[:: max(1, len(item.values) // 7)]]
            label = f"{item.heading}, {item.low} to {item.high}"
        elif isinstance(item, Ramp) or not (item.empty or item.is_input):
            values, label = (
                [item.values[-1]],
                item.heading if isinstance(item, Ramp) else item.label,
            )
        else:
            continue
        label = escape_control_codes(label)[: max(0, columns - len(values) - 4)]
        if room < len(values) + len(label) + 3 and legend[-1]:
            legend.append("")
            room = columns - 1
        legend[-1] += (
            "".join(f"\x1b[38;{codes[value]}m■" for value in values) + f"{_RESET} {label}  "
        )
        room -= len(values) + len(label) + 3
    return [line for line in legend if line]


def _shrunk(frame: Frame, width: int, height: int) -> Bytes:
    """Thin lines would fall between the samples, so in a sparse picture any ink counts."""
    blocks = frame.sample((7 * width, 7 * height), SCREEN).reshape(height, 7, width, 7)
    middles: Bytes = blocks[:, 3, :, 3]
    is_sparse = np.count_nonzero(middles) < middles.size / 8
    return np.where(middles, middles, blocks.max(axis=(1, 3))) if is_sparse else middles


def _colour_code(colour: RGB) -> str:
    if os.environ.get("COLORTERM") in ("truecolor", "24bit"):
        return "2;{};{};{}".format(*colour)
    red, green, blue = (int(abs(_CUBE_LEVELS - part).argmin()) for part in colour)
    return f"5;{16 + 36 * red + 6 * green + blue}"


def _write(text: str) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


def _has_keys() -> bool:
    return sys.platform != "win32" and sys.stdin.isatty()


def _key(seconds: float) -> str:
    if not _has_keys():
        time.sleep(seconds)
        return ""
    ready = select.select([sys.stdin], [], [], seconds)[0]
    return os.read(sys.stdin.fileno(), 32).decode(errors="ignore") if ready else ""


class _WholeScreen(contextlib.ExitStack):
    """Takes the terminal, and gives it back at the end and for as long as Ctrl-Z lasts."""

    entries = 0

    def __enter__(self) -> Self:
        self._taken = contextlib.ExitStack()
        handlers: dict[int, Any] = {signal.SIGTERM: signal.default_int_handler}
        if sys.platform != "win32":
            handlers[signal.SIGTSTP] = self._suspend
        for number, handler in handlers.items():
            self.callback(signal.signal, number, signal.signal(number, handler))
        self.callback(self._taken.close)
        self._take()
        return self

    def _take(self) -> None:
        if sys.platform != "win32" and sys.stdin.isatty():
            import termios
            import tty

            settings = termios.tcgetattr(sys.stdin)
            self._taken.callback(termios.tcsetattr, sys.stdin, termios.TCSAFLUSH, settings)
            tty.setcbreak(sys.stdin)
        # These may interrupt other writing, and so go round Python's buffer.
        self._taken.callback(os.write, sys.stdout.fileno(), _LEAVE.encode())
        os.write(sys.stdout.fileno(), _ENTER.encode())
        self.entries += 1

    def _suspend(self, *_: object) -> None:
        self._taken.close()
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTSTP)
        signal.signal(signal.SIGTSTP, self._suspend)
        self._take()
