"""The rules and the starting map of `duem`."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.basics.errors import FileError
from bbcmode.basics.source import Source
from bbcmode.files import built_land, picture, raster, settings
from bbcmode_engine.agents.duem import EXCLUDED, USES, Rules, field_offsets, with_streets
from bbcmode_engine.record import Bytes

VERSION = 1
_STAGES = "initiating", "mature", "declining"


def read_rules(source: Source | None) -> Rules:
    """Whatever a file leaves out is as in ours."""
    return settings.read_settings(source, "rules file", VERSION, _rules) if source else _rules({})


def _rules(given: dict[str, Any]) -> Rules:
    ours = tomllib.loads(Path(__file__).with_name("rules.toml").read_text("utf-8"))
    settings.check_keys(given, [*ours, "title"])
    table, rows = ours | given, []
    for use in USES:
        try:
            rows.append(_use(ours[use], given.get(use, {})))
        except ValueError as error:
            raise ValueError(f"in [{use}], {error}") from None
    stage_ends, spawns, offsets, most = map(np.array, zip(*rows, strict=True))
    radii = (int(settings.number(table, key, 1, 10)) for key in ("neighbourhood", "street_within"))
    return Rules(
        stage_ends,
        spawns,
        offsets,
        most,
        next(radii),
        next(radii),
        settings.number(table, "renewal", 0, 1),
    )


def _section(given: Any, name: str, known: Any) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise ValueError(f"{name} must be a table of {', '.join(known)}")
    settings.check_keys(given, known)
    return given


def _use(ours: dict[str, Any], given: Any) -> tuple[Any, ...]:
    table = ours | _section(given, "it", ours)
    spawns, most = (ours[key] | _section(table[key], key, USES) for key in ("spawns", "most"))
    directions = table["directions"]
    if not (isinstance(directions, list) and len(directions) == 4 and any(directions)):
        raise ValueError("directions must be four weights: east, north, west and south")
    weights = [settings.bounded(each, "a direction", 0, 1000) for each in directions]
    field, decay = settings.number(table, "field", 1, 50), settings.number(table, "decay", 0, 10)
    return (
        np.cumsum([settings.number(table, stage, 0, 100_000, 0) for stage in _STAGES]),
        [settings.number(spawns, use, 0, 1, 0) for use in USES],
        field_offsets(int(field), decay, np.array(weights)),
        [settings.number(most, use, 0, 1, 1) for use in USES],
    )


def read_start(source: Source, most_cells: int) -> tuple[Bytes, str]:
    """The land uses, and what was taken for them."""
    if raster.is_raster(source):
        found = raster.read_raster(source)
        present = np.unique(found.values[found.known])
        if len(present) <= 2:
            uses, built = built_land.in_raster(found.values, found.known)
            told = f"Housing is {built}."
        elif np.isin(present, range(EXCLUDED + 1)).all():
            uses, told = (
                found.values,
                f"0 is vacant, 1 to 4 are {', '.join(USES)}, and 5 is excluded.",
            )
        else:
            raise FileError(
                f"{source.path} needs two values, unbuilt and built, or else 0 for vacant, 1 to 4 "
                f"for {', '.join(USES)}, and 5 for excluded land. "
                f"It has {len(present)}, up to {present[-1]:g}."
            )
        uses = np.where(found.known, uses, EXCLUDED)
    else:
        uses, built = built_land.in_picture(picture.rgba(picture.open_picture(source)))
        told = f"Housing is {built}."
    if uses.size > most_cells or not ((uses > 0) & (uses < EXCLUDED)).any():
        raise FileError(
            f"{source.path} needs some built land, and no more than {most_cells:,} cells."
        )
    return with_streets(uses.astype(np.uint8)), told
