"""The TOML file of a tree."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.files import settings
from bbcmode.scenes.families.figure.file import MOST_PARTS, Figure, check_contracts, common_terms
from bbcmode_engine.figures.tree import Branch
from bbcmode_engine.portable_maths import unit_vector


@dataclass(frozen=True, eq=False)
class TreeFigure(Figure):
    branches: list[Branch]
    width: float
    leonardo: float | None
    outline: list[complex]
    root: complex
    reach: float


def tree_figure(table: dict[str, Any]) -> TreeFigure:
    common = common_terms(table, ["branch", "width", "leonardo", "outline", "root", "reach"])
    branches, outline = [], []
    if table.get("outline") == "circle":
        outline = [unit_vector(degrees) for degrees in range(0, 360, 4)]
    elif "outline" in table:
        outline = settings.parse_points(table["outline"], "outline", 3)
        if abs((np.conj(outline) * np.roll(outline, 1)).imag.sum()) < 1e-9:
            raise ValueError("the outline encloses nothing")
    for branch in () if outline else settings.get_sections(table, "branch", MOST_PARTS):
        settings.check_keys(branch, Branch._fields)
        ratio, angle = (
            settings.get_number(branch, "ratio", 0, 1e6),
            settings.get_number(branch, "angle", -360, 360),
        )
        branches.append(Branch(ratio, angle))
    check_contracts("branch", [branch.ratio for branch in branches], largest=1)
    branches = [branch for branch in branches if branch.ratio > 1e-6]
    if not (branches or outline):
        raise ValueError("every branch has a ratio of 0")
    return TreeFigure(
        *common,
        branches=branches,
        width=settings.get_number(table, "width", 0, 1, 0),
        leonardo=settings.get_number(table, "leonardo", 1, 10) if "leonardo" in table else None,
        outline=outline,
        root=settings.parse_points([table.get("root", [0, -1])], "root", 1)[0],
        reach=settings.get_number(table, "reach", 0.1, 1, 0.8),
    )
