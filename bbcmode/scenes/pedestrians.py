"""The `pedestrians` scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bbcmode.errors import FileError, OptionError
from bbcmode.files.source import DATA, Source
from bbcmode.kinds import Choice, NameOrFile, Names, Number, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, steps_option
from bbcmode_palettes import CYAN, GREEN, RED, WHITE

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation
    from bbcmode_engine.agents.floor_plan import FloorPlan

_LARGEST_PLAN = 4_000_000  # pixels


@dataclass(frozen=True, kw_only=True)
class Pedestrians(LatticeScene):
    """Visitors in a gallery, or in any plan that you draw (Batty, 2003, equations 14 and 20).

    In a plan, walls are black, floors white, doors yellow, exhibits red and entrances green.
    Rooms are numbered in reading order.
    """

    name = "pedestrians"
    title = "Pedestrians"

    plan: str | Source = option("gallery", NameOrFile(("gallery",)), "A picture of the floor.")
    close: tuple[str, ...] | None = option(None, Names("ROOM,..."), "Shut these rooms, by number.")
    agents: int = option(550, Whole(1, 1_000_000, None), "How many visitors.")
    noise: float = option(1.5, Number(0, 20, step=0.5), "Against a gradient of at most 1.")
    crowding: int = option(2, Whole(1, 100), "The most people in one cell.")
    flocking: float = option(0.3, Number(0, 1, step=0.1), "The pull of the crowd.")
    layer: str = option("class", Choice(("class", "visits")), "The people, or each cell's mean.")
    steps: int = steps_option(4000)

    @cached_property
    def floor_plan(self) -> "FloorPlan":
        from bbcmode.files import picture
        from bbcmode_engine.agents.floor_plan import floor_plan

        source = self.plan if isinstance(self.plan, Source) else Source.read(DATA / "gallery.png")
        numbers = [name.lower().removeprefix("room").strip("_ ") for name in self.close or ()]
        if not all(number.isdecimal() and len(number) < 9 for number in numbers):
            raise OptionError("--close takes rooms by their numbers, such as 3 or 3,7.")
        rgba = picture.rgba(picture.open_picture(source, _LARGEST_PLAN))
        try:
            # Whatever is transparent is paper, and so floor.
            drawn = picture.primary_colours(rgba) | (rgba[..., 3] < 128) * WHITE
            return floor_plan(drawn.astype("uint8"), set(map(int, numbers)))
        except ValueError as error:
            raise FileError(f"The plan {self.options['plan']} cannot be used: {error}.") from None

    def details(self, x: float, y: float) -> dict[str, str]:
        import numpy as np

        from bbcmode_engine.view import SCREEN, sample

        rooms = self.floor_plan.rooms[1:-1, 1:-1]
        extent = SCREEN.within((rooms.shape[1], len(rooms)))
        room = sample(rooms, extent, np.array([x]), np.array([y])).item()
        return {"Room": str(room)} if room else {}

    @property
    def watching_seconds(self) -> float:
        return self.steps / 80 + 1

    @property
    def legend(self) -> Legend:
        wall, floor = self.beside_ramp(1, "wall", "Wall", WHITE), empty_land("Floor")
        if self.layer == "visits":
            return self.ramp("visits", "Visits, of the most", "1%", "100%", range(6)), wall, floor
        return (
            self.beside_ramp(2, "walker", "Visitor", CYAN),
            self.beside_ramp(3, "exhibit", "Exhibit", RED),
            self.beside_ramp(0, "entrance", "Entrance", GREEN),
            wall,
            floor,
        )

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.walking import Visiting

        return Visiting(self)
