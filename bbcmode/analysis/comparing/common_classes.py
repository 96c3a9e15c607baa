"""Brings pictures with different legends and sizes to the same classes on the same grid."""

from typing import NamedTuple

import numpy as np

from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import RGB, Palette

GRID = 2560, 2048  # MODE 2's pixels and the modern default's both fall on it exactly.
FISSURE = "fissure"
_NEVER_BUILT = "water", "excluded"
_BANDS = 7  # the most that MODE 2 shows of a ramp
_FISSURE_COLOUR = 200, 0, 200


class Classes:
    """Every kind of built land in the frames' legends, numbered from 1."""

    def __init__(self, palette: Palette, *frames: Frame) -> None:
        self._palette = palette
        self.labels: dict[str, str] = {}
        self.colours: dict[str, RGB] = {}
        lengths = (len(item.values) for frame in frames for item in frame.legend)
        self._bands = min([_BANDS, *(length for length in lengths if length > 1)])
        for frame in frames:
            self._numbers(frame)

    def of(self, frame: Frame) -> Bytes:
        return self._numbers(frame).take(frame.sample(GRID, SCREEN))

    def counts(self, frame: Frame) -> dict[str, float]:
        """Of the frame's own pixels."""
        counts = np.bincount(self._numbers(frame), count_values(frame.pixels), len(self.labels) + 1)
        return dict(zip(self.labels, counts[1:], strict=True))

    def _numbers(self, frame: Frame) -> Bytes:
        numbers, colours = np.zeros(256, np.uint8), frame.colours(self._palette)
        for item in frame.legend:
            if isinstance(item, Entry) and item.is_input and not item.empty:
                numbers[item.value] = self._number(FISSURE, "Fissure", _FISSURE_COLOUR)
            elif isinstance(item, Entry):
                if not item.empty and item.key not in _NEVER_BUILT:
                    numbers[item.value] = self._number(item.key, item.label, colours[item.value])
            elif item.between:  # How much of a pixel a stroke covers.
                values = item.visible_values
                numbers[values] = self._number(item.key, item.heading, colours[values[-1]])
            else:
                for place, value in enumerate(item.values):
                    band = 1 + place * self._bands // len(item.values)
                    label = {1: f"1: {item.low}", self._bands: f"{band}: {item.high}"}.get(
                        band, str(band)
                    )
                    numbers[value] = self._number(f"{item.key}_{band}", label, colours[value])
        return numbers

    def _number(self, key: str, label: str, colour: RGB) -> int:
        self.labels.setdefault(key, label)
        self.colours[key] = colour
        return list(self.labels).index(key) + 1


class Side(NamedTuple):
    key: str
    title: str
    frame: Frame
