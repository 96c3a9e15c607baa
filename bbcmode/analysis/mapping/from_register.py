"""Read a register: a table with a row for each building or area, and a column of age or date."""

from collections.abc import Iterator

import numpy as np

from bbcmode.analysis.mapping.date_column import (
    calendar_from_rows,
    find_date_column,
    read_row_dates,
)
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.survey import (
    Survey,
    check_options_for_ages,
    classify_ages,
    concatenate_surveys,
    validate_ages,
)
from bbcmode.core.tally import Tally
from bbcmode.files.points import COUNT_NAMES, RowLocator
from bbcmode.files.tables import totals
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode_engine.record import Floats, Mask


def survey_from_register(
    table: Table, locator: RowLocator, options: MapOptions, report: MapReport
) -> Survey:
    """Return the register's dwellings that stood in the map's year."""
    reader = _RegisterReader(table, locator, options, report)
    survey = concatenate_surveys(reader.read_chunks(), report)
    if reader.count_column is None:
        report.read.append("Each row is one dwelling. If a column counts them, use --count.")
    else:
        heading = table.names[reader.count_column]
        report.read.append(f"{reader.dwellings.total:,.0f} dwellings, from the column {heading}.")
    return survey


class _RegisterReader:
    """Reads a register in two passes, so that a large one need not fit in memory.

    The constructor reads only the dates, to choose the map's year. `read_chunks` reads the rest.
    """

    def __init__(
        self, table: Table, locator: RowLocator, options: MapOptions, report: MapReport
    ) -> None:
        self._table = table
        self._locator = locator
        self._report = report
        self._date_column, holds_years = find_date_column(table, options)
        self.count_column = table.select_column(options.count, COUNT_NAMES)
        heading = table.names[self._date_column]
        self._calendar = None
        if holds_years:
            report.read.append(f"Years built, from the column {heading}.")
            self._calendar = calendar_from_rows(table, self._date_column, options, report)
        else:
            report.read.append(f"Ages, from the column {heading}.")
            check_options_for_ages(options, report)
        self.dwellings = report.dwellings = Tally("dwelling")
        # Only a table with counts can have rows of totals.
        self._total_labels = []
        if self.count_column is not None:
            self._total_labels = totals.columns_with_total_labels(table, locator.columns)

    def read_chunks(self) -> Iterator[Survey]:
        """Yield a survey for each chunk of the table that has any row with a location."""
        table = self._table
        columns = [*self._locator.columns, self._date_column, self.count_column]
        columns += self._total_labels
        # Labelled totals are checked against all the rows. Such a table of areas is small.
        chunks = [table.rows(columns)] if self._total_labels else table.chunks(columns)
        for rows in chunks:
            if survey := self._read_chunk(rows):
                yield survey
        self._locator.check_any_located()

    def _read_chunk(self, rows: Rows) -> Survey | None:
        x, y, _ = self._locator.read(rows)
        is_located = ~np.isnan(x + y)
        counts: Floats = np.ones(len(rows))
        is_total: Mask = np.zeros(len(rows), bool)
        if self.count_column is not None:
            counts = rows.numbers(self.count_column, counts=True)
            is_total = self._find_totals(rows, x, y, counts)
        kept = np.ones(len(rows), bool)
        for is_unusable, reason in (
            (is_total, "of totals, which are the sums of others"),
            (~is_located, "with no place"),
            (np.isnan(counts), "with no count"),
        ):
            dropped = kept & is_unusable
            self._table.tally.leave_out(dropped.sum(), reason, rows.describe_first(dropped))
            kept &= ~is_unusable

        ages, standing, has_no_start = self._read_ages(rows, kept)
        counts = np.where(standing > 0, counts, 0)
        if self._calendar:
            too_new = (counts * (1 - standing)).sum()
            self.dwellings.leave_out(too_new, f"built from {self._calendar.year} on")
        self.dwellings.total += counts.sum()
        if not is_located.any():
            return None
        return Survey(
            x[is_located],
            y[is_located],
            self._locator.system,
            classes=classify_ages(ages)[is_located, None],
            dwellings=(counts * standing)[is_located, None],
            has_no_start=has_no_start[is_located, None],
        )

    def _find_totals(self, rows: Rows, x: Floats, y: Floats, counts: Floats) -> Mask:
        """Mark the rows that are labelled as totals, or that sum all the rows or one date's."""
        groups = totals.group_ids(x, y) if self._total_labels else np.zeros(len(x), int)
        is_total = totals.labelled_total_rows(rows, self._total_labels, groups, counts)
        _, date_codes = rows.texts(self._date_column)
        is_total |= totals.grand_totals(counts[:, None], is_total, None)
        is_total |= totals.grand_totals(counts[:, None], is_total, date_codes)
        is_area = ~np.isnan(x + y) & ~is_total
        self._report.assumed += totals.possible_total_warnings(rows, counts, is_area)
        return is_total

    def _read_ages(self, rows: Rows, kept: Mask) -> tuple[Floats, Floats, Mask]:
        """Return each row's age, its share standing, and whether its period has no start."""
        tally = self._table.tally
        if self._calendar:
            start, end, has_no_start = read_row_dates(rows, self._date_column, tally, kept)
            ages, standing = self._calendar.ages(start, end, tally, kept & ~np.isnan(start))
            return ages, standing, has_no_start
        values = rows.numbers(self._date_column, words_are_missing=True)
        ages, standing = validate_ages(values, tally, kept)
        return ages, standing, np.zeros(len(rows), bool)
