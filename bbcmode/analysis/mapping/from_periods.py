"""Read a table of areas that has a column of dwellings for each build period, as censuses do."""

import itertools
import math
import re

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period, expand_short_years, looks_dated, read_period
from bbcmode.analysis.mapping.survey import Survey, classify_ages
from bbcmode.analysis.mapping.years import share_standing_and_age
from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.core.tally import Tally
from bbcmode.files.points import RowLocator
from bbcmode.files.tables import totals
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.record import Floats, Mask

# Headings of percentages and margins of error, and of dwellings whose date is unknown.
_SHARE_OR_MARGIN = re.compile(
    r"margin|\bmoe\b|percent|%|\b(pct|share|anteil|prozent)\b", re.IGNORECASE
)
_UNKNOWN = re.compile(
    r"unknown|not_stated|unbekannt|onbekend|inconnu|desconocid|no_consta|(^|_)unk($|_)"
)
_BEFORE_OR_AFTER = re.compile("(^|_)(before|pre|after|post|voor|vanaf|na|vor|ab|av|ap)$")
_SINGLE_YEAR = re.compile(r"\D*(1\d{3}|2[01]\d\d)")


def find_period_columns(table: Table, options: MapOptions) -> dict[int, Period]:
    """Return the period of each column of counts, by the column's index.

    The result is empty unless --periods names the columns, or at least two headings are periods.
    """
    if options.age or options.built:
        return {}
    columns = _candidate_columns(table, options)
    periods = {column: period for column in columns if (period := read_period(table.names[column]))}
    if len(periods) < 2 and not options.periods:
        return {}
    clear_headings = [table.names[column] for column in periods]
    for column in columns:
        if column in periods:
            continue
        heading = table.names[column]
        if period := _infer_period(heading, clear_headings, is_requested=bool(options.periods)):
            periods[column] = period
        elif options.periods:
            raise FileError(
                f"The name of the column {heading!r} gives no period.\n"
                "Rename it in the style of 1919-1939, before 1900 or after 2010."
            )
    return periods


def _candidate_columns(table: Table, options: MapOptions) -> list[int]:
    if options.periods:
        return [table.column(name) for name in options.periods]
    return [index for index, name in enumerate(table.names) if not _is_share_or_margin(name)]


def _is_share_or_margin(heading: str) -> bool:
    return bool(_SHARE_OR_MARGIN.search(heading.replace("_", " ")))


def _infer_period(heading: str, clear_headings: list[str], is_requested: bool) -> Period | None:
    """Read a heading that is a period only because of its neighbours, or because it was requested.

    Beside BP_1993_1999, both BP_2000 and BP_83_92 are periods too.
    """
    year = _SINGLE_YEAR.fullmatch(normalise_name(heading))
    if year and (is_requested or _prefix(heading) in map(_prefix, clear_headings)):
        return Period(int(year[1]), int(year[1]) + 1)
    stem = _stem(heading)
    if is_requested or (stem and stem in map(_stem, clear_headings)):
        return read_period(expand_short_years(heading))
    return None


def _prefix(heading: str) -> str:
    """Return the part of a heading before its first digit."""
    return re.split(r"\d", normalise_name(heading))[0]


def _stem(heading: str) -> str:
    """Return a heading's prefix, without any last word such as "before" or "after"."""
    return _BEFORE_OR_AFTER.sub("", _prefix(heading).strip("_"))


def survey_from_periods(
    table: Table,
    locator: RowLocator,
    periods: dict[int, Period],
    options: MapOptions,
    report: MapReport,
) -> Survey:
    """Return the dwellings of each area and period that stood in the map's year."""
    options.reject_if_given(["count", "earliest"], f"{table.path} has counts by period")
    skipped = [] if options.periods else _skipped_columns(table, periods, locator)
    total_labels = totals.columns_with_total_labels(table, [*periods, *locator.columns])
    levels = totals.level_columns(table, [*periods, *locator.columns, *skipped])
    rows = table.rows([*locator.columns, *periods, *total_labels, *levels, *skipped])
    x, y, _ = locator.read(rows)
    locator.check_any_located()
    counts_by_column = {column: rows.numbers(column, counts=True) for column in periods}
    periods = _drop_subtotal_periods(table, periods, counts_by_column, report)
    _check_no_overlap(table, periods)
    counts = np.column_stack([counts_by_column[column] for column in periods])

    kept = _usable_rows(rows, x, y, counts, total_labels, levels, report)
    if blank_count := np.isnan(counts[kept]).sum():
        report.assumed.append(f"A blank is read as 0, for {format_count(blank_count, 'count')}.")
    counts = np.nan_to_num(counts[kept])
    report.skipped_columns += [_explain_skipped(table, rows, column, kept) for column in skipped]
    headings = ", ".join(table.names[column] for column in periods)
    report.read.append(f"{counts.sum():,.0f} dwellings in {len(periods)} periods: {headings}.")
    for column, period in periods.items():
        if not looks_dated(table.names[column]):
            report.assumed.append(f"The period {table.names[column]} ends in {period.end - 1:g}.")

    start, end, has_no_start = np.array(list(periods.values()), float).T
    standing, ages = _standing_in_map_year(start, end, counts, options, report)
    return Survey(
        x[kept],
        y[kept],
        locator.system,
        classes=np.broadcast_to(classify_ages(ages), counts.shape),
        dwellings=counts * standing,
        has_no_start=np.broadcast_to(has_no_start > 0, counts.shape),
    )


