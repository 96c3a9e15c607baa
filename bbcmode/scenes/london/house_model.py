"""What the screen can make of a fitted model."""

import re

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.model import CONSTANT, house_type_indices, load_model, variable_role
from bbcmode.files.tables.table import normalise_name
from bbcmode_engine.city.house_choice import HOUSE_TYPES, HouseModel, LogOdds

_FARTHEST_KM = 500


_OTHER_UNITS = re.compile(r"_(m|metres|meters|mi|miles|ft|feet|min|minutes|months|decades)$")


def house_model(source: Source) -> tuple[HouseModel, list[str]]:
    """A user's model as the London program carries it, and anything assumed to make it so."""
    model, what = load_model(source), f"The screen cannot carry {source.path}"
    if len(model.alternatives) != len(HOUSE_TYPES):
        raise FileError(f"{what}: it has colours for 4 house types, not {len(model.alternatives)}.")
    roles = list(map(variable_role, model.variables))
    for place, (variable, role) in enumerate(zip(model.variables, roles, strict=True)):
        if not role or roles.index(role) != place:
            raise FileError(
                f"{what}: screen memory holds one mapped variable, age, and {variable!r} would "
                "need a second.\nFit again with only columns named distance and age."
            )
    is_far = dict(zip(roles, model.largest, strict=False)).get("distance", 0) > _FARTHEST_KM
    if is_far or any(_OTHER_UNITS.search(normalise_name(name)) for name in model.variables):
        raise FileError(
            f"{what}: it seems not to be in kilometres and years. Fit it again in those."
        )
    parts = {normalise_name(name).partition("_")[0]: name for name in model.parts}
    if model.split and (sorted(parts) != ["inner", "outer"] or len(model.parts) > 2):
        raise FileError(
            f"{what}: it knows of no parts but inner and outer, which it tells by distance."
        )

    places, notices = house_type_indices(model.alternatives), []
    if not places:
        notices.append(f"Taking {', '.join(model.alternatives)} as {', '.join(HOUSE_TYPES)}.")
    model = model.reordered(places or range(len(HOUSE_TYPES)))

    def log_odds(row: list[float]) -> LogOdds:
        # Longer constants would only slow BASIC, which reads them anew each time.
        terms = dict(zip([CONSTANT, *roles], (float(f"{term:.5g}") for term in row), strict=True))
        return LogOdds(*(terms.get(name, 0.0) for name in LogOdds._fields))

    rings = [model.parts[parts[name]].tolist() for name in sorted(parts)]
    inner, *outer = ((log_odds(a), log_odds(b), log_odds(c)) for a, b, c in rings)
    return HouseModel(inner, outer[0] if outer else None), notices
