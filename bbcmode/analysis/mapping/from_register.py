"""A survey from a table with a row for each building, and its age or its date."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bbcmode.analysis.mapping.date_column import (
    calendar_from_rows,
    find_date_column,
    read_row_dates,
)
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.survey import Survey, already_aged, classes_of, joined, validate_ages
from bbcmode.core.tally import Tally
from bbcmode.files.points import COUNT_NAMES, RowLocator
from bbcmode.files.tables import totals
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table


def from_register(
    table: Table, placing: RowLocator, options: MapOptions, account: MapReport
) -> Survey:
    """The dates are read first, and then everything, a part at a time."""
    column, by_year = find_date_column(table, options)
    count = table.select_column(options.count, COUNT_NAMES)
    account.read.append(f"{'Years built' if by_year else 'Ages'} from {table.names[column]}.")
    calendar = calendar_from_rows(table, column, options, account) if by_year else None
    if not calendar:
        already_aged(options, account)
    account.dwellings = dwellings = Tally("dwelling")
    # Totals are sought only in a table of areas, which is small enough to hold.
    labelled = totals.columns_with_total_labels(table, placing.columns) if count is not None else []
    columns, tally = [*placing.columns, column, count, *labelled], table.tally

    def surveyed(rows: Rows) -> Survey | None:
        x, y, _ = placing.read(rows)
        counts = np.ones(len(rows)) if count is None else rows.numbers(count, counts=True)
        kept, placed = np.ones(len(rows), bool), ~np.isnan(x + y)
        reasons = [(~placed, "with no place"), (np.isnan(counts), "with no count")]
        if count is not None:
            places = totals.group_ids(x, y) if labelled else np.zeros(len(x), int)
            is_total = totals.labelled_total_rows(rows, labelled, places, counts)
            for groups_of_rows in None, rows.texts(column)[1]:
                is_total |= totals.grand_totals(counts[:, None], is_total, groups_of_rows)
            account.assumed += totals.possible_total_warnings(rows, counts, placed & ~is_total)
            reasons.insert(0, (is_total, "of totals, which are the sums of others"))
        for unusable, why in reasons:
            tally.leave_out((kept & unusable).sum(), why, rows.describe_first(kept & unusable))
            kept &= ~unusable
        if calendar:
            start, end, has_no_start = read_row_dates(rows, column, tally, kept)
            ages, part = calendar.ages(start, end, tally, kept & ~np.isnan(start))
            counts = np.where(part > 0, counts, 0)
            dwellings.leave_out((counts * (1 - part)).sum(), f"built from {calendar.year} on")
        else:
            ages, part = validate_ages(rows.numbers(column, words_are_missing=True), tally, kept)
            counts, has_no_start = np.where(part > 0, counts, 0), np.zeros(len(rows), bool)
        dwellings.total += counts.sum()
        if not placed.any():
            return None
        groups: list[Any] = [classes_of(ages), counts * part, has_no_start]
        return Survey(x[placed], y[placed], placing.system, *(g[placed, None] for g in groups))

    def parts() -> Iterator[Survey]:
        yield from filter(
            None, map(surveyed, [table.rows(columns)] if labelled else table.chunks(columns))
        )
        placing.check_any_located()

    survey = joined(parts(), account)
    account.read.append(
        "Each row is one dwelling; see --count."
        if count is None
        else f"{dwellings.total:,.0f} dwellings from {table.names[count]}."
    )
    return survey
