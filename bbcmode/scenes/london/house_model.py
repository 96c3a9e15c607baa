"""Converts a model that a user has fitted into the form that the London program can run."""

import re

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.model import CONSTANT, Model, house_type_indices, load_model, variable_role
from bbcmode.files.tables.table import normalise_name
from bbcmode_engine.city.house_choice import HOUSE_TYPES, HouseModel, LogOdds

_MAX_DISTANCE_KM = 500  # A model that was fitted to larger distances is not in kilometres.
_OTHER_UNITS = re.compile(r"_(m|metres|meters|mi|miles|ft|feet|min|minutes|months|decades)$")


def load_house_model(source: Source) -> tuple[HouseModel, list[str]]:
    """Read a file from `bbcmode fit`, and return its model with notices of anything assumed.

    Raises FileError unless it chooses among four house types, by distance in kilometres and age
    in years, with either one set of equations or one each for the inner and outer city.
    """
    model = load_model(source)
    if problem := _find_problem(model):
        raise FileError(f"The london scene cannot use {source.path}: {problem}")

    notices = []
    order = house_type_indices(model.alternatives)
    if not order:
        notices.append(f"Taking {', '.join(model.alternatives)} as {', '.join(HOUSE_TYPES)}.")
    model = model.reordered(order or range(len(HOUSE_TYPES)))
    roles = [variable_role(variable) for variable in model.variables]

    def log_odds(row: list[float]) -> LogOdds:
        # More digits would only slow BASIC, which parses a constant each time that it is used.
        rounded = [float(f"{coefficient:.5g}") for coefficient in row]
        coefficients = dict(zip([CONSTANT, *roles], rounded, strict=True))
        return LogOdds(*(coefficients.get(name, 0.0) for name in LogOdds._fields))

    rings = []
    for _, part in sorted(_parts_by_ring(model).items()):  # "inner" sorts before "outer".
        converted, terraced, detached = map(log_odds, model.parts[part].tolist())
        rings.append((converted, terraced, detached))
    return HouseModel(rings[0], rings[1] if len(rings) > 1 else None), notices


def _parts_by_ring(model: Model) -> dict[str, str]:
    """Return the names of the model's parts by their first word, such as "inner"."""
    return {normalise_name(name).partition("_")[0]: name for name in model.parts}


def _find_problem(model: Model) -> str | None:
    """Return why the London program cannot run this model, or None if it can."""
    if len(model.alternatives) != len(HOUSE_TYPES):
        return f"the screen has colours for 4 house types, not {len(model.alternatives)}."
    roles = [variable_role(variable) for variable in model.variables]
    for index, (variable, role) in enumerate(zip(model.variables, roles, strict=True)):
        if not role or role in roles[:index]:
            return (
                f"screen memory holds one mapped variable, age, and {variable!r} would need a "
                "second.\nFit again with only columns named distance and age."
            )
    max_distance = dict(zip(roles, model.largest, strict=False)).get("distance", 0)
    names_other_units = any(_OTHER_UNITS.search(normalise_name(name)) for name in model.variables)
    if max_distance > _MAX_DISTANCE_KM or names_other_units:
        return "it seems not to be in kilometres and years. Fit it again in those units."
    has_two_rings = sorted(_parts_by_ring(model)) == ["inner", "outer"] and len(model.parts) == 2
    if model.split and not has_two_rings:
        return "a split model must have just two parts, named inner and outer."
    return None
