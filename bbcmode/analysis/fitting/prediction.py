"""Apply a model to new rows, to predict the probability of each alternative."""

from typing import Any

import numpy as np

from bbcmode.analysis.fitting.observations import Grouping
from bbcmode.analysis.fitting.variables import read_variable, variable_column
from bbcmode.core.errors import Error, invalid_value_error
from bbcmode.files.model import Model, variable_role
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.choice.logit import log_probabilities
from bbcmode_engine.city.house_choice import INNER_KM
from bbcmode_engine.record import Floats


def as_columns(rows: Any, model: Model) -> dict[str, Any]:
    """Convert a list of dicts, or an array with a column for each variable, to named columns."""
    if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows):
        return {name: [row.get(name) for row in rows] for name in rows[0]}
    try:
        return dict(zip(model.variables, np.atleast_2d(np.array(rows, float)).T, strict=True))
    except (TypeError, ValueError):
        expected = f"numbers for {', '.join(model.variables)}"
        raise invalid_value_error("The rows", expected, rows) from None


def predict_probabilities(model: Model, table: Table) -> Floats:
    """Return probabilities with shape (rows, alternatives). A row that lacks a value has NaN."""
    split_column = table.find([normalise_name(model.split)]) if model.split else None
    rows = table.rows([split_column, *(variable_column(table, name) for name in model.variables)])
    values = np.array([_read_values(table, rows, name) for name in model.variables])
    values = values.reshape(-1, len(rows))
    if split_column is None:
        part_names, part_codes = _default_parts(model, values)
    else:
        part_names, part_codes = rows.categories(split_column)

    parts = {normalise_name(name): coefficients for name, coefficients in model.parts.items()}
    is_complete = ~np.isnan(values.sum(axis=0))
    probabilities = np.full((len(rows), len(model.alternatives)), np.nan)
    for code, name in enumerate(part_names):
        coefficients = parts.get(normalise_name(name))
        if coefficients is None:
            raise Error(f"The model has no part {name!r}, only {', '.join(model.parts)}.")
        selected = (part_codes == code) & is_complete
        probabilities[selected] = np.exp(log_probabilities(coefficients, values[:, selected])).T
    return probabilities


def _read_values(table: Table, rows: Rows, variable: str) -> Floats:
    """Read one of the model's variables, which must not turn into dummies that the model lacks."""
    (name, values), *others = read_variable(table, rows, variable).items()
    if others or ("=" in name) != ("=" in variable):
        raise Error(f"{variable} holds words, but the model was fitted on numbers.")
    return values


def _default_parts(model: Model, values: Floats) -> Grouping:
    """Decide which part of the model applies to each row, when no column says."""
    if not model.split:
        return [next(iter(model.parts))], np.zeros(values.shape[1], int)
    roles = [variable_role(name) for name in model.variables]
    if "distance" in roles and sorted(model.parts) == ["inner", "outer"]:
        return ["inner", "outer"], (values[roles.index("distance")] > INNER_KM).astype(int)
    raise Error(
        f"The model has separate coefficients for each {model.split}, so the rows need that column."
    )
