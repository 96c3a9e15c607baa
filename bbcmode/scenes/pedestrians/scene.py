"""The options, legend and running state of `pedestrians`."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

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
from bbcmode.scenes.families.lattice.scene import THIN_KEPT, LatticeScene, steps_option
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, physical_colours_to_png
from bbcmode_engine.agents import pedestrians
from bbcmode_engine.agents.floor_plan import FloorPlan, build_floor_plan
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN, sample_grid
from bbcmode_palettes import BLACK, CYAN, GREEN, RED, WHITE, YELLOW

GALLERY_PATH = Path(__file__).with_name("gallery.png")
_LARGEST_PLAN = 4_000_000  # pixels


@dataclass(frozen=True, kw_only=True)
class Pedestrians(LatticeScene):
    """In a plan, walls are black, floors white, doors yellow, exhibits red and entrances green.
    Rooms are numbered in reading order.
    """

    name = "pedestrians"
    title = "Pedestrians"
    revision_history = (
        THIN_KEPT,
        Correction(
            "--flocking had no effect on where people went", lambda scene: scene.flocking > 0
        ),
    )
    presets: ClassVar = {
        "figure-5b": Preset(
            "One visitor, as a probe, finds the way round every wall.", agents=1, layer="visits"
        ),
        "figure-5c": Preset("A snapshot of 550 says little about the long run."),
        "figure-5d": Preset(
            "The steady state: doors and large exhibits are busiest.", layer="visits"
        ),
        "herd": Preset("Everyone follows the crowd, and far rooms empty.", flocking=1),
    }
    page = AboutPage(
        (
            "Each visitor makes for an exhibit, by the shortest way round the walls.",
            "Noise makes them wander, and the crowd draws them.",
            "Nobody enters a cell that is full.",
        ),
        "Any one moment looks like chance. Over a long run, each room has a steady share of the "
        "visitors.",
        (
            Preset("See the steady state.", layer="visits"),
            Preset("Make everyone follow the crowd, and far rooms empty.", flocking=1),
            Preset("Shut a room, and see where its visitors go.", close="3"),
        ),
        "Batty (2003), Agents, cells and cities, equations 14 and 20",
    )
    dropped_file_option = "plan", ".png"

    plan: str | Source = option(
        "gallery", NameOrFile(("gallery",), PICTURE_OBJECT), "A picture of the floor."
    )
    close: tuple[str, ...] | None = option(
        None, NameList("ROOM,..."), "Shut these rooms, by number."
    )
    agents: int = option(550, Integer(1, 1_000_000, None), "How many visitors.")
    noise: float = option(
        1.5, Number(0, 20, step=0.5), "Against a gradient of at most 1. More is more wandering."
    )
    crowding: int = option(2, Integer(1, 100), "The most people in one cell.")
    flocking: float = option(
        0.3, Number(0, 1, step=0.1), "The pull of the crowd. More gives more company."
    )
    layer: str = option("class", Choice(("class", "visits")), "The people, or each cell's mean.")
    steps: int = steps_option(4000)

    @cached_property
    def _drawn(self) -> Bytes:
        source = self.plan if isinstance(self.plan, Source) else Source.read(GALLERY_PATH)
        rgba = picture.to_rgba(picture.open_picture(source, _LARGEST_PLAN))
        # Whatever is transparent is paper, and so floor.
        return np.asarray(picture.primary_colours(rgba) | (rgba[..., 3] < 128) * WHITE, np.uint8)

    def painter(self) -> CellPainter:
        inks = (
            vacant_entry("Floor"),
            Entry(1, "wall", "Wall", WHITE),
            Entry(2, "door", "Door", YELLOW),
            Entry(3, "exhibit", "Exhibit", RED),
            Entry(4, "entrance", "Entrance", GREEN),
        )
        colours = np.array([WHITE, BLACK, YELLOW, RED, GREEN])
        cells = (self._drawn[..., None] == colours).argmax(axis=2).astype(np.uint8)
        return CellPainter(
            "plan",
            cells,
            inks,
            lambda drawn: physical_colours_to_png(colours[drawn]),
            ink=1,
            radius=10,
        )

    @cached_property
    def floor_plan(self) -> FloorPlan:
        numbers = [name.lower().removeprefix("room").strip("_ ") for name in self.close or ()]
        if not all(number.isdecimal() and len(number) < 9 for number in numbers):
            raise OptionError("--close takes rooms by their numbers, such as 3 or 3,7.")
        try:
            return build_floor_plan(self._drawn, set(map(int, numbers)))
        except ValueError as error:
            raise FileError(f"The plan {self.options['plan']} cannot be used: {error}.") from None

    def details(self, x: float, y: float) -> dict[str, str]:
        rooms = self.floor_plan.rooms[1:-1, 1:-1]
        extent = SCREEN.shrunk_to_aspect((rooms.shape[1], len(rooms)))
        room = sample_grid(rooms, extent, np.array([x]), np.array([y])).item()
        return {"Room": str(room)} if room else {}

    @property
    def playback_seconds(self) -> float:
        return self.steps / 80 + 1

    @property
    def legend(self) -> Legend:
        wall, floor = self.beside_ramp(1, "wall", "Wall", WHITE), vacant_entry("Floor")
        if self.layer == "visits":
            return self.ramp("visits", "Mean visitors", "few", "many", range(6)), wall, floor
        return (
            self.beside_ramp(2, "walker", "Visitor", CYAN),
            self.beside_ramp(3, "exhibit", "Exhibit", RED),
            self.beside_ramp(0, "entrance", "Entrance", GREEN),
            wall,
            floor,
        )

    def start(self) -> Simulation:
        return PedestriansSimulation(self)


class PedestriansSimulation(SteppedSimulation):
    """The steady state is the mean over the second half of the run."""

    chart_columns: ClassVar = {"Visitors": ("inside", "moving")}
    thin = "entrance", "walker", "exhibit", "wall"

    def __init__(self, scene: Pedestrians) -> None:
        super().__init__(scene)
        self._scene, self._plan, self._moved = scene, scene.floor_plan, 0
        habits = pedestrians.Behaviour(scene.noise, scene.crowding, scene.flocking)
        self.model = pedestrians.PedestriansModel(self._plan, habits, scene.agents, scene.seed)
        self._visits, self._counted = np.zeros(self._plan.rooms.shape, np.int32), 0
        self._room_names = [f"room_{room + 1}" for room in range(self._plan.room_count)]
        self._company = 0.0
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._moved = self.model.advance()
        if self.step == self.total_steps // 2 + 1:
            self._visits[:], self._counted, self._company = 0, 0, 0.0
        self._company += self.model.mean_companions
        np.add.at(
            self._visits.ravel(),
            np.ravel_multi_index(self.model.positions, self._visits.shape),
            np.int32(1),
        )
        self._counted += 1

    def _by_room(self, rooms: np.ndarray, weights: Floats | None = None) -> dict[str, float]:
        totals = np.bincount(rooms, weights, self._plan.room_count + 1)[1:].tolist()
        return dict(zip(self._room_names, totals, strict=True))

    def step_stats(self) -> dict[str, float]:
        by_room = self._by_room(self._plan.rooms[self.model.positions])
        return {"inside": self.model.inside_count, "moving": self._moved, **by_room}

    @property
    def mean_visits(self) -> Floats:
        return self._visits / max(self._counted, 1)

    def stats(self) -> Stats:
        overall = {
            key: value for key, value in super().stats().items() if key not in self._room_names
        }
        return overall | {
            "company": self._company / max(self._counted, 1),
            "rooms": self._by_room(self._plan.rooms.ravel(), self.mean_visits.ravel()),
        }

    def charts(self) -> list[Chart]:
        means = [*self.stats()["rooms"].values()]
        bars = Series("", range(1, len(means) + 1), means, 0, "bars")
        return [Chart("Visits by room", "room", "mean visitors", [bars]), *super().charts()]

    def fields(self) -> Fields:
        found = {
            "visits": self.mean_visits,
            "visitors": self.model.occupancy,
            "room": self._plan.rooms,
        }
        return {name: field[1:-1, 1:-1].copy() for name, field in found.items()}

    def lattice(self) -> Bytes:
        plan = self._plan
        if self._scene.layer == "visits":
            cells = self.on_a_log_scale(self.mean_visits, 2)
        else:
            marks = np.array([0, self.value_of("entrance"), self.value_of("exhibit")], np.uint8)
            cells = marks[plan.targets.clip(0, 2)]
            cells[self.model.positions] = self.value_of("walker")
        cells[plan.rooms == 0] = self.value_of("wall")
        return cells[1:-1, 1:-1].copy()

    def frame(self) -> Frame:
        if self._scene.layer != "visits" or not self._scene.modern:
            return super().frame()
        visits = self.mean_visits[1:-1, 1:-1]
        return dataclasses.replace(super().frame(), raw_values=lambda: visits)
