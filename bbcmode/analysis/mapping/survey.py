"""Dwellings with a place and an age, from a table or a raster."""

import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bbcmode.analysis.mapping.periods import Period, read_period
from bbcmode.analysis.mapping.request import Account, MapOptions
from bbcmode.basics.console import counted
from bbcmode.basics.errors import FileError, OptionError
from bbcmode.basics.source import Source
from bbcmode.files.points import looks_like_degrees, read_points
from bbcmode.files.raster import read_raster
from bbcmode.files.table import Table, plain_name, read_table
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Floats
from bbcmode_engine.view import View

_AGE_NAMES = "age", "age_years", "mean_age", "building_age", "dwelling_age"
_BUILT_NAMES = (
    *("year_built", "yearbuilt", "built", "build_year", "built_year", "yr_built"),
    *("construction_year", "year_of_construction", "bouwjaar", "baujahr", "year"),
)
_COUNT_NAMES = "dwellings", "households", "count", "homes", "units"
_EARLIEST, _LATEST = 1000, 2200  # Beyond these, a year built is a code for "unknown".
_RASTER_SIDE = 2500  # A finer raster is sampled down to this many cells a side.


@dataclass(frozen=True, eq=False)
class Survey:
    """Each place has one group of dwellings, or one for each build period."""

    x: Floats
    y: Floats
    units: str
    crs: str | None
    ages: Floats  # by place and group, in years
    dwellings: Floats  # likewise, and 0 for whatever is left out
    oldest_group: int | None = None  # one whose period has no start
    cell: tuple[float, float] | None = None  # a raster's, in its own units


def from_table(source: Source, options: MapOptions, account: Account) -> Survey:
    if sum(map(bool, (options.age, options.built, options.periods))) > 1:
        raise OptionError("Give only one of --age, --built and --periods.")
    table = read_table(source, options)
    x, y, units, columns = read_points(table, options)
    account.read.append(f"{counted(len(table), 'row')}, placed by {columns} in {units}.")
    periods, oldest = _period_columns(table, options), None
    if periods:
        ages, dwellings = _from_periods(table, periods, options, account)
        oldest = next((n for n, period in enumerate(periods.values()) if period.open_ended), None)
    else:
        ages, dwellings = _from_one_column(table, options, account)
    unplaced = np.isnan(x + y)
    if unplaced.any():
        first = table.row_numbers[int(unplaced.argmax())]
        account.left_out.append(
            f"{counted(unplaced.sum(), 'row')} with no place, from row {first}."
        )
    account.assumed += table.notes
    kept = ~unplaced
    return Survey(x[kept], y[kept], units, options.crs, ages[kept], dwellings[kept], oldest)


def _period_columns(table: Table, options: MapOptions) -> dict[int, Period]:
    if options.age or options.built:
        return {}
    columns = list(map(table.column, options.periods or ())) or range(len(table.names))
    periods = {column: period for column in columns if (period := read_period(table.names[column]))}
    if len(periods) > 1:
        _add_single_years(table, periods, columns)
    for column in columns if options.periods else ():
        if column not in periods:
            raise FileError(
                f"The name of the column {table.names[column]!r} gives no period.\n"
                "Rename it in the style of 1919-1939, before 1900 or after 2010."
            )
    in_order = sorted(periods, key=lambda column: periods[column].end)
    for earlier, later in itertools.pairwise(in_order):
        if periods[later].start < periods[earlier].end - 1:
            raise FileError(
                f"The periods {table.names[earlier]!r} and {table.names[later]!r} of {table.path} "
                "overlap.\nName the ones to count with --periods."
            )
    return periods if options.periods or len(periods) > 1 else {}


def _add_single_years(table: Table, periods: dict[int, Period], columns: Iterable[int]) -> None:
    """Beside BP_1993_1999, BP_2000 is a period too, and BP_UNKNOWN must not vanish in silence."""
    prefixes = {re.split(r"\d", plain_name(table.names[column]))[0] for column in periods}
    for column in (column for column in columns if column not in periods):
        name = plain_name(table.names[column])
        if name[:-4] in prefixes and re.fullmatch(r"1\d{3}|2[01]\d\d", name[-4:]):
            periods[column] = Period(int(name[-4:]), int(name[-4:]) + 1)
        elif name.startswith(tuple(prefixes - {""})):
            table.notes.append(f"{table.names[column]} gives no period, and is not counted.")


def _from_periods(
    table: Table, periods: dict[int, Period], options: MapOptions, account: Account
) -> tuple[Floats, Floats]:
    counts = np.column_stack([table.numbers(column, counts=True) for column in periods])
    if blank := np.isnan(counts).sum():
        account.assumed.append(f"{counted(blank, 'count')} left blank, as 0.")
    counts = np.nan_to_num(counts)
    names = [table.names[column] for column in periods]
    account.read.append(
        f"{counts.sum():,.0f} dwellings in {len(names)} periods: {', '.join(names)}."
    )
    year = options.year or max(period.end for period in periods.values())
    if not options.year:
        account.assumed.append(f"The year is {year}, when the last period ends; see --year.")
    standing, ages = np.array([period.standing(year) for period in periods.values()]).T
    if later := (counts * (1 - standing)).sum():
        account.left_out.append(f"{later:,.0f} dwellings built from {year} on.")
    if ((standing > 0) & (standing < 1)).any():
        account.assumed.append(f"Building was even through the period that holds {year}.")
    return np.broadcast_to(ages, counts.shape), counts * standing


