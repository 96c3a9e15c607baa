"""Palettes: the colour tables that pictures are drawn in.

The built-in palettes are TOML files beside this module, in the same format as a user's own.
"""

import functools
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RGB = tuple[int, int, int]

VERSION = 1  # of the TOML format
NAMES = "bbc", "input-output", "colour-blind", "green", "print"
PHYSICAL_NAMES = "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"
BLACK, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE = range(8)
BY_BRIGHTNESS = BLUE, RED, MAGENTA, GREEN, CYAN, YELLOW, WHITE


@dataclass(frozen=True)
class Palette:
    """The RGB colours in which to show a frame."""

    title: str
    physical: tuple[RGB, ...]  # one for each of the BBC Micro's eight colours
    meaning: Mapping[str, RGB]  # by a legend's key; these override `physical`
    ramp: tuple[RGB, ...]  # the stops of a gradient, for a quantity from low to high

    @property
    def background(self) -> RGB:
        return self.physical[BLACK]

    @property
    def ink(self) -> RGB:
        """The colour of text."""
        return self.physical[WHITE]


def blend(stops: Sequence[RGB], position: float) -> RGB:
    """Return the colour at a position from 0 to 1 along a gradient with evenly spaced stops.

    >>> blend([(0, 0, 0), (100, 200, 0), (0, 0, 0)], 0.25)
    (50, 100, 0)
    """
    scaled = position * (len(stops) - 1)
    index = min(int(scaled), len(stops) - 2)
    fraction = scaled - index
    pairs = zip(stops[index], stops[index + 1], strict=True)
    red, green, blue = (round(low + (high - low) * fraction) for low, high in pairs)
    return red, green, blue


def to_hex(colour: RGB) -> str:
    return "#" + bytes(colour).hex()


def parse_colour(value: Any, name: str) -> RGB:
    """Parse a colour such as "#ff8000" or "f80", or raise a ValueError that mentions `name`."""
    match = re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", str(value).strip().lower())
    if not (match and isinstance(value, str)):
        raise ValueError(f'{name} must be a colour such as "#ff8000", not {value!r:.40}')
    digits = match[1] if len(match[1]) == 6 else "".join(2 * digit for digit in match[1])
    red, green, blue = bytes.fromhex(digits)
    return red, green, blue


def _parse_section(table: Mapping[str, Any], section: str) -> dict[str, RGB]:
    """Return the colours in one section of a palette file, which may be absent."""
    entries = table.get(section, {})
    if not isinstance(entries, dict):
        raise ValueError(f"{section} must be a section that starts with the line [{section}]")
    return {key: parse_colour(value, key) for key, value in entries.items()}


def _bbc_colour(number: int) -> RGB:
    """Return a physical colour of the BBC Micro, whose bits 0, 1 and 2 are red, green and blue."""
    return 255 * (number & 1), 255 * (number >> 1 & 1), 255 * (number >> 2)


def parse_palette(table: Mapping[str, Any]) -> Palette:
    """Make a palette from a parsed TOML file, or raise ValueError if the file is invalid.

    Any colour that the file leaves out is the BBC Micro's own.
    """
    for key in table:
        if key not in ("version", "title", "physical", "meaning", "ramp"):
            raise ValueError(
                f"{key!r} is unknown. A palette may have title, ramp, [physical] and [meaning]"
            )
    overrides = _parse_section(table, "physical")
    for name in overrides:
        if name not in PHYSICAL_NAMES:
            raise ValueError(
                f"[physical] has no colour {name!r}. Its colours are {', '.join(PHYSICAL_NAMES)}"
            )
    physical = tuple(
        overrides.get(name, _bbc_colour(number)) for number, name in enumerate(PHYSICAL_NAMES)
    )
    stops = table.get("ramp", [to_hex(physical[number]) for number in BY_BRIGHTNESS])
    if not isinstance(stops, list) or len(stops) < 2:
        raise ValueError("ramp must be a list of two or more colours")
    ramp = tuple(parse_colour(stop, "each item of ramp") for stop in stops)
    return Palette(str(table.get("title", "")), physical, _parse_section(table, "meaning"), ramp)


@functools.cache
def load_built_in(name: str) -> Palette:
    """Return the built-in palette with this name, which must be one of `NAMES`."""
    path = Path(__file__).with_name(f"{name}.toml")
    return parse_palette(tomllib.loads(path.read_text("utf-8")))
