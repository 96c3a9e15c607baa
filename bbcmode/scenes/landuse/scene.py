"""The `landuse` scene: three land uses, chosen at random by distance from the centre."""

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
from bbcmode.scenes.families.city.charts import DISTANCES, distance_chart, probabilities_by_distance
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
# What to notice at levels 0 to 5, which are parts a to f of figure 3 in the paper.
_LEVEL_NOTICES = (
    "40 triangles are too few to show any pattern",
    "the triangles still hide the pattern",
    "rings of land use start to appear",
    "single triangles no longer stand out",
    "a plausible city, though too compact",
    "triangles shrink to the size of a pixel, and the picture turns to speckle",
)


@dataclass(frozen=True, kw_only=True)
class LandUse(CityScene):
    """Each triangle is given to commerce, housing, open space or nothing, at random.

    The probabilities depend only on its distance from the centre, by the paper's equation 4.
    """

    name = "landuse"
    title = "Land use"
    presets: ClassVar = {
        f"figure-3{letter}": Preset(f"Level {level}: {notice}.", level=level)
        for level, (letter, notice) in enumerate(zip("abcdef", _LEVEL_NOTICES, strict=True))
    }
    page = AboutPage(
        (
            "The city is split into triangles, as in london, but there is no map.",
            "Each land use has a probability that depends only on distance from the centre.",
            "Commerce has the first claim on a triangle, then housing, then open space.",
        ),
        "Three simple probability curves are enough to make something like a city. How realistic "
        "it looks depends on the level.",
        (
            Preset("At level 2 the rings barely show through the mesh.", level=2),
            Preset("At level 6 the picture turns to speckle.", level=6),
            Preset(
                "Let neighbouring triangles choose alike, and districts form.",
                choice="hierarchical",
            ),
        ),
        "Batty and Longley (1986), The fractal simulation of urban structure",
    )

    choice: str = option(
        "random",
        Choice(("random", "hierarchical")),
        "random: each triangle picks its land use independently. hierarchical: neighbouring "
        "triangles tend to get the same use.",
    )
    profiles: Source | None = option(
        None,
        File(TABLE_OBJECT, SETTINGS_OBJECT),
        "Your own probabilities of each land use by distance: a table of points, or a TOML file "
        "of straight-line pieces.",
    )
    river: bool = option(True, Switch(), "Draw the Thames over the finished city.")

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
        return LandUseProgram(self, self.land_use_profiles)

    @cached_property
    def chooser(self) -> Chooser:
        return LandUseChooser(self.land_use_profiles)

    @cached_property
    def land_use_profiles(self) -> Profiles:
        if not self.profiles:
            return PUBLISHED_PROFILES

        return read_profiles(self.profiles)

    def charts(self) -> list[Chart]:
        """Chart the profiles, as in the paper's figure 2, and then the probabilities in effect.

        The two differ where the profiles sum to more than 1, because earlier uses take priority.
        """
        table = profiles_to_array(self.land_use_profiles)
        profiles = np.array(
            [[profile_probability(table, use, d) for d in DISTANCES] for use in range(len(table))]
        )
        return [
            distance_chart(self, "Each land use's profile", profiles),
            distance_chart(
                self,
                "In effect, with commerce taking priority",
                probabilities_by_distance(self.chooser),
            ),
        ]
