"""The `landuse` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.legend import Entry, Legend
from bbcmode.options import Switch, option
from bbcmode.scenes.city import CityScene
from engine.city.profiles import LAND_USES, RIVER, USE_COLOURS, VACANT

if TYPE_CHECKING:
    from bbcmode.programs.program import Program

_LABELS = "Commercial and industrial", "Residential", "Open space"


@dataclass(frozen=True, kw_only=True)
class LandUse(CityScene):
    """A London-like city of three land uses, drawn by distance (Batty and Longley, 1986).

    Each triangle draws commerce, housing, open space or nothing from the profiles of equation 4.
    """

    name = "landuse"
    title = "Land use"

    river: bool = option(True, Switch(), "Draw the Thames afterwards.")

    @property
    def legend(self) -> Legend:
        rows = [*zip(USE_COLOURS, LAND_USES, _LABELS, strict=True), (VACANT, "vacant", "Vacant")]
        if self.river:
            rows.append((RIVER, "river", "The Thames"))
        return tuple(Entry(colour, key, label, colour, "Land use") for colour, key, label in rows)

    def program(self) -> "Program":
        from bbcmode.programs.land_use import LandUseProgram

        return LandUseProgram(self)
