"""The `landuse` scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bbcmode.chart import Chart
from bbcmode.files.source import Source
from bbcmode.kinds import File, Switch
from bbcmode.legend import Entry, Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.city import CityScene
from bbcmode_engine.city.plan import ORIGIN, UNITS_PER_KM
from bbcmode_engine.city.profiles import LAND_USES, PUBLISHED_PROFILES, RIVER, USE_COLOURS, Profiles

if TYPE_CHECKING:
    from bbcmode.frame import Ground
    from bbcmode.programs.program import Program
    from bbcmode_engine.city.choosers import Chooser

_LABELS = "Commercial and industrial", "Residential", "Open space"


@dataclass(frozen=True, kw_only=True)
class LandUse(CityScene):
    """A London-like city of three land uses, drawn by distance (Batty and Longley, 1986).

    Each triangle draws commerce, housing, open space or nothing from the profiles of equation 4.
    """

    name = "landuse"
    title = "Land use"

    profiles: Source | None = option(
        None, File(), "Your own probabilities by distance: a table, or pieces in TOML."
    )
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
        from bbcmode_engine.city.choosers import LandUseChooser

        return LandUseChooser(self.use_profiles)

    @cached_property
    def use_profiles(self) -> Profiles:
        if not self.profiles:
            return PUBLISHED_PROFILES
        from bbcmode.files.profiles import read_profiles

        return read_profiles(self.profiles)

    def charts(self) -> list[Chart]:
        from bbcmode.simulations.city_details import profile_charts

        return profile_charts(self, self.use_profiles)
