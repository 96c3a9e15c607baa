"""Brushes ages onto a map, with undo."""

from pathlib import Path

import numpy as np

from bbcmode.basics.source import Source
from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.drawing.legend import Legend
from bbcmode.files import age_map
from bbcmode.files.output import unused_name, write_new
from bbcmode.scenes.contract.abilities import Point
from bbcmode_engine.beeb.screen import COLUMNS, ROWS, pack
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.plane import distance_to_segment
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN

_STEM = "painted-map"


class AgePainter:
    option = "map"

    def __init__(self, original: AgeMap, legend: Legend) -> None:
        self._original, self._legend = original, legend
        self._screens: list[Bytes] = [original.screen]
        self._saved = original.screen
        self._file: Source | None = None  # which holds `_saved`
        self.ink, self.radius = 7, 32.0
        self.frame = self._frame()

    @property
    def unsaved(self) -> bool:
        screen = self._screens[-1]
        return not any(np.array_equal(screen, kept) for kept in (self._saved, self._screens[0]))

    def begin_stroke(self) -> None:
        self._screens.append(self._screens[-1].copy())

    def brush(self, start: Point, end: Point) -> None:
        x, y = SCREEN.centres((COLUMNS, ROWS))
        away = distance_to_segment(x + 1j * y[:, None], complex(*start), complex(*end))
        self._screens[-1][away <= self.radius] = self.ink
        self.frame = self._frame()

    def undo(self) -> None:
        del self._screens[max(1, len(self._screens) - 1) :]
        self.frame = self._frame()

    def source(self) -> Source:
        if self._file and np.array_equal(self._screens[-1], self._saved):
            return self._file
        painted = self._original.repainted(self._screens[-1].copy())
        return Source(unused_name(_STEM, ".png"), age_map.encode(painted))

    def save(self) -> Path:
        content = self.source().content
        self._file = Source(write_new(_STEM, ".png", content), content)
        self._saved = self._screens[-1].copy()
        return self._file.path

    def _frame(self) -> Frame:
        return screen_frame(pack(self._screens[-1]).tobytes(), self._legend)
