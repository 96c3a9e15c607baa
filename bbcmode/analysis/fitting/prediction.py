"""A model's probabilities for new rows."""

from typing import Any

import numpy as np

from bbcmode.analysis.fitting.variables import column_of, read_variable
from bbcmode.core.errors import Error, invalid_value_error
from bbcmode.files.model import Model, variable_role
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode_engine.choice.logit import log_probabilities
from bbcmode_engine.city.house_choice import INNER_KM
from bbcmode_engine.record import Floats


def as_columns(rows: Any, model: Model) -> dict[str, Any]:
    if isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows):
        return {name: [row.get(name) for row in rows] for name in rows[0]}
    try:
        return dict(zip(model.variables, np.atleast_2d(np.array(rows, float)).T, strict=True))
    except (TypeError, ValueError):
        raise invalid_value_error(
            "The rows", f"numbers for {', '.join(model.variables)}", rows
        ) from None


def probabilities(model: Model, table: Table) -> Floats:
    parts = table.find([normalise_name(model.split)]) if model.split else None
    rows = table.rows([parts, *(column_of(table, name) for name in model.variables)])
    read = [read_variable(table, rows, name) for name in model.variables]
    for name, found in zip(model.variables, read, strict=True):
        if len(found) > 1 or ("=" in next(iter(found))) != ("=" in name):
            raise Error(f"{name} holds words, and the model was fitted on numbers.")
    values = np.array([next(iter(found.values())) for found in read]).reshape(-1, len(rows))
    names, codes = [*model.parts][:1], np.zeros(len(rows), int)
    roles = [*map(variable_role, model.variables)]
    if parts is not None:
        names, codes = rows.categories(parts)
    elif model.split and "distance" in roles and sorted(model.parts) == ["inner", "outer"]:
        names, codes = ["inner", "outer"], (values[roles.index("distance")] > INNER_KM) * 1
    elif model.split:
        raise Error(f"The model has parts, so the rows need the column {model.split}.")
    known = {normalise_name(name): terms for name, terms in model.parts.items()}
    chances = np.full((len(rows), len(model.alternatives)), np.nan)
    for code, name in enumerate(names):
        if normalise_name(name) not in known:
            raise Error(f"The model has no part {name!r}, only {', '.join(model.parts)}.")
        some = (codes == code) & ~np.isnan(values.sum(axis=0))
        chances[some] = np.exp(log_probabilities(known[normalise_name(name)], values[:, some])).T
    return chances
