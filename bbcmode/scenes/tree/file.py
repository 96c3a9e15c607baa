"""Reads the TOML file that defines a tree."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.files import settings
from bbcmode.scenes.families.figure.file import (
    MAX_PARTS,
    Figure,
    check_contracts,
    parse_common_keys,
)
from bbcmode_engine.figures.tree import Branch
from bbcmode_engine.portable_maths import unit_vector


@dataclass(frozen=True, eq=False)
class TreeFigure(Figure):
    """A tree that either repeats fixed `branches`, or grows to fill an `outline`."""

    branches: list[Branch]  # empty if there is an outline
    width: float  # of the trunk, as a fraction of its length
    # Leonardo's rule: a stem's width to this power equals the sum of its branches' widths to it.
    leonardo: float | None
    outline: list[complex]  # the corners of the shape to fill, or empty
    root: complex  # where the trunk starts, if there is an outline
    reach: float  # how far a branch goes towards the middle of its part of the outline, up to 1


def parse_tree(table: dict[str, Any]) -> TreeFigure:
    """Build a tree from its file's table. Raises ValueError to say what is wrong with it."""
    common = parse_common_keys(table, ["branch", "width", "leonardo", "outline", "root", "reach"])
    outline = _parse_outline(table["outline"]) if "outline" in table else []
    return TreeFigure(
        *common,
        branches=[] if outline else _parse_branches(table),
        width=settings.get_number(table, "width", 0, 1, 0),
        leonardo=settings.get_number(table, "leonardo", 1, 10) if "leonardo" in table else None,
        outline=outline,
        root=settings.parse_points([table.get("root", [0, -1])], "root", 1)[0],
        reach=settings.get_number(table, "reach", 0.1, 1, 0.8),
    )


def _parse_outline(value: Any) -> list[complex]:
    """Return the corners of an outline, which is a list of points or the word "circle"."""
    if value == "circle":
        return [unit_vector(degrees) for degrees in range(0, 360, 4)]
    outline = settings.parse_points(value, "outline", 3)
    twice_area = abs((np.conj(outline) * np.roll(outline, 1)).imag.sum())  # the shoelace formula
    if twice_area < 1e-9:
        raise ValueError("the outline encloses nothing")
    return outline


def _parse_branches(table: dict[str, Any]) -> list[Branch]:
    """Return the tree's branches, leaving out any that have no length."""
    branches = []
    for section in settings.get_sections(table, "branch", MAX_PARTS):
        settings.check_keys(section, Branch._fields)
        ratio = settings.get_number(section, "ratio", 0, 1e6)
        angle = settings.get_number(section, "angle", -360, 360)
        branches.append(Branch(ratio, angle))
    check_contracts("branch", [branch.ratio for branch in branches], max_ratio=1)
    branches = [branch for branch in branches if branch.ratio > 1e-6]
    if not branches:
        raise ValueError("every branch has a ratio of 0")
    return branches
