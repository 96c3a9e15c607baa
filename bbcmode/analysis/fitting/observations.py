"""The choices and variables in a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bbcmode.analysis.fitting.long_format import check_is_not_long, chosen_rows, find_long
from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.analysis.fitting.variables import (
    code_note,
    column_of,
    in_order,
    likely_codes,
    name_codes,
    read_variable,
)
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.model import CONSTANT, house_type_indices
from bbcmode.files.points import RowLocator
from bbcmode.files.projection import choose_projection
from bbcmode.files.tables import totals
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.choice.logit import SampleDesign
from bbcmode_engine.city.house_choice import HOUSE_TYPES
from bbcmode_engine.record import Floats, Integers

MOST_ALTERNATIVES, MOST_VARIABLES = 50, 40
_WEIGHT_NAMES = "households", "weight", "count", "frequency", "n"
Grouping = tuple[list[str], Integers]


@dataclass(frozen=True, eq=False)
class Observations:
    alternatives: list[str]  # the base first
    names: list[str]
    counts: Floats  # by alternative and row
    variables: Floats  # by name and row
    groupings: dict[str, Grouping]  # "split", "zone" and "cluster"
    rows_left_out: int = 0
    sampling_weights: Floats | None = None  # by row; the counts are already multiplied by them
    places: Floats | None = None  # x and y in metres, by row

    def where(self, rows: Integers) -> "Observations":
        groupings = {key: (names, codes[rows]) for key, (names, codes) in self.groupings.items()}
        counts, variables = self.counts.take(rows, axis=1), self.variables.take(rows, axis=1)
        weights = None if self.sampling_weights is None else self.sampling_weights[rows]
        return replace(
            self,
            counts=counts,
            variables=variables,
            groupings=groupings,
            sampling_weights=weights,
            places=None if self.places is None else self.places[:, rows],
        )

    @property
    def design(self) -> SampleDesign | None:
        """None where each household is a draw of its own."""
        weights, (_, clusters) = self.sampling_weights, self.groupings.get("cluster", ([], None))
        if weights is None and clusters is None:
            return None
        return SampleDesign(np.ones(self.counts.shape[1]) if weights is None else weights, clusters)

    def groups(self, grouping: str) -> dict[str, "Observations"]:
        names, codes = self.groupings[grouping]
        order = np.argsort(codes, kind="stable")
        parts = np.split(order, np.searchsorted(codes[order], range(1, len(names))))
        found = dict(zip(names, parts, strict=True))
        return {name: self.where(found[name]) for name in in_order(names) if len(found[name])}


def read_observations(
    table: Table, options: FitOptions, variables: Sequence[str], split: str | None
) -> Observations:
    choices = _choice_columns(table, options)
    long = find_long(table, choices[0], options) if len(choices) == 1 else None
    named = {"split": split, "zone": options.zone, "cluster": options.cluster}
    grouped = {key: table.column(name) for key, name in named.items() if name}
    columns = [column_of(table, name) for name in variables]
    weight = table.select_column(options.weight, ())
    has_counts = len(choices) > 1 or weight is not None
    labelled = (
        totals.columns_with_total_labels(table, choices[len(choices) == 1 :]) if has_counts else []
    )
    levels = totals.level_columns(table, [*choices, *columns]) if len(choices) > 1 else []
    placing = RowLocator(table, options) if options.clustering else None
    others = *grouped.values(), *labelled, *levels, *(placing.columns if placing else ())
    rows = table.rows([*choices, *(long or ()), *columns, weight, *others])
    places = _in_metres(table, placing, rows) if placing else None

    found = {n: v for name in variables for n, v in read_variable(table, rows, name).items()}
    if len(found) > MOST_VARIABLES or CONSTANT in found:
        raise OptionError(f"Give up to {MOST_VARIABLES} variables, and none named {CONSTANT}.")
    kept = chosen_rows(table, rows, long, choices[0], found) if long else np.ones(len(rows), bool)
    if len(choices) > 1:
        alternatives, counts = _counted(table, rows, choices, options)
    else:
        alternatives, counts = _chosen(
            table, rows, long.alternative if long else choices[0], options
        )
    weights = np.ones(len(rows)) if weight is None else rows.numbers(weight, counts=True)
    if has_counts:
        sizes = weights * (np.nansum(counts, axis=0) if len(choices) > 1 else 1)
        is_total = totals.labelled_total_rows(rows, labelled, np.zeros(len(rows), int), sizes)
        if len(choices) > 1:
            usable = ~np.isnan(sum(found.values(), sizes))
            is_total |= totals.coarser_level_rows(rows, levels, counts.T, is_total, usable)
            is_total |= totals.subtotal_rows(counts.T, is_total)
            table.notes += totals.possible_total_warnings(rows, sizes, usable & ~is_total)
        why = "of totals, which are the sums of others"
        table.tally.leave_out((kept & is_total).sum(), why, rows.describe_first(is_total))
        kept &= ~is_total
    for name, each in found.items():
        table.notes += [
            code_note(name, f"{code:.0f}", (each == code).sum(), "fitted as that number")
            for code in likely_codes(each)
        ]

    groupings = {key: rows.categories(column) for key, column in grouped.items()}
    values = np.array([*found.values()]).reshape(-1, len(rows))
    people = counts.sum(axis=0) * weights
    missing = kept & np.isnan(people + values.sum(axis=0))
    if places is not None:
        missing |= kept & np.isnan(places.sum(axis=0))
    for key in groupings.keys() - {"zone"}:
        missing |= kept & (groupings[key][1] < 0)
    if options.zone:
        zones, codes = groupings["zone"]
        groupings["zone"] = [*zones, "(none)"], np.where(codes < 0, len(zones), codes)
    table.tally.leave_out(missing.sum(), "with missing values", rows.describe_first(missing))
    kept &= ~missing
    table.tally.leave_out((kept & (people == 0)).sum(), "with no households")
    kept &= people > 0
    if not kept.any():
        raise Error(f"No row of {table.path} has a choice and all of {', '.join(found)}.")
    table.notes += [f"Left out {reason}" for reason in table.tally.reasons() if not long]

    data = Observations(
        alternatives, list(found), counts, values, groupings, int(missing.sum()), places=places
    )
    data = data if kept.all() else data.where(np.flatnonzero(kept))
    if len(choices) == 1 and not (long or options.evaluate):
        check_is_not_long(table, data.counts, data.variables)
    if weight is not None:
        return _weighted(data, weights[kept], table, options)
    if len(choices) == 1 and (unused := table.find(_WEIGHT_NAMES)) not in (None, *columns):
        table.notes.append(f"Each row is one household. See --weight {table.names[unused or 0]}.")
    return data


def _in_metres(table: Table, placing: RowLocator, rows: Rows) -> Floats:
    x, y, _ = placing.read(rows)
    placing.check_any_located()
    plane = choose_projection(x, y, placing.system)
    table.notes += [f"The rows are {placing.description}.", *plane.notes]
    return np.array(plane.to_metres(x, y))


def _weighted(
    data: Observations, weights: Floats, table: Table, options: FitOptions
) -> Observations:
    kind = options.weight_kind or ("sampling" if (weights % 1).any() else "frequency")
    if not options.weight_kind:
        table.notes.append(
            f"{options.weight} has fractions, so it is taken for sampling weights; see "
            "--weight-kind."
            if kind == "sampling"
            else f"{options.weight} is taken for counts of households. For a survey's weights, add "
            "--weight-kind sampling."
        )
    if kind == "frequency":
        return replace(data, counts=data.counts * weights)
    # The sample is no larger for standing for a nation, so the weights have a mean of 1.
    weights = weights / np.average(weights, weights=data.counts.sum(axis=0))
    return replace(data, counts=data.counts * weights, sampling_weights=weights)


def _choice_columns(table: Table, options: FitOptions) -> list[int]:
    """The one that says what was chosen, or one for each alternative's counts."""
    names = options.counts
    if not (options.choice or names) and None not in (table.find([t]) for t in HOUSE_TYPES):
        names = HOUSE_TYPES
    if names:
        options.reject_if_given(
            ["case", "alternative"], f"{table.path} has a column for each alternative"
        )
        columns = list(dict.fromkeys(map(table.column, names)))
        _with_base([table.names[column] for column in columns], options)
        return columns
    column = table.select_column(options.choice, ["choice", "chosen", "house_type", "type"])
    if column is None:
        raise OptionError(
            "Say what was chosen, with --choice COLUMN or --counts A,B,C,D.\n"
            f"{table.path} has {table.column_list}."
        )
    if not options.choice:
        table.notes.append(f"The choice is the column {table.names[column]}; see --choice.")
    return [column]


