"""The columns that explain a choice, as numbers: truths as 1 and 0, and words as dummies."""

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

_TRUTHS = {
    **dict.fromkeys(["true", "t", "yes", "y", "wahr", "ja", "vrai", "oui", "1"], 1.0),
    **dict.fromkeys(["false", "f", "no", "n", "falsch", "nein", "nee", "faux", "non", "0"], 0.0),
    **{"chosen": 1.0, "not chosen": 0.0, "selected": 1.0, "not selected": 0.0},
}
_MOST_LEVELS = 40
_NINES = [10**digits - 1 for digits in range(2, 11)]
_ABOVE_THE_REST = [nines - less for nines in _NINES for less in range(4)] + [888, 8888]
_FAR_BELOW = [-nines for nines in _NINES] + [-111_111_111 * digit for digit in (2, 3, 5, 6, 8)]
_NO_ANSWERS = re.compile(
    r"-\d+|(7|8|9|77|88|9+[6-9])|refused|don.?t know|no answer|not (stated|applicable)|"
    "missing|unknown",
    re.IGNORECASE,
)
_BELOW_THE_REST = -1, -2, -3, -4, -5, -6, -7, -8, -9, -77, -88, -97, -98


def in_order(names: Sequence[str]) -> list[str]:
    if all(name.lstrip("-").isdecimal() for name in names):
        return sorted(names, key=int)
    return sorted(names, key=str.casefold)


def truths(labels: Sequence[str]) -> list[float] | None:
    """1 or 0 for each, if they are all ways to say yes or no."""
    words = [label.casefold() for label in labels]
    is_truth = set(words) <= _TRUTHS.keys() and words not in (["f"], ["t"], ["n"])
    return [_TRUTHS[word] for word in words] if is_truth else None


def column_of(table: Table, variable: str) -> int:
    """A dummy, such as tenure=rent, is made from the column before its sign."""
    is_dummy = "=" in variable and variable not in table.names
    return table.column(variable.partition("=")[0] if is_dummy else variable)


def read_variable(table: Table, rows: Rows, variable: str) -> dict[str, Floats]:
    column = column_of(table, variable)
    name = table.names[column]
    if "=" in variable and variable not in table.names:
        labels, codes = rows.categories(column)
        level = variable.partition("=")[2].casefold()
        return {
            variable: np.array([*(label.casefold() == level for label in labels), np.nan])[codes]
        }
    labels, codes = table.sample.categories(column)
    is_numeric = np.array([*map(is_number, labels), False])[codes]
    if not labels or 2 * is_numeric.sum() > (codes >= 0).sum():
        return {name: rows.numbers(column)}
    labels, codes = rows.categories(column)
    if values := truths(labels):
        table.notes.append(
            f"In {name}, {' and '.join(labels)} are {' and '.join(f'{v:g}' for v in values)}."
        )
        return {name: np.array([*values, np.nan])[codes]}
    if not 1 < len(labels) <= _MOST_LEVELS:
        raise Error(
            f"The column {name!r} holds {format_count(len(labels), 'word')}, such as {labels[0]!r:.40}. "
            f"Dummies need from 2 to {_MOST_LEVELS}."
        )
    doubted = name_codes(table, name, labels, codes, "given a dummy")
    base, *others = sorted(in_order(labels), key=doubted.__contains__)
    table.notes.append(f"{name} holds words, so each but {base} has a dummy.")
    return {
        f"{name}={level}": np.where(codes < 0, np.nan, codes == labels.index(level))
        for level in others
    }


def name_codes(
    table: Table, name: str, labels: list[str], codes: Integers, treatment: str
) -> list[str]:
    """The categories that look like "no answer". Each gets a note."""
    doubted = [label for label in labels if _NO_ANSWERS.fullmatch(label)]
    if all(label.lstrip("-").isdecimal() for label in labels):
        top = max((int(label) for label in labels if label not in doubted), default=math.inf)
        numbers = likely_codes(np.array(labels, float))
        doubted = [n for n in labels if int(n) in numbers or (n in doubted and int(n) > 2 * top)]
    table.notes += [
        code_note(name, label, (codes == labels.index(label)).sum(), treatment) for label in doubted
    ]
    return doubted


def code_note(name: str, code: str, rows: int, treatment: str) -> str:
    return (
        f"{name} is {code} in {format_count(rows, 'row')}, which looks like a code for missing, but is "
        f"{treatment}. If it is one, add --missing {quote_argument(code)}."
    )


def likely_codes(values: Floats) -> list[float]:
    """Values that surveys use for "no answer", where they stand apart from all the others."""
    low, high = np.nanmin(values, initial=0), np.nanmax(values, initial=0)
    if low >= 0 and high not in _ABOVE_THE_REST:
        return []
    found = np.unique(values[~np.isnan(values)])
    codes = [float(code) for code in _FAR_BELOW if low <= code and code in found]
    negative, others = found[found < 0], found[(found >= 0) & ~np.isin(found, _ABOVE_THE_REST)]
    # A scale such as -2 to 2 is no code.
    if np.isin(negative, [*_BELOW_THE_REST, *codes]).all() and -low != high:
        codes = negative.tolist()
    return [*codes, *found[found > 2 * others.max(initial=0)].tolist()] if others.size else codes
