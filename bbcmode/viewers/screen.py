"""`bbcmode.Screen`: an emulated BBC Micro screen that Python code can draw on."""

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
from bbcmode_engine.beeb.machine import screen_memory, switched_on
from bbcmode_engine.beeb.modes import MODES
from bbcmode_engine.beeb.os import graphics
from bbcmode_engine.beeb.os.vdu import write_all
from bbcmode_engine.record import Bytes


def _to_16_bits(coordinate: float) -> int:
    """Convert a coordinate as BASIC does: truncate it towards zero, and keep the low 16 bits."""
    return int(coordinate) & 0xFFFF


class Screen:
    """An emulated BBC Micro screen, which draws the same pixels as the machine's OS 1.20.

    In every mode, coordinates span 1280 × 1024 units, with the origin at the bottom left.

    >>> screen = Screen()
    >>> screen.gcol(0, 1)
    >>> screen.move(0, 0)
    >>> screen.move(1279, 0)
    >>> screen.plot(85, 640, 1023)
    >>> screen.point(640, 512), screen.point(0, 1000), screen.point(-1, 0)
    (1, 0, -1)
    """

    def __init__(self, memory: bytes | None = None, mode: int = 2) -> None:
        """Make a screen as BASIC's MODE statement leaves it, and load `memory` into it if given."""
        mode = Option("mode", Integer(0, 7), 2, "").check(mode)
        self._machine = switched_on(mode)
        size = MODES[mode].size
        if memory is not None:
            if len(memory) != size:
                raise OptionError(f"A MODE {mode} screen has {size:,} bytes, not {len(memory):,}.")
            screen_memory(self._machine)[:] = np.frombuffer(memory, np.uint8)

    @property
    def mode(self) -> int:
        """The screen mode, from 0 to 7."""
        return int(self._machine.mode)

    def vdu(self, stream: bytes | Iterable[int]) -> None:
        """Send bytes to the VDU driver. A command may be split between calls."""
        write_all(self._machine, np.array(bytearray(iter(stream)), np.uint8))

    def gcol(self, action: int, colour: int) -> None:
        """Set the graphics colour and how it combines with the screen, like BASIC's GCOL.

        The actions are 0 set, 1 OR, 2 AND, 3 EOR and 4 invert. Higher ones give stripes. Add 128 to
        the colour to set the background instead.
        """
        self.vdu([18, action & 0xFF, colour & 0xFF])

    def plot(self, number: int, x: float, y: float) -> None:
        """Carry out a graphics operation, like BASIC's PLOT. For example, 85 fills a triangle."""
        self.vdu(struct.pack("<2B2H", 25, number & 0xFF, _to_16_bits(x), _to_16_bits(y)))

    def move(self, x: float, y: float) -> None:
        """Move the graphics cursor without drawing, like BASIC's MOVE."""
        self.plot(graphics.MOVE, x, y)

    def draw(self, x: float, y: float) -> None:
        """Draw a line from the graphics cursor to this point, like BASIC's DRAW."""
        self.plot(graphics.DRAW, x, y)

    def point(self, x: float, y: float) -> int:
        """Return the logical colour at a point, or -1 outside the graphics window."""
        return int(graphics.point(self._machine, _to_16_bits(x), _to_16_bits(y)))

    @property
    def memory(self) -> bytes:
        """A copy of screen memory, in the machine's layout."""
        return self._frame().memory

    @property
    def pixels(self) -> Bytes:
        """The logical colour of each pixel, in 256 rows with the top row first."""
        return self._frame().pixels

    @property
    def hash(self) -> str:
        """The SHA-256 of `memory`, in hexadecimal."""
        return self._frame().hash

    @property
    def display_hash(self) -> str:
        """A SHA-256 that covers `memory`, the mode, the palette and any hardware scrolling."""
        return self._frame().display_hash

    @property
    def palette(self) -> tuple[int, ...]:
        """The physical colour of each logical one, as VDU 19 set it. From 8 up they flash."""
        return self._frame().physical

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the screen as a picture (.png), as screen memory (.bin) or as an array (.npy)."""
        formats.save_screen(as_path(path), self._frame())

    def show(self) -> None:
        """Show the screen in a window, and wait until that is closed."""
        view_screen(self._frame(), "Screen", "")

    def _frame(self) -> ScreenFrame:
        return frame_from_machine(self._machine)

    def _repr_png_(self) -> bytes:
        return formats.encode_frame_png(self._frame())


def screen_to_frame(screen: Screen) -> ScreenFrame:
    """Return what a screen is showing as a frame, which is kept out of its public interface."""
    return screen._frame()
