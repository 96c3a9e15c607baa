"""Chooses how to read a file as a map, by what is in it."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.analysis.mapping import from_picture, layout
from bbcmode.analysis.mapping.from_periods import find_period_columns, from_periods
from bbcmode.analysis.mapping.from_raster import from_raster
from bbcmode.analysis.mapping.from_register import from_register
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.survey import Survey
from bbcmode.core.console import format_count
from bbcmode.core.errors import OptionError
from bbcmode.core.source import Source
from bbcmode.files import age_map, picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.file_kind import detect_file_kind
from bbcmode.files.options import TABLE_ONLY_OPTIONS
from bbcmode.files.points import RowLocator
from bbcmode.files.screen_dump import dump_notes, is_screen_size
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import check_sheet_and_layer, open_data, read_table
from bbcmode.scenes.contract.simulation import shares
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.city.house_choice import AGES

_OF_REGISTERS = "age", "built", "periods", "count"


def make_map(given: Path | Source, options: MapOptions) -> tuple[AgeMap, MapReport]:
    file, account = open_data(given, options), MapReport()
    if file.suffix == ".bin" and is_screen_size(file.size):
        options.reject_if_given(
            options.given_options.keys() - {"credit"}, f"{file.path} is a screen dump"
        )
        ages = age_map.decode(file.source)
        account.read.append("A screen dump, at London's scale.")
        account.assumed += dump_notes(file.source)
        account.tally.total = ages.screen.size
    elif (sort := detect_file_kind(file)) in ("raster", "picture"):
        check_sheet_and_layer(file, options)
        options.reject_if_given([*TABLE_ONLY_OPTIONS, *_OF_REGISTERS], f"{file.path} is a {sort}")
        ages = (_from_raster if sort == "raster" else _from_picture)(file, options, account)
    else:
        options.reject_if_given(
            ["values", "background", "band"], f"{file.path} is not a raster or a picture"
        )
        ages = layout.lay_out(
            _from_table(read_table(file, options), options, account), options, account
        )
    return dataclasses.replace(ages, credit=options.credit or ages.credit), account


def _from_raster(file: DataFile, options: MapOptions, account: MapReport) -> AgeMap:
    options.reject_if_given(["background"], f"{file.path} is a raster")
    found = raster.read_raster(file, options.band, options.missing or ())
    return layout.lay_out(from_raster(found, file.path, options, account), options, account)


def _from_picture(file: DataFile, options: MapOptions, account: MapReport) -> AgeMap:
    shown = picture.open_picture(file.source, page=options.band)
    rgba = picture.to_rgba(shown)
    if levels := raster.from_grey_levels(shown, rgba, options.missing or ()):
        return layout.lay_out(from_raster(levels, file.path, options, account), options, account)
    unused = "values", "year", "earliest", "least", "units", "crs", "missing"
    options.reject_if_given(unused, f"{file.path} is a painted picture")
    return from_picture.from_picture(file.source, shown, rgba, options, account)


def _from_table(table: Table, options: MapOptions, account: MapReport) -> Survey:
    if sum(map(bool, (options.age, options.built, options.periods))) > 1:
        raise OptionError("Give only one of --age, --built and --periods.")
    placing, account.tally = RowLocator(table, options), table.tally
    if periods := find_period_columns(table, options):
        survey = from_periods(table, placing, periods, options, account)
    else:
        survey = from_register(table, placing, options, account)
    account.read.insert(0, f"{format_count(table.tally.total, 'row')}, {placing.description}.")
    account.assumed += table.notes
    return survey


def summary(ages: AgeMap) -> dict[str, Any]:
    pixels = np.bincount(ages.screen.ravel(), minlength=len(AGES) + 1)[1:]
    return {
        "centre": ages.centre,
        "crs": ages.crs,
        "units_per_km": ages.units_per_km,
        "shares": shares((f"age_{age}" for age in AGES), pixels),
    }
