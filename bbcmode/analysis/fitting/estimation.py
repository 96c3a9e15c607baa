"""Fits and scores a model on observations, and puts the outcome by name."""

import functools
import itertools
import math
import operator
from dataclasses import replace
from typing import Any

import numpy as np

from bbcmode.analysis.fitting.observations import Observations
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.model import POOLED, Model
from bbcmode.files.tables.table import normalise_name
from bbcmode_engine.choice import logit
from bbcmode_engine.choice.success import PredictionSuccess

_MOST_SUBSET_VARIABLES = 10
Report = dict[str, Any]


def estimated(data: Observations, where: str = "") -> tuple[Model, Report]:
    """`where` names the part of the data, for an error."""
    for name, total in zip(data.alternatives, data.counts.sum(axis=1), strict=True):
        if not total:
            raise Error(
                f"Nobody{where} chose {name!r}, so it has no odds. Leave it out, or merge it."
            )
    design = data.design
    clusters = None if not design or design.clusters is None else len(np.unique(design.clusters))
    if clusters == 1:
        raise Error(f"There is only one cluster{where}. Name a finer column with --cluster.")
    try:
        found = logit.estimate(data.variables, data.counts, design)
    except logit.UnfittableError as fault:
        raise Error(_explained(fault, data, where)) from None
    largest = abs(data.variables).max(axis=1).tolist()
    model = Model(data.alternatives, data.names, {POOLED: found.coefficients}, None, largest)
    return model, {
        **scored(model, data),
        "coefficients": model.label_coefficients(found.coefficients),
        "standard_errors": model.label_coefficients(found.standard_errors),
        "errors": "clustered" if clusters else "robust" if design else "classical",
        "clusters": clusters,
    }


def _explained(fault: logit.UnfittableError, data: Observations, where: str) -> str:
    variables = " and ".join(data.names[place] for place in fault.variables)
    if isinstance(fault, logit.SeparatedError):
        alternatives = ", ".join(data.alternatives[place] for place in fault.alternatives)
        return (
            f"Separation{where}: some choices are predicted perfectly by {variables}, so the "
            f"coefficients for {alternatives} grow without limit.\n"
            "Drop a variable, merge alternatives, or add data."
        )
    if len(fault.variables) == 1:
        return (
            f"Collinearity{where}: {variables} never varies, and so repeats the constant. Drop it."
        )
    if fault.variables:
        return f"Collinearity{where}: of {variables}, one is fixed by the rest. Drop one."
    return f"The fit{where} did not converge. Look for wild values, or for variables nearly alike."


def success_of(model: Model, data: Observations) -> PredictionSuccess:
    if not model.split:
        return PredictionSuccess.evaluate(
            next(iter(model.parts.values())), data.variables, data.counts
        )
    parts, found = {normalise_name(name): values for name, values in model.parts.items()}, []
    for name, part in data.groups("split").items():
        coefficients = parts.get(
            normalise_name(name), parts.get(normalise_name(name).partition("_")[0])
        )
        if coefficients is None:
            raise Error(f"The model has no part {name!r}, only {', '.join(model.parts)}.")
        found.append(PredictionSuccess.evaluate(coefficients, part.variables, part.counts))
    return functools.reduce(operator.add, found)


def _plain(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _count(success: PredictionSuccess) -> float:
    total = success.observations
    return round(total) if abs(total - round(total)) < 1e-4 else total


def scored(model: Model, data: Observations) -> Report:
    success = success_of(model, data)
    if not math.isfinite(success.log_likelihood):
        raise Error("The model overflows on these data. Check the variables' units.")
    each = success.by_alternative()
    return {
        "observations": _count(success),
        "log_likelihood": success.log_likelihood,
        "rho2": _plain(success.rho2),
        "rho2_equal_shares": success.rho2_equal_shares,
        "success": {
            "matrix": success.matrix.tolist(),
            **{index: _plain(value) for index, value in success.overall().items()},
            "by_type": {
                name: {index: _plain(values[place]) for index, values in each.items()}
                for place, name in enumerate(data.alternatives)
            },
        },
    }


def zone_rows(model: Model, data: Observations) -> dict[str, Report]:
    """Equation (26)."""
    rows = {}
    for zone, part in data.groups("zone").items():
        success = success_of(model, part)
        indices = success.overall() | {
            f"{index}_{name}": value
            for index, values in success.by_alternative().items()
            for name, value in zip(data.alternatives, values, strict=True)
        }
        rows[zone] = {"observations": _count(success)} | {k: _plain(v) for k, v in indices.items()}
    return rows


def subset_rows(data: Observations) -> list[Report]:
    """Table 1."""
    # A column's dummies come and go together.
    sources = [name.partition("=")[0] for name in data.names]
    columns, rows = list(dict.fromkeys(sources)), []
    count, data = len(columns), replace(data, groupings={}, sampling_weights=None)
    if count > _MOST_SUBSET_VARIABLES:
        raise OptionError(f"--subsets takes up to {_MOST_SUBSET_VARIABLES} variables, not {count}.")
    for size in range(1, count + 1):
        for some in itertools.combinations(columns, size):
            places = [place for place, source in enumerate(sources) if source in some]
            names = [data.names[place] for place in places]
            _, report = estimated(replace(data, names=names, variables=data.variables[places]))
            rows.append({"variables": names, **{k: report[k] for k in ("log_likelihood", "rho2")}})
    return rows


def split_by_distance(data: Observations, place: int, inner_km: float) -> Observations:
    rings = ["inner", "outer"], (data.variables[place] > inner_km).astype(np.int64)
    return replace(data, groupings=data.groupings | {"split": rings})
