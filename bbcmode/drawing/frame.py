"""Frames: the pictures of a run, from which the window and every image file are drawn."""

import dataclasses
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.legend import Entry, Legend, colour_legend
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.machine import FONT_ADDRESS, Machine, screen_memory, shown_palette
from bbcmode_engine.beeb.modes import FIRST_PALETTES, MODES, TELETEXT, pixels_of
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN, Size, View, sample_grid
from bbcmode_palettes import BLACK, BY_BRIGHTNESS, RGB, Palette, blend

DEFAULT_PHYSICAL = tuple(range(16))
DEFAULT_PICTURE_SIZE = 640, 512
_FIRST_FLASHING = 8  # Physical colours from 8 to 15 flash.


@dataclass(frozen=True)
class Georeference:
    """The position and scale of a picture on the ground."""

    origin: tuple[float, float]  # the city's centre, in screen units
    units_per_km: float
    centre: tuple[float, float] | None = None  # the same point in the coordinates of `crs`
    crs: str | None = None  # the coordinate reference system


class Display(NamedTuple):
    """The state of the BBC Micro's video hardware, which decides how screen memory looks."""

    mode: int
    palette: tuple[int, ...]  # the physical colour of each of the mode's logical colours
    scroll_offset: int  # the index in screen memory of the byte at the top left

    def to_bytes(self) -> bytes:
        """Return the state in the form that is hashed."""
        return bytes([self.mode, *self.palette]) + self.scroll_offset.to_bytes(2, "little")


@dataclass(frozen=True, kw_only=True, eq=False)
class Frame:
    """A picture of a run at one step, as a grid of square cells with the top row first.

    Each cell holds a value from 0 to 255, which the legend gives a meaning and a colour.
    """

    pixels: Bytes
    legend: Legend = ()
    size: Size = DEFAULT_PICTURE_SIZE  # the width and height of a saved picture, in pixels
    extent: View = SCREEN  # the area that `pixels` covers, in screen units
    ground: Georeference | None = None
    captions: tuple[tuple[float, float, str], ...] = ()  # the left, top and text of each
    display: Display | None = None  # if the picture comes from the emulated machine
    # These two are slow to compute, so they are functions that are called only for saving.
    supersampled: Callable[[], Bytes] | None = None  # twice the resolution, for smooth edges
    raw_values: Callable[[], NDArray[Any]] | None = None  # the quantity behind the shades

    @property
    def data(self) -> bytes | memoryview:
        """The bytes that are hashed."""
        return np.ascontiguousarray(self.pixels).data

    @cached_property
    def hash(self) -> str:
        """The SHA-256 hash of `data`, in hexadecimal."""
        return hashlib.sha256(self.data).hexdigest()

    @cached_property
    def display_hash(self) -> str:
        """The SHA-256 hash of `data` followed by `display`. With no display, it equals `hash`."""
        if not self.display:
            return self.hash
        digest = hashlib.sha256(self.data)
        digest.update(self.display.to_bytes())
        return digest.hexdigest()

    @property
    def array(self) -> NDArray[Any]:
        """The raw values if the frame has them, and otherwise its pixels."""
        return self.raw_values() if self.raw_values else self.pixels

    def sample(self, size: Size, view: View | None = None) -> Bytes:
        """Resample the area in `view`, or else the whole frame, to this width and height."""
        if view is None and self.pixels.shape == size[::-1]:
            return self.pixels
        view = view or self.extent.expanded_to_aspect(size)
        return sample_grid(self.pixels, self.extent, *view.pixel_centres(size))

    def colours(self, palette: Palette, flashed: bool = False) -> list[RGB]:
        """Return the colour of each pixel value. `flashed` matters only to a `ScreenFrame`."""
        return _apply_legend([palette.background] * 256, self.legend, palette)


@dataclass(frozen=True, kw_only=True, eq=False)
class ScreenFrame(Frame):
    """A frame of the BBC Micro's screen, whose `pixels` are logical colours."""

    memory: bytes
    physical: tuple[int, ...]  # the physical colour of each logical colour
    mode: int = 2
    scroll_offset: int = 0  # the index in `memory` of the byte at the top left

    def __post_init__(self) -> None:
        # Teletext has colours of its own, which VDU 19 does not affect.
        colour_count = 0 if self.mode == TELETEXT else 1 << MODES[self.mode].bits
        display = Display(self.mode, self.physical[:colour_count], self.scroll_offset)
        object.__setattr__(self, "display", display)  # The dataclass is frozen.

    @property
    def data(self) -> bytes:
        return self.memory

    def with_colour_legend(self) -> Self:
        """Return this frame with a legend that names the steady colours which it uses."""
        used = used_values(self.pixels)
        steady = (colour for colour in used if self.physical[colour] < _FIRST_FLASHING)
        return dataclasses.replace(self, legend=colour_legend(self.physical, steady))

    @cached_property
    def flashes(self) -> bool:
        """Whether any pixel is in a flashing colour."""
        return any(self.physical[colour] >= _FIRST_FLASHING for colour in np.unique(self.pixels))

    def colours(self, palette: Palette, flashed: bool = False) -> list[RGB]:
        """Return the RGB colour of each logical colour.

        A flashing colour alternates with its complement, which `flashed` selects.
        """
        colours = []
        for physical in self.physical:
            if flashed and physical >= _FIRST_FLASHING:
                physical = ~physical
            colours.append(palette.physical[physical & 7])
        return _apply_legend(colours, self.legend, palette)


def used_values(pixels: Bytes) -> list[int]:
    """Return the values that occur in a picture, in increasing order."""
    return list(np.flatnonzero(np.bincount(pixels.ravel())).tolist())


def screen_frame(
    memory: bytes,
    legend: Legend = (),
    physical: tuple[int, ...] | None = None,
    mode: int = 2,
    scroll_offset: int = 0,
    font: Bytes = FONT,
    **frame_fields: Any,
) -> ScreenFrame:
    """Decode screen memory into a frame.

    The physical colours default to the legend's, or without a legend to those that MODE sets.
    """
    pixels = pixels_of(np.frombuffer(memory, np.uint8), mode, scroll_offset, font)
    pixels.flags.writeable = False
    mode_colours = tuple(FIRST_PALETTES[MODES[mode].bits].tolist())
    if not physical:
        physical = physical_colours(legend) if legend else mode_colours
    return ScreenFrame(
        pixels=pixels,
        memory=memory,
        legend=legend,
        physical=physical,
        mode=mode,
        scroll_offset=scroll_offset,
        **frame_fields,
    )


def frame_from_machine(machine: Machine, legend: Legend = (), **frame_fields: Any) -> ScreenFrame:
    """Return a copy of what an emulated machine is showing."""
    return screen_frame(
        screen_memory(machine).tobytes(),
        legend,
        physical=shown_palette(machine),
        mode=int(machine.mode),
        scroll_offset=int(machine.scrolled),
        font=machine.ram[FONT_ADDRESS:][: len(FONT)],
        **frame_fields,
    )


def physical_colours(legend: Legend) -> tuple[int, ...]:
    """Return the physical colour of each logical one, once a program has set up this legend."""
    assigned = {0: BLACK}
    for item in legend:
        colours = [item.physical] if isinstance(item, Entry) else BY_BRIGHTNESS[item.first_colour :]
        assigned |= dict(zip(item.values, colours, strict=False))
    return tuple(assigned.get(colour, colour) for colour in DEFAULT_PHYSICAL)


def _apply_legend(colours: list[RGB], legend: Legend, palette: Palette) -> list[RGB]:
    """Overwrite the colour of each value that is in the legend, and return the same list."""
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
