"""The options, legend and running state of `duem`."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import SETTINGS_OBJECT, SPATIAL_OBJECT
from bbcmode.core.option_kinds import Choice, Dimensions, File, Integer, NameList
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.files import geotiff
from bbcmode.files.placement import Placement
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Correction
from bbcmode.scenes.contract.simulation import Fields, Simulation
from bbcmode.scenes.duem.files import Start, read_rules, read_start
from bbcmode.scenes.families.lattice.geography import FILE_READING_OPTIONS, ReadsAPlace
from bbcmode.scenes.families.lattice.scene import steps_option
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, make_amounts_painter
from bbcmode_engine.agents import duem
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes
from bbcmode_palettes import BLUE, CYAN, GREEN, RED, WHITE, YELLOW


@dataclass(frozen=True, kw_only=True)
class Duem(ReadsAPlace):
    """From random seeds the city grows to fill the land, and then rises and falls in waves."""

    name = "duem"
    title = "Urban evolution"
    revision_history = (
        Correction(
            "no data in a map was mistaken, for unbuilt land or for built",
            lambda scene: scene.map is not None,
        ),
        Correction("industry drove out housing, and neighbouring seeds shared random numbers"),
    )
    place_option = "map"
    presets: ClassVar = {
        "figure-8": Preset("Each use grows logistically, and then rises and falls in waves."),
        "seeds": Preset(
            "The first years: towns spread from those seeds that are near a street.", steps=25
        ),
        "waves": Preset(
            "By stage of life: renewal sweeps across the city.", layer="stage", steps=1000
        ),
    }
    page = AboutPage(
        (
            "Each cell of housing, industry or services is young, then mature, then declines and "
            "falls vacant.",
            "Young cells spawn new ones nearby, of their own use or another.",
            "Nothing is built far from a street.",
        ),
        "Each use grows until the land is full, and then rises and falls as old cells make room.",
        (
            Preset(
                "See each cell's stage of life, and the waves of renewal.",
                layer="stage",
                steps=1000,
            ),
            Preset("Start from a few seeds, and separate towns appear.", seeds=20),
            Preset("Run on, and watch the chart swing.", steps=2000),
        ),
        "Batty (2003), Agents, cells and cities, figure 8, after Xie (1994)",
    )
    dropped_file_option = "map", ".asc", ".tif", ".tiff", ".png"

    map: Source | None = option(
        None, File(SPATIAL_OBJECT), "Start from built land: a raster, picture, points or shapes."
    )
    rules: Source | None = option(
        None, File(SETTINGS_OBJECT), "A TOML file, to replace any of the rules."
    )
    seeds: int = option(100, Integer(1, 1_000_000, None), "Of each use, placed at random.")
    layer: str = option(
        "class", Choice(("class", "stage")), "Each cell's use, or its stage of life."
    )
    steps: int = steps_option(400)
    lattice: tuple[int, int] = option((350, 250), Dimensions(10, 8000), "Cells across and down.")

    value: tuple[str, ...] | None = option(None, NameList(), "The values in --map that are built.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.map:
            self.reject_if_given(["value"], "there is no --map")
        if self.map and {"seeds", "lattice"} & self.given_options.keys():
            raise OptionError(
                "A --map has its own size and seeds. Leave out --lattice and --seeds."
            )

    @cached_property
    def starting_map(self) -> Start:
        assert self.map
        with self.how_to_read(self.value) as how:
            return read_start(self.map, how, 8000**2)

    @property
    def placement(self) -> Placement | None:
        return self.starting_map.placement if self.map else None

    def notices(self) -> list[str]:
        return self.starting_map.told if self.map else []

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return *super().hidden_in_window, "value", *["seeds"] * bool(self.map)

    @property
    def legend(self) -> Legend:
        uses = ("housing", RED), ("industry", BLUE), ("services", YELLOW)
        if self.layer == "stage":
            uses = ("initiating", YELLOW), ("mature", GREEN), ("declining", RED)
        rows = *uses, ("streets", WHITE), *[("excluded", CYAN)] * bool(self.map)
        return *(
            Entry(n, key, key.title(), shown) for n, (key, shown) in enumerate(rows, 1)
        ), vacant_entry()

    def start(self) -> Simulation:
        return DuemSimulation(self)

    def painter(self) -> CellPainter:
        names = "housing", "industry", "services", "streets", "excluded"
        colours = zip(names, (RED, BLUE, YELLOW, WHITE, CYAN), strict=True)
        inks = [vacant_entry(), *(Entry(n, k, k.title(), c) for n, (k, c) in enumerate(colours, 1))]
        return make_amounts_painter(
            "map",
            DuemSimulation(self).model.uses,
            self.placement,
            {ink: ink.value for ink in inks},
            ("seeds", "lattice", "value", *FILE_READING_OPTIONS),
            ink=5,
        )


class DuemSimulation(SteppedSimulation):
    chart_columns: ClassVar = {"Cells in each use": duem.USES}
    thin = ("streets",)

    def __init__(self, scene: Duem) -> None:
        super().__init__(scene)
        self._scene, self._by_stage = scene, scene.layer == "stage"
        self.tallness = scene.starting_map.tallness if scene.map else 1.0
        uses = (
            scene.starting_map.uses
            if scene.map
            else duem.random_seeds(*scene.lattice, scene.seeds, scene.seed)
        )
        self.model = duem.DuemModel(uses, read_rules(scene.rules), bool(scene.map), scene.seed)
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self.model.advance(self.step)

    def step_stats(self) -> dict[str, float]:
        vacant, *counts = count_values(self.model.uses)[: duem.EXCLUDED].tolist()
        return dict(zip(duem.USES, counts, strict=True)) | {"vacant": vacant}

    def fields(self) -> Fields:
        return {"use": self.model.uses.copy(), "age": self.model.ages(self.step)}

    def geotiff(self) -> bytes:
        assert self._scene.placement
        colours = Frame(pixels=self.model.uses, legend=self._legend).colours(self._scene.colours)
        return geotiff.encode_classes(self.lattice(), colours, self._scene.placement)

    def lattice(self) -> Bytes:
        return self.model.stages(self.step) if self._by_stage else self.model.uses.copy()
