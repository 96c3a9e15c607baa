"""The options, legend and running state of `duem`."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from bbcmode.basics.errors import Error, OptionError
from bbcmode.basics.kinds import Choice, Dimensions, File, Names, Number, Text, Whole
from bbcmode.basics.options import option
from bbcmode.basics.source import Source
from bbcmode.drawing.legend import Entry, Legend, empty_land
from bbcmode.files.options import LandOptions
from bbcmode.scenes.contract.history import Correction
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.duem.files import read_rules, read_start
from bbcmode.scenes.families.lattice.scene import LatticeScene, steps_option
from bbcmode.scenes.families.lattice.stepped import Stepped
from bbcmode_engine.agents import duem
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes
from bbcmode_palettes import BLUE, CYAN, GREEN, RED, WHITE, YELLOW

_OF_THE_MAP = "value", "cell", "map_layer", "band"


@dataclass(frozen=True, kw_only=True)
class Duem(LatticeScene):
    """From random seeds the city grows to fill the land, and then rises and falls in waves."""

    name = "duem"
    title = "Urban evolution"
    history = (
        Correction(
            "no data in a map was mistaken, for unbuilt land or for built",
            lambda scene: scene.map is not None,
        ),
    )

    map: Source | None = option(
        None, File(), "Start from built land: a raster, picture, points or shapes."
    )
    rules: Source | None = option(None, File(), "A TOML file, to replace any of the rules.")
    seeds: int = option(100, Whole(1, 1_000_000, None), "Of each use, placed at random.")
    layer: str = option(
        "class", Choice(("class", "stage")), "Each cell's use, or its stage of life."
    )
    steps: int = steps_option(400)
    lattice: tuple[int, int] = option((350, 250), Dimensions(10, 8000), "Cells across and down.")

    value: tuple[str, ...] | None = option(None, Names(), "The values in --map that are built.")
    cell: float | None = option(None, Number(1e-3, 1e5, "METRES"), "For points or shapes in --map.")
    map_layer: str | None = option(None, Text(), "Which layer of --map.")
    band: int | None = option(None, Whole(1, 65_535), "Which band or page of --map, from 1.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.map:
            self.refuse(_OF_THE_MAP, "there is no --map")
        if self.map and {"seeds", "lattice"} & self.chosen.keys():
            raise OptionError(
                "A --map has its own size and seeds. Leave out --lattice and --seeds."
            )

    @cached_property
    def starting_map(self) -> tuple[Bytes, list[str]]:

        assert self.map
        how = LandOptions(value=self.value, cell=self.cell, layer=self.map_layer, band=self.band)
        try:
            return read_start(self.map, how, 8000**2)
        except Error as error:  # Here --layer is the picture's.
            error.args = (re.sub("--(layer|sheet)", "--map-layer", str(error)),)
            raise

    def notices(self) -> list[str]:
        return self.starting_map[1] if self.map else []

    @property
    def not_in_window(self) -> tuple[str, ...]:
        return ("seeds", *_OF_THE_MAP) if self.map else ()

    @property
    def legend(self) -> Legend:
        uses = ("housing", RED), ("industry", BLUE), ("services", YELLOW)
        if self.layer == "stage":
            uses = ("initiating", YELLOW), ("mature", GREEN), ("declining", RED)
        rows = *uses, ("streets", WHITE), *[("excluded", CYAN)] * bool(self.map)
        return *(
            Entry(n, key, key.title(), shown) for n, (key, shown) in enumerate(rows, 1)
        ), empty_land()

    def start(self) -> Simulation:

        return DuemSimulation(self)


class DuemSimulation(Stepped):
    plotted: ClassVar = {"Cells in each use": duem.USES}

    def __init__(self, scene: Duem) -> None:
        super().__init__(scene)
        self._by_stage = scene.layer == "stage"
        uses = (
            scene.starting_map[0]
            if scene.map
            else duem.random_seeds(*scene.lattice, scene.seeds, scene.seed)
        )
        self.model = duem.DuemModel(uses, read_rules(scene.rules), bool(scene.map), scene.seed)
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self.model.advance(self.step)

    def figures(self) -> dict[str, float]:
        vacant, *counts = count_values(self.model.uses)[: duem.EXCLUDED].tolist()
        return dict(zip(duem.USES, counts, strict=True)) | {"vacant": vacant}

    def lattice(self) -> Bytes:
        return self.model.stages(self.step) if self._by_stage else self.model.uses.copy()
