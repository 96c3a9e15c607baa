"""Colour tables, kept as TOML beside this module."""

import functools
import tomllib
from dataclasses import dataclass
from pathlib import Path

RGB = tuple[int, int, int]

PHYSICAL_NAMES = "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"
BLACK, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE = range(8)


@dataclass(frozen=True)
class Palette:
    title: str
    physical: tuple[RGB, ...]


def _rgb(text: str) -> RGB:
    red, green, blue = bytes.fromhex(text.removeprefix("#"))
    return red, green, blue


@functools.cache
def built_in(name: str) -> Palette:
    table = tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8"))
    return Palette(table["title"], tuple(_rgb(table["physical"][key]) for key in PHYSICAL_NAMES))
