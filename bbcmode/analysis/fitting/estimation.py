"""Estimate a model from observations, score it, and label the results for a report."""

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

_MAX_SUBSET_VARIABLES = 10
Report = dict[str, Any]  # Part or all of what `fit --json` prints.


def estimate_model(data: Observations, where: str = "") -> tuple[Model, Report]:
    """Fit a multinomial logit, and return it with its coefficients, standard errors and scores.

    `where` is a phrase such as " in outer", which names this part of the data in an error.
    """
    for name, total in zip(data.alternatives, data.counts.sum(axis=1), strict=True):
        if not total:
            raise Error(
                f"Nobody{where} chose {name!r}, so it cannot be fitted. Leave it out, or merge it "
                "with another alternative."
            )
    design = data.design
    cluster_count = None
    error_type = "robust" if design else "classical"
    if design and design.clusters is not None:
        cluster_count = len(np.unique(design.clusters))
        error_type = "clustered"
    if cluster_count == 1:
        raise Error(f"There is only one cluster{where}. Give --cluster a column of smaller groups.")
    try:
        estimate = logit.estimate(data.variables, data.counts, design)
    except logit.UnfittableError as error:
        raise Error(_explain_failure(error, data, where)) from None
    largest_values = abs(data.variables).max(axis=1).tolist()
    parts = {POOLED: estimate.coefficients}
    model = Model(data.alternatives, data.variable_names, parts, None, largest_values)
    return model, {
        **score_model(model, data),
        "coefficients": model.label_coefficients(estimate.coefficients),
        "standard_errors": model.label_coefficients(estimate.standard_errors),
        "errors": error_type,
        "clusters": cluster_count,
    }


def _explain_failure(error: logit.UnfittableError, data: Observations, where: str) -> str:
    """Return a message that names the variables at fault, and says what to do."""
    variables = " and ".join(data.variable_names[index] for index in error.variables)
    if isinstance(error, logit.SeparatedError):
        alternatives = ", ".join(data.alternatives[index] for index in error.alternatives)
        return (
            f"Separation{where}: some choices are predicted perfectly by {variables}, so the "
            f"coefficients for {alternatives} grow without limit.\n"
            "Drop a variable, merge alternatives, or add data."
        )
    if len(error.variables) == 1:
        return (
            f"Collinearity{where}: {variables} never varies, so its effect cannot be told from "
            "the constant's. Drop it."
        )
    if error.variables:
        return f"Collinearity{where}: of {variables}, one is determined by the others. Drop one."
    return (
        f"The fit{where} did not converge. Look for extreme values, or for variables that are "
        "nearly the same."
    )


def _prediction_success(model: Model, data: Observations) -> PredictionSuccess:
    """Return the model's prediction success. A split model scores each group with its own part."""
    if not model.split:
        (coefficients, *_) = model.parts.values()
        return PredictionSuccess.evaluate(coefficients, data.variables, data.counts)
    parts = {normalise_name(name): values for name, values in model.parts.items()}
    successes = []
    for name, group in data.groups("split").items():
        key = normalise_name(name)
        if key not in parts:
            key = key.partition("_")[0]  # "Inner London" is scored by the part "inner".
        if key not in parts:
            raise Error(f"The model has no part {name!r}, only {', '.join(model.parts)}.")
        successes.append(PredictionSuccess.evaluate(parts[key], group.variables, group.counts))
    return functools.reduce(operator.add, successes)


def _none_if_nan(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _observation_count(success: PredictionSuccess) -> float:
    """Return the number of observations, as an integer if it is one but for rounding error."""
    total = success.observations
    return round(total) if abs(total - round(total)) < 1e-4 else total


def score_model(model: Model, data: Observations) -> Report:
    """Return the model's log-likelihood, ρ² and indices of prediction success on the data."""
    success = _prediction_success(model, data)
    if not math.isfinite(success.log_likelihood):
        raise Error("The model overflows on these data. Check the variables' units.")
    indices = success.by_alternative()
    return {
        "observations": _observation_count(success),
        "log_likelihood": success.log_likelihood,
        "rho2": _none_if_nan(success.rho2),
        "rho2_equal_shares": success.rho2_equal_shares,
        "success": {
            "matrix": success.matrix.tolist(),
            **{index: _none_if_nan(value) for index, value in success.overall().items()},
            "by_type": {
                name: {index: _none_if_nan(values[position]) for index, values in indices.items()}
                for position, name in enumerate(data.alternatives)
            },
        },
    }


def score_zones(model: Model, data: Observations) -> dict[str, Report]:
    """Return each zone's indices of prediction success, as in equation (26) of the 1986 paper."""
    rows = {}
    for zone, group in data.groups("zone").items():
        success = _prediction_success(model, group)
        indices = success.overall()
        for index, values in success.by_alternative().items():
            for name, value in zip(data.alternatives, values, strict=True):
                indices[f"{index}_{name}"] = value
        rows[zone] = {
            "observations": _observation_count(success),
            **{index: _none_if_nan(value) for index, value in indices.items()},
        }
    return rows


def fit_subsets(data: Observations) -> list[Report]:
    """Fit every subset of the variables, as in table 1 of the 1986 paper.

    The dummy variables that come from one column are included or left out together.
    """
    source_columns = [name.partition("=")[0] for name in data.variable_names]
    columns = list(dict.fromkeys(source_columns))
    if len(columns) > _MAX_SUBSET_VARIABLES:
        raise OptionError(
            f"--subsets takes up to {_MAX_SUBSET_VARIABLES} variables, not {len(columns)}."
        )
    # No standard errors are reported, so the sample's design is not needed.
    data = replace(data, groupings={}, sampling_weights=None)
    rows = []
    for size in range(1, len(columns) + 1):
        for subset in itertools.combinations(columns, size):
            indices = [index for index, column in enumerate(source_columns) if column in subset]
            names = [data.variable_names[index] for index in indices]
            reduced = replace(data, variable_names=names, variables=data.variables[indices])
            _, report = estimate_model(reduced)
            scores = {key: report[key] for key in ("log_likelihood", "rho2")}
            rows.append({"variables": names, **scores})
    return rows
