"""Reads a table of points or shapes as built land, deciding which of its rows are built."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbcmode.core.errors import Error, OptionError
from bbcmode.files.land.built import Land, find_built_cells
from bbcmode.files.land.rasterising import (
    earliest_years,
    land_from_points,
    land_from_shapes,
)
from bbcmode.files.options import LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.points import COUNT_NAMES, RowLocator
from bbcmode.files.projection import CoordinateSystem, Projection, choose_projection
from bbcmode.files.raster import mask_fill_values, masked_raster
from bbcmode.files.tables.numerals import DASHES, POINT, is_number, read_number
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode.files.tables.vectors import import_shapely
from bbcmode_engine.city.map_layout import detect_grid_spacing
from bbcmode_engine.record import Floats, Integers, Mask

_MAX_CLASSES = 20
_GRID_SAMPLE_ROWS = 10_000
_BOOLEANS = {"true": 1, "false": 0}
# Headings that people, and programs that turn a raster into rows, give to a flag for built land.
_BUILT_FLAG_NAME = re.compile(
    r"buil[td]|urban|develop|settle|occupied|mask|^(val(ue)?|z|dn|grid_?code|band_?1|layer|v?3)$"
)


class YearReader(NamedTuple):
    """The columns of a table that say when each row was built, and a function that reads them.

    `read` is given the rows and a mask of those that have a location. It returns a year for each
    row, or NaN, and must itself record in the table's tally the located rows that have no year.
    """

    columns: list[int]
    read: Callable[[Rows, Mask], Floats]


def from_table(table: Table, options: LandOptions, year_reader: YearReader | None = None) -> Land:
    """Read a table's points or shapes as built land.

    A numeric column named "order" or "arrival" gives the order in which cells were built. With a
    `year_reader`, the land also has the year in which each cell was first built on.
    """
    locator = RowLocator(table, options)
    order_column = table.find(["order", "arrival"])
    year_columns = year_reader.columns if year_reader else []
    value_column = _find_value_column(
        table, {*locator.columns, order_column, *year_columns}, options
    )
    if order_column is not None and not holds_numbers(table, order_column):
        order_column = None
    in_order = order_column is not None

    rows = table.rows([*locator.columns, order_column, value_column, *year_columns])
    x, y, shapes = locator.read(rows)
    locator.check_any_located()
    projection = choose_projection(x, y, locator.system)
    table.notes += [f"The rows are {locator.description}.", *projection.notes]
    is_grid = shapes is None and is_complete_grid(x, y)
    x, y = projection.to_metres(x, y)

    located = ~np.isnan(x + y)
    table.tally.leave_out((~located).sum(), "with no place", rows.describe_first(~located))
    keep = located.copy()
    years = None
    if year_reader:
        years = year_reader.read(rows, keep)
        keep &= ~np.isnan(years)
    if value_column is not None:
        keep &= _built_rows(table, rows, value_column, keep, is_grid, options)
    elif is_grid and not (in_order or year_reader):
        keep &= _built_rows_of_grid(table, locator.columns, keep, options)
    selected = _selected_indices(table, rows, keep, order_column)
    if years is not None:
        years = years[selected]

    # Shapely's type 0 is the point, and a table of nothing else is read as points.
    if shapes is not None and (import_shapely().get_type_id(shapes[selected]) > 0).any():
        land = land_from_shapes(shapes[selected], years, projection, options.cell)
    else:
        lattice = located if is_grid else selected  # A grid's unbuilt rows also show its spacing.
        spacing = detect_grid_spacing(x[lattice], y[lattice])
        land = land_from_points(x[selected], y[selected], options.cell, spacing, in_order)
        if years is not None:
            land = replace(land, years=earliest_years(land, x[selected], y[selected], years))
    land = replace(land, tally=table.tally, notes=table.notes + land.notes)
    return _in_file_coordinates(land, locator.system, projection)


def _selected_indices(table: Table, rows: Rows, keep: Mask, order_column: int | None) -> Integers:
    """Return the indices of the rows to keep, sorted by the order column if there is one."""
    if not keep.any():
        reasons = " ".join(table.tally.reasons())
        raise Error(f"No row of {table.path} is left. Left out: {reasons}")
    if order_column is None:
        return np.flatnonzero(keep)
    order = np.argsort(rows.numbers(order_column), kind="stable")
    return order[keep[order]]


def _in_file_coordinates(land: Land, system: CoordinateSystem, projection: Projection) -> Land:
    """Relate land that was gridded in projected metres to the file's own coordinate system."""
    assert land.placement
    has_known_units = system.crs or system.units != "metres"
    return replace(
        land,
        units="metres" if has_known_units else land.units,
        locate=lambda point: land.locate(projection.point(point)),
        placement=Placement.from_metres(land.placement.extent, projection.crs),
    )


def is_complete_grid(x: Floats, y: Floats) -> bool:
    """Return whether the points fill at least 90% of a grid, as a raster saved as rows does."""
    sample_x, sample_y = x[:_GRID_SAMPLE_ROWS], y[:_GRID_SAMPLE_ROWS]
    if len(np.unique(sample_x)) == len(np.unique(sample_y)) == len(sample_x):
        return False  # No coordinate is repeated, so there is no need to sort the whole table.
    return len(x) >= 0.9 * len(np.unique(x)) * len(np.unique(y))


def attribute_columns(table: Table, excluded: Collection[int | None]) -> list[int]:
    """Return the columns that are not `excluded`, and are neither unnamed nor identifiers."""
    return [
        column
        for column, name in enumerate(table.names)
        if column not in excluded and normalise_name(name) not in ("", "id", "fid")
    ]