def _usable_rows(
    rows: Rows,
    x: Floats,
    y: Floats,
    counts: Floats,
    total_labels: list[int],
    levels: list[int],
    report: MapReport,
) -> Mask:
    """Mark the rows that have a location and a count and are not totals, and tally the others.

    `total_labels` and `levels` are the columns that may show a row to be a total.
    """
    is_located = ~np.isnan(x + y)
    sizes = np.nansum(counts, axis=1)
    groups = totals.group_ids(x, y) if total_labels else np.zeros(len(x), int)
    is_total = totals.labelled_total_rows(rows, total_labels, groups, sizes)
    is_total |= totals.coarser_level_rows(rows, levels, counts, is_total, is_located)
    is_total |= totals.subtotal_rows(counts, is_total)
    kept = np.ones(len(rows), bool)
    for is_unusable, reason in (
        (is_total, "of totals, which are the sums of others"),
        (~is_located, "with no place"),
        (np.isnan(counts).all(axis=1), "with no count"),
    ):
        dropped = kept & is_unusable
        report.tally.leave_out(dropped.sum(), reason, rows.describe_first(dropped))
        kept &= ~is_unusable
    report.assumed += totals.possible_total_warnings(rows, sizes, kept)
    return kept


def _standing_in_map_year(
    start: Floats, end: Floats, counts: Floats, options: MapOptions, report: MapReport
) -> tuple[Floats, Floats]:
    """Choose the map's year, and return each period's share standing and mean age in that year."""
    year = options.year or int(end.max())
    if not options.year:
        report.assumed.append(
            f"The year is {year}, when the last period ends. To change it, use --year."
        )
    standing, ages = share_standing_and_age(start, end, year)
    report.dwellings = Tally("dwelling", counts.sum())
    report.dwellings.leave_out((counts * (1 - standing)).sum(), f"built from {year} on")
    if ((standing > 0) & (standing < 1)).any():
        report.assumed.append(f"Housing was built evenly over the period that includes {year}.")
    return standing, ages


def _skipped_columns(table: Table, periods: dict[int, Period], locator: RowLocator) -> list[int]:
    """Return the unused columns that might count dwellings, so that the report can name them."""
    # A heading such as A1919 has the prefix "a", which would match far too much.
    prefixes = tuple({_prefix(table.names[column]) for column in periods} - {"", "a"})
    nearby = range(min(periods) - 1, max(periods) + 2)

    def might_count_dwellings(column: int) -> bool:
        heading = table.names[column]
        name = normalise_name(heading)
        if looks_dated(heading) or name.startswith(prefixes) or _UNKNOWN.search(name):
            return True
        if totals.is_total_label(heading.replace("_", " ")):
            return True
        if column not in nearby:
            return False
        return any(map(str.isdecimal, table.sample.values(column)[:200].astype(str)))

    unused = (n for n in range(len(table.names)) if n not in (*periods, *locator.columns))
    return [column for column in unused if might_count_dwellings(column)]


def _explain_skipped(table: Table, rows: Rows, column: int, kept: Mask) -> str:
    """Return a sentence that says why a column is not counted."""
    heading = table.names[column]
    if totals.is_total_label(heading.replace("_", " ")):
        return f"The column {heading} is a total, and is not counted again."
    if _is_share_or_margin(heading):
        return f"The column {heading} holds shares or margins of error, not counts."
    try:
        amount = f", whose sum is {np.nansum(rows.numbers(column, counts=True)[kept]):,.0f},"
    except FileError:
        amount = ""
    message = f"The column {heading}{amount} is not counted, because its name is not a period."
    if looks_dated(heading):
        message += " To count it, rename it in the style of 1919-1939."
    return message


def _first_year(period: Period) -> float:
    return -math.inf if period.has_no_start else period.start


def _drop_subtotal_periods(
    table: Table, periods: dict[int, Period], counts: dict[int, Floats], report: MapReport
) -> dict[int, Period]:
    """Return the periods without any whose counts are the sum of shorter periods within it."""
    kept = dict(periods)
    shortest_first = sorted(periods.items(), key=lambda item: item[1].end - _first_year(item[1]))
    for column, outer in shortest_first:
        inner_counts = [
            counts[other]
            for other, inner in kept.items()
            if other != column
            and _first_year(outer) <= _first_year(inner)
            and inner.end <= outer.end
        ]
        if inner_counts and totals.is_sum_of(counts[column], np.column_stack(inner_counts)):
            message = f"The column {table.names[column]} is the sum of shorter periods."
            report.skipped_columns.append(message)
            del kept[column]
    return kept


def _check_no_overlap(table: Table, periods: dict[int, Period]) -> None:
    """Raise FileError if periods overlap. They may share one year, as in 1900-1920, 1920-1940."""
    columns = sorted(periods, key=lambda column: periods[column].end)
    for earlier, later in itertools.pairwise(columns):
        overlaps = _first_year(periods[later]) < periods[earlier].end - 1
        if overlaps or periods[earlier] == periods[later]:
            raise FileError(
                f"The periods {table.names[earlier]!r} and {table.names[later]!r} of {table.path} "
                "overlap.\nName the ones to count with --periods."
            )
