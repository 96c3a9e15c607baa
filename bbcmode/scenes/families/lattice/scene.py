"""The base class, options and corrections that the lattice scenes share."""

from dataclasses import dataclass
from typing import Any

from bbcmode.core.option_kinds import Integer
from bbcmode.core.options import option
from bbcmode.drawing.legend import RAMP_SHADES, Entry, Ramp
from bbcmode.scenes.contract.revisions import Correction
from bbcmode.scenes.contract.scene import Scene

# Corrections that appear in the revision history of several scenes.
THIN_FEATURES_CORRECTION = Correction(
    "the MODE 2 screen lost some of the lattice's cells", lambda scene: not scene.modern
)
RANDOM_STREAMS_CORRECTION = Correction("runs with neighbouring seeds shared random numbers")

# A ramp on the MODE 2 screen can use the machine's colours other than black. They are numbered
# here from the darkest, which is blue, to the lightest, which is white.
MODE_2_SHADES = 7
ALL_COLOURS = range(MODE_2_SHADES)


def steps_option(default: int, help: str = "The number of steps to run.") -> Any:
    """Declare a scene's --steps option."""
    return option(default, Integer(0, 500_000, None), help)


def lattice_option() -> Any:
    """Declare a scene's --lattice option, for a square grid."""
    return option(201, Integer(11, 4001, 50), "The width and height of the grid, in cells.")


@dataclass(frozen=True, kw_only=True)
class LatticeScene(Scene):
    """A scene on a grid of cells, with helpers to build a legend that suits either rendering."""

    def ramp(
        self, key: str, heading: str, low: str, high: str, colours: range = ALL_COLOURS
    ) -> Ramp:
        """Return a legend's colour ramp, whose two ends are labelled `low` and `high`.

        On the MODE 2 screen the ramp has one shade for each of `colours`, a part of
        `ALL_COLOURS`. The modern rendering has a smooth ramp, and ignores `colours`.
        """
        if self.modern:
            return Ramp(key, heading, low, high)
        return Ramp(key, heading, low, high, range(1, len(colours) + 1), first_colour=colours[0])

    def entry_after_ramp(self, index: int, key: str, label: str, physical: int) -> Entry:
        """Return a legend entry of one colour, with a pixel value that no ramp uses.

        `index` numbers such entries from 0, and `physical` is the entry's colour in MODE 2.
        """
        last_ramp_value = RAMP_SHADES if self.modern else MODE_2_SHADES
        return Entry(last_ramp_value + 1 + index, key, label, physical)

    @property
    def playback_seconds(self) -> float:
        return 15.0

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".csv"
