"""The choices and variables in a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bbcmode.analysis.fitting.request import FitOptions
from bbcmode.basics.console import counted
from bbcmode.basics.errors import Error, OptionError
from bbcmode.files.model import CONSTANT, house_type_places
from bbcmode.files.table import Table, plain_name
from bbcmode_engine.city.house_choice import HOUSE_TYPES
from bbcmode_engine.record import Floats, Integers

MOST_ALTERNATIVES, MOST_VARIABLES = 50, 40
_WEIGHT_NAMES = "households", "weight", "count", "frequency", "n"
_MISSING_CODES = -99, -999, -9999
Grouping = tuple[list[str], Integers]


@dataclass(frozen=True, eq=False)
class Observations:
    alternatives: list[str]  # the base first
    names: list[str]
    counts: Floats  # by alternative and row
    variables: Floats  # by name and row
    groupings: dict[str, Grouping]  # "split" and "zone"
    rows_left_out: int = 0

    def where(self, rows: Integers) -> "Observations":
        groupings = {key: (names, codes[rows]) for key, (names, codes) in self.groupings.items()}
        counts, variables = self.counts.take(rows, axis=1), self.variables.take(rows, axis=1)
        return replace(self, counts=counts, variables=variables, groupings=groupings)

    def groups(self, grouping: str) -> dict[str, "Observations"]:
        names, codes = self.groupings[grouping]
        order = np.argsort(codes, kind="stable")
        parts = np.split(order, np.searchsorted(codes[order], range(1, len(names))))
        found = dict(zip(names, parts, strict=True))
        return {name: self.where(found[name]) for name in _in_order(names) if len(found[name])}


def _in_order(names: Sequence[str]) -> list[str]:
    if all(name.lstrip("-").isdecimal() for name in names):
        return sorted(names, key=int)
    return sorted(names, key=str.casefold)


def read_observations(
    table: Table, options: FitOptions, variables: Sequence[str], split: str | None
) -> Observations:
    alternatives, counts = _read_choices(table, options)
    columns = list(map(table.column, variables))
    names = [table.names[column] for column in columns]
    if len(columns) > MOST_VARIABLES or CONSTANT in names:
        raise OptionError(f"Give up to {MOST_VARIABLES} variables, and none named {CONSTANT}.")
    values = np.array([table.numbers(column) for column in columns]).reshape(-1, len(table))
    grouped = {"split": split, "zone": options.zone}
    groupings = {key: table.categories(table.column(name)) for key, name in grouped.items() if name}

    if options.weight:
        counts *= table.numbers(table.column(options.weight), counts=True)
    elif not (counts.sum(axis=0) > 1).any() and (
        unused := {table.find(_WEIGHT_NAMES)} - {None, *columns}
    ):
        table.notes.append(
            f"Each row is one household. See --weight {table.names[unused.pop() or 0]}."
        )
    for name, row in zip(names, values, strict=True):
        if (codes_found := np.isin(row, _MISSING_CODES)).any():
            table.notes.append(
                f"{name} is {row[codes_found][0]:g} in {counted(codes_found.sum(), 'row')}, "
                "and is fitted as that number. If it means missing, leave those cells empty."
            )

    people = counts.sum(axis=0)
    missing = np.isnan(people + values.sum(axis=0))
    if split:
        missing |= groupings["split"][1] < 0
    if options.zone:
        zones, codes = groupings["zone"]
        groupings["zone"] = [*zones, "(none)"], np.where(codes < 0, len(zones), codes)
    if missing.any():
        first = table.row_numbers[int(missing.argmax())]
        table.notes.append(
            f"Left out {counted(missing.sum(), 'row')} with missing values, from row {first}."
        )
    kept = ~missing & (people > 0)
    if not kept.any():
        raise Error(f"No row of {table.path} has a choice and all of {', '.join(names)}.")
    found = Observations(alternatives, names, counts, values, groupings, int(missing.sum()))
    return found if kept.all() else found.where(np.flatnonzero(kept))


def _read_choices(table: Table, options: FitOptions) -> tuple[list[str], Floats]:
    counted_names = options.counts
    if not (options.choice or counted_names) and None not in (table.find([t]) for t in HOUSE_TYPES):
        counted_names = HOUSE_TYPES
    if counted_names:
        columns = list(dict.fromkeys(map(table.column, counted_names)))
        found = [table.names[column] for column in columns]
        names = _with_base(found, options)
        return names, np.array([table.numbers(columns[found.index(n)], counts=True) for n in names])

    column = table.named_or_usual(options.choice, ["choice", "house_type", "type"])
    if column is None:
        raise OptionError(
            "Say what was chosen, with --choice COLUMN or --counts A,B,C,D.\n"
            f"{table.path} has {table.listed}."
        )
    if not options.choice:
        table.notes.append(f"The choice is the column {table.names[column]}; see --choice.")
    found, codes = table.categories(column)
    places = house_type_places(found)
    names = _with_base([found[place] for place in places] if places else _in_order(found), options)
    counts = (codes == np.array([found.index(name) for name in names])[:, None]).astype(float)
    counts[0, codes < 0] = np.nan
    return names, counts


def _with_base(names: list[str], options: FitOptions) -> list[str]:
    if not 2 <= len(names) <= MOST_ALTERNATIVES:
        raise Error(
            f"A choice needs 2 to {MOST_ALTERNATIVES} alternatives, and this has {len(names):,}."
        )
    if not options.base:
        return names
    alike = [name for name in names if plain_name(name) == plain_name(options.base)]
    if not alike:
        raise OptionError(f"--base must be one of {', '.join(names)}, not {options.base!r}.")
    base = options.base if options.base in alike else alike[0]
    return [base, *(name for name in names if name != base)]
