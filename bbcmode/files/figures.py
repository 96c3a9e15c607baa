"""The TOML files of curves, trees and iterated function systems."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from bbcmode.files import settings
from bbcmode.files.source import Source
from bbcmode_engine.figures import ifs
from bbcmode_engine.figures.curves import Part
from bbcmode_engine.figures.trees import Branch
from bbcmode_engine.portable import direction
from bbcmode_engine.record import Floats
from bbcmode_palettes import PHYSICAL_NAMES

VERSION = 1
DEEPEST_LEVEL, MOST_SIDES, MOST_PARTS = 100, 64, 200


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    level: int
    colours: tuple[int, ...]  # physical; a second is for alternate sides, or for leaves


@dataclass(frozen=True, eq=False)
class Curve(Figure):
    initiator: list[complex]  # unused where there are `sides`
    sides: int | None
    closed: bool
    generator: list[Part]
    has_gaps: bool
    cut_corners: float
    width: float


@dataclass(frozen=True, eq=False)
class Tree(Figure):
    branches: list[Branch]
    width: float
    leonardo: float | None
    outline: list[complex]
    root: complex
    reach: float


@dataclass(frozen=True, eq=False)
class System(Figure):
    maps: Floats
    chances: Floats
    shape: list[complex]  # what repeated transformation starts from, if not a rectangle


_Kind = TypeVar("_Kind", bound=Figure)


def read_figure(source: Source, kind: str, interpret: Callable[[dict[str, Any]], _Kind]) -> _Kind:
    def checked(table: dict[str, Any]) -> _Kind:
        if table.get("kind", kind) != kind:
            raise ValueError(f"its kind is {table['kind']!r:.20}, and this scene is {kind}")
        return interpret({"title": source.path.stem} | table)

    return settings.read_settings(source, "figure", VERSION, checked)


def _common(table: dict[str, Any], own_keys: list[str]) -> tuple[str, int, tuple[int, ...]]:
    settings.check_keys(table, ["version", "kind", "title", "level", "colours", *own_keys])
    colours = table.get("colours", ["white"])
    if not (isinstance(colours, list) and 1 <= len(colours) <= 2) or any(
        name not in PHYSICAL_NAMES[1:] for name in colours
    ):
        raise ValueError(f"colours must list one or two of {', '.join(PHYSICAL_NAMES[1:])}")
    level = int(settings.number(table, "level", 0, DEEPEST_LEVEL, 4))
    return str(table["title"]), level, tuple(map(PHYSICAL_NAMES.index, colours))


def _check_contracts(what: str, ratios: list[float], largest: float = 1 - 1e-6) -> None:
    for number, ratio in enumerate(ratios, 1):
        if ratio > largest:
            raise ValueError(
                f"{what} {number} does not contract: it scales a length by {ratio:.4g}"
            )


def curve(table: dict[str, Any]) -> Curve:
    common = _common(table, ["initiator", "sides", "closed", "generator", "cut_corners", "width"])
    sides = int(settings.number(table, "sides", 2, MOST_SIDES)) if "sides" in table else None
    initiator = settings.points(table.get("initiator", [[0, 0], [1, 0]]), "initiator", 2)
    given, path = settings.sections(table, "generator", MOST_PARTS), [0j]
    for part in given:
        settings.check_keys(part, ["to", "length", "heading", "flip", "reverse", "gap"])
        if "to" in part:
            path += settings.points([part["to"]], "to", 1)
        else:
            heading = direction(settings.number(part, "heading", -720, 720, 0))
            path.append(path[-1] + settings.number(part, "length", 1e-6, 1e6, 1) * heading)
    if abs(path[-1]) < 1e-9:
        raise ValueError("the generator ends where it starts")
    path = [point / path[-1] for point in path]
    _check_contracts("part", [abs(end - start) for start, end in itertools.pairwise(path)])
    generator = [
        Part(start, end, settings.flag(part, "flip"), settings.flag(part, "reverse"))
        for start, end, part in zip(path, path[1:], given, strict=False)
        if not settings.flag(part, "gap") and start != end
    ]
    if not generator:
        raise ValueError("the generator is all gaps")
    return Curve(
        *common,
        initiator=initiator,
        sides=sides,
        closed=settings.flag(table, "closed") or initiator[0] == initiator[-1],
        generator=generator,
        has_gaps=any(settings.flag(part, "gap") for part in given),
        cut_corners=settings.number(table, "cut_corners", 0, 0.5, 0),
        width=settings.number(table, "width", 0, 0.1, 0),
    )


def tree(table: dict[str, Any]) -> Tree:
    common = _common(table, ["branch", "width", "leonardo", "outline", "root", "reach"])
    branches, outline = [], []
    if table.get("outline") == "circle":
        outline = [direction(degrees) for degrees in range(0, 360, 4)]
    elif "outline" in table:
        outline = settings.points(table["outline"], "outline", 3)
        if abs((np.conj(outline) * np.roll(outline, 1)).imag.sum()) < 1e-9:
            raise ValueError("the outline encloses nothing")
    for branch in () if outline else settings.sections(table, "branch", MOST_PARTS):
        settings.check_keys(branch, Branch._fields)
        ratio, angle = (
            settings.number(branch, "ratio", 0, 1e6),
            settings.number(branch, "angle", -360, 360),
        )
        branches.append(Branch(ratio, angle))
    _check_contracts("branch", [branch.ratio for branch in branches], largest=1)
    branches = [branch for branch in branches if branch.ratio > 1e-6]
    if not (branches or outline):
        raise ValueError("every branch has a ratio of 0")
    return Tree(
        *common,
        branches=branches,
        width=settings.number(table, "width", 0, 1, 0),
        leonardo=settings.number(table, "leonardo", 1, 10) if "leonardo" in table else None,
        outline=outline,
        root=settings.points([table.get("root", [0, -1])], "root", 1)[0],
        reach=settings.number(table, "reach", 0.1, 1, 0.8),
    )


def system(table: dict[str, Any]) -> System:
    common, rows = _common(table, ["maps", "shape"]), table.get("maps")
    is_table = isinstance(rows, list) and all(isinstance(row, list) for row in rows)
    if not (is_table and rows and len(rows) <= MOST_PARTS and {*map(len, rows)} in ({6}, {7})):
        raise ValueError(
            f"it needs 1 to {MOST_PARTS} maps, each a, b, c, d, e, f and perhaps a chance"
        )
    numbers = np.array(
        [[settings.bounded(n, "a map's term", -1e6, 1e6) for n in row] for row in rows]
    )
    maps, given = numbers[:, :6], numbers[:, 6:].ravel()
    _check_contracts("map", ifs.stretches(maps)[:, 0].tolist())
    if given.size and (given.min() < 0 or not given.any()):
        raise ValueError("a chance may not be negative, nor all of them 0")
    chances = given / given.sum() if given.size else ifs.chances_by_area(maps)
    shape = settings.points(table["shape"], "shape", 2, 12) if "shape" in table else []
    return System(*common, maps, chances, shape)
