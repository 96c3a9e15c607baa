"""A table with a row for each household and alternative, as mlogit and Stata keep it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.analysis.fitting.variables import truths
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.record import Floats, Mask

_CASE_NAMES = "chid", "case", "id", "idcase", "case_id", "household", "hhid", "individual", "person"
_ALTERNATIVE_NAMES = "alt", "alternative", "altnum", "option", "mode", "house_type", "type"
_FEWEST_CASES, _FEWEST_ROWS = 5, 30


class Long(NamedTuple):
    case: int
    alternative: int


def find_long(table: Table, choice: int, options: FitOptions) -> Long | None:
    """It is known by its shape: in each case one row is chosen, and no alternative comes twice."""
    cases = _candidates(table, options.case, _CASE_NAMES, choice)
    alternatives = _candidates(table, options.alternative, _ALTERNATIVE_NAMES, choice)
    is_asked = bool(options.case or options.alternative)
    is_offered = bool(alternatives) and bool(
        options.alternative or normalise_name(table.names[alternatives[0]]) in _ALTERNATIVE_NAMES
    )
    first = Long(cases[0], alternatives[0]) if is_offered else None
    chosen = _chosen(table.sample, choice, first and first.alternative)
    for case in cases if chosen is not None else ():
        assert chosen is not None
        if not (options.case or _has_one_choice_each(table.sample, case, chosen)):
            continue
        for alternative in alternatives:
            long = Long(case, alternative)
            if alternative != case and (options.alternative or _offers_once(table.sample, long)):
                return long
        is_asked = is_asked or normalise_name(table.names[case]) in _CASE_NAMES
    # Sorted by alternative, the first rows have only one of each case's.
    if first and chosen is not None and first.case != first.alternative:
        rows = table.rows([choice, *first])
        chosen = _chosen(rows, choice, first.alternative)
        is_long = chosen is not None and _has_one_choice_each(rows, first.case, chosen)
        if is_long and _offers_once(rows, first):
            return first
    if is_asked:
        raise OptionError(
            f"{table.path} is taken to be in long format, which needs a --choice of 1 or 0, a "
            f"--case and an --alternative.\nName their columns. It has {table.column_list}."
        )
    return None


def _chosen(rows: Rows, choice: int, alternative: int | None) -> Mask | None:
    """The choice is a yes or a no, or else every row of a case names what was chosen."""
    labels, codes = rows.categories(choice)
    if values := truths(labels):
        return np.asarray(np.array([*values, 0])[codes] > 0)
    if alternative is None:
        return None
    names, offers = rows.categories(alternative)
    if set(names).isdisjoint(labels):
        return None
    places = [names.index(label) if label in names else -2 for label in labels]
    return np.asarray(np.array([*places, -2])[codes] == offers)


def _has_one_choice_each(rows: Rows, case: int, chosen: Mask) -> bool:
    cases = rows.texts(case)[1]
    sizes, choices = np.bincount(cases), np.bincount(cases, chosen)
    return len(sizes) >= _FEWEST_CASES and bool(((choices == 1) & (sizes > 1)).mean() >= 0.8)


def _offers_once(rows: Rows, long: Long) -> bool:
    cases, (names, offers) = rows.texts(long.case)[1], rows.categories(long.alternative)
    pairs = (cases * len(names) + offers)[offers >= 0]
    return len(np.unique(pairs)) == len(pairs) and 1 < len(names) <= np.bincount(cases).max()


def check_is_not_long(table: Table, counts: Floats, variables: Floats) -> None:
    """Read as households, such rows give the same share of yes at every value of a variable."""
    if len(counts) != 2 or counts.shape[1] < _FEWEST_ROWS:
        return
    rarer = counts[counts.sum(axis=1).argmin()]
    if not rarer.any() or len(rarer) % rarer.sum():
        return
    for each in variables:
        is_even = abs(each @ (rarer - rarer.mean())) <= 1e-12 * abs(each).sum()
        if is_even and len(np.unique(each)) >= 2 * _FEWEST_CASES:
            raise OptionError(
                f"{table.path} seems to be in long format, with {len(rarer) / rarer.sum():g} rows "
                "to a household.\nGive it a --choice of 1 or 0, a --case that tells each choice's "
                "rows from all others, and an --alternative."
            )


def _candidates(table: Table, named: str | None, usual: Sequence[str], choice: int) -> list[int]:
    if named:
        return [table.column(named)]
    others = [n for n in range(len(table.names)) if n not in (choice, table.shapes)]
    return sorted(others, key=lambda column: normalise_name(table.names[column]) not in usual)


def chosen_rows(
    table: Table, rows: Rows, long: Long, choice: int, of_the_case: Mapping[str, Floats]
) -> Mask:
    """One for each case that chose just one. `of_the_case` must not vary within any."""
    chosen = _chosen(rows, choice, long.alternative)
    if chosen is None:
        labels = ", ".join(rows.categories(choice)[0])
        raise Error(f"In long format the choice is 1 or 0, and {table.path} has {labels:.80}.")
    cases = rows.categories(long.case)[1] + 1
    case_name, alternative_name = (table.names[column] for column in long)
    is_whole = np.bincount(cases, chosen) == 1
    is_whole[0] = False  # rows of no case
    chosen &= is_whole[cases]
    its_choice = np.zeros(len(is_whole), int)
    its_choice[cases[chosen]] = np.flatnonzero(chosen)
    for name, each in of_the_case.items():
        if (differs := is_whole[cases] & (abs(each - each[its_choice[cases]]) > 0)).any():
            raise Error(
                f"{name} differs among one {case_name}'s alternatives, {rows.describe_first(differs)}. "
                "That "
                "needs a conditional logit,\nand this model takes only what describes the "
                "household."
            )
    offered = len(rows.categories(long.alternative)[0])
    if (is_short := is_whole[cases] & (np.bincount(cases)[cases] != offered)).any():
        raise Error(
            f"Not every {case_name} has one row for each of the {offered} of {alternative_name}, "
            f"{rows.describe_first(is_short)}.\nThis model offers every alternative to everyone."
        )
    table.notes.append(
        f"It is in long format, with a row for each {case_name} and {alternative_name}; "
        "see --case and --alternative."
    )
    broken = ~is_whole[cases]
    table.tally.leave_out(
        broken.sum(), f"of a {case_name} with no one choice", rows.describe_first(broken)
    )
    table.tally.leave_out((~broken & ~chosen).sum(), "of alternatives that were not chosen")
    return np.asarray(chosen)
