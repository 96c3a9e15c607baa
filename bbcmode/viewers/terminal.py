"""Draws a run in a terminal, two pixels to a character."""

import contextlib
import os
import select
import shutil
import signal
import sys
import time
from collections.abc import Iterator

import numpy as np

from bbcmode.basics.console import duration, printable
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.playback import Moment, Player
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import RGB, Palette

_ENTER, _LEAVE = "\x1b[?1049h\x1b[?25l", "\x1b[0m\x1b[?25h\x1b[?1049l"  # spare screen, no cursor
_RESET = "\x1b[0m"
_SPARE_LINES = 4  # for the legend, the progress and the prompt
_CUBE_LEVELS = np.array([0, 95, 135, 175, 215, 255])


def watch(scene: Scene, simulation: Simulation, speed: float | None) -> None:
    """Leaves the last screen behind. To a pipe, that is all that it writes."""
    if sys.stdout.isatty():
        player = Player(scene, speed, simulation)
        try:
            with _whole_screen():
                _play(player)
        finally:
            player.close()
        player.close(wait=True)
        if player.error:
            raise player.error
    else:
        simulation.finish()
    _write("\n".join(lines(simulation.frame(), scene.colours, *shutil.get_terminal_size())) + "\n")


def _play(player: Player) -> None:
    shown: list[str] = []
    last: tuple[Moment | None, os.terminal_size] | None = None
    while not (player.error or (player.moment and player.moment.finished)):
        moment, size = player.moment, shutil.get_terminal_size()
        if moment and not (last and last[0] is moment and last[1] == size):
            clock = f", {duration(moment.beeb_seconds)} on a Model B" if moment.beeb_seconds else ""
            status = f"{moment.progress}{clock}. Q ends, Space pauses, + - speed."
            now = [*lines(moment.frame, player.scene.colours, *size), status[: size.columns - 1]]
            if not last or last[1] != size:
                shown = []
                _write("\x1b[2J")
            changed = [(n, line) for n, line in enumerate(now) if shown[n : n + 1] != [line]]
            _write("".join(f"\x1b[{n + 1}H{line}\x1b[K" for n, line in changed))
            shown, last = now, (moment, size)
        key = _key(0.07)
        if key in ("q", "Q", "\x1b"):
            return
        if key == " ":
            player.pause(not player.paused)
        elif key in ("+", "=", "-"):
            player.change_speed(faster=key != "-")


def lines(frame: Frame, palette: Palette, columns: int, rows: int) -> list[str]:
    """The picture and its legend, to fit a terminal of this size."""
    height = max(1, min(rows - _SPARE_LINES, (columns - 1) * 2 // 5))
    values = _shrunk(frame, max(1, height * 5 // 2), 2 * height).tolist()
    codes = [_colour_code(colour) for colour in frame.colours(palette)]
    picture = []
    for upper, lower in zip(values[::2], values[1::2], strict=True):
        pairs = list(zip(upper, lower, strict=True))
        cells = (
            "▀" if pair == before else f"\x1b[38;{codes[pair[0]]}m\x1b[48;{codes[pair[1]]}m▀"
            for before, pair in zip([None, *pairs], pairs, strict=False)
        )
        picture.append("".join(cells) + _RESET)

    legend, room = [""], columns
    for entry in frame.legend:
        if isinstance(entry, Entry) and not (entry.empty or entry.is_input):
            label = printable(entry.label)[: max(0, columns - 5)]
            if room < len(label) + 5:
                legend.append("")
                room = columns
            legend[-1] += f"\x1b[38;{codes[entry.value]}m■{_RESET} {label}  "
            room -= len(label) + 4
    return picture + [line for line in legend if line][:2]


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


def _key(seconds: float) -> str:
    if sys.platform == "win32" or not sys.stdin.isatty():
        time.sleep(seconds)
        return ""
    ready = select.select([sys.stdin], [], [], seconds)[0]
    return os.read(sys.stdin.fileno(), 32).decode(errors="ignore") if ready else ""


@contextlib.contextmanager
def _whole_screen() -> Iterator[None]:
    with contextlib.ExitStack() as restore:
        earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
        restore.callback(signal.signal, signal.SIGTERM, earlier)
        if sys.platform != "win32" and sys.stdin.isatty():
            import termios
            import tty

            settings = termios.tcgetattr(sys.stdin)
            restore.callback(termios.tcsetattr, sys.stdin, termios.TCSAFLUSH, settings)
            tty.setcbreak(sys.stdin)
        restore.callback(_write, _LEAVE)
        _write(_ENTER)
        yield
