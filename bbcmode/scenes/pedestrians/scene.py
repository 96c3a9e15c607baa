"""The `pedestrians` scene: visitors who walk between the exhibits in a building."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.object_inputs import PICTURE_OBJECT
from bbcmode.core.option_kinds import Choice, Integer, NameList, NameOrFile, Number
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.files import picture
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Correction
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.scene import (
    THIN_FEATURES_CORRECTION,
    LatticeScene,
    steps_option,
)
from bbcmode.scenes.families.lattice.simulation import without_border
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, physical_colours_to_png
from bbcmode_engine.agents import pedestrians
from bbcmode_engine.agents.floor_plan import FloorPlan, build_floor_plan
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN, sample_grid
from bbcmode_palettes import BLACK, CYAN, GREEN, RED, WHITE, YELLOW

GALLERY_PATH = Path(__file__).with_name("gallery.png")
_MAX_PLAN_PIXELS = 4_000_000
_MAX_ROOM_DIGITS = 8
_PLAYBACK_STEPS_PER_SECOND = 80


@dataclass(frozen=True, kw_only=True)
class Pedestrians(LatticeScene):
    """In a floor plan, walls are black, floors white, doors yellow, exhibits red and entrances
    green. Rooms are numbered from left to right, and from top to bottom.
    """

    name = "pedestrians"
    title = "Pedestrians"
    revision_history = (
        THIN_FEATURES_CORRECTION,
        Correction(
            "--flocking had no effect on where people went", lambda scene: scene.flocking > 0
        ),
    )
    presets: ClassVar = {
        "figure-5b": Preset(
            "A single visitor finds the way round every wall.", agents=1, layer="visits"
        ),
        "figure-5c": Preset("Where 550 visitors are at one moment says little about the long run."),
        "figure-5d": Preset(
            "Over a long run, doors and large exhibits are the busiest places.", layer="visits"
        ),
        "herd": Preset("Everyone follows the crowd, and the far rooms empty.", flocking=1),
    }
    page = AboutPage(
        rules=(
            "Each visitor heads for an exhibit, by the shortest way round the walls.",
            "Visitors wander a little at random, and prefer exhibits that have a crowd.",
            "Nobody enters a cell that is full.",
        ),
        notice="Any one moment looks random. Over a long run, each room has a steady share of the "
        "visitors.",
        tries=(
            Preset("See how busy each cell is on average.", layer="visits"),
            Preset("Make everyone follow the crowd, and the far rooms empty.", flocking=1),
            Preset("Close a room, and see where its visitors go.", close="3"),
        ),
        source="Batty (2003), Agents, cells and cities, equations 14 and 20 and figure 5",
    )
    dropped_file_option = "plan", ".png"

    plan: str | Source = option(
        "gallery",
        NameOrFile(("gallery",), PICTURE_OBJECT),
        "The floor plan: the built-in gallery, or a picture with a pixel for each cell.",
    )
    close: tuple[str, ...] | None = option(
        None, NameList("ROOM,..."), "The numbers of the rooms to close, such as 3 or 3,7."
    )
    agents: int = option(550, Integer(1, 1_000_000, None), "The number of visitors.")
    noise: float = option(
        1.5,
        Number(0, 20, step=0.5),
        "How much visitors wander at random, where the pull of their goal is at most 1.",
    )
    crowding: int = option(2, Integer(1, 100), "The most visitors who can be in one cell.")
    flocking: float = option(
        0.3,
        Number(0, 1, step=0.1),
        "How strongly visitors prefer exhibits that have a crowd. At 0 they have no preference.",
    )
    layer: str = option(
        "class",
        Choice(("class", "visits")),
        "What to show. class: the visitors. visits: the mean number of visitors in each cell.",
    )
    steps: int = steps_option(4000)

    @cached_property
    def _plan_colours(self) -> Bytes:
        """The plan's picture, with each pixel as one of the machine's eight colours."""
        source = self.plan if isinstance(self.plan, Source) else Source.read(GALLERY_PATH)
        rgba = picture.to_rgba(picture.open_picture(source, _MAX_PLAN_PIXELS))
        is_transparent = rgba[..., 3] < 128  # Such pixels are blank paper, and so floor.
        return np.where(is_transparent, WHITE, picture.primary_colours(rgba)).astype(np.uint8)

    def painter(self) -> CellPainter:
        """Return a brush for the floor plan."""
        inks = (
            vacant_entry("Floor"),
            Entry(1, "wall", "Wall", WHITE),
            Entry(2, "door", "Door", YELLOW),
            Entry(3, "exhibit", "Exhibit", RED),
            Entry(4, "entrance", "Entrance", GREEN),
        )
        file_colours = np.array([WHITE, BLACK, YELLOW, RED, GREEN])  # for each ink, in a plan
        # A colour that matches no ink gets index 0, which is floor.
        cells = (self._plan_colours[..., None] == file_colours).argmax(axis=2).astype(np.uint8)
        return CellPainter(
            "plan",
            cells,
            inks,
            lambda painted: physical_colours_to_png(file_colours[painted]),
            ink=1,
            radius=10,
        )

    @cached_property
    def floor_plan(self) -> FloorPlan:
        """The plan's rooms, exhibits and walking distances, without the rooms in --close."""
        # A room may be given as 3, or as the statistics name it: room_3.
        numbers = [name.lower().removeprefix("room").strip("_ ") for name in self.close or ()]
        if not all(number.isdecimal() and len(number) <= _MAX_ROOM_DIGITS for number in numbers):
            raise OptionError("--close takes rooms by their numbers, such as 3 or 3,7.")
        try:
            return build_floor_plan(self._plan_colours, set(map(int, numbers)))
        except ValueError as error:
            raise FileError(f"The plan {self.options['plan']} cannot be used: {error}.") from None

    def details(self, x: float, y: float) -> dict[str, str]:
        """Return the number of the room at a point on the screen, for the window to show."""
        rooms = without_border(self.floor_plan.rooms)
        extent = SCREEN.shrunk_to_aspect((rooms.shape[1], len(rooms)))
        room = sample_grid(rooms, extent, np.array([x]), np.array([y])).item()
        return {"Room": str(room)} if room else {}

    @property
    def playback_seconds(self) -> float:
        return self.steps / _PLAYBACK_STEPS_PER_SECOND + 1

    @property
    def legend(self) -> Legend:
        wall = self.entry_after_ramp(1, "wall", "Wall", WHITE)
        floor = vacant_entry("Floor")
        if self.layer == "visits":
            return self.ramp("visits", "Mean visitors", "few", "many", range(6)), wall, floor
        return (
            self.entry_after_ramp(2, "walker", "Visitor", CYAN),
            self.entry_after_ramp(3, "exhibit", "Exhibit", RED),
            self.entry_after_ramp(0, "entrance", "Entrance", GREEN),
            wall,
            floor,
        )

    def start(self) -> Simulation:
        return PedestriansSimulation(self)


