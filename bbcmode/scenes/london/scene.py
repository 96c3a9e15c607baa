"""The options and legend of `london`."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import ClassVar, Self

import numpy as np

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import AGE_MAP_OBJECT, MODEL_OBJECT
from bbcmode.core.option_kinds import Choice, File, Integer, NameOrFile, Number, Pair
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame, Georeference
from bbcmode.drawing.legend import Entry, Legend
from bbcmode.files import age_map
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation
from bbcmode.scenes.families.city.charts import by_distance, chances_of
from bbcmode.scenes.families.city.program import CityProgram
from bbcmode.scenes.families.city.scene import CityScene
from bbcmode.scenes.london.house_model import house_model
from bbcmode.scenes.london.painter import AgePainter
from bbcmode.scenes.london.program import LondonProgram
from bbcmode.scenes.london.years import LondonYears
from bbcmode_engine.city.age_map import AgeGrid, AgeMap, screen_grid
from bbcmode_engine.city.ageing import Renewal, yearly_age_maps
from bbcmode_engine.city.canvas import city_view
from bbcmode_engine.city.choosers import Chooser, HouseChooser
from bbcmode_engine.city.geometry import ORIGIN, UNPAINTED
from bbcmode_engine.city.house_choice import AGES, HOUSE_TYPES, PUBLISHED_MODELS, VACANT, HouseModel
from bbcmode_engine.record import Bytes, Floats
from bbcmode_palettes import BLACK, BLUE, GREEN, RED, YELLOW

BUILT_IN_MAP = Path(__file__).with_name("london.png")
_TYPE_LABELS = "Purpose-built flats", "Converted flats", "Terraced", "Detached or semi"
_TYPE_COLOURS = YELLOW, RED, GREEN, BLUE


@functools.cache
def built_in_map() -> AgeMap:
    return age_map.decode(Source.read(BUILT_IN_MAP))


def age_legend(no_housing: int = 0) -> Legend:
    heading = "Age of housing"
    return (
        *(
            Entry(no_housing + colour, f"age_{age}", f"{age} years", colour, heading, is_input=True)
            for colour, age in enumerate(AGES, 1)
        ),
        Entry(no_housing, "no_housing", "No housing", BLACK, heading, empty=True, is_input=True),
    )


def _type_legend(vacant: int) -> Legend:
    types = zip(HOUSE_TYPES, _TYPE_LABELS, _TYPE_COLOURS, strict=True)
    return (
        *(Entry(value, *row, "House type") for value, row in enumerate(types, vacant + 1)),
        Entry(vacant, "vacant", "Vacant", BLACK, "House type", empty=True),
    )


@dataclass(frozen=True, kw_only=True)
class London(CityScene):
    """Each triangle reads the age under its centroid from the screen, chooses a house type by a
    logit model of age and distance, and paints itself over the map.
    """

    name = "london"
    title = "London"
    reads_the_screen = True
    presets: ClassVar = {
        "rings": Preset("The likeliest type everywhere gives solid rings, unlike the real city."),
        "speckle": Preset(
            "Random choice gives the right shares, but no neighbourhoods.", choice="random"
        ),
        "neighbourhoods": Preset(
            "Shared luck gives districts, with the same chances.", choice="hierarchical"
        ),
        "inner-outer": Preset(
            "Separate equations for inner London move the rings.", model="inner-outer"
        ),
        "renewal": Preset(
            "Fifty years on, with the oldest housing rebuilt first.", years=50, renewal="oldest"
        ),
    }
    page = AboutPage(
        (
            "The screen starts as a map of the age of London's housing. It is the program's only "
            "data.",
            "Ten sectors are each split into four triangles, again and again, at slightly random "
            "midpoints.",
            "Each smallest triangle reads the age under its centre, chooses a house type from "
            "that age and its distance from the City, and paints over the map.",
        ),
        "Flats take the centre, then terraces, then detached houses. Specks of the old map show "
        "through where neighbours split an edge differently: the fissures.",
        (
            Preset("Draw each type by its chance, and the rings dissolve.", choice="random"),
            Preset("With few triangles, the mesh is all that you see.", level=2),
            Preset("Rougher midpoints open wider fissures.", roughness=3),
        ),
        "Batty and Longley (1986), The fractal simulation of urban structure",
    )
    dropped_file_option = "map", ".png", ".bin"

    choice: str = option(
        "deterministic",
        Choice(("deterministic", "random", "hierarchical")),
        "Take the likeliest house type (equation 30), draw one, or draw with luck shared by kin.",
    )
    model: str | Source = option(
        "whole",
        NameOrFile(tuple(PUBLISHED_MODELS), MODEL_OBJECT),
        "whole (equations 25), inner-outer (27 and 28), one set by its number, or a fitted file.",
    )
    map: Source | None = option(
        None,
        File(AGE_MAP_OBJECT),
        "An age map instead of London's: from 'bbcmode map', or a 20K screen dump.",
    )
    years: int = option(0, Integer(0, 500, step=10), "Age the housing this long, a screen a year.")
    renewal: str = option(
        "none",
        Choice(("none", "rate", "oldest", "ring")),
        "With --years, what is rebuilt: any site, the oldest first, or any site in --ring.",
    )
    rate: float = option(1.0, Number(0, 100, step=0.5), "Percentage of that rebuilt each year.")
    ring: tuple[float, float] = option((0.0, 8.0), Pair("FROM,TO"), "Kilometres from the centre.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.ring[0] < self.ring[1]:
            raise OptionError("--ring must be two distances, the nearer first, such as 5,12.")

    def notices(self) -> list[str]:
        unused = [f"--{name}" for name in ("renewal", "rate", "ring") if name in self.given_options]
        needed = "--years" if not self.years else "--renewal" if self.renewal == "none" else ""
        idle = [f"{unused[0]} does nothing without {needed}."] if unused and needed else []
        on_the_map = age_map.decoding_notes(self.map) if self.map and self._first_map else []
        return super().notices() + on_the_map + self._model[1] + idle

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return super().hidden_in_window + (() if self.years else ("renewal", "rate"))

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return super().output_suffixes + (".csv",) * bool(self.years)

    def start(self) -> Simulation:
        if not self.years:
            return super().start()

        runs = (self.on_map(ages).start() for ages in self.yearly_maps())
        return LondonYears(runs, self.years, self.renewal, self.choices)

    def first_frame(self) -> Frame:
        return self.on_map(self._first_map).start().frame()

    def charts(self) -> list[Chart]:
        charts = []
        for age_class in 6, 5, 3:
            everywhere = AgeGrid(np.full((1, 1), age_class, np.uint8), -1e9, 1e9, 2e9, 2e9)
            chances = chances_of(
                HouseChooser(self.house_model, everywhere, self.ground.units_per_km, False)
            )
            charts.append(by_distance(self, f"Housing {AGES[age_class - 1]} years old", chances))
        return charts

    @property
    def legend(self) -> Legend:
        if self.modern:
            return _type_legend(0) + age_legend(UNPAINTED)
        return _type_legend(VACANT) + age_legend()

    @property
    def house_model(self) -> HouseModel:
        return self._model[0]

    @cached_property
    def _model(self) -> tuple[HouseModel, list[str]]:
        if isinstance(self.model, str):
            return PUBLISHED_MODELS[self.model], []

        return house_model(self.model)

    @cached_property
    def _first_map(self) -> AgeMap:
        return age_map.decode(self.map) if self.map else built_in_map()

    @cached_property
    def age_map(self) -> AgeMap:
        """In the last year, which is the one that a listing or a disc computes."""
        return next(islice(self.yearly_maps(), self.years, None)) if self.years else self._first_map

    def yearly_maps(self) -> Iterator[AgeMap]:
        return yearly_age_maps(
            self._first_map, Renewal(self.renewal, self.rate / 100, self.ring), self.seed
        )

    def on_map(self, ages: AgeMap) -> Self:
        """A single run, on a map that is in no file."""
        scene = self.with_changes(years=0)
        vars(scene)["_first_map"] = ages
        return scene

    @property
    def ground(self) -> Georeference:
        return Georeference(
            ORIGIN, self.age_map.units_per_km, self.age_map.centre, self.age_map.crs
        )

    def program(self) -> CityProgram:
        return LondonProgram(self, self.age_map, self.house_model)

    @property
    def _age_grid(self) -> AgeGrid:
        ages = self.age_map
        return ages.detail if self.modern else screen_grid(ages.screen, ages.units_per_km)

    @cached_property
    def chooser(self) -> Chooser:
        scale = self.age_map.units_per_km
        return HouseChooser(self.house_model, self._age_grid, scale, self.has_random_choice)

    def painter(self) -> AgePainter:
        return AgePainter(self._first_map, age_legend())

    def details(self, x: float, y: float) -> dict[str, str]:
        if self.years:
            return {}  # The screen may be any year's.
        metres = 1000 / self.age_map.units_per_km
        place = (np.array([units - at]) * metres for units, at in zip((x, y), ORIGIN, strict=True))
        age_class = self._age_grid.sample(*place).item()
        age = f"{AGES[age_class - 1]} years" if age_class else "no housing"
        return {"Original age": age, **super().details(x, y)}

    def mapped_fields(self, x: Floats, y: Floats) -> Fields:
        metres = 1000 / self.age_map.units_per_km
        return {
            "age": np.array([0, *AGES], np.uint8)[self._age_grid.sample(x * metres, y * metres)]
        }

    def backdrop(self, size: tuple[int, int]) -> Bytes:
        x, y = city_view(size).pixel_centres(size)
        metres = 1000 / self.age_map.units_per_km
        return self.age_map.detail.sample(x * metres, y * metres)
