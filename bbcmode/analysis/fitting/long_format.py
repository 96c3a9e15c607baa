"""A table with a row for each household and alternative, as mlogit and Stata keep it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bbcmode.analysis.fitting.request import FitOptions
from bbcmode.analysis.fitting.variables import truths
from bbcmode.basics.errors import Error, OptionError
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, plain_name
from bbcmode_engine.record import Floats, Mask

_CASE_NAMES = "chid", "case", "id", "idcase", "case_id", "household", "hhid", "individual", "person"
_ALTERNATIVE_NAMES = "alt", "alternative", "altnum", "option", "mode", "house_type", "type"
_FEWEST_CASES = 5


class Long(NamedTuple):
    case: int
    alternative: int


def find_long(table: Table, choice: int, options: FitOptions) -> Long | None:
    """It is known by its shape: in each case one row is chosen, and no alternative comes twice."""
    sample, is_asked = table.sample, bool(options.case or options.alternative)
    labels, codes = sample.categories(choice)
    values = truths(labels)
    if values and len(labels) > 1:
        chosen = np.array([*values, 0])[codes]
        for case in _candidates(table, options.case, _CASE_NAMES, choice):
            cases = sample.texts(case)[1]
            sizes, choices = np.bincount(cases), np.bincount(cases, chosen)
            if not options.case and (
                len(sizes) < _FEWEST_CASES or ((choices == 1) & (sizes > 1)).mean() < 0.8
            ):
                continue
            for alternative in _candidates(table, options.alternative, _ALTERNATIVE_NAMES, choice):
                names, offers = sample.texts(alternative)
                is_once = len(np.unique(cases * len(names) + offers)) == len(cases)
                if alternative != case and (
                    options.alternative or (is_once and len(names) <= sizes.max())
                ):
                    return Long(case, alternative)
            if plain_name(table.names[case]) in _CASE_NAMES:
                is_asked = True
    if is_asked:
        raise OptionError(
            f"{table.path} is taken to be in long format, which needs a --choice of 1 or 0, a "
            f"--case and an --alternative.\nName their columns. It has {table.listed}."
        )
    return None


def _candidates(table: Table, named: str | None, usual: Sequence[str], choice: int) -> list[int]:
    if named:
        return [table.column(named)]
    others = [n for n in range(len(table.names)) if n not in (choice, table.shapes)]
    return sorted(others, key=lambda column: plain_name(table.names[column]) not in usual)


def chosen_rows(
    table: Table, rows: Rows, long: Long, choice: int, of_the_case: Mapping[str, Floats]
) -> Mask:
    """One for each case that chose just one. `of_the_case` must not vary within any."""
    labels, codes = rows.categories(choice)
    values = truths(labels)
    if not values:
        raise Error(
            f"In long format the choice is 1 or 0, and {table.path} has {', '.join(labels):.80}."
        )
    cases, chosen = rows.categories(long.case)[1] + 1, np.array([*values, 0])[codes] > 0
    case_name, alternative_name = (table.names[column] for column in long)
    is_whole = np.bincount(cases, chosen) == 1
    is_whole[0] = False  # rows of no case
    chosen &= is_whole[cases]
    its_choice = np.zeros(len(is_whole), int)
    its_choice[cases[chosen]] = np.flatnonzero(chosen)
    for name, each in of_the_case.items():
        if (differs := is_whole[cases] & (abs(each - each[its_choice[cases]]) > 0)).any():
            raise Error(
                f"{name} differs among one {case_name}'s alternatives, {rows.first_of(differs)}. "
                "That "
                "needs a conditional logit,\nand this model takes only what describes the "
                "household."
            )
    offered = len(rows.categories(long.alternative)[0])
    if (is_short := is_whole[cases] & (np.bincount(cases)[cases] != offered)).any():
        raise Error(
            f"Not every {case_name} has one row for each of the {offered} of {alternative_name}, "
            f"{rows.first_of(is_short)}.\nThis model offers every alternative to everyone."
        )
    table.notes.append(
        f"It is in long format, with a row for each {case_name} and {alternative_name}; "
        "see --case and --alternative."
    )
    broken = ~is_whole[cases]
    table.tally.leave_out(
        broken.sum(), f"of a {case_name} with no one choice", rows.first_of(broken)
    )
    table.tally.leave_out((~broken & ~chosen).sum(), "of alternatives that were not chosen")
    return np.asarray(chosen)
