"""Colour tables, kept as TOML beside this module."""

import functools
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RGB = tuple[int, int, int]

VERSION = 1
NAMES = "bbc", "input-output", "colour-blind", "green", "print"
PHYSICAL_NAMES = "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"
BLACK, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE = range(8)
BY_BRIGHTNESS = BLUE, RED, MAGENTA, GREEN, CYAN, YELLOW, WHITE


@dataclass(frozen=True)
class Palette:
    title: str
    physical: tuple[RGB, ...]  # what stands in for each of the machine's eight colours
    meaning: Mapping[str, RGB]  # by a legend's key; these come before `physical`
    ramp: tuple[RGB, ...]  # stops, for a quantity from low to high

    @property
    def background(self) -> RGB:
        return self.physical[BLACK]

    @property
    def ink(self) -> RGB:
        return self.physical[WHITE]


def blend(stops: Sequence[RGB], position: float) -> RGB:
    """
    >>> blend([(0, 0, 0), (100, 200, 0), (0, 0, 0)], 0.25)
    (50, 100, 0)
    """
    place = position * (len(stops) - 1)
    index = min(int(place), len(stops) - 2)
    pairs = zip(stops[index], stops[index + 1], strict=True)
    red, green, blue = (round(low + (high - low) * (place - index)) for low, high in pairs)
    return red, green, blue


def to_hex(colour: RGB) -> str:
    return "#" + bytes(colour).hex()


def parse_colour(value: Any, name: str) -> RGB:
    match = re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", str(value).strip().lower())
    if not (match and isinstance(value, str)):
        raise ValueError(f'{name} must be a colour such as "#ff8000", not {value!r:.40}')
    digits = match[1] if len(match[1]) == 6 else "".join(2 * digit for digit in match[1])
    red, green, blue = bytes.fromhex(digits)
    return red, green, blue


def _colours(table: Mapping[str, Any], section: str) -> dict[str, RGB]:
    if not isinstance(table.get(section, {}), dict):
        raise ValueError(f"{section} must be a section, [{section}]")
    return {key: parse_colour(value, key) for key, value in table.get(section, {}).items()}


def parse_palette(table: Mapping[str, Any]) -> Palette:
    """Whatever a table leaves out is the BBC Micro's own. Raises ValueError if it is bad."""
    for key in table:
        if key not in ("version", "title", "physical", "meaning", "ramp"):
            raise ValueError(f"{key!r} is not title, ramp, [physical] or [meaning]")
    given = _colours(table, "physical")
    for name in given:
        if name not in PHYSICAL_NAMES:
            raise ValueError(f"[physical] has {', '.join(PHYSICAL_NAMES)}, and no {name!r}")
    physical = tuple(
        given.get(name, (255 * (number & 1), 255 * (number >> 1 & 1), 255 * (number >> 2)))
        for number, name in enumerate(PHYSICAL_NAMES)
    )
    stops = table.get("ramp", [to_hex(physical[number]) for number in BY_BRIGHTNESS])
    if not isinstance(stops, list) or len(stops) < 2:
        raise ValueError("ramp must be a list of two or more colours")
    ramp = tuple(parse_colour(stop, "each of ramp") for stop in stops)
    return Palette(str(table.get("title", "")), physical, _colours(table, "meaning"), ramp)


@functools.cache
def load_built_in(name: str) -> Palette:
    return parse_palette(tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8")))