def _from_one_column(table: Table, options: MapOptions, account: Account) -> tuple[Floats, Floats]:
    age = table.named_or_usual(options.age, _AGE_NAMES)
    built = table.named_or_usual(options.built, _BUILT_NAMES)
    by_year = built is not None and not options.age
    if by_year and age is not None and not options.built:
        by_year = built != table.find(["year"])  # Beside an age, that is the year of the survey.
    column = built if by_year else age
    if column is None:
        raise FileError(
            f"{table.path} has no column of age or year built, and no counts by period.\n"
            f"Name one with --age or --built. It has {table.listed}."
        )
    values = table.numbers(column)
    like_years, like_ages = (values >= _EARLIEST).sum(), ((values > 0) & (values < _EARLIEST)).sum()
    if like_ages > like_years if by_year else like_years > like_ages:
        seeming, flag = ("ages", "--age") if by_year else ("years", "--built")
        raise FileError(
            f"The column {table.names[column]!r} of {table.path} seems to hold {seeming}. "
            f"If so, name it with {flag}."
        )
    account.read.append(f"{'Years built' if by_year else 'Ages'} from {table.names[column]}.")

    count = table.named_or_usual(options.count, _COUNT_NAMES)
    dwellings = np.ones(len(table))
    if count is not None:
        dwellings = np.nan_to_num(table.numbers(count, counts=True))
        account.read.append(f"{dwellings.sum():,.0f} dwellings from {table.names[count]}.")
    ages, usable = _usable_ages(values, by_year, options, account, "row")
    return ages[:, None], (dwellings * usable)[:, None]


def _usable_ages(
    values: Floats, by_year: bool, options: MapOptions, account: Account, noun: str
) -> tuple[Floats, Floats]:
    low, high = (_EARLIEST, _LATEST) if by_year else (0, _EARLIEST - 2)
    usable = (low <= values) & (values <= high)
    if not usable.all():
        what = f"year from {low} to {high}" if by_year else f"age from {low} to {high}"
        account.left_out.append(f"{counted((~usable).sum(), noun)} with no {what}.")
    if by_year:
        year = options.year or int(values[usable].max(initial=_EARLIEST))
        if not options.year:
            account.assumed.append(f"The year is {year}, the latest in the file; see --year.")
        if later := (usable & (values > year)).sum():
            account.left_out.append(f"{counted(later, noun)} built after {year}.")
        values, usable = year - values, usable & (values <= year)
    elif options.year:
        account.assumed.append(f"The ages are those of {options.year} already.")
    return np.where(usable, values, 0), usable.astype(float)


def from_raster(source: Source, options: MapOptions, account: Account) -> Survey:
    raster = read_raster(source)
    rows, columns = raster.values.shape
    account.read.append(f"A raster of {columns} × {rows} cells.")
    if not raster.known.all():
        account.left_out.append(f"{counted((~raster.known).sum(), 'cell')} of no data.")
    side = options.square or 100
    extent = raster.extent or View(0, rows * side, columns * side, rows * side)
    if not raster.extent:
        account.assumed.append(f"A cell is {side:g} m wide; see --square.")

    stride = math.ceil(max(rows, columns) / _RASTER_SIDE)
    cells = raster.values[stride // 2 :: stride, stride // 2 :: stride]
    x, y = (axis[stride // 2 :: stride] for axis in extent.centres((columns, rows)))
    row, column = np.nonzero(cells)
    values = cells[row, column].astype(float)
    if not values.size:
        raise FileError(f"Every cell of {source.path} is 0 or has no data.")
    meaning = options.values or _likely_meaning(values)
    account.assumed.append(f"A cell holds its {meaning}, and 0 is vacant; see --values.")
    if meaning == "class":
        is_class = np.isin(values, range(1, len(AGES) + 1))
        values = np.array([np.nan, *AGES])[np.where(is_class, values, 0).astype(int)]
    ages, usable = _usable_ages(values, meaning == "year", options, account, "cell")

    units, crs = options.units or "metres", options.crs or raster.crs
    if not (options.units or crs) and extent.width < columns / 20 and looks_like_degrees(x, y[:1]):
        units = "degrees"
        account.assumed.append("The coordinates look like degrees; --units says otherwise.")
    cell = extent.width / columns * stride, extent.height / rows * stride
    return Survey(x[column], y[row], units, crs, ages[:, None], usable[:, None], cell=cell)


def _likely_meaning(values: Floats) -> str:
    if np.isin(values, range(1, len(AGES) + 1)).all():
        return "class"
    return "year" if np.median(values) >= _EARLIEST else "age"