def _counted(
    table: Table, rows: Rows, columns: list[int], options: FitOptions
) -> tuple[list[str], Floats]:
    found = [table.names[column] for column in columns]
    names = _with_base(found, options)
    counts = np.array([rows.numbers(columns[found.index(name)], counts=True) for name in names])
    for place, name in enumerate(names):
        others = np.delete(counts, place, axis=0).T
        if totals.is_total_label(name.replace("_", " ")) or totals.is_sum_of(counts[place], others):
            raise OptionError(f"{name} is the total of the others. Leave it out of --counts.")
    return names, counts


def _chosen(table: Table, rows: Rows, column: int, options: FitOptions) -> tuple[list[str], Floats]:
    found, codes = rows.categories(column)
    names = [name for name in found if not (options.weight and totals.is_total_label(name))]
    places = house_type_indices(names)
    names = [names[place] for place in places] if places else in_order(names)
    if len(names) <= MOST_ALTERNATIVES:
        doubted = name_codes(table, table.names[column], found, codes, "taken as an alternative")
        names.sort(key=doubted.__contains__)  # Such a one is never the base.
    names = _with_base(names, options)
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
    alike = [name for name in names if normalise_name(name) == normalise_name(options.base)]
    if not alike:
        raise OptionError(f"--base must be one of {', '.join(names)}, not {options.base!r}.")
    base = options.base if options.base in alike else alike[0]
    return [base, *(name for name in names if name != base)]
