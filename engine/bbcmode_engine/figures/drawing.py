"""A figure as strokes or filled shapes, and its similarity dimension."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN

Points = NDArray[np.complex128]
_FILLED = 0.94  # of the screen's width or height


@dataclass(frozen=True, eq=False)
class Drawing:
    """A part of two points is a stroke, and one of more is a convex shape."""

    parts: Points  # by part and point
    inks: Bytes  # 0 or 1, for each part
    widths: Floats  # for each part; 0 is the thinnest line that shows

    @classmethod
    def from_hairlines(cls, parts: Points) -> "Drawing":
        return cls(parts, np.zeros(len(parts), np.uint8), np.zeros(len(parts)))

    def fitted_to_screen(self) -> "Drawing":
        """To the screen, and rounded so that no last bit can move a pixel."""
        scale, shift = fit_to_screen(self.parts)
        return replace(
            self, parts=(self.parts * scale + shift).round(6), widths=self.widths * scale
        )


def fit_to_screen(points: Points) -> tuple[float, complex]:
    """The scale, and then the shift, that put these in the middle of the screen."""
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    span = max((high - low).real / SCREEN.width, (high - low).imag / SCREEN.height)
    scale = _FILLED / span if span > 1e-12 else 1.0
    return scale, complex(SCREEN.width, SCREEN.height) / 2 - scale * (low + high) / 2


def similarity_dimension(ratios: Sequence[float]) -> float:
    """The D of (2.23), at which the ratios to that power sum to 1. Each must be under 1.

    >>> round(similarity_dimension([1 / 3] * 4), 3)
    1.262
    """
    low, high = 0.0, 1e9
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(ratio**middle for ratio in ratios) > 1 else (low, middle)
    return round(low, 12)


def enclosed_area(strokes: Points) -> float:
    return float(abs((strokes[:, 0].conj() * strokes[:, 1]).imag.sum()) / 2)
