"""Convert pictures with different legends and sizes to the same classes on the same grid."""

from typing import NamedTuple

import numpy as np

from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import RGB, Palette

# The columns and rows of the common grid. The pixels of MODE 2, and those of the default modern
# picture, both fall on it exactly.
GRID_SIZE = 2560, 2048
FISSURE = "fissure"  # The class of land where the input map shows through, between triangles.
_FISSURE_COLOUR = 200, 0, 200
_NEVER_BUILT = "water", "excluded"
_MAX_RAMP_BANDS = 7  # MODE 2 cannot show more steps of a colour ramp.


class Side(NamedTuple):
    """One of the two pictures in a comparison."""

    key: str  # Its name in reports, such as "emulated" or "first".
    title: str  # Its caption in the figure.
    frame: Frame


class CommonClasses:
    """The classes of built land in all the frames' legends, numbered from 1. Unbuilt land is 0.

    `labels` and `colours` are indexed by a class's key, and are in the order of the numbers. A
    colour ramp is cut into as many bands as the shortest ramp has, and each band is a class.
    """

    def __init__(self, palette: Palette, *frames: Frame) -> None:
        self._palette = palette
        self.labels: dict[str, str] = {}
        self.colours: dict[str, RGB] = {}
        lengths = (len(item.values) for frame in frames for item in frame.legend)
        self._band_count = min([_MAX_RAMP_BANDS, *(length for length in lengths if length > 1)])
        for frame in frames:
            self._lookup_table(frame)  # This registers the frame's classes.

    def classify(self, frame: Frame) -> Bytes:
        """Return the class number at each point of the common grid."""
        return self._lookup_table(frame).take(frame.sample(GRID_SIZE, SCREEN))

    def count_pixels(self, frame: Frame) -> dict[str, float]:
        """Return how many of the frame's own pixels are in each class."""
        value_counts = count_values(frame.pixels)
        counts = np.bincount(self._lookup_table(frame), value_counts, len(self.labels) + 1)
        return dict(zip(self.labels, counts[1:], strict=True))

    def _lookup_table(self, frame: Frame) -> Bytes:
        """Return the class number of each of the 256 pixel values, registering any new class."""
        table = np.zeros(256, np.uint8)
        colours = frame.colours(self._palette)
        for item in frame.legend:
            if isinstance(item, Entry) and item.is_input and not item.empty:
                table[item.value] = self._register(FISSURE, "Fissure", _FISSURE_COLOUR)
            elif isinstance(item, Entry):
                if not item.empty and item.key not in _NEVER_BUILT:
                    table[item.value] = self._register(item.key, item.label, colours[item.value])
            elif item.between:
                # This ramp only says how much of a pixel a stroke covers, so it is one class.
                values = item.visible_values
                table[values] = self._register(item.key, item.heading, colours[values[-1]])
            else:
                for index, value in enumerate(item.values):
                    band = 1 + index * self._band_count // len(item.values)
                    label = self._band_label(item, band)
                    table[value] = self._register(f"{item.key}_{band}", label, colours[value])
        return table

    def _band_label(self, ramp: Ramp, band: int) -> str:
        if band == self._band_count:
            return f"{band}: {ramp.high}"
        if band == 1:
            return f"1: {ramp.low}"
        return str(band)

    def _register(self, key: str, label: str, colour: RGB) -> int:
        """Return a class's number, adding the class if it is new."""
        self.labels.setdefault(key, label)
        self.colours[key] = colour
        return list(self.labels).index(key) + 1
