"""Recognise and read a table in long format, as R's mlogit and Stata use.

Such a table has a row for each household and alternative. A household's rows are called a case.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.analysis.fitting.variables import parse_booleans
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.record import Floats, Integers, Mask

_CASE_NAMES = "chid", "case", "id", "idcase", "case_id", "household", "hhid", "individual", "person"
_ALTERNATIVE_NAMES = "alt", "alternative", "altnum", "option", "mode", "house_type", "type"
# A table's shape is no evidence of its format if it is smaller than these.
_MIN_CASES = 5
_MIN_ROWS = 30
_MIN_VALID_SHARE = 0.8  # of the cases, which must have several rows and exactly one choice
_NO_MATCH = -2  # This is no category's code, not even that of a blank, which is -1.


class LongColumns(NamedTuple):
    """The indices of the two columns that identify a row in long format."""

    case: int
    alternative: int


def find_long_columns(table: Table, choice: int, options: FitOptions) -> LongColumns | None:
    """Return the columns of cases and alternatives, or None if the table is not in long format.

    The format is recognised by its shape: in each case one row is chosen, and no alternative
    comes twice. `choice` is the index of the column that says what was chosen.
    """
    cases = _candidate_columns(table, options.case, _CASE_NAMES, choice)
    alternatives = _candidate_columns(table, options.alternative, _ALTERNATIVE_NAMES, choice)
    likeliest = None
    if alternatives and (
        options.alternative or _is_named(table, alternatives[0], _ALTERNATIVE_NAMES)
    ):
        likeliest = LongColumns(cases[0], alternatives[0])
    must_be_long = bool(options.case or options.alternative)

    is_chosen = _is_chosen(table.sample, choice, likeliest.alternative if likeliest else None)
    if is_chosen is not None:
        for case in cases:
            if options.case or _has_one_choice_per_case(table.sample, case, is_chosen):
                if columns := _pair_with_alternative(table, case, alternatives, options):
                    return columns
                must_be_long |= _is_named(table, case, _CASE_NAMES)
        # If the table is sorted by alternative, its first rows hold only one row of each case.
        if likeliest and _whole_table_is_long(table, choice, likeliest):
            return likeliest
    if must_be_long:
        raise OptionError(
            f"{table.path} seems to be in long format, which needs a --choice of 1 or 0, a "
            f"--case and an --alternative.\nName their columns. It has {table.column_list}."
        )
    return None


def _candidate_columns(
    table: Table, requested: str | None, usual_names: Sequence[str], choice: int
) -> list[int]:
    """Return the requested column, or else all that could serve, with the usual names first."""
    if requested:
        return [table.column(requested)]
    columns = [
        column for column in range(len(table.names)) if column not in (choice, table.shape_column)
    ]
    return sorted(columns, key=lambda column: not _is_named(table, column, usual_names))


def _is_named(table: Table, column: int, names: Sequence[str]) -> bool:
    return normalise_name(table.names[column]) in names


def _pair_with_alternative(
    table: Table, case: int, alternatives: list[int], options: FitOptions
) -> LongColumns | None:
    """Pair a column of cases with the first candidate that names each case's alternatives."""
    for alternative in alternatives:
        if alternative == case:
            continue
        columns = LongColumns(case, alternative)
        if options.alternative or _has_distinct_alternatives(table.sample, columns):
            return columns
    return None


def _whole_table_is_long(table: Table, choice: int, columns: LongColumns) -> bool:
    if columns.case == columns.alternative:
        return False
    rows = table.rows([choice, *columns])
    is_chosen = _is_chosen(rows, choice, columns.alternative)
    return (
        is_chosen is not None
        and _has_one_choice_per_case(rows, columns.case, is_chosen)
        and _has_distinct_alternatives(rows, columns)
    )


def _is_chosen(rows: Rows, choice: int, alternative: int | None) -> Mask | None:
    """Return whether each row's alternative was chosen, or None if the column does not say.

    The column may hold a yes or a no, or else name the chosen alternative in every row of a case.
    """
    labels, codes = rows.categories(choice)
    # In both lookups, the extra last item is for blank cells, whose code is -1.
    if booleans := parse_booleans(labels):
        return np.asarray(np.array([*booleans, 0])[codes] > 0)
    if alternative is None:
        return None
    names, alternative_codes = rows.categories(alternative)
    if set(names).isdisjoint(labels):
        return None
    chosen_codes = [names.index(label) if label in names else _NO_MATCH for label in labels]
    return np.asarray(np.array([*chosen_codes, _NO_MATCH])[codes] == alternative_codes)


