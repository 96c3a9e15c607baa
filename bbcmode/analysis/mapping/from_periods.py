"""A survey from a table of areas, with a column of counts for each build period."""

import itertools
import math
import re

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period, looks_dated, read_period, with_centuries
from bbcmode.analysis.mapping.survey import Survey, classes_of
from bbcmode.analysis.mapping.years import standing
from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.core.tally import Tally
from bbcmode.files.points import RowLocator
from bbcmode.files.tables import totals
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.record import Floats, Mask

_NOT_COUNTS = re.compile(r"margin|\bmoe\b|percent|%|\b(pct|share|anteil|prozent)\b", re.IGNORECASE)
_UNKNOWN = re.compile(
    r"unknown|not_stated|unbekannt|onbekend|inconnu|desconocid|no_consta|(^|_)unk($|_)"
)


def find_period_columns(table: Table, options: MapOptions) -> dict[int, Period]:
    """None, unless they are named or there are several."""
    if options.age or options.built:
        return {}
    names = table.names
    columns = [*map(table.column, options.periods or ())] or [
        n for n, name in enumerate(names) if not _NOT_COUNTS.search(name.replace("_", " "))
    ]
    periods = {column: period for column in columns if (period := read_period(names[column]))}
    if len(periods) < 2 and not options.periods:
        return {}
    # Beside BP_1993_1999, BP_2000 is a period too.
    prefixes = {_prefix(names[column]) for column in periods}
    stems = {_stem(names[column]) for column in periods} - {""}
    for column in (column for column in columns if column not in periods):
        year = re.fullmatch(r"\D*(1\d{3}|2[01]\d\d)", normalise_name(names[column]))
        if year and (options.periods or _prefix(names[column]) in prefixes):
            periods[column] = Period(int(year[1]), int(year[1]) + 1)
        elif (options.periods or _stem(names[column]) in stems) and (
            period := read_period(with_centuries(names[column]))
        ):
            periods[column] = period
        elif options.periods:
            raise FileError(
                f"The name of the column {names[column]!r} gives no period.\n"
                "Rename it in the style of 1919-1939, before 1900 or after 2010."
            )
    return periods


def _prefix(name: str) -> str:
    return re.split(r"\d", normalise_name(name))[0]


def _stem(name: str) -> str:
    """What is left of a prefix without a word such as "before"."""
    return re.sub(
        "(^|_)(before|pre|after|post|voor|vanaf|na|vor|ab|av|ap)$", "", _prefix(name).strip("_")
    )


def from_periods(
    table: Table,
    placing: RowLocator,
    periods: dict[int, Period],
    options: MapOptions,
    account: MapReport,
) -> Survey:
    options.reject_if_given(["count", "earliest"], f"{table.path} has counts by period")
    unread = [] if options.periods else _unread_columns(table, periods, placing)
    labelled = totals.columns_with_total_labels(table, [*periods, *placing.columns])
    levels = totals.level_columns(table, [*periods, *placing.columns, *unread])
    rows = table.rows([*placing.columns, *periods, *labelled, *levels, *unread])
    x, y, _ = placing.read(rows)
    placing.check_any_located()
    counts = {column: rows.numbers(column, counts=True) for column in periods}
    periods = _without_sums(table, periods, counts, account)
    grid = np.column_stack([counts[column] for column in periods])

    sizes = np.nansum(grid, axis=1)
    places = totals.group_ids(x, y) if labelled else np.zeros(len(x), int)
    is_total = totals.labelled_total_rows(rows, labelled, places, sizes)
    is_total |= totals.coarser_level_rows(rows, levels, grid, is_total, ~np.isnan(x + y))
    is_total |= totals.subtotal_rows(grid, is_total)
    kept = np.ones(len(rows), bool)
    for unusable, why in (
        (is_total, "of totals, which are the sums of others"),
        (np.isnan(x + y), "with no place"),
        (np.isnan(grid).all(axis=1), "with no count"),
    ):
        table.tally.leave_out((kept & unusable).sum(), why, rows.describe_first(kept & unusable))
        kept &= ~unusable
    account.assumed += totals.possible_total_warnings(rows, sizes, kept)
    if blank := np.isnan(grid[kept]).sum():
        account.assumed.append(f"{format_count(blank, 'count')} left blank, as 0.")
    grid = np.nan_to_num(grid[kept])
    account.unread += [_unread(table, rows, column, kept) for column in unread]
    names = ", ".join(table.names[column] for column in periods)
    account.read.append(f"{grid.sum():,.0f} dwellings in {len(periods)} periods: {names}.")

    for column, period in periods.items():
        if not looks_dated(table.names[column]):
            account.assumed.append(f"{table.names[column]} is taken to end in {period.end - 1:g}.")

    start, end, has_no_start = np.array([*periods.values()], float).T
    year = options.year or int(end.max())
    if not options.year:
        account.assumed.append(f"The year is {year}, when the last period ends; see --year.")
    part, ages = standing(start, end, year)
    account.dwellings = Tally("dwelling", grid.sum())
    account.dwellings.leave_out((grid * (1 - part)).sum(), f"built from {year} on")
    if ((part > 0) & (part < 1)).any():
        account.assumed.append(f"Building was even through the period that holds {year}.")
    classes, no_start = (
        np.broadcast_to(each, grid.shape) for each in (classes_of(ages), has_no_start > 0)
    )
    return Survey(x[kept], y[kept], placing.system, classes, grid * part, no_start)


