"""Read the explanatory variables as numbers, and warn of values that may mean "no answer".

Yes and no become 1 and 0. A column of other words becomes dummy variables, such as tenure=rent.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.errors import Error
from bbcmode.core.shell import quote_argument
from bbcmode.files.tables.numerals import is_number
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode_engine.record import Floats, Integers

_BOOLEANS = {
    **dict.fromkeys(["true", "t", "yes", "y", "wahr", "ja", "vrai", "oui", "1"], 1.0),
    **dict.fromkeys(["false", "f", "no", "n", "falsch", "nein", "nee", "faux", "non", "0"], 0.0),
    **{"chosen": 1.0, "not chosen": 0.0, "selected": 1.0, "not selected": 0.0},
}
_MAX_CATEGORIES = 40

# The codes that surveys and censuses write in place of a missing answer.
_NINES = [10**digits - 1 for digits in range(2, 11)]
_HIGH_CODES = [nines - offset for nines in _NINES for offset in range(4)] + [888, 8888]
_LARGE_NEGATIVE_CODES = [
    *(-nines for nines in _NINES),
    *(-111_111_111 * digit for digit in (2, 3, 5, 6, 8)),
]
_SMALL_NEGATIVE_CODES = -1, -2, -3, -4, -5, -6, -7, -8, -9, -77, -88, -97, -98
_MISSING_LABEL = re.compile(
    r"-\d+|(7|8|9|77|88|9+[6-9])|refused|don.?t know|no answer|not (stated|applicable)|"
    "missing|unknown",
    re.IGNORECASE,
)


def _are_integers(labels: Sequence[str]) -> bool:
    return all(label.lstrip("-").isdecimal() for label in labels)


def sort_labels(labels: Sequence[str]) -> list[str]:
    """Sort labels by value if they are all integers, and otherwise alphabetically."""
    if _are_integers(labels):
        return sorted(labels, key=int)
    return sorted(labels, key=str.casefold)


def parse_booleans(labels: Sequence[str]) -> list[float] | None:
    """Return 1 or 0 for each label, or None unless they are all ways to say yes or no."""
    words = [label.casefold() for label in labels]
    is_lone_initial = words in (["f"], ["t"], ["n"])  # F alone is more likely to mean female.
    if is_lone_initial or not set(words) <= _BOOLEANS.keys():
        return None
    return [_BOOLEANS[word] for word in words]


def _is_dummy(table: Table, variable: str) -> bool:
    return "=" in variable and variable not in table.names


def variable_column(table: Table, variable: str) -> int:
    """Return the index of a variable's column. That of the dummy tenure=rent is tenure."""
    if _is_dummy(table, variable):
        return table.column(variable.partition("=")[0])
    return table.column(variable)


def read_variable(table: Table, rows: Rows, variable: str) -> dict[str, Floats]:
    """Return a variable's values under its name, or its dummies' values under theirs.

    A missing value is NaN.
    """
    column = variable_column(table, variable)
    name = table.names[column]
    if _is_dummy(table, variable):
        labels, codes = rows.categories(column)
        category = variable.partition("=")[2].casefold()
        return {variable: _look_up([label.casefold() == category for label in labels], codes)}
    if _is_mostly_numeric(table.sample, column):
        return {name: rows.numbers(column)}
    labels, codes = rows.categories(column)
    if booleans := parse_booleans(labels):
        numbers = " and ".join(f"{value:g}" for value in booleans)
        table.notes.append(f"In {name}, {' and '.join(labels)} are read as {numbers}.")
        return {name: _look_up(booleans, codes)}
    return _make_dummies(table, name, labels, codes)


def _look_up(values: Sequence[float], codes: Integers) -> Floats:
    """Return the value for each category's code, or NaN for a blank cell, whose code is -1."""
    return np.array([*values, np.nan])[codes]


def _is_mostly_numeric(rows: Rows, column: int) -> bool:
    labels, codes = rows.categories(column)
    is_numeric = np.array([*map(is_number, labels), False])[codes]
    return not labels or bool(2 * is_numeric.sum() > (codes >= 0).sum())


def _make_dummies(table: Table, name: str, labels: list[str], codes: Integers) -> dict[str, Floats]:
    """Return a variable of 1 and 0 for each of a column's categories except the first."""
    if not 1 < len(labels) <= _MAX_CATEGORIES:
        raise Error(
            f"The column {name!r} holds {format_count(len(labels), 'word')}, such as "
            f"{labels[0]!r:.40}. To become dummy variables, it needs 2 to {_MAX_CATEGORIES}."
        )
    suspects = note_missing_labels(table, name, labels, codes, "given a dummy variable")
    base, *others = sorted(sort_labels(labels), key=lambda label: label in suspects)
    table.notes.append(f"{name} holds words, so each of them except {base} has a dummy variable.")
    return {
        f"{name}={label}": np.where(codes < 0, np.nan, codes == labels.index(label))
        for label in others
    }


def note_missing_labels(
    table: Table, name: str, labels: list[str], codes: Integers, treatment: str
) -> list[str]:
    """Return the categories of a column that look like "no answer", and add a note for each.

    `treatment` says what is done with them, such as "treated as an alternative".
    """
    suspects = [label for label in labels if _MISSING_LABEL.fullmatch(label)]
    if _are_integers(labels):
        suspects = _isolated_integer_codes(labels, suspects)
    for label in suspects:
        row_count = (codes == labels.index(label)).sum()
        table.notes.append(_missing_code_note(name, label, row_count, treatment))
    return suspects


def _isolated_integer_codes(labels: list[str], suspects: list[str]) -> list[str]:
    """Return the labels that stand apart. A 9 is a code beside 1 to 4, but not beside 1 to 6."""
    highest = max((int(label) for label in labels if label not in suspects), default=math.inf)
    codes = likely_missing_codes(np.array(labels, float))
    return [
        label
        for label in labels
        if int(label) in codes or (label in suspects and int(label) > 2 * highest)
    ]


def note_missing_numbers(table: Table, name: str, values: Floats) -> None:
    """Add a note for each value of a numeric variable that looks like "no answer"."""
    for code in likely_missing_codes(values):
        row_count = (values == code).sum()
        note = _missing_code_note(name, f"{code:.0f}", row_count, "fitted as that number")
        table.notes.append(note)


def _missing_code_note(name: str, code: str, row_count: int, treatment: str) -> str:
    return (
        f"{name} is {code} in {format_count(row_count, 'row')}. That looks like a code for a "
        f"missing value, but is {treatment}. If it is one, add --missing {quote_argument(code)}."
    )


def likely_missing_codes(values: Floats) -> list[float]:
    """Return the values that surveys use for "no answer", if they stand apart from the others."""
    low, high = np.nanmin(values, initial=0), np.nanmax(values, initial=0)
    if low >= 0 and high not in _HIGH_CODES:
        return []
    distinct = np.unique(values[~np.isnan(values)])
    codes = [float(code) for code in _LARGE_NEGATIVE_CODES if low <= code and code in distinct]
    negative = distinct[distinct < 0]
    is_symmetric_scale = -low == high  # such as an opinion, from -2 to 2
    if np.isin(negative, [*_SMALL_NEGATIVE_CODES, *codes]).all() and not is_symmetric_scale:
        codes = negative.tolist()
    ordinary = distinct[(distinct >= 0) & ~np.isin(distinct, _HIGH_CODES)]
    if ordinary.size:
        codes += distinct[distinct > 2 * ordinary.max()].tolist()
    return codes