def _has_one_choice_per_case(rows: Rows, case: int, is_chosen: Mask) -> bool:
    _, cases = rows.texts(case)
    row_counts = np.bincount(cases)
    is_valid = (np.bincount(cases, is_chosen) == 1) & (row_counts > 1)
    return len(row_counts) >= _MIN_CASES and bool(is_valid.mean() >= _MIN_VALID_SHARE)


def _has_distinct_alternatives(rows: Rows, columns: LongColumns) -> bool:
    """Return whether no case repeats an alternative, and some case has rows for them all."""
    _, cases = rows.texts(columns.case)
    names, codes = rows.categories(columns.alternative)
    pairs = (cases * len(names) + codes)[codes >= 0]
    return len(np.unique(pairs)) == len(pairs) and 1 < len(names) <= np.bincount(cases).max()


def check_is_not_long(table: Table, counts: Floats, variables: Floats) -> None:
    """Raise an error if rows that were read as households seem to be in long format after all.

    The sign of that is a choice of yes or no with exactly the same share of yes at every value of
    a variable, so that their covariance is 0. `counts` has a row for each alternative, `variables`
    has a row for each variable, and both have a column for each row of the table.
    """
    if len(counts) != 2 or counts.shape[1] < _MIN_ROWS:
        return
    rarer = counts[counts.sum(axis=1).argmin()]
    if not rarer.any() or len(rarer) % rarer.sum():
        return
    for values in variables:
        is_uncorrelated = abs(values @ (rarer - rarer.mean())) <= 1e-12 * abs(values).sum()
        if is_uncorrelated and len(np.unique(values)) >= 2 * _MIN_CASES:
            raise OptionError(
                f"{table.path} seems to be in long format, with {len(rarer) / rarer.sum():g} rows "
                "for each household.\nGive it a --choice of 1 or 0, a --case that identifies each "
                "household, and an --alternative."
            )


def select_chosen_rows(
    table: Table, rows: Rows, columns: LongColumns, choice: int, variables: Mapping[str, Floats]
) -> Mask:
    """Mark the chosen row of each case that made exactly one choice, and tally the other rows.

    Raises an Error if any of the `variables` differs within a case, or if a case lacks some
    alternative.
    """
    is_chosen = _is_chosen(rows, choice, columns.alternative)
    if is_chosen is None:
        labels = ", ".join(rows.categories(choice)[0])
        raise Error(f"In long format the choice must be 1 or 0, but {table.path} has {labels:.80}.")
    case_name, alternative_name = (table.names[column] for column in columns)
    cases = rows.categories(columns.case)[1] + 1  # Rows with a blank case are now case 0.
    has_one_choice = np.bincount(cases, is_chosen) == 1
    has_one_choice[0] = False
    is_valid = has_one_choice[cases]
    is_chosen &= is_valid
    _check_constant_within_cases(rows, variables, cases, is_chosen, is_valid, case_name)

    alternative_count = len(rows.categories(columns.alternative)[0])
    is_incomplete = is_valid & (np.bincount(cases)[cases] != alternative_count)
    if is_incomplete.any():
        raise Error(
            f"Not every {case_name} has one row for each of the {alternative_count} values of "
            f"{alternative_name}, {rows.describe_first(is_incomplete)}.\n"
            "This model needs every alternative to be open to everyone."
        )
    table.notes.append(
        f"The table is read in long format, with a row for each {case_name} and "
        f"{alternative_name}. To use other columns, give --case and --alternative."
    )
    reason = f"of a {case_name} with no one choice"
    table.tally.leave_out((~is_valid).sum(), reason, rows.describe_first(~is_valid))
    table.tally.leave_out((is_valid & ~is_chosen).sum(), "of alternatives that were not chosen")
    return np.asarray(is_chosen)


def _check_constant_within_cases(
    rows: Rows,
    variables: Mapping[str, Floats],
    cases: Integers,
    is_chosen: Mask,
    is_valid: Mask,
    case_name: str,
) -> None:
    """Raise an Error if a variable in a valid row differs from that in its case's chosen row."""
    chosen_row = np.zeros(cases.max() + 1, int)
    chosen_row[cases[is_chosen]] = np.flatnonzero(is_chosen)
    for name, values in variables.items():
        differs = is_valid & (abs(values - values[chosen_row[cases]]) > 0)
        if differs.any():
            raise Error(
                f"{name} differs among one {case_name}'s alternatives, "
                f"{rows.describe_first(differs)}. That needs a conditional logit.\n"
                "Use only variables that describe the household."
            )
