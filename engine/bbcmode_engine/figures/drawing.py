"""Figures made of strokes or filled shapes: fitting them to the screen, and measuring them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN

Points = NDArray[np.complex128]
_SCREEN_SHARE = 0.94  # A fitted figure spans this much of the screen's width or height.


@dataclass(frozen=True, eq=False)
class Drawing:
    """A figure made of parts that all have the same number of points.

    A part with two points is a stroke. A part with more is a filled convex polygon.
    """

    parts: Points  # a row of points for each part
    inks: Bytes  # each part's colour: 0 or 1
    widths: Floats  # each part's line width, where 0 means the thinnest line that shows

    @classmethod
    def from_hairlines(cls, parts: Points) -> "Drawing":
        """Make a drawing in the first ink, with the thinnest lines."""
        return cls(parts, np.zeros(len(parts), np.uint8), np.zeros(len(parts)))

    def fitted_to_screen(self) -> "Drawing":
        """Return a copy that is scaled to fill the screen, and centred on it.

        Points are rounded, so that a difference in the last bit cannot move a pixel.
        """
        scale, shift = fit_to_screen(self.parts)
        return replace(
            self, parts=(self.parts * scale + shift).round(6), widths=self.widths * scale
        )


def fit_to_screen(points: Points) -> tuple[float, complex]:
    """Return the scale and shift with which `points * scale + shift` is centred on the screen."""
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    span = max((high - low).real / SCREEN.width, (high - low).imag / SCREEN.height)
    scale = _SCREEN_SHARE / span if span > 1e-12 else 1.0
    return scale, complex(SCREEN.width, SCREEN.height) / 2 - scale * (low + high) / 2


def similarity_dimension(ratios: Sequence[float]) -> float:
    """Return the power D at which the ratios sum to 1, by bisection. Each must be less than 1.

    This is Moran's equation, which is (2.23) in Fractal Cities.

    >>> round(similarity_dimension([1 / 3] * 4), 3)
    1.262
    """
    low, high = 0.0, 1e9
    for _ in range(100):
        middle = (low + high) / 2
        if sum(ratio**middle for ratio in ratios) > 1:
            low = middle
        else:
            high = middle
    return round(low, 12)


def enclosed_area(strokes: Points) -> float:
    """Return the area inside a closed path of strokes, by the shoelace formula."""
    return float(abs((strokes[:, 0].conj() * strokes[:, 1]).imag.sum()) / 2)
