"""Read a table's observations, leaving out its totals and incomplete rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bbcmode.analysis.fitting import choices
from bbcmode.analysis.fitting.long_format import (
    LongColumns,
    check_is_not_long,
    find_long_columns,
    select_chosen_rows,
)
from bbcmode.analysis.fitting.observations import Grouping, Observations
from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.analysis.fitting.variables import note_missing_numbers, read_variable, variable_column
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.model import CONSTANT
from bbcmode.files.points import RowLocator
from bbcmode.files.projection import choose_projection
from bbcmode.files.tables import totals
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode_engine.record import Floats, Mask

MAX_VARIABLES = 40
_WEIGHT_NAMES = "households", "weight", "count", "frequency", "n"


@dataclass(frozen=True)
class _Columns:
    """The indices of the columns that a fit reads, by their role."""

    choices: list[int]  # One that names the choice, or one of counts for each alternative.
    long: LongColumns | None
    variables: list[int]
    weight: int | None
    groupings: dict[str, int]
    total_labels: list[int]  # These may mark a row with a word such as "Total".
    levels: list[int]  # These may give a row's level in a hierarchy of areas.

    @property
    def has_counts(self) -> bool:
        """Whether each alternative has a column of counts."""
        return len(self.choices) > 1

    def indices(self) -> list[int | None]:
        return [
            *self.choices,
            *(self.long or ()),
            *self.variables,
            self.weight,
            *self.groupings.values(),
            *self.total_labels,
            *self.levels,
        ]


def read_observations(
    table: Table, options: FitOptions, variable_names: Sequence[str], split: str | None
) -> Observations:
    """Read the choices and the named variables. `split` names a column that groups the rows.

    Assumptions are added to `table.notes`, and rows that are left out to `table.tally`.
    """
    columns = _find_columns(table, options, variable_names, split)
    locator = RowLocator(table, options) if options.clustering else None
    rows = table.rows([*columns.indices(), *(locator.columns if locator else ())])
    locations = _read_locations(table, locator, rows) if locator else None
    variables = _read_variables(table, rows, variable_names)

    kept = np.ones(len(rows), bool)
    if columns.long:
        kept = select_chosen_rows(table, rows, columns.long, columns.choices[0], variables)
    alternatives, counts = _read_choices(table, rows, columns, options)
    weights: Floats = np.ones(len(rows))
    if columns.weight is not None:
        weights = rows.numbers(columns.weight, counts=True)
    if columns.has_counts or columns.weight is not None:
        is_total = _find_total_rows(table, rows, columns, counts, weights, variables)
        reason = "of totals, which are the sums of others"
        table.tally.leave_out((kept & is_total).sum(), reason, rows.describe_first(is_total))
        kept &= ~is_total
    for name, values in variables.items():
        note_missing_numbers(table, name, values)

    data = Observations(
        alternatives,
        list(variables),
        counts,
        np.array(list(variables.values())).reshape(-1, len(rows)),
        _read_groupings(rows, columns),
        locations=locations,
    )
    data, kept = _drop_unusable_rows(table, rows, data, weights, kept)
    if not columns.long:
        table.notes += [f"Left out {reason}" for reason in table.tally.reasons()]
    if not (columns.has_counts or columns.long or options.evaluate):
        check_is_not_long(table, data.counts, data.variables)
    if columns.weight is not None:
        return _apply_weights(data, weights[kept], table, options)
    _note_unused_weights(table, columns)
    return data


def _find_columns(
    table: Table, options: FitOptions, variable_names: Sequence[str], split: str | None
) -> _Columns:
    choice_columns = choices.find_choice_columns(table, options)
    has_counts = len(choice_columns) > 1
    long = None if has_counts else find_long_columns(table, choice_columns[0], options)
    grouping_names = {"split": split, "zone": options.zone, "cluster": options.cluster}
    groupings = {key: table.column(name) for key, name in grouping_names.items() if name}
    variables = [variable_column(table, name) for name in variable_names]
    weight = table.select_column(options.weight, ())
    # A table can only have rows of totals if a row can stand for many households.
    total_labels, levels = [], []
    if has_counts:
        total_labels = totals.columns_with_total_labels(table, choice_columns)
        levels = totals.level_columns(table, [*choice_columns, *variables])
    elif weight is not None:
        total_labels = totals.columns_with_total_labels(table, [])
    return _Columns(choice_columns, long, variables, weight, groupings, total_labels, levels)


def _read_locations(table: Table, locator: RowLocator, rows: Rows) -> Floats:
    """Return x and y in metres, with shape (2, rows)."""
    x, y, _ = locator.read(rows)
    locator.check_any_located()
    projection = choose_projection(x, y, locator.system)
    table.notes += [f"The rows are {locator.description}.", *projection.notes]
    return np.array(projection.to_metres(x, y))


def _read_variables(table: Table, rows: Rows, names: Sequence[str]) -> dict[str, Floats]:
    variables: dict[str, Floats] = {}
    for name in names:
        variables |= read_variable(table, rows, name)
    if len(variables) > MAX_VARIABLES or CONSTANT in variables:
        raise OptionError(f"Give up to {MAX_VARIABLES} variables, and none named {CONSTANT}.")
    return variables


def _read_choices(
    table: Table, rows: Rows, columns: _Columns, options: FitOptions
) -> tuple[list[str], Floats]:
    if columns.has_counts:
        return choices.read_count_columns(table, rows, columns.choices, options)
    column = columns.long.alternative if columns.long else columns.choices[0]
    return choices.read_choice_column(table, rows, column, options)


def _read_groupings(rows: Rows, columns: _Columns) -> dict[str, Grouping]:
    """Return the rows' groups. A row with a blank zone is still fitted, in the zone "(none)"."""
    groupings = {key: rows.categories(column) for key, column in columns.groupings.items()}
    if "zone" in groupings:
        zones, codes = groupings["zone"]
        groupings["zone"] = [*zones, "(none)"], np.where(codes < 0, len(zones), codes)
    return groupings


