"""Reads built land together with the year in which each cell was first built on."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.analysis.mapping.date_column import (
    calendar_from_rows,
    find_date_column,
    read_row_dates,
)
from bbcmode.analysis.mapping.from_periods import find_period_columns
from bbcmode.analysis.mapping.from_raster import calendar_from_years
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.survey import validate_ages
from bbcmode.analysis.mapping.years import MIN_YEAR
from bbcmode.analysis.measuring.inputs import UNNAMED_DATA, array_to_raster, open_if_file
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.core.errors import Error
from bbcmode.core.object_inputs import is_raster_array
from bbcmode.core.options import declared_options
from bbcmode.core.source import Source
from bbcmode.core.tally import Tally
from bbcmode.files import age_map, picture
from bbcmode.files.file_kind import detect_file_kind
from bbcmode.files.land import land_reader
from bbcmode.files.land.built import Land
from bbcmode.files.land.table_input import YearReader, from_table
from bbcmode.files.options import LandOptions
from bbcmode.files.raster import Raster
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import read_table
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Floats, Mask


def load_dated_land(data: Any, options: MeasureOptions) -> Land:
    """Read a raster of years, an age map or a table with dates, as land that has `years`."""
    file = open_if_file(data, options)
    if not file:
        if not is_raster_array(data):
            raise _no_years_error(UNNAMED_DATA)
        return _from_years(array_to_raster(data, options), options, UNNAMED_DATA)
    match detect_file_kind(file):
        case "raster":
            return _from_years(land_reader.read_values(file, options), options, file.path)
        case "picture":
            return _from_age_map(file.source, options)
        case _:
            table = read_table(file, options)
            return from_table(table, options, _year_reader(table, MapOptions(built=options.built)))


def _no_years_error(path: Path) -> Error:
    return Error(
        f"{path} has no years of building. --growth needs a table or raster of years, "
        "an age map, or one file for each date."
    )


def _from_years(grid: Raster, options: MeasureOptions, path: Path) -> Land:
    """Read a raster whose values are years, with 0 for land that is not built on."""
    options.reject_if_given(["built", "value", "threshold"], "the raster's values are its years")
    built = grid.values != 0
    values = grid.values[built].astype(float)
    if not values.size or np.median(values) < MIN_YEAR:
        raise _no_years_error(path)
    land = land_reader.from_raster(replace(grid, values=built), options, path)
    years = np.full(built.shape, np.inf)
    calendar = calendar_from_years(values, MapOptions(), MapReport())
    _, is_usable = calendar.ages(values, values, land.tally, np.ones(len(values), bool))
    years[built] = np.where(is_usable, values, np.inf)
    return replace(land, built=years < np.inf, description="every cell with a year", years=years)


def _from_age_map(source: Source, options: MeasureOptions) -> Land:
    """Read a picture made by `bbcmode map`. A cell's date is minus the age of its class."""
    ages = age_map.read_embedded_map(picture.open_picture(source), source)
    if not ages:
        raise _no_years_error(source.path)
    options.reject_if_given(
        ["built", *(option.name for option in declared_options(LandOptions))], "it is an age map"
    )
    grid, (east, north) = ages.detail, ages.centre or (0, 0)
    return Land(
        grid.classes > 0,
        "the age map's housing",
        Tally("cell", grid.classes.size),
        ["An age map holds no year, so its dates count back from 0."],
        cell_size=(grid.cell_width, grid.cell_height),
        units="metres",
        locate=lambda point: (
            (point[0] - east - grid.west) / grid.cell_width - 0.5,
            (north + grid.north - point[1]) / grid.cell_height - 0.5,
        ),
        years=np.array([np.inf, *-np.array(AGES)])[grid.classes],
    )


def _year_reader(table: Table, options: MapOptions) -> YearReader:
    """Return a reader of the year in which each row of a table was built, or NaN if unknown.

    A band of years is dated by its last year, when all of it stood. An age gives a negative date.
    """
    tally = table.tally
    if periods := find_period_columns(table, options):

        def by_period(rows: Rows, kept: Mask) -> Floats:
            has_dwellings = np.array([rows.numbers(column, counts=True) > 0 for column in periods])
            last_years = np.array([[period.end - 1] for period in periods.values()])
            tally.leave_out((kept & ~has_dwellings.any(axis=0)).sum(), "with no dwellings")
            return np.asarray(np.fmin.reduce(np.where(has_dwellings, last_years, np.nan)))

        return YearReader([*periods], by_period)
    column, by_year = find_date_column(table, options)
    calendar = calendar_from_rows(table, column, options, MapReport()) if by_year else None
    name = table.names[column]
    if calendar:
        table.notes.append(f"The years come from the column {name}. --built chooses another.")
    else:
        table.notes.append(f"The column {name} holds ages, so the dates count back from 0.")

    def by_date(rows: Rows, kept: Mask) -> Floats:
        if not calendar:
            ages, usable = validate_ages(rows.numbers(column, words_are_missing=True), tally, kept)
            return np.where(usable, -ages, np.nan)
        start, end, _ = read_row_dates(rows, column, tally, kept)
        _, is_usable = calendar.ages(start, end, tally, kept & ~np.isnan(start))
        last_years = np.where(end > start, end - 1, end)  # A band's end is exclusive.
        return np.where(is_usable, last_years, np.nan)

    return YearReader([column], by_date)
