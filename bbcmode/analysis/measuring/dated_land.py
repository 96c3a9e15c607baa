"""Built land with the year in which each cell was first built on."""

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
from bbcmode.analysis.measuring.inputs import THE_DATA, file_of, raster_of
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


def load_dated(given: Any, options: MeasureOptions) -> Land:
    if not (file := file_of(given, options)):
        if not is_raster_array(given):
            raise _needs_years(THE_DATA)
        return _from_years(raster_of(given, options), options, THE_DATA)
    match detect_file_kind(file):
        case "raster":
            return _from_years(land_reader.read_values(file, options), options, file.path)
        case "picture":
            return _from_age_map(file.source, options)
        case _:
            table = read_table(file, options)
            return from_table(table, options, _dating(table, MapOptions(built=options.built)))


def _needs_years(path: Path) -> Error:
    return Error(
        f"{path} has no years built. Give --growth years, an age map, or a file for each date."
    )


def _from_years(found: Raster, options: MeasureOptions, path: Path) -> Land:
    options.reject_if_given(["built", "value", "threshold"], "the raster's values are its years")
    built = found.values != 0
    values = found.values[built].astype(float)
    if not values.size or np.median(values) < MIN_YEAR:
        raise _needs_years(path)
    land = land_reader.from_raster(replace(found, values=built), options, path)
    years = np.full(built.shape, np.inf)
    calendar, every = (
        calendar_from_years(values, MapOptions(), MapReport()),
        np.ones(len(values), bool),
    )
    years[built] = np.where(calendar.ages(values, values, land.tally, every)[1], values, np.inf)
    return replace(land, built=years < np.inf, description="every cell with a year", years=years)


def _from_age_map(source: Source, options: MeasureOptions) -> Land:
    ages = age_map.read_embedded_map(picture.open_picture(source), source)
    if not ages:
        raise _needs_years(source.path)
    options.reject_if_given(
        ["built", *(each.name for each in declared_options(LandOptions))], "it is an age map"
    )
    grid, (east, north) = ages.detail, ages.centre or (0, 0)
    return Land(
        grid.classes > 0,
        "the age map's housing",
        Tally("cell", grid.classes.size),
        ["An age map holds no year, so its dates count back from 0."],
        cell_size=(grid.cell_width, grid.cell_height),
        units="metres",
        locate=lambda place: (
            (place[0] - east - grid.west) / grid.cell_width - 0.5,
            (north + grid.north - place[1]) / grid.cell_height - 0.5,
        ),
        years=np.array([np.inf, *-np.array(AGES)])[grid.classes],
    )


def _dating(table: Table, options: MapOptions) -> YearReader:
    """A band is dated by its last year, when all of it stood."""
    tally = table.tally
    if periods := find_period_columns(table, options):

        def by_period(rows: Rows, kept: Mask) -> Floats:
            has_some = np.array([rows.numbers(column, counts=True) > 0 for column in periods])
            lasts = np.array([[period.end - 1] for period in periods.values()])
            tally.leave_out((kept & ~has_some.any(axis=0)).sum(), "with no dwellings")
            return np.asarray(np.fmin.reduce(np.where(has_some, lasts, np.nan)))

        return YearReader([*periods], by_period)
    column, by_year = find_date_column(table, options)
    calendar = calendar_from_rows(table, column, options, MapReport()) if by_year else None
    table.notes.append(
        f"The years are those of {table.names[column]}; see --built."
        if calendar
        else f"{table.names[column]} holds ages, so the dates count back from 0."
    )

    def by_date(rows: Rows, kept: Mask) -> Floats:
        if not calendar:
            ages, usable = validate_ages(rows.numbers(column, words_are_missing=True), tally, kept)
            return np.where(usable, -ages, np.nan)
        start, end, _ = read_row_dates(rows, column, tally, kept)
        stood = calendar.ages(start, end, tally, kept & ~np.isnan(start))[1]
        return np.where(stood, end - (end > start), np.nan)

    return YearReader([column], by_date)
