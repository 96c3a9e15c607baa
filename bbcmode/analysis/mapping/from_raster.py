"""Read a raster whose cells hold ages, years built or age classes."""

import math
from pathlib import Path

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period, this_year
from bbcmode.analysis.mapping.survey import (
    Survey,
    check_options_for_ages,
    classify_ages,
    validate_ages,
)
from bbcmode.analysis.mapping.years import MIN_YEAR, Calendar
from bbcmode.core.errors import FileError
from bbcmode.core.tally import Tally
from bbcmode.files.projection import CoordinateSystem
from bbcmode.files.raster import Raster, find_coordinate_system
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Floats
from bbcmode_engine.view import View

_MAX_SIDE = 2500  # A finer raster is sampled down to this many cells a side.
_DEFAULT_CELL_SIDE = 100  # metres, for a raster that does not give its own
_CLASS_NUMBERS = range(1, len(AGES) + 1)
_MAX_LIKELY_AGE = 400  # years
_MAX_YEARS_AHEAD = 50  # A raster may show planned building.


def survey_from_raster(
    raster: Raster, path: Path, options: MapOptions, report: MapReport
) -> Survey:
    """Return a survey in which each built cell is one dwelling. A cell of 0 is vacant."""
    rows, columns = raster.values.shape
    system = find_coordinate_system(path, raster, options) or CoordinateSystem("metres", 1)
    report.read.append(f"A raster of {columns} × {rows} cells, in {system.units}.")
    report.tally = tally = raster.tally()
    report.assumed += raster.notes
    extent = raster.extent
    if not extent:
        side = options.square or _DEFAULT_CELL_SIDE
        extent = View(0, rows * side, columns * side, rows * side)
        report.assumed.append(f"A cell is {side:g} m wide. To change that, use --square.")

    stride = math.ceil(max(rows, columns) / _MAX_SIDE)
    sampled = slice(min(stride, rows, columns) // 2, None, stride)
    cells = raster.values[sampled, sampled]
    x, y = (axis[sampled] for axis in extent.pixel_centres((columns, rows)))
    built_rows, built_columns = np.nonzero(cells)
    values = cells[built_rows, built_columns].astype(float)
    if not values.size:
        raise FileError(f"Every cell of {path} is 0 or has no data.")
    built_count = np.count_nonzero(raster.values)
    tally.leave_out(np.count_nonzero(raster.known) - built_count, "of 0, which is vacant land")
    tally.leave_out(built_count - values.size, f"between those sampled, one in {stride} each way")

    ages, standing = _read_ages(values, path, options, report)
    report.dwellings = Tally("built cell", standing.sum())
    return Survey(
        x[built_columns],
        y[built_rows],
        system,
        classes=classify_ages(ages)[:, None],
        dwellings=standing[:, None],
        has_no_start=np.zeros((len(values), 1), bool),
        cell_size=(extent.width / columns * stride, extent.height / rows * stride),
    )


def _read_ages(
    values: Floats, path: Path, options: MapOptions, report: MapReport
) -> tuple[Floats, Floats]:
    """Return each cell's age, and 1 if it is used or 0 if it is left out."""
    meaning = options.values or _guess_meaning(values, path)
    report.assumed.append(
        f"Each cell holds its housing's {meaning}, and 0 is vacant. To change that, use --values."
    )
    every_cell = np.ones(len(values), bool)
    if meaning == "year":
        calendar = calendar_from_years(values, options, report)
        return calendar.ages(values, values, report.tally, every_cell)
    if meaning == "class":
        classes = np.where(np.isin(values, _CLASS_NUMBERS), values, 0).astype(int)
        values = np.array([np.nan, *AGES])[classes]
    check_options_for_ages(options, report)
    return validate_ages(values, report.tally, every_cell)


def calendar_from_years(years: Floats, options: MapOptions, report: MapReport) -> Calendar:
    """Choose the map's year and the years to distrust, given each built cell's year."""
    distinct, counts = np.unique(years.round(), return_counts=True)
    dates = [Period(year, year) for year in distinct.tolist()]
    return Calendar.from_counts(dict(zip(dates, counts.tolist(), strict=True)), options, report)


def _guess_meaning(values: Floats, path: Path) -> str:
    """Return "class", "age" or "year", whichever the values look like, or raise FileError."""
    if np.isin(values, _CLASS_NUMBERS).all():
        return "class"
    distinct = np.unique(values)
    ranges = {"age": (0, _MAX_LIKELY_AGE), "year": (MIN_YEAR, this_year() + _MAX_YEARS_AHEAD)}
    for meaning, (low, high) in ranges.items():
        share_in_range = ((low <= distinct) & (distinct <= high)).mean()
        # With only a few distinct values, codes for "no data" can be half of them.
        if share_in_range > 0.9 or (share_in_range >= 0.5 and len(distinct) < 30):
            return meaning
    raise FileError(
        f"The values of {path}, from {distinct[0]:g} to {distinct[-1]:g}, seem to be neither ages "
        "nor years.\nIf they are, say which with --values."
    )
