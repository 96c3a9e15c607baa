"""Reads the two files that `duem` can take: its rules, and a map to start from."""

import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.core.tally import Tally
from bbcmode.files import raster, settings
from bbcmode.files.land import land_reader
from bbcmode.files.land.built import Land
from bbcmode.files.options import LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.raster import Raster
from bbcmode.files.tables.table_reader import open_data
from bbcmode.scenes.families.lattice.geography import cell_aspect
from bbcmode_engine.agents.duem import EXCLUDED, USES, Rules, add_street_grid, field_offsets
from bbcmode_engine.record import Bytes, Floats, Integers

VERSION = 1
_DEFAULT_RULES_PATH = Path(__file__).with_name("rules.toml")
_STAGES = "initiating", "mature", "declining"


class _UseRules(NamedTuple):
    """The rules for one land use. They become one row of each array in `Rules`."""

    stage_ends: Floats
    spawn_probabilities: list[float]
    offsets: Integers
    max_shares: list[float]


def read_rules(source: Source | None) -> Rules:
    """Return the default rules, with any changes that a TOML file makes to them."""
    if not source:
        return _parse_rules({})
    return settings.read_settings(source, "rules file", VERSION, _parse_rules)


def _parse_rules(overrides: dict[str, Any]) -> Rules:
    """Apply a file's table to the default rules. Raise ValueError if it is not valid."""
    defaults = tomllib.loads(_DEFAULT_RULES_PATH.read_text("utf-8"))
    settings.check_keys(overrides, [*defaults, "title"])
    rows = []
    for use in USES:
        try:
            rows.append(_parse_use(defaults[use], overrides.get(use, {})))
        except ValueError as error:
            raise ValueError(f"in [{use}], {error}") from None
    table = defaults | overrides
    return Rules(
        np.array([row.stage_ends for row in rows]),
        np.array([row.spawn_probabilities for row in rows]),
        np.array([row.offsets for row in rows]),
        np.array([row.max_shares for row in rows]),
        int(settings.get_number(table, "neighbourhood", 1, 10)),
        int(settings.get_number(table, "street_within", 1, 10)),
        settings.get_number(table, "renewal", 0, 1),
    )


def _checked_table(value: Any, name: str, keys: Collection[str]) -> dict[str, Any]:
    """Return the value if it is a table with none but these keys, or else raise ValueError."""
    if not isinstance(value, dict):
        raise ValueError(f"{name} must be a table of {', '.join(keys)}")
    settings.check_keys(value, list(keys))
    return value


def _parse_use(defaults: dict[str, Any], overrides: Any) -> _UseRules:
    """Apply a file's section for one land use to that use's default rules."""
    table = defaults | _checked_table(overrides, "it", defaults)
    spawns = defaults["spawns"] | _checked_table(table["spawns"], "spawns", USES)
    max_shares = defaults["most"] | _checked_table(table["most"], "most", USES)
    directions = table["directions"]
    if not (isinstance(directions, list) and len(directions) == 4 and any(directions)):
        raise ValueError("directions must be four weights: east, north, west and south")
    weights = [settings.check_number(weight, "a direction", 0, 1000) for weight in directions]
    field_radius = int(settings.get_number(table, "field", 1, 50))
    decay = settings.get_number(table, "decay", 0, 10)
    return _UseRules(
        np.cumsum([settings.get_number(table, stage, 0, 100_000, 0) for stage in _STAGES]),
        [settings.get_number(spawns, use, 0, 1, 0) for use in USES],
        field_offsets(field_radius, decay, np.array(weights)),
        [settings.get_number(max_shares, use, 0, 1, 1) for use in USES],
    )


class StartingMap(NamedTuple):
    """The land uses from which a run starts."""

    uses: Bytes
    notices: list[str]  # how the file was interpreted
    placement: Placement | None
    cell_aspect: float  # a cell's height divided by its width


def read_starting_map(source: Source, options: LandOptions, max_cells: int) -> StartingMap:
    """Read a map, and add a grid of streets if it has none.

    A raster with more than two values holds codes of land use, unless `options` say which values
    are built. In any other map, all built land is housing.
    """
    file = open_data(source, options)
    if not raster.is_raster(file):
        land = land_reader.read_land(file, options)
        uses, notices = _uses_from_built_land(land)
    else:
        grid = land_reader.read_values(file, options)
        codes = np.unique(grid.values[grid.known])
        if len(codes) > 2 and not options.value:
            options.reject_if_given(["cell", "column", "x", "y"], f"{source.path} is a raster")
            land = land_reader.land_on_raster_grid(grid, grid.known, "", options, source.path)
            uses, notices = _uses_from_codes(grid, codes, source.path)
        else:
            land = land_reader.from_raster(grid, options, source.path)
            uses, notices = _uses_from_built_land(land)
    is_built = (uses > 0) & (uses < EXCLUDED)
    if uses.size > max_cells or not is_built.any():
        raise FileError(
            f"{source.path} needs some built land, and no more than {max_cells:,} cells."
        )
    uses = add_street_grid(uses.astype(np.uint8))
    return StartingMap(uses, notices, land.placement, cell_aspect(land))


def _omission_notices(tally: Tally) -> list[str]:
    """Return a notice for each reason why cells were excluded, or rows of a table left out."""
    action = "Excluded" if tally.noun == "cell" else "Left out"
    return [f"{action}: {reason}" for reason in tally.reasons()]


def _uses_from_built_land(land: Land) -> tuple[Bytes, list[str]]:
    """Return land uses in which built land is housing and unknown land excluded, with notices."""
    uses = np.where(land.known, land.built, EXCLUDED)
    return uses, [f"Housing is {land.description}.", *land.notes, *_omission_notices(land.tally)]


def _uses_from_codes(grid: Raster, codes: NDArray[Any], path: Path) -> tuple[Bytes, list[str]]:
    """Return the land uses in a raster of codes, with notices. `codes` are its sorted values."""
    meanings = f"0 is vacant, 1 to 4 are {', '.join(USES)}, and 5 is excluded"
    if not np.isin(codes, range(EXCLUDED + 1)).all():
        raise FileError(
            f"{path} has {len(codes)} values, up to {codes[-1]:g}. Say which are built with "
            f"--value,\nor give a raster in which {meanings}."
        )
    if codes[0] != 0 and not grid.known.all():
        notice = "No cell is 0, so those with no data are taken as vacant."
        return grid.values, [f"{meanings}.", notice, *grid.notes]
    notices = [f"{meanings}.", *grid.notes, *_omission_notices(grid.tally())]
    return np.where(grid.known, grid.values, EXCLUDED), notices
