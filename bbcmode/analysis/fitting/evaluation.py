"""`fit --evaluate`: score an existing model on a table, without fitting it."""

from dataclasses import replace

import numpy as np

from bbcmode.analysis.fitting.estimation import Report, score_model
from bbcmode.analysis.fitting.observations import Observations
from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.analysis.fitting.reading import read_observations
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.model import Model, house_type_indices, load_model, variable_role
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.city.house_choice import INNER_KM


def evaluate_model(table: Table, options: FitOptions) -> tuple[Model, Observations, Report]:
    """Load the model that --evaluate names, match it to the table's columns, and score it."""
    assert options.evaluate
    model = load_model(options.evaluate)
    split = options.split
    if model.split and not split and table.find([normalise_name(model.split)]) is not None:
        split = model.split
    data = read_observations(table, options, _match_variables(model, options), split)
    if model.split and not split:
        data = _split_by_distance(data, model)
        table.notes.append(
            f"Rows within {INNER_KM:g} km of the centre count as inner. To take inner and outer "
            "from a column, use --split."
        )
    order = _match_alternatives(model, data, table)
    model = replace(model.reordered(order), alternatives=data.alternatives)

    report = _report(model, data, part="")
    if "split" in data.groupings:
        groups = data.groups("split")
        report["split"] = {name: _report(model, group, name) for name, group in groups.items()}
    return model, data, report


def _report(model: Model, data: Observations, part: str) -> Report:
    """Score the model, and give the coefficients of its only part, or else of the named one."""
    values = model.parts.get(part if model.split else next(iter(model.parts)))
    return {
        **score_model(model, data),
        "coefficients": None if values is None else model.label_coefficients(values),
        "standard_errors": None,
        "errors": None,
        "clusters": None,
    }


def _split_by_distance(data: Observations, model: Model) -> Observations:
    """Group the rows as inner and outer, by the variable that the model uses for distance."""
    roles = [variable_role(name) for name in model.variables]
    if "distance" not in roles:
        raise OptionError(
            f"The model has separate coefficients for each {model.split}. Name that column with "
            "--split."
        )
    is_outer = data.variables[roles.index("distance")] > INNER_KM
    rings = ["inner", "outer"], is_outer.astype(np.int64)
    return replace(data, groupings=data.groupings | {"split": rings})


def _match_variables(model: Model, options: FitOptions) -> list[str]:
    """Return a column for each of the model's variables, matched by name, role or else order."""
    if any("=" in name for name in model.variables):
        return list(model.variables)  # A dummy variable names its own column.
    columns = list(options.variables or model.variables)
    for key in normalise_name, variable_role:
        by_key = {key(name): name for name in columns}
        if all(key(name) and key(name) in by_key for name in model.variables):
            return [by_key[key(name)] for name in model.variables]
    if len(columns) != len(model.variables):
        raise OptionError(
            f"--variables must name a column for each of {', '.join(model.variables)}."
        )
    return columns


def _match_alternatives(model: Model, data: Observations, table: Table) -> list[int]:
    """Return the index in the model of each of the data's alternatives.

    They are matched by name, or as house types. Failing that, columns of counts are matched in
    the order in which the user gave them.
    """
    model_names = [normalise_name(name) for name in model.alternatives]
    data_names = [normalise_name(name) for name in data.alternatives]
    if sorted(model_names) == sorted(data_names):
        return [model_names.index(name) for name in data_names]
    model_types = house_type_indices(model.alternatives)
    data_types = house_type_indices(data.alternatives)
    if model_types and data_types:
        return [model_types[data_types.index(index)] for index in range(len(data_types))]
    rows_are_households = data.counts.sum(axis=0).max() == 1
    if len(model_names) != len(data_names) or rows_are_households:
        raise Error(
            f"The model's alternatives are {', '.join(model.alternatives)}, but the table's are "
            f"{', '.join(data.alternatives)}. Rename the table's to match."
        )
    table.notes.append(
        f"The table's {', '.join(data.alternatives)} are matched in order to the model's "
        f"{', '.join(model.alternatives)}."
    )
    return list(range(len(model_names)))
