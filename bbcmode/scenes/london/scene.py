"""The `london` scene: house types chosen by a logit model, over a map of housing age."""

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
from bbcmode.scenes.families.city.charts import distance_chart, probabilities_by_distance
from bbcmode.scenes.families.city.program import CityProgram
from bbcmode.scenes.families.city.scene import CityScene
from bbcmode.scenes.london.house_model import load_house_model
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
_CHARTED_AGE_CLASSES = 6, 5, 3


@functools.cache
def built_in_map() -> AgeMap:
    return age_map.decode(Source.read(BUILT_IN_MAP))


def age_legend(no_housing: int = 0) -> Legend:
    """Return the legend of the age map, whose pixel values start at that of `no_housing`."""
    heading = "Age of housing"
    return (
        *(
            Entry(no_housing + colour, f"age_{age}", f"{age} years", colour, heading, is_input=True)
            for colour, age in enumerate(AGES, 1)
        ),
        Entry(no_housing, "no_housing", "No housing", BLACK, heading, empty=True, is_input=True),
    )


def _type_legend(vacant: int) -> Legend:
    """Return the legend of the house types, whose pixel values follow that of `vacant`."""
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
    shared_land = "the land that has housing"
    presets: ClassVar = {
        "rings": Preset(
            "Taking the most likely type everywhere gives solid rings, unlike the real city."
        ),
        "speckle": Preset(
            "Random choice gives the right shares, but no neighbourhoods.", choice="random"
        ),
        "neighbourhoods": Preset(
            "Neighbouring triangles tend to get the same type, so districts form.",
            choice="hierarchical",
        ),
        "inner-outer": Preset(
            "Separate equations for inner and outer London move the rings.", model="inner-outer"
        ),
        "renewal": Preset(
            "London after fifty years, with the oldest housing rebuilt first.",
            years=50,
            renewal="oldest",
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
        "Flats fill the centre, ringed by terraces and then detached houses. Specks of the old "
        "map, called fissures, show where neighbouring triangles do not quite meet.",
        (
            Preset(
                "Choose types at random, by their probabilities, and the rings dissolve.",
                choice="random",
            ),
            Preset("With few triangles, their shapes hide the city's pattern.", level=2),
            Preset("A rougher mesh has wider fissures.", roughness=3),
        ),
        "Batty and Longley (1986), The fractal simulation of urban structure",
    )
    dropped_file_option = "map", ".png", ".bin"

    choice: str = option(
        "deterministic",
        Choice(("deterministic", "random", "hierarchical")),
        "deterministic: take the most likely house type. random: pick one by its probability. "
        "hierarchical: as random, but neighbours tend to match.",
    )
    model: str | Source = option(
        "whole",
        NameOrFile(tuple(PUBLISHED_MODELS), MODEL_OBJECT),
        "The logit model. whole: one for all London. inner-outer: one each for inner and outer "
        "London. 25, 27, 28 or 29: that equation of the 1986 paper. Or a file from 'bbcmode fit'.",
    )
    map: Source | None = option(
        None,
        File(AGE_MAP_OBJECT),
        "A map of housing age to use instead of London's: a file from 'bbcmode map', or a 20 KB "
        "dump of screen memory.",
    )
    years: int = option(
        0,
        Integer(0, 500, step=10),
        "Age the housing by this many years, redrawing the city each year.",
    )
    renewal: str = option(
        "none",
        Choice(("none", "rate", "oldest", "ring")),
        "With --years, which housing is rebuilt. none: nothing. rate: random sites. oldest: the "
        "oldest first. ring: random sites within --ring.",
    )
    rate: float = option(
        1.0,
        Number(0, 100, step=0.5),
        "With --renewal, the percentage of the housing that is rebuilt each year.",
    )
    ring: tuple[float, float] = option(
        (0.0, 8.0), Pair("FROM,TO"), "For --renewal ring, the ring's inner and outer radius, in km."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.ring[0] < self.ring[1]:
            raise OptionError("--ring must be two distances, the nearer first, such as 5,12.")

    def notices(self) -> list[str]:
        notices = super().notices()
        if self.map:
            _ = self._initial_map  # A map that cannot be decoded is an error, not a notice.
            notices += age_map.decoding_notes(self.map)
        model_notices = self._model_and_notices[1]
        notices += model_notices
        renewal_options = [
            name for name in ("renewal", "rate", "ring") if name in self.given_options
        ]
        if renewal_options and not self.years:
            notices.append(f"--{renewal_options[0]} does nothing without --years.")
        elif renewal_options and self.renewal == "none":
            notices.append(f"--{renewal_options[0]} does nothing without --renewal.")
        return notices

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        if self.years:
            return super().hidden_in_window
        return *super().hidden_in_window, "renewal", "rate"

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        if self.years:
            return *super().output_suffixes, ".csv"
        return super().output_suffixes

    def start(self) -> Simulation:
        if not self.years:
            return super().start()

        runs = (self.with_age_map(ages).start() for ages in self.yearly_maps())
        return LondonYears(runs, self.years, self.renewal, self.choices)

    def first_frame(self) -> Frame:
        return self.with_age_map(self._initial_map).start().frame()

    def charts(self) -> list[Chart]:
        charts = []
        for age_class in _CHARTED_AGE_CLASSES:
            # A map of one enormous cell gives housing of the same age everywhere.
            uniform_ages = AgeGrid(np.full((1, 1), age_class, np.uint8), -1e9, 1e9, 2e9, 2e9)
            probabilities = probabilities_by_distance(
                HouseChooser(self.house_model, uniform_ages, self.ground.units_per_km, False)
            )
            charts.append(
                distance_chart(self, f"Housing {AGES[age_class - 1]} years old", probabilities)
            )
        return charts

    @property
    def legend(self) -> Legend:
        if self.modern:
            return _type_legend(0) + age_legend(UNPAINTED)
        return _type_legend(VACANT) + age_legend()

    @property
    def house_model(self) -> HouseModel:
        return self._model_and_notices[0]

    @cached_property
    def _model_and_notices(self) -> tuple[HouseModel, list[str]]:
        if isinstance(self.model, str):
            return PUBLISHED_MODELS[self.model], []

        return load_house_model(self.model)

    @cached_property
    def _initial_map(self) -> AgeMap:
        """The age map before any ageing or renewal."""
        return age_map.decode(self.map) if self.map else built_in_map()

    @cached_property
    def age_map(self) -> AgeMap:
        """The age map in the last year, which is the one that a listing or a disc is made from."""
        return (
            next(islice(self.yearly_maps(), self.years, None)) if self.years else self._initial_map
        )

    def yearly_maps(self) -> Iterator[AgeMap]:
        """Yield the age map for every year, starting with year 0."""
        return yearly_age_maps(
            self._initial_map, Renewal(self.renewal, self.rate / 100, self.ring), self.seed
        )

    def with_age_map(self, ages: AgeMap) -> Self:
        """Return a copy of the scene that makes a single run, on a map that is held in memory."""
        scene = self.with_changes(years=0)
        vars(scene)["_initial_map"] = ages  # This fills in the cached property.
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
        """The ages that the model reads: at full detail if modern, or else as on the screen."""
        ages = self.age_map
        return ages.detail if self.modern else screen_grid(ages.screen, ages.units_per_km)

    @cached_property
    def chooser(self) -> Chooser:
        scale = self.age_map.units_per_km
        return HouseChooser(self.house_model, self._age_grid, scale, self.has_random_choice)

    def painter(self) -> AgePainter:
        return AgePainter(self._initial_map, age_legend())

    def details(self, x: float, y: float) -> dict[str, str]:
        if self.years:
            return {}  # The scene does not know which year's screen is showing.
        east = np.array([x - ORIGIN[0]]) * self._metres_per_unit
        north = np.array([y - ORIGIN[1]]) * self._metres_per_unit
        age_class = self._age_grid.sample(east, north).item()
        age = f"{AGES[age_class - 1]} years" if age_class else "no housing"
        return {"Original age": age, **super().details(x, y)}

    @property
    def _metres_per_unit(self) -> float:
        return 1000 / self.age_map.units_per_km

    def mapped_fields(self, x: Floats, y: Floats) -> Fields:
        age_classes = self._age_grid.sample(x * self._metres_per_unit, y * self._metres_per_unit)
        return {"age": np.array([0, *AGES], np.uint8)[age_classes]}

    def backdrop(self, size: tuple[int, int]) -> Bytes:
        x, y = city_view(size).pixel_centres(size)
        return self.age_map.detail.sample(x * self._metres_per_unit, y * self._metres_per_unit)
