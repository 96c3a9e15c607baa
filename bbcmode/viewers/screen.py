"""A MODE 2 screen to draw on."""

import os
import struct
from collections.abc import Iterable

import numpy as np

from bbcmode.basics.errors import OptionError
from bbcmode.basics.source import as_path
from bbcmode.drawing.frame import ScreenFrame, screen_frame
from bbcmode.runs import formats
from bbcmode.viewers.viewing import view_still
from bbcmode_engine.beeb import graphics
from bbcmode_engine.beeb.machine import mode_2
from bbcmode_engine.beeb.screen import SCREEN_BYTES
from bbcmode_engine.beeb.vdu import UnsupportedError, VduDriver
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

    def __init__(self, memory: bytes | None = None) -> None:
        """A screen just after MODE 2, into which a dump of 20,480 bytes may be loaded."""
        self._machine = mode_2()
        self._driver = VduDriver(self._machine)
        if memory is not None:
            if len(memory) != SCREEN_BYTES:
                raise OptionError(f"A screen has {SCREEN_BYTES:,} bytes, not {len(memory):,}.")
            self._machine.memory[:] = np.frombuffer(memory, np.uint8)

    def vdu(self, stream: bytes | Iterable[int]) -> None:
        """Send bytes to the VDU driver. A command may be split between calls."""
        try:
            self._driver.write(bytes(iter(stream)))
        except UnsupportedError as error:
            raise OptionError(f"{error}.") from None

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
        """A copy of the 20,480 bytes, in the machine's layout."""
        return self._machine.memory.tobytes()

    @property
    def pixels(self) -> Bytes:
        """Logical colours, 256 × 160 with the top row first."""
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

        view_still(self._frame(), "Screen", "")

    def _frame(self) -> ScreenFrame:
        return screen_frame(self.memory, physical=self.palette)

    def _repr_png_(self) -> bytes:
        return formats.frame_png(self._frame())
