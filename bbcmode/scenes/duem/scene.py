"""The `duem` scene: the Dynamic Urban Evolutionary Model, in which land uses age and spread."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from bbcmode.core.console import format_count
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
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.duem.files import StartingMap, read_rules, read_starting_map
from bbcmode.scenes.families.lattice.geography import FILE_READING_OPTIONS, GeographicScene
from bbcmode.scenes.families.lattice.scene import steps_option
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, make_amounts_painter
from bbcmode_engine.agents import duem
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes
from bbcmode_palettes import BLUE, CYAN, GREEN, RED, WHITE, YELLOW

_MAX_SIDE = 8000  # cells

# The keys and colours of the legend, in order of pixel value from 1.
_BUILT_USES = ("housing", RED), ("industry", BLUE), ("services", YELLOW)
_STAGES = ("initiating", YELLOW), ("mature", GREEN), ("declining", RED)
_STREETS = "streets", WHITE
_EXCLUDED = "excluded", CYAN


def _numbered_entries(keys_and_colours: Iterable[tuple[str, int]]) -> list[Entry]:
    return [
        Entry(value, key, key.title(), colour)
        for value, (key, colour) in enumerate(keys_and_colours, 1)
    ]


@dataclass(frozen=True, kw_only=True)
class Duem(GeographicScene):
    """Housing, industry and services spread from random seeds until they fill the land. Then each
    rises and falls in waves, as old cells fall vacant and are built on again.
    """

    name = "duem"
    title = "Urban evolution"
    revision_history = (
        Correction(
            "no data in a map was mistaken, for unbuilt land or for built",
            lambda scene: scene.map is not None,
        ),
        Correction("industry drove out housing, and neighbouring seeds shared random numbers"),
    )
    input_option = "map"
    presets: ClassVar = {
        "figure-8": Preset("Each land use grows along an S-shaped curve, then rises and falls."),
        "seeds": Preset(
            "In the first steps, towns spread from those seeds that are near a street.", steps=25
        ),
        "waves": Preset(
            "Cells are coloured by stage of life, and renewal sweeps across the city.",
            layer="stage",
            steps=1000,
        ),
    }
    page = AboutPage(
        rules=(
            "Each cell of housing, industry or services is young, then mature, then declines and "
            "falls vacant.",
            "Young cells give rise to new ones nearby, of their own land use or another.",
            "Nothing is built far from a street.",
        ),
        notice="Each land use grows until the land is full, and then rises and falls as old cells "
        "make room for new ones.",
        tries=(
            Preset(
                "See each cell's stage of life, and the waves of renewal.",
                layer="stage",
                steps=1000,
            ),
            Preset("Start from a few seeds, and separate towns appear.", seeds=20),
            Preset("Run for longer, and watch the chart rise and fall.", steps=2000),
        ),
        source="Batty (2003), Agents, cells and cities, figure 8, after Xie (1994)",
    )
    dropped_file_option = "map", ".asc", ".tif", ".tiff", ".png"

    map: Source | None = option(
        None,
        File(SPATIAL_OBJECT),
        "Built land to start from, in place of random seeds: a raster, picture, points or shapes.",
    )
    rules: Source | None = option(
        None,
        File(SETTINGS_OBJECT),
        "A TOML file that changes any of the rules, such as how long housing lasts.",
    )
    seeds: int = option(
        100,
        Integer(1, 1_000_000, None),
        "The number of cells of each land use at the start, placed at random.",
    )
    layer: str = option(
        "class",
        Choice(("class", "stage")),
        "What to show. class: each cell's land use. stage: its stage of life.",
    )
    steps: int = steps_option(400)
    lattice: tuple[int, int] = option(
        (350, 250), Dimensions(10, _MAX_SIDE), "The width and height of the grid, in cells."
    )
    value: tuple[str, ...] | None = option(
        None, NameList(), "The values in --map that mean built land."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.map:
            self.reject_if_given(["value"], "there is no --map")
        if self.map and {"seeds", "lattice"} & self.given_options.keys():
            raise OptionError(
                "A --map has its own size and seeds. Leave out --lattice and --seeds."
            )

    @cached_property
    def starting_map(self) -> StartingMap:
        """The land uses that --map gives. There must be a --map."""
        assert self.map
        with self.land_options(self.value) as options:
            return read_starting_map(self.map, options, _MAX_SIDE**2)

    @property
    def placement(self) -> Placement | None:
        return self.starting_map.placement if self.map else None

    def notices(self) -> list[str]:
        return self.starting_map.notices if self.map else []

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        hidden = *super().hidden_in_window, "value"
        return (*hidden, "seeds") if self.map else hidden

    @property
    def legend(self) -> Legend:
        classes = [*(_STAGES if self.layer == "stage" else _BUILT_USES), _STREETS]
        if self.map:
            classes.append(_EXCLUDED)
        return *_numbered_entries(classes), vacant_entry()

    def start(self) -> Simulation:
        return DuemSimulation(self)

    def painter(self) -> CellPainter:
        """Return a brush for the land uses at the start."""
        inks = [vacant_entry(), *_numbered_entries([*_BUILT_USES, _STREETS, _EXCLUDED])]
        return make_amounts_painter(
            "map",
            DuemSimulation(self).model.uses,
            self.placement,
            {ink: ink.value for ink in inks},
            ("seeds", "lattice", "value", *FILE_READING_OPTIONS),
            ink=duem.EXCLUDED,
        )


class DuemSimulation(SteppedSimulation):
    """A run of the model, from a user's map or from random seeds."""

    chart_columns: ClassVar = {"Cells in each use": duem.USES}
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        **{use: f"cells of {use}" for use in duem.USES},
        "vacant": "cells that are free to be built on",
    }
    thin_feature_keys = ("streets",)
    _scene: Duem

    def __init__(self, scene: Duem) -> None:
        super().__init__(scene)
        if scene.map:
            uses = scene.starting_map.uses
            self.cell_aspect = scene.starting_map.cell_aspect
        else:
            uses = duem.random_seeds(*scene.lattice, scene.seeds, scene.seed)
        self.model = duem.DuemModel(uses, read_rules(scene.rules), bool(scene.map), scene.seed)
        self.start_recording(scene.steps)

    def _advance(self, steps: int) -> None:
        self.model.advance(self.step)

    def step_stats(self) -> dict[str, float]:
        vacant, *counts = count_values(self.model.uses)[: duem.EXCLUDED].tolist()
        return dict(zip(duem.USES, counts, strict=True)) | {"vacant": vacant}

    def headline(self, stats: Stats) -> str:
        return (
            f"After {format_count(stats['steps'], 'step')}, the city has "
            f"{format_count(stats['housing'], 'cell')} of housing, {stats['industry']:,} of "
            f"industry and {stats['services']:,} of services."
        )

    def fields(self) -> Fields:
        return {"use": self.model.uses.copy(), "age": self.model.ages(self.step)}

    def geotiff(self) -> bytes:
        """Return a GeoTIFF of the classes that the picture shows, with their colours."""
        assert self._scene.placement
        colours = Frame(pixels=self.model.uses, legend=self._legend).colours(self._scene.colours)
        return geotiff.encode_classes(self.draw_lattice(), colours, self._scene.placement)

    def draw_lattice(self) -> Bytes:
        if self._scene.layer == "stage":
            return self.model.stages(self.step)
        return self.model.uses.copy()
