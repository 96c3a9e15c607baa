"""What the scenes on a square lattice share: the way their legends fit either rendering."""

from dataclasses import dataclass
from typing import Any

from bbcmode.core.option_kinds import Integer
from bbcmode.core.options import option
from bbcmode.drawing.legend import RAMP_SHADES, Entry, Ramp
from bbcmode.scenes.contract.revisions import Correction
from bbcmode.scenes.contract.scene import Scene

THIN_KEPT = Correction(
    "the MODE 2 screen lost some of the lattice's cells", lambda scene: not scene.modern
)
STREAMS_PARTED = Correction("runs with neighbouring seeds shared random numbers")


def steps_option(default: int, help: str = "How many steps to run.") -> Any:
    return option(default, Integer(0, 500_000, None), help)


def lattice_option() -> Any:
    return option(201, Integer(11, 4001, 50), "Cells a side.")


@dataclass(frozen=True, kw_only=True)
class LatticeScene(Scene):
    def ramp(self, key: str, heading: str, low: str, high: str, colours: range = range(7)) -> Ramp:
        """`colours` are those of the machine's seven, darkest first, that MODE 2 may use for it."""
        if self.modern:
            return Ramp(key, heading, low, high)
        return Ramp(key, heading, low, high, range(1, len(colours) + 1), first_colour=colours[0])

    def beside_ramp(self, place: int, key: str, label: str, physical: int) -> Entry:
        return Entry((RAMP_SHADES + 1 if self.modern else 8) + place, key, label, physical)

    @property
    def playback_seconds(self) -> float:
        return 15.0

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".csv"
