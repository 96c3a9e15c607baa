"""Find and read what a table's households chose: one column of names, or several of counts."""

import numpy as np

from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.analysis.fitting.variables import note_missing_labels, sort_labels
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.model import house_type_indices
from bbcmode.files.tables import totals
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.city.house_choice import HOUSE_TYPES
from bbcmode_engine.record import Floats

MAX_ALTERNATIVES = 50
_CHOICE_NAMES = "choice", "chosen", "house_type", "type"


def find_choice_columns(table: Table, options: FitOptions) -> list[int]:
    """Return the one column that says what was chosen, or each alternative's column of counts."""
    count_names = options.counts
    if not (options.choice or count_names):
        has_house_types = all(table.find([name]) is not None for name in HOUSE_TYPES)
        count_names = HOUSE_TYPES if has_house_types else None
    if count_names:
        options.reject_if_given(
            ["case", "alternative"], f"{table.path} has a column for each alternative"
        )
        columns = list(dict.fromkeys(map(table.column, count_names)))
        _check_alternatives([table.names[column] for column in columns], options)
        return columns
    column = table.select_column(options.choice, _CHOICE_NAMES)
    if column is None:
        raise OptionError(
            "Say what was chosen, with --choice COLUMN or --counts A,B,C,D.\n"
            f"{table.path} has {table.column_list}."
        )
    if not options.choice:
        table.notes.append(
            f"The choice is read from the column {table.names[column]}. To use another, give "
            "--choice."
        )
    return [column]


def read_count_columns(
    table: Table, rows: Rows, columns: list[int], options: FitOptions
) -> tuple[list[str], Floats]:
    """Return the alternatives, base first, and their counts, with shape (alternatives, rows)."""
    headings = [table.names[column] for column in columns]
    names = _put_base_first(headings, options)
    counts = np.array([rows.numbers(columns[headings.index(name)], counts=True) for name in names])
    for index, name in enumerate(names):
        others = np.delete(counts, index, axis=0).T
        if totals.is_total_label(name.replace("_", " ")) or totals.is_sum_of(counts[index], others):
            raise OptionError(f"{name} is the total of the others. Leave it out of --counts.")
    return names, counts


def read_choice_column(
    table: Table, rows: Rows, column: int, options: FitOptions
) -> tuple[list[str], Floats]:
    """Return the alternatives, base first, and a count of 1 for each row's choice.

    The counts have shape (alternatives, rows). Those of a blank cell include a NaN.
    """
    labels, codes = rows.categories(column)
    names = labels
    if options.weight:
        names = [label for label in labels if not totals.is_total_label(label)]
    house_types = house_type_indices(names)
    names = [names[index] for index in house_types] if house_types else sort_labels(names)
    if len(names) <= MAX_ALTERNATIVES:
        heading = table.names[column]
        suspects = note_missing_labels(table, heading, labels, codes, "treated as an alternative")
        names.sort(key=lambda name: name in suspects)  # These go last, so as not to be the base.
    names = _put_base_first(names, options)
    name_codes = np.array([labels.index(name) for name in names])
    counts = (codes == name_codes[:, None]).astype(float)
    counts[0, codes < 0] = np.nan
    return names, counts


def _check_alternatives(names: list[str], options: FitOptions) -> None:
    """Raise an error if there are too few or too many alternatives, or none of them is --base."""
    if not 2 <= len(names) <= MAX_ALTERNATIVES:
        raise Error(
            f"A choice needs 2 to {MAX_ALTERNATIVES} alternatives, but this has {len(names):,}."
        )
    if options.base and normalise_name(options.base) not in map(normalise_name, names):
        raise OptionError(f"--base must be one of {', '.join(names)}, not {options.base!r}.")


def _put_base_first(names: list[str], options: FitOptions) -> list[str]:
    _check_alternatives(names, options)
    if not options.base:
        return names
    base = options.base
    if base not in names:
        base = next(name for name in names if normalise_name(name) == normalise_name(base))
    return [base, *(name for name in names if name != base)]
