"""Reads the parts that the TOML files of curves, trees and iterated function systems share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from bbcmode.core.source import Source
from bbcmode.files import settings
from bbcmode_palettes import PHYSICAL_NAMES

VERSION = 1
MAX_LEVEL = 100
MAX_PARTS = 200  # a generator's segments, a tree's branches or a system's maps
MAX_CONTRACTION = 1 - 1e-6  # A ratio above this is too close to 1 to count as shrinking.
_DEFAULT_LEVEL = 4


@dataclass(frozen=True, eq=False)
class Figure:
    """The settings that every figure's file has."""

    title: str
    level: int  # the default for --level
    # One or two physical colours. The second is for a curve's alternate sides, or a tree's tips.
    colours: tuple[int, ...]


_FigureT = TypeVar("_FigureT", bound=Figure)


def read_figure(source: Source, kind: str, parse: Callable[[dict[str, Any]], _FigureT]) -> _FigureT:
    """Read a figure's TOML file for the scene named `kind`. Raises FileError if it is bad.

    `parse` builds the figure from the file's table, and raises ValueError to say what is wrong.
    """

    def parse_checked(table: dict[str, Any]) -> _FigureT:
        if table.get("kind", kind) != kind:
            raise ValueError(f"its kind is {table['kind']!r:.20}, but this scene is {kind}")
        return parse({"title": source.path.stem} | table)

    return settings.read_settings(source, "figure", VERSION, parse_checked)


def parse_common_keys(
    table: dict[str, Any], other_keys: list[str]
) -> tuple[str, int, tuple[int, ...]]:
    """Return the fields of `Figure`, and reject any further key that is not in `other_keys`."""
    settings.check_keys(table, ["version", "kind", "title", "level", "colours", *other_keys])
    colours = table.get("colours", ["white"])
    allowed = PHYSICAL_NAMES[1:]  # Black is the background.
    is_short_list = isinstance(colours, list) and 1 <= len(colours) <= 2
    if not is_short_list or any(name not in allowed for name in colours):
        raise ValueError(f"colours must list one or two of {', '.join(allowed)}")
    level = int(settings.get_number(table, "level", 0, MAX_LEVEL, _DEFAULT_LEVEL))
    return str(table["title"]), level, tuple(map(PHYSICAL_NAMES.index, colours))


def check_contracts(noun: str, ratios: list[float], max_ratio: float = MAX_CONTRACTION) -> None:
    """Raise ValueError if any scaling ratio is too large, naming it by `noun` and its number."""
    for number, ratio in enumerate(ratios, 1):
        if ratio > max_ratio:
            raise ValueError(
                f"{noun} {number} does not contract: it scales a length by {ratio:.4g}"
            )
