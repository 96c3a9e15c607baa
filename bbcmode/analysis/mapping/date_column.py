"""Find the column that gives each building's age or date, and read its cells."""

from collections import Counter

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period, looks_dated, read_date
from bbcmode.analysis.mapping.years import MIN_YEAR, Calendar
from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.core.tally import Tally
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.record import Floats, Mask

_AGE_NAMES = "age", "age_years", "mean_age", "building_age", "dwelling_age"
# Beside a column of ages, these are only a grouping of those ages, or the survey's own year.
_AMBIGUOUS_BUILT_NAMES = "age_band", "period", "year"
_BUILT_NAMES = (
    *("year_built", "yearbuilt", "built", "build_year", "built_year", "yr_built", "yrbuilt"),
    *("construction_year", "year_of_construction", "bouwjaar", "oorspronkelijkbouwjaar", "baujahr"),
    *("date_built", "build_date", "construction_date", "construction_age_band", "start_date"),
    *("build_period", "baualtersklasse", "annee_construction", "année_de_construction"),
    *("anno_costruzione", "ano_construccion", "año_de_construcción", "byggeår", "rok_budowy"),
    *_AMBIGUOUS_BUILT_NAMES,
)
_MAX_UNREADABLE_RATIO = 0.2  # of cells that have digits but no year, to cells that have a date


def find_date_column(table: Table, options: MapOptions) -> tuple[int, bool]:
    """Return the index of the column that dates the rows, and whether it holds years or ages.

    The second value is True for years. Raises FileError if there is no such column, or if its
    values seem to be of the other sort.
    """
    age = None if options.built else table.select_column(options.age, _AGE_NAMES)
    built = None if options.age else table.select_column(options.built, _BUILT_NAMES)
    if built is not None and (
        age is None or normalise_name(table.names[built]) not in _AMBIGUOUS_BUILT_NAMES
    ):
        column, holds_years = built, True
    elif age is not None:
        column, holds_years = age, False
    else:
        raise _no_date_column_error(table)
    _check_values(table, column, holds_years, options)
    return column, holds_years


def _no_date_column_error(table: Table) -> FileError:
    problem = f"{table.path} has no column of age or year built, and no counts by period."
    if dated := [name for name in table.names if looks_dated(name)]:
        problem += f" Two or more periods could not be read from {', '.join(dated):.100}."
    return FileError(
        f"{problem}\nName one with --age or --built, or several with --periods. "
        f"It has {table.column_list}."
    )


def _check_values(table: Table, column: int, holds_years: bool, options: MapOptions) -> None:
    """Raise FileError if a column of years seems to hold ages, or one of ages to hold years."""
    # Each distinct value counts once, since a code for "unknown" may fill most of the rows.
    texts, _ = table.sample.texts(column)
    dates = (_read_cell(table.sample, text) for text in texts)
    values = np.array([date.end if date else np.nan for date in dates])
    year_count = (values >= MIN_YEAR).sum()
    age_count = ((values > 0) & (values < MIN_YEAR)).sum()
    subject = f"The column {table.names[column]!r} of {table.path}"
    if holds_years and age_count > year_count and not options.earliest:
        raise FileError(f"{subject} seems to hold ages. If so, name it with --age.")
    if not holds_years and year_count > age_count:
        raise FileError(f"{subject} seems to hold years. If so, name it with --built.")


def _is_missing(rows: Rows, text: str) -> bool:
    """Return whether a cell is blank or missing. `--missing 1899` covers every date in 1899."""
    if rows.is_missing(text):
        return True
    date = read_date(text)
    return date is not None and date.is_single_year and rows.is_missing(f"{date.end:g}")


def _read_cell(rows: Rows, text: str) -> Period | None:
    return None if _is_missing(rows, text) else read_date(text)


def _is_unreadable(text: str, date: Period | None) -> bool:
    """Return whether a cell was probably meant as a date, but gives no year."""
    if date is None:
        return any(map(str.isdigit, text))
    # A spreadsheet's serial number for a day has five digits, but 99999 is a code for "unknown".
    return date.end > 9999 and date.end != 99_999


def calendar_from_rows(
    table: Table, column: int, options: MapOptions, report: MapReport
) -> Calendar:
    """Read a whole column of dates, to choose the map's year and the years to distrust."""
    date_counts = Counter[Period]()
    unreadable_count, example = 0, ""
    for rows in table.chunks([column]):
        texts, codes = rows.texts(column)
        for text, count in zip(texts, np.bincount(codes).tolist(), strict=True):
            if _is_missing(rows, text):
                continue
            date = read_date(text)
            if date:
                date_counts[date] += count
            if _is_unreadable(text, date):
                unreadable_count += count
                example = example or text
    if unreadable_count > max(2, _MAX_UNREADABLE_RATIO * date_counts.total()):
        raise FileError(
            f"{format_count(unreadable_count, 'cell')} in the column {table.names[column]!r} of "
            f"{table.path} give no year, such as {example!r:.40}.\n"
            "Write each year with four digits, or if these mean unknown, name them with --missing."
        )
    if len(date_counts) == 1 and not options.built:
        report.assumed.append(
            "Every row has the same date. If that is the date of the survey, name the column of "
            "years built with --built."
        )
    if any(date.end > date.start for date in date_counts):
        report.assumed.append("Housing that is dated to a range of years was built evenly over it.")
    return Calendar.from_counts(date_counts, options, report)


def read_row_dates(
    rows: Rows, column: int, tally: Tally, kept: Mask
) -> tuple[Floats, Floats, Mask]:
    """Return the start and end of each row's period, and whether it is only "before" some year.

    A row with no readable date has NaN. If it is among the `kept` rows, it is tallied as left out.
    """
    texts, codes = rows.texts(column)
    dates = [_read_cell(rows, text) or Period(np.nan, np.nan) for text in texts]
    start, end, has_no_start = np.array(dates, float)[codes].T
    is_undated = kept & np.isnan(start)
    if is_undated.any():
        samples = (texts[code].strip()[:30] for code in np.unique(codes[is_undated])[:3])
        examples = " or ".join(repr(text) if text else "a blank" for text in samples)
        tally.leave_out(is_undated.sum(), "with no date that can be read", f"such as {examples}")
    return start, end, has_no_start > 0
