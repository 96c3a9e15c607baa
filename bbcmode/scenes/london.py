"""The `london` scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bbcmode.files.source import Source
from bbcmode.legend import Entry, Legend
from bbcmode.options import Choice, File, option
from bbcmode.scenes.city import CityScene
from engine.city.house_choice import (
    AGES,
    FIRST_HOUSE_TYPE,
    HOUSE_TYPES,
    PUBLISHED_MODELS,
    VACANT,
    HouseModel,
)
from palettes import BLACK, BLUE, GREEN, RED, YELLOW

if TYPE_CHECKING:
    from bbcmode.programs.program import Program
    from engine.city.age_map import AgeMap

_TYPE_LABELS = "Purpose-built flats", "Converted flats", "Terraced", "Detached or semi"
_TYPE_COLOURS = YELLOW, RED, GREEN, BLUE

AGE_LEGEND: Legend = (
    *(
        Entry(colour, f"age_{age}", f"{age} years", colour, "Age of housing")
        for colour, age in enumerate(AGES, 1)
    ),
    Entry(0, "no_housing", "No housing", BLACK, "Age of housing"),
)
_TYPE_LEGEND: Legend = (
    *(
        Entry(
            FIRST_HOUSE_TYPE + index, key, _TYPE_LABELS[index], _TYPE_COLOURS[index], "House type"
        )
        for index, key in enumerate(HOUSE_TYPES)
    ),
    Entry(VACANT, "vacant", "Vacant", BLACK, "House type"),
)


@dataclass(frozen=True, kw_only=True)
class London(CityScene):
    """House types drawn over London's map of housing age (Batty and Longley, 1986).

    Each triangle reads the age under its centroid from the screen, chooses a house type by a
    logit model of age and distance, and paints itself over the map.
    """

    name = "london"
    title = "London"

    choice: str = option(
        "deterministic",
        Choice(("deterministic", "random")),
        "Take the likeliest house type (equation 30), or draw one by its probability.",
    )
    model: str = option(
        "whole",
        Choice(tuple(PUBLISHED_MODELS)),
        "One model (equations 25), or inner and outer ones (27 and 28).",
    )
    map: Source | None = option(None, File(), "An age map instead of London's: a 20K screen dump.")

    @property
    def legend(self) -> Legend:
        return _TYPE_LEGEND + AGE_LEGEND

    @property
    def house_model(self) -> HouseModel:
        return PUBLISHED_MODELS[self.model]

    @cached_property
    def age_map(self) -> "AgeMap":
        from bbcmode.files import age_map

        return age_map.decode(self.map) if self.map else age_map.london()

    def program(self) -> "Program":
        from bbcmode.programs.housing import HousingProgram

        return HousingProgram(self)
