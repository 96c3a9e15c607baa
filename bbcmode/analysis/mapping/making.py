"""Chooses how to read a file as a map, by what is in it."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.analysis.mapping import painting, squares
from bbcmode.analysis.mapping.from_periods import from_periods, period_columns
from bbcmode.analysis.mapping.from_raster import from_raster
from bbcmode.analysis.mapping.from_register import from_register
from bbcmode.analysis.mapping.request import Account, MapOptions
from bbcmode.analysis.mapping.survey import Survey
from bbcmode.basics.console import counted
from bbcmode.basics.errors import OptionError
from bbcmode.basics.source import Source
from bbcmode.files import age_map, picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.dump import dump_notes, is_a_screen
from bbcmode.files.options import FOR_TABLES
from bbcmode.files.points import Placing
from bbcmode.files.sorts import sort_of
from bbcmode.files.tables.opening import check_picks, open_data, read_table
from bbcmode.files.tables.table import Table
from bbcmode.scenes.contract.simulation import shares
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.city.house_choice import AGES

_OF_REGISTERS = "age", "built", "periods", "count"


def make_map(given: Path | Source, options: MapOptions) -> tuple[AgeMap, Account]:
    file, account = open_data(given, options), Account()
    if file.ending == ".bin" and is_a_screen(file.size):
        options.refuse(options.chosen.keys() - {"credit"}, f"{file.path} is a screen dump")
        ages = age_map.decode(file.whole)
        account.read.append("A screen dump, at London's scale.")
        account.assumed += dump_notes(file.whole)
        account.tally.total = ages.screen.size
    elif (sort := sort_of(file)) in ("raster", "picture"):
        check_picks(file, options)
        options.refuse([*FOR_TABLES, *_OF_REGISTERS], f"{file.path} is a {sort}")
        ages = (_from_raster if sort == "raster" else _from_picture)(file, options, account)
    else:
        options.refuse(
            ["values", "background", "band"], f"{file.path} is not a raster or a picture"
        )
        ages = squares.lay_out(
            _from_table(read_table(file, options), options, account), options, account
        )
    return dataclasses.replace(ages, credit=options.credit or ages.credit), account


def _from_raster(file: DataFile, options: MapOptions, account: Account) -> AgeMap:
    options.refuse(["background"], f"{file.path} is a raster")
    found = raster.read_raster(file, options.band, options.missing or ())
    return squares.lay_out(from_raster(found, file.path, options, account), options, account)


def _from_picture(file: DataFile, options: MapOptions, account: Account) -> AgeMap:
    shown = picture.open_picture(file.whole, page=options.band)
    rgba = picture.rgba(shown)
    if levels := raster.from_levels(shown, rgba, options.missing or ()):
        return squares.lay_out(from_raster(levels, file.path, options, account), options, account)
    unused = "values", "year", "earliest", "least", "units", "crs", "missing"
    options.refuse(unused, f"{file.path} is a painted picture")
    return painting.from_picture(file.whole, shown, rgba, options, account)


def _from_table(table: Table, options: MapOptions, account: Account) -> Survey:
    if sum(map(bool, (options.age, options.built, options.periods))) > 1:
        raise OptionError("Give only one of --age, --built and --periods.")
    placing, account.tally = Placing(table, options), table.tally
    if periods := period_columns(table, options):
        survey = from_periods(table, placing, periods, options, account)
    else:
        survey = from_register(table, placing, options, account)
    account.read.insert(0, f"{counted(table.tally.total, 'row')}, {placing.described}.")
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