def holds_numbers(table: Table, column: int) -> bool:
    """Return whether a column's first rows hold only numbers, booleans and missing values."""
    texts, _ = table.sample.texts(column)
    words = (text for text in texts if not (is_number(text) or table.sample.is_missing(text)))
    return all(word.strip().casefold() in (*DASHES, *_BOOLEANS) for word in words)


def _find_value_column(table: Table, excluded: set[int | None], options: LandOptions) -> int | None:
    """Return the column that may say which rows are built.

    That is the one named by --column, or else the only attribute, or else a count of dwellings.
    """
    if options.column:
        return table.column(options.column)
    candidates = attribute_columns(table, excluded)
    if len(candidates) == 1:
        return candidates[0]
    if options.has_value_or_threshold:
        raise OptionError(
            f"Name the column for --value or --threshold with --column. {table.path} has "
            f"{table.column_list}."
        )
    return table.find(COUNT_NAMES)


def _built_rows_of_grid(
    table: Table, location_columns: list[int], keep: Mask, options: LandOptions
) -> Mask:
    """Return a mask of the built rows, for a table that has a row for every cell of a grid.

    Such a table needs a column to tell built cells from the rest: one that has several zeros, or
    a few classes. If there is none, `keep` is returned.
    """
    numeric = [
        column
        for column in range(len(table.names))
        if column not in location_columns and holds_numbers(table, column)
    ]
    rows = table.rows([*location_columns, *numeric])
    candidates = []
    for column in numeric:
        values = _read_values(rows, column, is_strict=False)
        if (values == 0).sum() > 1 or 1 < len(np.unique(values)) <= _MAX_CLASSES:
            candidates.append(column)
    if not candidates:
        return keep
    if len(candidates) > 1:
        names = ", ".join(table.names[column] for column in candidates)
        raise OptionError(
            f"{table.path} has a row for every cell of a grid. Name the column that says which "
            f"are built with --column: {names:.200}."
        )
    return _built_rows(table, rows, candidates[0], keep, True, options)


def _built_rows(
    table: Table, rows: Rows, column: int, keep: Mask, is_grid: bool, options: LandOptions
) -> Mask:
    """Return a mask of the rows that `column` says are built, and record the rule in the table.

    `keep` marks the rows that are still in use. It is returned if the column is to be ignored.
    """
    name = table.names[column]
    if options.value:
        built = _match_values(rows, column, options.value)
        description = f"the value {' or '.join(options.value)}"
    else:
        values = _relevant_values(table, rows, column, is_grid, options)
        if values is None:
            return keep
        raster = masked_raster(values[np.newaxis], True)  # a raster with one row
        if options.threshold is not None or (is_grid and len(np.unique(values)) <= _MAX_CLASSES):
            (built,), description = find_built_cells(mask_fill_values(raster), options)
        else:
            built, description = raster.values[0] != 0, "every value but 0"
    table.notes.append(
        f"Built rows are those with {description} in {name}. Change this with --value and --column."
    )
    table.tally.leave_out((keep & ~built).sum(), f"not built, by {name}")
    return np.asarray(built)


def _relevant_values(
    table: Table, rows: Rows, column: int, is_grid: bool, options: LandOptions
) -> Floats | None:
    """Return a column's numbers if they should decide which rows are built, or else None.

    Unless the user asks for it, a column decides only if it holds a grid's values, a count of
    dwellings, or a flag whose heading suggests building.
    """
    if options.column or options.threshold is not None:
        return _read_values(rows, column, is_strict=True)
    if not holds_numbers(table, column):
        return None
    name = table.names[column]
    values = _read_values(rows, column, is_strict=False)
    is_flag = np.isin(values[~np.isnan(values)], (0, 1)).all() and (values == 1).any()
    is_built_flag = is_flag and _BUILT_FLAG_NAME.search(normalise_name(name))
    if is_built_flag or is_grid or normalise_name(name) in COUNT_NAMES:
        return values
    if is_flag and (values == 0).any():
        table.notes.append(
            f"Rows with 0 in {name} count too. To leave them out, name that column with --column."
        )
    return None


def _read_values(rows: Rows, column: int, is_strict: bool) -> Floats:
    """Return a column as numbers, reading a column of true and false as 1 and 0.

    Any other word is an error if `is_strict`, and otherwise becomes NaN.
    """
    values = rows.numbers(column, words_are_missing=True)
    if np.isnan(values).all():
        labels, codes = rows.categories(column)
        if all(label.casefold() in _BOOLEANS for label in labels):
            numbers = [_BOOLEANS[label.casefold()] for label in labels]
            return np.array([*numbers, np.nan])[codes]  # A missing value has the code -1.
    if is_strict and np.isnan(values).any():
        return rows.numbers(column)
    return values


def _match_values(rows: Rows, column: int, values: Sequence[str]) -> Mask:
    """Return a mask of the rows that have one of these values in `column`."""
    labels, codes = rows.categories(column)
    targets = {_comparable(value) for value in values}
    matches = [_comparable(label) in targets for label in labels]
    return np.array([*matches, False])[codes]  # A missing value has the code -1.


def _comparable(text: str) -> str | float:
    """Return a form of a value in which "1", "1.0" and "True" are equal, and case is ignored."""
    number = read_number(text, POINT)
    if number is not None:
        return number
    return _BOOLEANS.get(text.casefold(), text.casefold())
