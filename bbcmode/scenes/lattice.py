"""What the scenes on a square lattice share: the way their legends fit either rendering."""

from dataclasses import dataclass

from bbcmode.legend import SHADES, Entry, Ramp
from bbcmode.scenes.base import Scene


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
    def endings(self) -> tuple[str, ...]:
        return *super().endings, ".csv"
