"""A survey from a raster of ages, years or classes."""

import math
from pathlib import Path

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period, this_year
from bbcmode.analysis.mapping.survey import Survey, already_aged, classes_of, validate_ages
from bbcmode.analysis.mapping.years import MIN_YEAR, Calendar
from bbcmode.core.errors import FileError
from bbcmode.core.tally import Tally
from bbcmode.files import raster
from bbcmode.files.projection import CoordinateSystem
from bbcmode.files.raster import Raster
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Floats
from bbcmode_engine.view import View

_RASTER_SIDE = 2500  # A finer raster is sampled down to this many cells a side.


def from_raster(found: Raster, path: Path, options: MapOptions, account: MapReport) -> Survey:
    rows, columns = found.values.shape
    system = raster.find_coordinate_system(path, found, options) or CoordinateSystem("metres", 1)
    account.read.append(f"A raster of {columns} × {rows} cells, in {system.units}.")
    account.tally = tally = found.tally()
    account.assumed += found.notes
    side = options.square or 100
    extent = found.extent or View(0, rows * side, columns * side, rows * side)
    if not found.extent:
        account.assumed.append(f"A cell is {side:g} m wide; see --square.")
    stride = math.ceil(max(rows, columns) / _RASTER_SIDE)
    sampled = np.s_[min(stride, rows, columns) // 2 :: stride]
    cells = found.values[sampled, sampled]
    x, y = (axis[sampled] for axis in extent.pixel_centres((columns, rows)))
    row, column = np.nonzero(cells)
    values, built = cells[row, column].astype(float), np.count_nonzero(found.values)
    if not values.size:
        raise FileError(f"Every cell of {path} is 0 or has no data.")
    tally.leave_out(np.count_nonzero(found.known) - built, "of 0, which is vacant land")
    tally.leave_out(built - values.size, f"between those sampled, one in {stride} each way")
    meaning = options.values or likely_meaning(values, path)
    account.assumed.append(f"A cell holds its {meaning}, and 0 is vacant; see --values.")
    if meaning == "class":
        is_class = np.isin(values, range(1, len(AGES) + 1))
        values = np.array([np.nan, *AGES])[np.where(is_class, values, 0).astype(int)]
    every = np.ones(len(values), bool)
    if meaning == "year":
        ages, part = calendar_from_years(values, options, account).ages(
            values, values, tally, every
        )
    else:
        already_aged(options, account)
        ages, part = validate_ages(values, tally, every)
    account.dwellings = Tally("built cell", part.sum())
    cell = extent.width / columns * stride, extent.height / rows * stride
    classes = classes_of(ages)[:, None]
    return Survey(x[column], y[row], system, classes, part[:, None], ~every[:, None], cell)


def calendar_from_years(years: Floats, options: MapOptions, account: MapReport) -> Calendar:
    distinct, counts = (each.tolist() for each in np.unique(years.round(), return_counts=True))
    built = {Period(year, year): count for year, count in zip(distinct, counts, strict=True)}
    return Calendar.of(built, options, account)


def likely_meaning(values: Floats, path: Path) -> str:
    if np.isin(values, range(1, len(AGES) + 1)).all():
        return "class"
    distinct = np.unique(values)
    for meaning, low, high in ("age", 0, 400), ("year", MIN_YEAR, this_year() + 50):
        is_likely = (low <= distinct) & (distinct <= high)
        if is_likely.mean() >= 0.5 and (is_likely.mean() > 0.9 or len(distinct) < 30):
            return meaning
    raise FileError(
        f"The values of {path}, from {distinct[0]:g} to {distinct[-1]:g}, seem to be neither ages "
        "nor years.\nIf they are, say which with --values."
    )
