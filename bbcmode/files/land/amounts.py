"""Reads a file as an amount in each cell: of jobs, say, or of room for people."""

from dataclasses import replace

import numpy as np

from bbcmode.core.console import format_count, format_significant
from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source
from bbcmode.files.file_kind import detect_file_kind
from bbcmode.files.land import land_reader
from bbcmode.files.land.built import Land
from bbcmode.files.land.table_input import holds_numbers, is_a_whole_grid, rasterise_points
from bbcmode.files.options import TABLE_ONLY_OPTIONS, LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.points import RowLocator
from bbcmode.files.projection import choose_projection
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode.files.tables.table_reader import open_data, read_table
from bbcmode_engine.city.map_layout import detect_grid_spacing
from bbcmode_engine.record import Floats
from bbcmode_engine.view import View

MAX_CELLS = 4001**2
_USUAL_NAMES = "jobs", "employment", "employees", "workers", "basic", "count", "weight", "value"
_USUAL_CELLS = 100  # across a table's points


def read_amounts(
    source: Source, options: LandOptions, like: Land | None = None, min_side: int = 1
) -> tuple[Floats, Land]:
    """The amounts, and their grid. Points go on the grid that is `like`, if there is one."""
    file = open_data(source, options)
    match detect_file_kind(file):
        case "raster":
            options.reject_if_given([*TABLE_ONLY_OPTIONS, "column"], f"{source.path} is a raster")
            found = land_reader.read_values(file, options)
            amounts: Floats = found.values.astype(float)
            land = land_reader.land_on_raster_grid(
                found, amounts > 0, "its values", options, source.path
            )
        case "picture":
            land = land_reader.read_land(file, options)
            amounts = land.built * 1.0
            land.notes.append(f"In {source.path}, {land.description} counts one in each cell.")
        case _:
            options.reject_if_given(["band"], f"{source.path} is not a raster")
            amounts, land = _of_points(read_table(file, options), options, like, min_side)
    if amounts.min() < 0:
        raise FileError(
            f"{source.path} has an amount of {amounts.min():g}. If that means no data, name it "
            "with --missing."
        )
    if amounts.size > MAX_CELLS:
        raise FileError(f"{source.path} has {amounts.size:,} cells. The limit is {MAX_CELLS:,}.")
    return amounts, land


def _column_of_amounts(table: Table, places: list[int], options: LandOptions) -> int | None:
    if (named := table.select_column(options.column, _USUAL_NAMES)) is not None:
        return named
    others = [
        n
        for n, name in enumerate(table.names)
        if n not in places
        and normalise_name(name) not in ("", "id", "fid")
        and holds_numbers(table, n)
    ]
    if len(others) > 1:
        raise OptionError(f"Name the amounts with --column. {table.path} has {table.column_list}.")
    return others[0] if others else None


def _of_points(
    table: Table, options: LandOptions, like: Land | None, least_side: int
) -> tuple[Floats, Land]:
    placing = RowLocator(table, options)
    column = _column_of_amounts(table, placing.columns, options)
    rows = table.rows([*placing.columns, column])
    x, y, _ = placing.read(rows)
    placing.check_any_located()
    plane, tally = choose_projection(x, y, placing.system), table.tally
    least_side = 1 if len(x) > 3 and is_a_whole_grid(x, y) else least_side
    x, y = plane.to_metres(x, y)
    each = np.ones(len(x)) if column is None else rows.numbers(column)
    placed = ~np.isnan(x + y)
    kept = placed & ~np.isnan(each)
    tally.leave_out((~placed).sum(), "with no place", rows.describe_first(~placed))
    tally.leave_out((placed & ~kept).sum(), "with no amount", rows.describe_first(placed & ~kept))
    counts = "counts one" if column is None else f"counts its {table.names[column]}"
    notes = [*table.notes, f"Each row of {table.path} {counts}, and is {placing.description}."]
    if not kept.any() or each[kept].min() < 0:
        raise FileError(f"{table.path} needs amounts, with none below 0. See --missing.")

    if like and like.placement:
        options.reject_if_given(["cell"], "the points go on the raster's own grid")
        grid = replace(like, known=True, notes=[])
    else:
        grid = _grid_round(x[placed], y[placed], options.cell, least_side, plane.crs)
    assert grid.placement
    unit = Placement.from_metres(View(1, 1, 1, 1), plane.crs).extent.width
    at = grid.placement.cells_at(grid.built.shape, x * unit, y * unit, plane.crs)
    tally.leave_out((off := kept & (at[0] < 0)).sum(), "off the grid", rows.describe_first(off))
    amounts, kept = np.zeros(grid.built.shape), kept & ~off
    np.add.at(amounts, (at[0][kept], at[1][kept]), each[kept])
    notes += [*plane.notes, *grid.notes]
    return amounts, replace(grid, built=amounts > 0, tally=tally, notes=notes)


def _grid_round(x: Floats, y: Floats, cell: float | None, least_side: int, crs: str | None) -> Land:
    span, step = float(max(np.ptp(x), np.ptp(y))), detect_grid_spacing(x, y)
    is_lattice = step and _USUAL_CELLS / 20 <= span / step <= 10 * _USUAL_CELLS
    usual = (
        step if step and (is_lattice or least_side == 1) else float(f"{span / _USUAL_CELLS:.1g}")
    )
    side = cell or usual or 100.0
    if (np.ptp(x) / side + 1) * (np.ptp(y) / side + 1) > MAX_CELLS:
        raise OptionError(f"The places cover over {MAX_CELLS:,} cells. Raise --cell.")
    land = rasterise_points(x, y, side, False, format_count(len(x), "point"))
    assert land.placement
    down, across = (max(0, least_side - length + 1) // 2 for length in land.built.shape)
    built, (left, top, *_) = np.pad(land.built, [(down,), (across,)]), land.placement.extent
    extent = View(left - across * side, top + down * side, built.shape[1] * side, len(built) * side)
    notes = [] if cell else [f"A cell's side is {format_significant(side)} m; see --cell."]
    placement = Placement.from_metres(extent, crs)
    return replace(land, built=built, units="metres", notes=notes, placement=placement)
