"""One picture of a run. The window and every file are made from these."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.legend import Entry, Legend
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.machine import FONT_ADDRESS, Machine, screen_memory
from bbcmode_engine.beeb.modes import FIRST_PALETTES, MODES, pixels_of
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN, Size, View, sample_grid
from bbcmode_palettes import BLACK, BY_BRIGHTNESS, RGB, Palette, blend

DEFAULT_PHYSICAL = tuple(range(16))
DEFAULT_PICTURE_SIZE = 640, 512


@dataclass(frozen=True)
class Georeference:
    """How a picture lies on the land."""

    origin: tuple[float, float]  # the city's centre, in screen units
    units_per_km: float
    centre: tuple[float, float] | None = None  # the same point in the coordinates of `crs`
    crs: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Frame:
    """A modern picture: classes on square cells, top row first."""

    pixels: Bytes
    legend: Legend = ()
    size: Size = DEFAULT_PICTURE_SIZE  # of a saved picture
    extent: View = SCREEN  # what `pixels` covers
    ground: Georeference | None = None
    captions: tuple[tuple[float, float, str], ...] = ()  # each with its top left corner
    # These two cost time, and so are worked out only to be saved.
    supersampled: Callable[[], Bytes] | None = None  # the picture twice as fine, for smooth edges
    raw_values: Callable[[], NDArray[Any]] | None = None  # what its shades stand for, in full

    @cached_property
    def hash(self) -> str:
        return hashlib.sha256(np.ascontiguousarray(self.pixels).data).hexdigest()

    @property
    def array(self) -> NDArray[Any]:
        return self.raw_values() if self.raw_values else self.pixels

    def sample(self, size: Size, view: View | None = None) -> Bytes:
        """The value under each pixel of a picture, which by default shows all of this one."""
        if view is None and self.pixels.shape == size[::-1]:
            return self.pixels
        return sample_grid(
            self.pixels,
            self.extent,
            *(view or self.extent.expanded_to_aspect(size)).pixel_centres(size),
        )

    def colours(self, palette: Palette, flashed: bool = False) -> list[RGB]:
        """The colour of each pixel value."""
        return _with_legend([palette.background] * 256, self.legend, palette)


@dataclass(frozen=True, kw_only=True, eq=False)
class ScreenFrame(Frame):
    """The machine's screen, whose `pixels` are logical colours."""

    memory: bytes
    physical: tuple[int, ...]  # for each logical colour; from 8 up they flash
    mode: int = 2
    scroll_offset: int = 0  # the byte that is shown first

    @cached_property
    def hash(self) -> str:
        return hashlib.sha256(self.memory).hexdigest()

    @cached_property
    def flashes(self) -> bool:
        return any(self.physical[colour] > 7 for colour in np.unique(self.pixels))

    def colours(self, palette: Palette, flashed: bool = False) -> list[RGB]:
        """A flashing colour alternates with its complement."""
        shown = [
            palette.physical[(~physical if flashed and physical > 7 else physical) & 7]
            for physical in self.physical
        ]
        return _with_legend(shown, self.legend, palette)


def screen_frame(
    memory: bytes,
    legend: Legend = (),
    physical: tuple[int, ...] | None = None,
    mode: int = 2,
    scrolled: int = 0,
    font: Bytes = FONT,
    **more: Any,
) -> ScreenFrame:
    pixels = pixels_of(np.frombuffer(memory, np.uint8), mode, scrolled, font)
    pixels.flags.writeable = False
    at_first = tuple(FIRST_PALETTES[MODES[mode].bits].tolist())
    physical = physical or (physical_colours(legend) if legend else at_first)
    return ScreenFrame(
        pixels=pixels,
        memory=memory,
        legend=legend,
        physical=physical,
        mode=mode,
        scroll_offset=scrolled,
        **more,
    )


def frame_from_machine(machine: Machine, legend: Legend = (), **more: Any) -> ScreenFrame:
    memory, physical = screen_memory(machine).tobytes(), tuple(machine.physical.tolist())
    font = machine.ram[FONT_ADDRESS:][: len(FONT)]
    return screen_frame(
        memory, legend, physical, int(machine.mode), int(machine.scrolled), font, **more
    )


def physical_colours(legend: Legend) -> tuple[int, ...]:
    """The machine's palette once a program has set this legend's colours."""
    assigned = {0: BLACK}
    for item in legend:
        colours = [item.physical] if isinstance(item, Entry) else BY_BRIGHTNESS[item.first_colour :]
        assigned |= dict(zip(item.values, colours, strict=False))
    return tuple(assigned.get(colour, colour) for colour in DEFAULT_PHYSICAL)


def _with_legend(colours: list[RGB], legend: Legend, palette: Palette) -> list[RGB]:
    for item in legend:
        if isinstance(item, Entry):
            colours[item.value] = palette.meaning.get(item.key, palette.physical[item.physical])
            continue
        stops = palette.ramp
        if item.between:
            low, high = (palette.physical[physical] for physical in item.between)
            stops = low, palette.meaning.get(item.key, high)
        steps = max(len(item.values), len(BY_BRIGHTNESS)) - 1
        for index, value in enumerate(item.values, item.first_colour):
            colours[value] = blend(stops, index / steps)
    return colours
