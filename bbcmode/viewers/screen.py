"""A screen to draw on."""

import os
import struct
from collections.abc import Iterable

import numpy as np

from bbcmode.core.errors import OptionError
from bbcmode.core.option_kinds import Integer
from bbcmode.core.options import Option
from bbcmode.core.source import as_path
from bbcmode.drawing.frame import ScreenFrame, frame_from_machine
from bbcmode.runs import formats
from bbcmode.viewers.launcher import view_screen
from bbcmode_engine.beeb import graphics
from bbcmode_engine.beeb.machine import screen_memory, switched_on
from bbcmode_engine.beeb.modes import MODES
from bbcmode_engine.beeb.vdu import UnsupportedError, write_all
from bbcmode_engine.record import Bytes


def _word(coordinate: float) -> int:
    """BASIC truncates toward zero, and sends the OS the low 16 bits."""
    return int(coordinate) & 0xFFFF


class Screen:
    """Gives the pixels that OS 1.20 gives. Coordinates are 1280 × 1024 units, with y upwards.

    >>> screen = Screen()
    >>> screen.gcol(0, 1)
    >>> screen.move(0, 0)
    >>> screen.move(1279, 0)
    >>> screen.plot(85, 640, 1023)
    >>> screen.point(640, 512), screen.point(0, 1000), screen.point(-1, 0)
    (1, 0, -1)
    """

    def __init__(self, memory: bytes | None = None, mode: int = 2) -> None:
        """A screen just after that MODE, into which a dump may be loaded."""
        mode = Option("mode", Integer(0, 7), 2, "").check(mode)
        self._machine, size = switched_on(mode), MODES[mode].size
        if memory is not None:
            if len(memory) != size:
                raise OptionError(f"A MODE {mode} screen has {size:,} bytes, not {len(memory):,}.")
            screen_memory(self._machine)[:] = np.frombuffer(memory, np.uint8)

    @property
    def mode(self) -> int:
        """From 0 to 7."""
        return int(self._machine.mode)

    def vdu(self, stream: bytes | Iterable[int]) -> None:
        """Send bytes to the VDU driver. A command may be split between calls."""
        try:
            write_all(self._machine, np.array(bytearray(iter(stream)), np.uint8))
        except UnsupportedError as error:
            raise OptionError(f"{error} is not implemented.") from None

    def gcol(self, action: int, colour: int) -> None:
        """Actions are 0 set, 1 OR, 2 AND, 3 EOR, 4 invert. Add 128 for the background."""
        self.vdu([18, action & 0xFF, colour & 0xFF])

    def plot(self, number: int, x: float, y: float) -> None:
        """PLOT."""
        self.vdu(struct.pack("<2B2H", 25, number & 0xFF, _word(x), _word(y)))

    def move(self, x: float, y: float) -> None:
        """MOVE."""
        self.plot(graphics.MOVE, x, y)

    def draw(self, x: float, y: float) -> None:
        """DRAW."""
        self.plot(graphics.DRAW, x, y)

    def point(self, x: float, y: float) -> int:
        """The logical colour there, or -1 outside the graphics window."""
        return int(graphics.point(self._machine, _word(x), _word(y)))

    @property
    def memory(self) -> bytes:
        """A copy of the mode's bytes, in the machine's layout."""
        return self._frame().memory

    @property
    def pixels(self) -> Bytes:
        """Logical colours, 256 rows with the top row first."""
        return self._frame().pixels

    @property
    def palette(self) -> tuple[int, ...]:
        """The physical colour of each logical one, as VDU 19 set it. From 8 up they flash."""
        return tuple(self._machine.physical.tolist())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .png, .bin or .npy."""
        formats.save_screen(as_path(path), self._frame())

    def show(self) -> None:
        """Open a window on the screen, until it is closed."""

        view_screen(self._frame(), "Screen", "")

    def _frame(self) -> ScreenFrame:
        return frame_from_machine(self._machine)

    def _repr_png_(self) -> bytes:
        return formats.encode_frame_png(self._frame())
