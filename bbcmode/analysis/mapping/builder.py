"""Make an age map from a file, choosing a reader by what the file holds."""

import dataclasses
from pathlib import Path

from bbcmode.analysis.mapping.from_periods import find_period_columns, survey_from_periods
from bbcmode.analysis.mapping.from_picture import map_from_painting
from bbcmode.analysis.mapping.from_raster import survey_from_raster
from bbcmode.analysis.mapping.from_register import survey_from_register
from bbcmode.analysis.mapping.layout import lay_out
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.core.console import format_count
from bbcmode.core.errors import OptionError
from bbcmode.core.source import Source
from bbcmode.files import age_map, picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.file_kind import detect_file_kind
from bbcmode.files.options import TABLE_ONLY_OPTIONS
from bbcmode.files.points import RowLocator
from bbcmode.files.screen_dump import dump_notes, is_screen_size
from bbcmode.files.tables.table_reader import check_sheet_and_layer, open_data, read_table
from bbcmode_engine.city.age_map import AgeMap

_COLUMN_OPTIONS = "age", "built", "periods", "count"
_NOT_FOR_TABLES = "values", "background", "band"
_NOT_FOR_PAINTINGS = "values", "year", "earliest", "least", "units", "crs", "missing"


def make_map(source: Path | Source, options: MapOptions) -> tuple[AgeMap, MapReport]:
    """Return the age map of a table, raster, picture or screen dump, and how it was made."""
    file = open_data(source, options)
    report = MapReport()
    if file.suffix == ".bin" and is_screen_size(file.size):
        ages = _from_screen_dump(file, options, report)
    elif (file_kind := detect_file_kind(file)) in ("raster", "picture"):
        check_sheet_and_layer(file, options)
        reason = f"{file.path} is a {file_kind}"
        options.reject_if_given([*TABLE_ONLY_OPTIONS, *_COLUMN_OPTIONS], reason)
        read_map = _from_raster if file_kind == "raster" else _from_picture
        ages = read_map(file, options, report)
    else:
        ages = _from_table(file, options, report)
    return dataclasses.replace(ages, credit=options.credit or ages.credit), report


def _from_screen_dump(file: DataFile, options: MapOptions, report: MapReport) -> AgeMap:
    unusable = options.given_options.keys() - {"credit"}
    options.reject_if_given(unusable, f"{file.path} is a screen dump")
    ages = age_map.decode(file.source)
    report.read.append("A screen dump, at London's scale.")
    report.assumed += dump_notes(file.source)
    report.tally.total = ages.screen.size
    return ages


def _from_raster(file: DataFile, options: MapOptions, report: MapReport) -> AgeMap:
    options.reject_if_given(["background"], f"{file.path} is a raster")
    grid = raster.read_raster(file, options.band, options.missing or ())
    return lay_out(survey_from_raster(grid, file.path, options, report), options, report)


def _from_picture(file: DataFile, options: MapOptions, report: MapReport) -> AgeMap:
    """Read a greyscale picture as a raster of numbers, and any other as a painted map."""
    image = picture.open_picture(file.source, page=options.band)
    rgba = picture.to_rgba(image)
    if grid := raster.from_grey_levels(image, rgba, options.missing or ()):
        return lay_out(survey_from_raster(grid, file.path, options, report), options, report)
    options.reject_if_given(_NOT_FOR_PAINTINGS, f"{file.path} is a painted picture")
    return map_from_painting(file.source, image, rgba, options, report)


def _from_table(file: DataFile, options: MapOptions, report: MapReport) -> AgeMap:
    """Read a table of areas with counts by period, or else a register with a date in each row."""
    options.reject_if_given(_NOT_FOR_TABLES, f"{file.path} is not a raster or a picture")
    table = read_table(file, options)
    if sum(map(bool, (options.age, options.built, options.periods))) > 1:
        raise OptionError("Give only one of --age, --built and --periods.")
    locator = RowLocator(table, options)
    report.tally = table.tally
    if periods := find_period_columns(table, options):
        survey = survey_from_periods(table, locator, periods, options, report)
    else:
        survey = survey_from_register(table, locator, options, report)
    report.read.insert(0, f"{format_count(table.tally.total, 'row')}, {locator.description}.")
    report.assumed += table.notes
    return lay_out(survey, options, report)
