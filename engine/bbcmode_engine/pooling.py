"""Draws a lattice on a grid of pixels of another size, so that nothing thin is lost."""

from collections.abc import Sequence

import numpy as np

from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.view import SCREEN, Size, View

_PIXEL_WIDTH, _PIXEL_HEIGHT = 8, 4  # MODE 2's, in screen units


def pixel_aligned_extent(columns: int, rows: int) -> View:
    """The largest place for a lattice at which each pixel has the same share of cells.

    At any other, a regular pattern beats against the pixels, and shows stripes.
    """
    side = SCREEN.shrunk_to_aspect((columns, rows)).width / columns
    if side >= _PIXEL_WIDTH:
        side -= side % _PIXEL_WIDTH
    else:
        side = _PIXEL_HEIGHT / np.ceil(_PIXEL_HEIGHT / side)
    return SCREEN.resized(columns * side, rows * side)


def _spans(cells: int, pixels: int, covered: float, mirrored: bool) -> tuple[Integers, Integers]:
    """Along one axis, each pixel's first and last cell. The cells cover so many, about the middle.

    A pixel has the cells whose centres are in it, or else the one under its own centre.
    """
    edges = ((np.arange(pixels + 1) - pixels / 2) * cells / covered + cells / 2).round(9)
    first, last = np.ceil(edges[:-1] - 0.5), np.ceil(edges[1:] - 0.5) - 1
    under = np.ceil(((edges[:-1] + edges[1:]) / 2).round(9)) - 1
    first, last = (np.where(last < first, under, each).astype(int) for each in (first, last))
    if mirrored:  # A cell on the very middle is then on both sides of it.
        half = pixels // 2
        first[:half], last[:half] = cells - 1 - last[half:][::-1], cells - 1 - first[half:][::-1]
    return first, last


def _greatest(values: Bytes, first: Integers, last: Integers) -> Bytes:
    """Of each span of rows. There is nothing beyond the ends."""
    found = np.zeros((len(first), values.shape[1]), np.uint8)
    first, last = first.clip(0), last.clip(None, len(values) - 1)
    for offset in range(int((last - first).max()) + 1):
        within = first + offset <= last
        found[within] = np.maximum(found[within], values[first[within] + offset])
    return found


def preserve_thin_features(
    pixels: Bytes, cells: Bytes, extent: View, thin: Sequence[int], mirrored: bool
) -> Bytes:
    """A pixel with any `thin` values among its cells takes the last of them."""
    size: Size = pixels.shape[1], len(pixels)
    ranks = np.zeros(256, np.uint8)
    ranks[list(thin)] = range(1, len(thin) + 1)
    down = _spans(len(cells), size[1], size[1] * extent.height / SCREEN.height, mirrored)
    across = _spans(cells.shape[1], size[0], size[0] * extent.width / SCREEN.width, mirrored)
    best = _greatest(_greatest(ranks[cells], *down).T, *across).T
    rest = np.where(ranks[pixels] > 0, 0, pixels)
    return np.where(best > 0, np.array([0, *thin], np.uint8)[best], rest)
