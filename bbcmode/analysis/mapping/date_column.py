"""Which column of a register dates its rows, and what its cells say."""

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
_BUILT_NAMES = (
    *("year_built", "yearbuilt", "built", "build_year", "built_year", "yr_built", "yrbuilt"),
    *("construction_year", "year_of_construction", "bouwjaar", "oorspronkelijkbouwjaar", "baujahr"),
    *("date_built", "build_date", "construction_date", "construction_age_band", "start_date"),
    *("build_period", "baualtersklasse", "annee_construction", "année_de_construction"),
    *("anno_costruzione", "ano_construccion", "año_de_construcción", "byggeår", "rok_budowy"),
    *("age_band", "period", "year"),
)
_MOST_UNREAD = 0.2  # of the cells that have digits


def find_date_column(table: Table, options: MapOptions) -> tuple[int, bool]:
    """And whether it holds years, and not ages."""
    age = None if options.built else table.select_column(options.age, _AGE_NAMES)
    built = None if options.age else table.select_column(options.built, _BUILT_NAMES)
    # Beside an age, these are the survey's own year, and a grouping of the ages.
    by_year = built is not None and (
        age is None or normalise_name(table.names[built]) not in _BUILT_NAMES[-3:]
    )
    column = built if by_year else age
    if column is None:
        dated = [name for name in table.names if looks_dated(name)]
        unread = f" These are not two periods that it knows: {', '.join(dated):.100}." * bool(dated)
        raise FileError(
            f"{table.path} has no column of age or year built, and no counts by period.{unread}\n"
            f"Name one with --age or --built, or several with --periods. It has {table.column_list}."
        )
    # Each value counts once, since a code for "unknown" may fill most of the rows.
    dates = (_date(table.sample, text) for text in table.sample.texts(column)[0])
    values = np.array([date.end if date else np.nan for date in dates])
    like_years, like_ages = (values >= MIN_YEAR).sum(), ((values > 0) & (values < MIN_YEAR)).sum()
    if like_ages > like_years and not options.earliest if by_year else like_years > like_ages:
        seeming, flag = ("ages", "--age") if by_year else ("years", "--built")
        raise FileError(
            f"The column {table.names[column]!r} of {table.path} seems to hold {seeming}. "
            f"If so, name it with {flag}."
        )
    return column, by_year


def _is_missing(rows: Rows, text: str) -> bool:
    """`--missing 1899` covers the dates of that year."""
    date = read_date(text)
    is_a_year = date and date.start == date.end
    return rows.is_missing(text) or bool(date and is_a_year and rows.is_missing(f"{date.end:g}"))


def _date(rows: Rows, text: str) -> Period | None:
    return None if _is_missing(rows, text) else read_date(text)


def calendar_from_rows(
    table: Table, column: int, options: MapOptions, account: MapReport
) -> Calendar:
    built, unread, example = Counter[Period](), 0, ""
    for rows in table.chunks([column]):
        texts, codes = rows.texts(column)
        for text, count in zip(texts, np.bincount(codes).tolist(), strict=True):
            if _is_missing(rows, text):
                continue
            date = read_date(text)
            if date:
                built[date] += count
            # A spreadsheet's number for a day has five digits, and so would pass for a code.
            if (not date and any(map(str.isdigit, text))) or (date and 9999 < date.end != 99_999):
                unread, example = unread + count, example or text
    if unread > max(2, _MOST_UNREAD * built.total()):
        raise FileError(
            f"{format_count(unread, 'cell')} in the column {table.names[column]!r} of {table.path} give "
            f"no year, such as {example!r:.40}.\nWrite each year with four digits, or if these "
            "mean "
            "unknown, name them with --missing."
        )
    if len(built) == 1 and not options.built:
        account.assumed.append(
            "Every row has the same date. If it is the survey's, name the years with --built."
        )
    if any(when.end > when.start for when in built):
        account.assumed.append("Housing that is dated by a band was built evenly through it.")
    return Calendar.of(built, options, account)


def read_row_dates(
    rows: Rows, column: int, tally: Tally, kept: Mask
) -> tuple[Floats, Floats, Mask]:
    """The start and the end of each row's period, or NaN, and whether it has no real start."""
    texts, codes = rows.texts(column)
    dates = [_date(rows, text) for text in texts]
    start, end, has_no_start = np.array([d or (np.nan, np.nan, 0) for d in dates], float)[codes].T
    if (undated := kept & np.isnan(start)).any():
        some = (texts[code].strip()[:30] for code in np.unique(codes[undated])[:3])
        examples = " or ".join(repr(text) if text else "a blank" for text in some)
        tally.leave_out(undated.sum(), "with no date that can be read", f"such as {examples}")
    return start, end, has_no_start > 0
