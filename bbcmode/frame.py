"""One picture of a run. The window and every file are made from these."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bbcmode.legend import Legend
from engine.beeb.screen import unpack
from engine.record import Bytes
from palettes import RGB, Palette

DEFAULT_PHYSICAL = tuple(range(16))


@dataclass(frozen=True)
class Frame:
    memory: bytes
    legend: Legend = ()
    physical: tuple[int, ...] = DEFAULT_PHYSICAL  # for each logical colour; from 8 up they flash

    @cached_property
    def pixels(self) -> Bytes:
        pixels = unpack(np.frombuffer(self.memory, np.uint8))
        pixels.flags.writeable = False
        return pixels

    @property
    def hash(self) -> str:
        return hashlib.sha256(self.memory).hexdigest()

    def colours(self, palette: Palette, flashed: bool = False) -> list[RGB]:
        """The colour of each pixel value. A flashing colour alternates with its complement."""
        return [
            palette.physical[(~physical if flashed and physical > 7 else physical) & 7]
            for physical in self.physical
        ]
