"""The options and legend of `landuse`."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from bbcmode.core.object_inputs import SETTINGS_OBJECT, TABLE_OBJECT
from bbcmode.core.option_kinds import Choice, File, Switch
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Georeference
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.families.city.charts import DISTANCES, by_distance, chances_of
from bbcmode.scenes.families.city.program import CityProgram
from bbcmode.scenes.families.city.scene import CityScene
from bbcmode.scenes.landuse.profiles import read_profiles
from bbcmode.scenes.landuse.program import LandUseProgram
from bbcmode_engine.city.choosers import (
    Chooser,
    LandUseChooser,
    profile_probability,
    profiles_to_array,
)
from bbcmode_engine.city.geometry import ORIGIN, UNITS_PER_KM
from bbcmode_engine.city.profiles import LAND_USES, PUBLISHED_PROFILES, RIVER, USE_COLOURS, Profiles

_LABELS = "Commercial and industrial", "Residential", "Open space"
_BY_LEVEL = (
    "40 triangles, too few for any pattern",
    "the mesh is all that shows",
    "rings appear, through the mesh",
    "the mesh no longer shows",
    "a plausible city, though too compact",
    "triangles reach the size of a pixel, and it turns to speckle",
)


@dataclass(frozen=True, kw_only=True)
class LandUse(CityScene):
    """Each triangle draws commerce, housing, open space or nothing from the profiles of
    equation 4.
    """

    name = "landuse"
    title = "Land use"
    presets: ClassVar = {
        f"figure-3{letter}": Preset(f"Level {level}: {notice}.", level=level)
        for level, (letter, notice) in enumerate(zip("abcdef", _BY_LEVEL, strict=True))
    }
    page = AboutPage(
        (
            "The city is split into triangles, as in london, but there is no map.",
            "Each land use has a chance that depends only on distance from the centre.",
            "Commerce has the first claim on a triangle, then housing, then open space.",
        ),
        "Three smooth curves and chance are enough to make something like a city. How like "
        "depends on the level.",
        (
            Preset("At level 2 the rings barely show through the mesh.", level=2),
            Preset("At level 6 it turns to speckle.", level=6),
            Preset("Shared luck gives districts, with the same chances.", choice="hierarchical"),
        ),
        "Batty and Longley (1986), The fractal simulation of urban structure",
    )

    choice: str = option(
        "random", Choice(("random", "hierarchical")), "Draw alone, or with luck shared by kin."
    )
    profiles: Source | None = option(
        None,
        File(TABLE_OBJECT, SETTINGS_OBJECT),
        "Your own probabilities by distance: a table, or pieces in TOML.",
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
        return *entries, vacant_entry(heading="Land use")

    @property
    def ground(self) -> Georeference:
        return Georeference(ORIGIN, UNITS_PER_KM)

    @property
    def has_river(self) -> bool:
        return self.river

    def program(self) -> CityProgram:
        return LandUseProgram(self, self.use_profiles)

    @cached_property
    def chooser(self) -> Chooser:
        return LandUseChooser(self.use_profiles)

    @cached_property
    def use_profiles(self) -> Profiles:
        if not self.profiles:
            return PUBLISHED_PROFILES

        return read_profiles(self.profiles)

    def charts(self) -> list[Chart]:
        """Figure 2 of the paper, and what is left to each use once earlier ones have claimed."""
        table = profiles_to_array(self.use_profiles)
        given = np.array(
            [[profile_probability(table, use, d) for d in DISTANCES] for use in range(len(table))]
        )
        return [
            by_distance(self, "The profiles", given),
            by_distance(self, "As drawn, with commerce claiming first", chances_of(self.chooser)),
        ]
