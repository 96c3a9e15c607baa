"""The rules and the starting map of `duem`."""

import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.core.tally import Tally
from bbcmode.files import raster, settings
from bbcmode.files.land import land_reader
from bbcmode.files.options import LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.raster import Raster
from bbcmode.files.tables.table_reader import open_data
from bbcmode_engine.agents.duem import EXCLUDED, USES, Rules, add_street_grid, field_offsets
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
    radii = (
        int(settings.get_number(table, key, 1, 10)) for key in ("neighbourhood", "street_within")
    )
    return Rules(
        stage_ends,
        spawns,
        offsets,
        most,
        next(radii),
        next(radii),
        settings.get_number(table, "renewal", 0, 1),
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
    weights = [settings.check_number(each, "a direction", 0, 1000) for each in directions]
    field, decay = (
        settings.get_number(table, "field", 1, 50),
        settings.get_number(table, "decay", 0, 10),
    )
    return (
        np.cumsum([settings.get_number(table, stage, 0, 100_000, 0) for stage in _STAGES]),
        [settings.get_number(spawns, use, 0, 1, 0) for use in USES],
        field_offsets(int(field), decay, np.array(weights)),
        [settings.get_number(most, use, 0, 1, 1) for use in USES],
    )


class Start(NamedTuple):
    uses: Bytes
    told: list[str]  # what was taken for them
    placement: Placement | None
    tallness: float


def read_start(source: Source, options: LandOptions, most_cells: int) -> Start:
    file, uses = open_data(source, options), None
    if raster.is_raster(file):
        found = land_reader.read_values(file, options)
        present = np.unique(found.values[found.known])
        if len(present) > 2 and not options.value:
            options.reject_if_given(["cell", "column", "x", "y"], f"{source.path} is a raster")
            land = land_reader.land_on_raster_grid(found, found.known, "", options, source.path)
            uses, told = _from_codes(found, present, source.path)
        else:
            land = land_reader.from_raster(found, options, source.path)
    else:
        land = land_reader.read_land(file, options)
    if uses is None:
        uses = np.where(land.known, land.built, EXCLUDED)
        told = [f"Housing is {land.description}.", *land.notes, *_left_out(land.tally)]
    if uses.size > most_cells or not ((uses > 0) & (uses < EXCLUDED)).any():
        raise FileError(
            f"{source.path} needs some built land, and no more than {most_cells:,} cells."
        )
    tallness = land.cell_size[1] / land.cell_size[0]
    return Start(add_street_grid(uses.astype(np.uint8)), told, land.placement, tallness)


def _left_out(tally: Tally) -> list[str]:
    return [f"{'Excluded' if tally.noun == 'cell' else 'Left out'}: {r}" for r in tally.reasons()]


def _from_codes(found: Raster, present: NDArray[Any], path: Path) -> tuple[Bytes, list[str]]:
    codes = f"0 is vacant, 1 to 4 are {', '.join(USES)}, and 5 is excluded"
    if not np.isin(present, range(EXCLUDED + 1)).all():
        raise FileError(
            f"{path} has {len(present)} values, up to {present[-1]:g}. Say which are built with "
            f"--value,\nor give a raster in which {codes}."
        )
    if present[0] and not found.known.all():
        note = "No cell is 0, so those of no data are taken as vacant."
        return found.values, [f"{codes}.", note, *found.notes]
    told = [f"{codes}.", *found.notes, *_left_out(found.tally())]
    return np.where(found.known, found.values, EXCLUDED), told