def _find_total_rows(
    table: Table,
    rows: Rows,
    columns: _Columns,
    counts: Floats,
    weights: Floats,
    variables: dict[str, Floats],
) -> Mask:
    """Mark the rows that are sums of other rows, and so would count their households twice."""
    sizes = weights * np.nansum(counts, axis=0) if columns.has_counts else weights
    one_group = np.zeros(len(rows), int)
    is_total = totals.labelled_total_rows(rows, columns.total_labels, one_group, sizes)
    if columns.has_counts:
        is_complete = ~np.isnan(sum(variables.values(), sizes))
        is_total |= totals.coarser_level_rows(rows, columns.levels, counts.T, is_total, is_complete)
        is_total |= totals.subtotal_rows(counts.T, is_total)
        table.notes += totals.possible_total_warnings(rows, sizes, is_complete & ~is_total)
    return is_total


def _drop_unusable_rows(
    table: Table, rows: Rows, data: Observations, weights: Floats, kept: Mask
) -> tuple[Observations, Mask]:
    """Return the `kept` rows that have households and no missing value, and a mask of them."""
    households = data.counts.sum(axis=0) * weights
    is_missing = np.isnan(households + data.variables.sum(axis=0))
    if data.locations is not None:
        is_missing |= np.isnan(data.locations.sum(axis=0))
    for _, codes in data.groupings.values():
        is_missing |= codes < 0
    is_missing &= kept
    table.tally.leave_out(is_missing.sum(), "with missing values", rows.describe_first(is_missing))
    kept = kept & ~is_missing
    table.tally.leave_out((kept & (households == 0)).sum(), "with no households")
    kept &= households > 0
    if not kept.any():
        names = ", ".join(data.variable_names)
        raise Error(f"No row of {table.path} has a choice and all of {names}.")
    if not kept.all():
        data = data.select(np.flatnonzero(kept))
    return replace(data, rows_left_out=int(is_missing.sum())), kept


def _apply_weights(
    data: Observations, weights: Floats, table: Table, options: FitOptions
) -> Observations:
    """Multiply the counts by the weights, as frequencies or as a survey's sampling weights."""
    if options.weight_kind:
        is_sampling = options.weight_kind == "sampling"
    elif (weights % 1).any():
        is_sampling = True
        table.notes.append(
            f"{options.weight} has fractions, so it is treated as a survey's sampling weights. "
            "If it counts households, add --weight-kind frequency."
        )
    else:
        is_sampling = False
        table.notes.append(
            f"{options.weight} is treated as counts of households. If it holds a survey's "
            "weights, add --weight-kind sampling."
        )
    if not is_sampling:
        return replace(data, counts=data.counts * weights)
    # A sample that represents a nation is no larger for that, so the weights get a mean of 1.
    weights = weights / np.average(weights, weights=data.counts.sum(axis=0))
    return replace(data, counts=data.counts * weights, sampling_weights=weights)


def _note_unused_weights(table: Table, columns: _Columns) -> None:
    """Add a note if a table of households has an unused column that is named like weights."""
    if columns.has_counts:
        return
    column = table.find(_WEIGHT_NAMES)
    if column is not None and column not in columns.variables:
        table.notes.append(
            "Each row counts as one household. If rows stand for several, add --weight "
            f"{table.names[column]}."
        )
