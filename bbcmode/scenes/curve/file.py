"""Reads the TOML file that defines a curve."""

import itertools
from dataclasses import dataclass
from typing import Any

from bbcmode.files import settings
from bbcmode.scenes.families.figure.file import (
    MAX_PARTS,
    Figure,
    check_contracts,
    parse_common_keys,
)
from bbcmode_engine.figures.curve import GeneratorSegment
from bbcmode_engine.portable_maths import unit_vector

MAX_SIDES = 64


@dataclass(frozen=True, eq=False)
class CurveFigure(Figure):
    """A curve made by replacing each line of the initiator by the generator, again and again."""

    initiator: list[complex]  # the corners of the starting shape; unused if `sides` is set
    sides: int | None  # start from a regular polygon with this many sides
    closed: bool  # whether the initiator's last corner joins its first
    generator: list[GeneratorSegment]  # scaled to run from 0 to 1, and without its gaps
    has_gaps: bool
    cut_corners: float  # the fraction of each line to cut off at a corner, when drawing
    width: float  # of the drawn line


def parse_curve(table: dict[str, Any]) -> CurveFigure:
    """Build a curve from its file's table. Raises ValueError to say what is wrong with it."""
    common = parse_common_keys(
        table, ["initiator", "sides", "closed", "generator", "cut_corners", "width"]
    )
    sides = int(settings.get_number(table, "sides", 2, MAX_SIDES)) if "sides" in table else None
    initiator = settings.parse_points(table.get("initiator", [[0, 0], [1, 0]]), "initiator", 2)
    parts = settings.get_sections(table, "generator", MAX_PARTS)
    generator = _parse_generator(parts)
    return CurveFigure(
        *common,
        initiator=initiator,
        sides=sides,
        closed=settings.get_boolean(table, "closed") or initiator[0] == initiator[-1],
        generator=generator,
        has_gaps=any(settings.get_boolean(part, "gap") for part in parts),
        cut_corners=settings.get_number(table, "cut_corners", 0, 0.5, 0),
        width=settings.get_number(table, "width", 0, 0.1, 0),
    )


def _parse_generator(parts: list[dict[str, Any]]) -> list[GeneratorSegment]:
    """Return the segments that are drawn, leaving out gaps and parts of no length."""
    ends = list(itertools.pairwise(_trace_path(parts)))
    check_contracts("part", [abs(end - start) for start, end in ends])
    generator = [
        GeneratorSegment(
            start, end, settings.get_boolean(part, "flip"), settings.get_boolean(part, "reverse")
        )
        for (start, end), part in zip(ends, parts, strict=True)
        if not settings.get_boolean(part, "gap") and start != end
    ]
    if not generator:
        raise ValueError("the generator is all gaps")
    return generator


def _trace_path(parts: list[dict[str, Any]]) -> list[complex]:
    """Return the corners of the generator, rotated and scaled to run from 0 to 1."""
    path = [0j]
    for part in parts:
        settings.check_keys(part, ["to", "length", "heading", "flip", "reverse", "gap"])
        if "to" in part:
            path += settings.parse_points([part["to"]], "to", 1)
        else:
            heading = unit_vector(settings.get_number(part, "heading", -720, 720, 0))
            path.append(path[-1] + settings.get_number(part, "length", 1e-6, 1e6, 1) * heading)
    if abs(path[-1]) < 1e-9:
        raise ValueError("the generator ends where it starts")
    return [point / path[-1] for point in path]
