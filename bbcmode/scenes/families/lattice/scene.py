"""What the scenes on a square lattice share: the way their legends fit either rendering."""

from dataclasses import dataclass
from typing import Any

from bbcmode.basics.kinds import Whole
from bbcmode.basics.options import option
from bbcmode.drawing.legend import SHADES, Entry, Ramp
from bbcmode.scenes.contract.history import Correction
from bbcmode.scenes.contract.scene import Scene

THIN_KEPT = Correction(
    "the MODE 2 screen lost some of the lattice's cells", lambda scene: not scene.modern
)
STREAMS_PARTED = Correction("runs with neighbouring seeds shared random numbers")


def steps_option(default: int, help: str = "How many steps to run.") -> Any:
    return option(default, Whole(0, 500_000, None), help)


def lattice_option() -> Any:
    return option(201, Whole(11, 4001, 50), "Cells a side.")


@dataclass(frozen=True, kw_only=True)
class LatticeScene(Scene):
    def ramp(self, key: str, heading: str, low: str, high: str, colours: range = range(7)) -> Ramp:
        """`colours` are those of the machine's seven, darkest first, that MODE 2 may use for it."""
        if self.modern:
            return Ramp(key, heading, low, high)
        return Ramp(key, heading, low, high, range(1, len(colours) + 1), first_colour=colours[0])

    def beside_ramp(self, place: int, key: str, label: str, physical: int) -> Entry:
        return Entry((SHADES + 1 if self.modern else 8) + place, key, label, physical)

    @property
    def watching_seconds(self) -> float:
        return 15.0

    @property
    def endings(self) -> tuple[str, ...]:
        return *super().endings, ".csv"
