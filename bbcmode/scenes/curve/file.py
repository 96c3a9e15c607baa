"""The TOML file of a curve."""

import itertools
from dataclasses import dataclass
from typing import Any

from bbcmode.files import settings
from bbcmode.scenes.families.figure.file import MOST_PARTS, Figure, check_contracts, common_terms
from bbcmode_engine.figures.curve import GeneratorSegment
from bbcmode_engine.portable_maths import unit_vector

MOST_SIDES = 64


@dataclass(frozen=True, eq=False)
class CurveFigure(Figure):
    initiator: list[complex]  # unused where there are `sides`
    sides: int | None
    closed: bool
    generator: list[GeneratorSegment]
    has_gaps: bool
    cut_corners: float
    width: float


def curve_figure(table: dict[str, Any]) -> CurveFigure:
    common = common_terms(
        table, ["initiator", "sides", "closed", "generator", "cut_corners", "width"]
    )
    sides = int(settings.get_number(table, "sides", 2, MOST_SIDES)) if "sides" in table else None
    initiator = settings.parse_points(table.get("initiator", [[0, 0], [1, 0]]), "initiator", 2)
    given, path = settings.get_sections(table, "generator", MOST_PARTS), [0j]
    for part in given:
        settings.check_keys(part, ["to", "length", "heading", "flip", "reverse", "gap"])
        if "to" in part:
            path += settings.parse_points([part["to"]], "to", 1)
        else:
            heading = unit_vector(settings.get_number(part, "heading", -720, 720, 0))
            path.append(path[-1] + settings.get_number(part, "length", 1e-6, 1e6, 1) * heading)
    if abs(path[-1]) < 1e-9:
        raise ValueError("the generator ends where it starts")
    path = [point / path[-1] for point in path]
    check_contracts("part", [abs(end - start) for start, end in itertools.pairwise(path)])
    generator = [
        GeneratorSegment(
            start, end, settings.get_boolean(part, "flip"), settings.get_boolean(part, "reverse")
        )
        for start, end, part in zip(path, path[1:], given, strict=False)
        if not settings.get_boolean(part, "gap") and start != end
    ]
    if not generator:
        raise ValueError("the generator is all gaps")
    return CurveFigure(
        *common,
        initiator=initiator,
        sides=sides,
        closed=settings.get_boolean(table, "closed") or initiator[0] == initiator[-1],
        generator=generator,
        has_gaps=any(settings.get_boolean(part, "gap") for part in given),
        cut_corners=settings.get_number(table, "cut_corners", 0, 0.5, 0),
        width=settings.get_number(table, "width", 0, 0.1, 0),
    )
