"""What the TOML files of curves, trees and iterated function systems have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from bbcmode.core.source import Source
from bbcmode.files import settings
from bbcmode_palettes import PHYSICAL_NAMES

VERSION = 1
DEEPEST_LEVEL, MOST_PARTS = 100, 200


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    level: int
    colours: tuple[int, ...]  # physical; a second is for alternate sides, or for leaves


_Kind = TypeVar("_Kind", bound=Figure)


def read_figure(source: Source, kind: str, interpret: Callable[[dict[str, Any]], _Kind]) -> _Kind:
    def checked(table: dict[str, Any]) -> _Kind:
        if table.get("kind", kind) != kind:
            raise ValueError(f"its kind is {table['kind']!r:.20}, and this scene is {kind}")
        return interpret({"title": source.path.stem} | table)

    return settings.read_settings(source, "figure", VERSION, checked)


def common_terms(table: dict[str, Any], own_keys: list[str]) -> tuple[str, int, tuple[int, ...]]:
    settings.check_keys(table, ["version", "kind", "title", "level", "colours", *own_keys])
    colours = table.get("colours", ["white"])
    if not (isinstance(colours, list) and 1 <= len(colours) <= 2) or any(
        name not in PHYSICAL_NAMES[1:] for name in colours
    ):
        raise ValueError(f"colours must list one or two of {', '.join(PHYSICAL_NAMES[1:])}")
    level = int(settings.get_number(table, "level", 0, DEEPEST_LEVEL, 4))
    return str(table["title"]), level, tuple(map(PHYSICAL_NAMES.index, colours))


def check_contracts(what: str, ratios: list[float], largest: float = 1 - 1e-6) -> None:
    for number, ratio in enumerate(ratios, 1):
        if ratio > largest:
            raise ValueError(
                f"{what} {number} does not contract: it scales a length by {ratio:.4g}"
            )
