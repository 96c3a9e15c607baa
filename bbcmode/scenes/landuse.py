"""The `landuse` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Switch
from bbcmode.legend import Entry, Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.city import CityScene
from engine.city.plan import ORIGIN, UNITS_PER_KM
from engine.city.profiles import LAND_USES, PUBLISHED_PROFILES, RIVER, USE_COLOURS

if TYPE_CHECKING:
    from bbcmode.frame import Ground
    from bbcmode.programs.program import Program
    from engine.city.choosers import Chooser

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
        rows = list(zip(USE_COLOURS, LAND_USES, _LABELS, strict=True))
        if self.river:
            rows.append((RIVER, "river", "The Thames"))
        entries = (
            Entry(number if self.modern else colour, key, label, colour, "Land use")
            for number, (colour, key, label) in enumerate(rows, 1)
        )
        return *entries, empty_land(heading="Land use")

    @property
    def ground(self) -> "Ground":
        from bbcmode.frame import Ground

        return Ground(ORIGIN, UNITS_PER_KM)

    @property
    def draws_for_each_triangle(self) -> bool:
        return True

    @property
    def has_river(self) -> bool:
        return self.river

    def program(self) -> "Program":
        from bbcmode.programs.land_use import LandUseProgram

        return LandUseProgram(self)

    def chooser(self) -> "Chooser":
        from engine.city.choosers import LandUseChooser

        return LandUseChooser(PUBLISHED_PROFILES)