class PedestriansSimulation(SteppedSimulation):
    """A run of the model.

    Its means start afresh half way through, so that at the end they describe the steady state and
    leave out the time when visitors are still arriving.
    """

    chart_columns: ClassVar = {"Visitors": ("inside", "moving")}
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "inside": "visitors who are in the building",
        "moving": "visitors who moved in the last step",
        "company": "mean number of others in a visitor's block of 4 × 4 cells",
        "rooms": "mean visitors in each room, over the second half of a full run",
    }
    thin_feature_keys = "entrance", "walker", "exhibit", "wall"
    _scene: Pedestrians

    def __init__(self, scene: Pedestrians) -> None:
        super().__init__(scene)
        self._plan = scene.floor_plan
        self._room_names = [f"room_{room + 1}" for room in range(self._plan.room_count)]
        behaviour = pedestrians.Behaviour(scene.noise, scene.crowding, scene.flocking)
        self.model = pedestrians.PedestriansModel(self._plan, behaviour, scene.agents, scene.seed)
        self._moved_count = 0
        self._reset_means()
        self.start_recording(scene.steps)

    def _reset_means(self) -> None:
        self._visit_totals = np.zeros(self._plan.rooms.shape, np.int32)
        self._company_total = 0.0
        self._steps_counted = 0

    def _advance(self, steps: int) -> None:
        self._moved_count = self.model.advance()
        if self.step == self.total_steps // 2 + 1:
            self._reset_means()
        self._company_total += self.model.mean_companions
        occupied_cells = np.ravel_multi_index(self.model.positions, self._visit_totals.shape)
        np.add.at(self._visit_totals.ravel(), occupied_cells, np.int32(1))
        self._steps_counted += 1

    def _totals_by_room(self, rooms: Bytes, weights: Floats | None = None) -> dict[str, float]:
        """Count each room number in `rooms`, or sum its weights, leaving out 0 for walls."""
        totals = np.bincount(rooms, weights, minlength=self._plan.room_count + 1)[1:].tolist()
        return dict(zip(self._room_names, totals, strict=True))

    def step_stats(self) -> dict[str, float]:
        by_room = self._totals_by_room(self._plan.rooms[self.model.positions])
        return {"inside": self.model.inside_count, "moving": self._moved_count, **by_room}

    @property
    def mean_visits(self) -> Floats:
        """The mean number of visitors in each cell of the plan, including its border."""
        return self._visit_totals / max(self._steps_counted, 1)

    def stats(self) -> Stats:
        # The last step's count for each room says little, so its mean is given instead.
        overall = {
            key: value for key, value in super().stats().items() if key not in self._room_names
        }
        return overall | {
            "company": self._company_total / max(self._steps_counted, 1),
            "rooms": self._totals_by_room(self._plan.rooms.ravel(), self.mean_visits.ravel()),
        }

    def headline(self, stats: Stats) -> str:
        means = list(stats["rooms"].values())
        if not any(means):
            return "No room has had a visitor yet."
        busiest = int(np.argmax(means))
        return (
            f"With {format_count(stats['inside'], 'visitor')} inside, the busiest room is number "
            f"{busiest + 1}, which holds {means[busiest]:,.1f} visitors on average."
        )

    def charts(self) -> list[Chart]:
        means = list(self.stats()["rooms"].values())
        bars = Series("", range(1, len(means) + 1), means, 0, "bars")
        return [Chart("Visits by room", "room", "mean visitors", [bars]), *super().charts()]

    def fields(self) -> Fields:
        return {
            "visits": without_border(self.mean_visits),
            "visitors": without_border(self.model.occupancy),
            "room": without_border(self._plan.rooms),
        }

    def draw_lattice(self) -> Bytes:
        if self._scene.layer == "visits":
            cells = self.log_shades(self.mean_visits, decades=2)
        else:
            # A cell's target is 1 for an entrance, 2 or more for an exhibit, and otherwise 0.
            values = [0, self.legend_value("entrance"), self.legend_value("exhibit")]
            cells = np.array(values, np.uint8)[self._plan.targets.clip(0, 2)]
            cells[self.model.positions] = self.legend_value("walker")
        cells[self._plan.rooms == 0] = self.legend_value("wall")
        return without_border(cells)

    def frame(self) -> Frame:
        frame = super().frame()
        if self._scene.layer != "visits" or not self._scene.modern:
            return frame
        # A saved array holds the means themselves, in place of their shades.
        visits = without_border(self.mean_visits)
        return dataclasses.replace(frame, raw_values=lambda: visits)