def _unread_columns(table: Table, periods: dict[int, Period], placing: RowLocator) -> list[int]:
    """Those that might have been counts of dwellings, and so must not vanish in silence."""
    prefixes = tuple({_prefix(table.names[column]) for column in periods} - {"", "a"})
    beside = range(min(periods) - 1, max(periods) + 2)
    return [
        column
        for column, name in enumerate(table.names)
        if column not in (*periods, *placing.columns)
        and (
            looks_dated(name)
            or (
                column in beside
                and any(map(str.isdecimal, table.sample.values(column)[:200].astype(str)))
            )
            or normalise_name(name).startswith(prefixes)
            or _UNKNOWN.search(normalise_name(name))
            or totals.is_total_label(name.replace("_", " "))
        )
    ]


def _unread(table: Table, rows: Rows, column: int, kept: Mask) -> str:
    name = table.names[column]
    if totals.is_total_label(name.replace("_", " ")):
        return f"The column {name} is a total, and is not counted again."
    if _NOT_COUNTS.search(name.replace("_", " ")):
        return f"The column {name} is not of counts."
    try:
        amount = f", whose sum is {np.nansum(rows.numbers(column, counts=True)[kept]):,.0f},"
    except FileError:
        amount = ""
    way_out = " If it is one, rename it in the style of 1919-1939." * looks_dated(name)
    return f"The column {name}{amount} gives no period, and is not counted.{way_out}"


def _without_sums(
    table: Table, periods: dict[int, Period], counts: dict[int, Floats], account: MapReport
) -> dict[int, Period]:
    """A period that only adds up shorter ones is dropped. Any other overlap is an error."""
    periods = dict(periods)

    def first_year(column: int) -> float:
        return -math.inf if periods[column].has_no_start else periods[column].start

    for wide in sorted(periods, key=lambda column: periods[column].end - first_year(column)):
        within = [
            counts[n]
            for n, period in periods.items()
            if n != wide and first_year(wide) <= first_year(n) and period.end <= periods[wide].end
        ]
        if within and totals.is_sum_of(counts[wide], np.column_stack(within)):
            account.unread.append(f"The column {table.names[wide]} is the sum of shorter periods.")
            del periods[wide]
    in_order = sorted(periods, key=lambda column: periods[column].end)
    for earlier, later in itertools.pairwise(in_order):
        if first_year(later) < periods[earlier].end - 1 or periods[earlier] == periods[later]:
            raise FileError(
                f"The periods {table.names[earlier]!r} and {table.names[later]!r} of {table.path} "
                "overlap.\nName the ones to count with --periods."
            )
    return periods
