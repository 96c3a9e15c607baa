"""Draws a lattice on a grid of pixels of another size, with max pooling to keep thin features."""

from collections.abc import Sequence

import numpy as np

from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.view import SCREEN, View

_PIXEL_WIDTH, _PIXEL_HEIGHT = 8, 4  # the size of a MODE 2 pixel, in screen units


def pixel_aligned_extent(columns: int, rows: int) -> View:
    """Return the largest centred rectangle in which a lattice's cells line up with the pixels.

    A cell's side is then a whole multiple or fraction of a MODE 2 pixel. At any other scale, a
    regular pattern would show moiré stripes.
    """
    cell_side = SCREEN.shrunk_to_aspect((columns, rows)).width / columns
    if cell_side >= _PIXEL_WIDTH:
        cell_side -= cell_side % _PIXEL_WIDTH
    else:
        cell_side = _PIXEL_HEIGHT / np.ceil(_PIXEL_HEIGHT / cell_side)
    return SCREEN.resized(columns * cell_side, rows * cell_side)


def _cell_ranges(
    cell_count: int, pixel_count: int, pixels_covered: float, mirrored: bool
) -> tuple[Integers, Integers]:
    """Return the first and the last cell of each pixel, along one axis.

    The lattice is centred, and is `pixels_covered` long. A pixel has the cells whose centres are
    in it. If there are none, it has the cell under its own centre.
    """
    from_middle = np.arange(pixel_count + 1) - pixel_count / 2
    edges = (from_middle * cell_count / pixels_covered + cell_count / 2).round(9)  # in cells
    first = np.ceil(edges[:-1] - 0.5)
    last = np.ceil(edges[1:] - 0.5) - 1
    under_centre = np.ceil(((edges[:-1] + edges[1:]) / 2).round(9)) - 1
    is_empty = last < first
    first = np.where(is_empty, under_centre, first).astype(int)
    last = np.where(is_empty, under_centre, last).astype(int)
    if mirrored:  # A cell that lies exactly on the middle then shows on both sides of it.
        half = pixel_count // 2
        first[:half] = cell_count - 1 - last[half:][::-1]
        last[:half] = cell_count - 1 - first[half:][::-1]
    return first, last


def _max_pool_rows(values: Bytes, first: Integers, last: Integers) -> Bytes:
    """Return the maximum over each inclusive range of rows. Rows outside the array count as 0."""
    pooled = np.zeros((len(first), values.shape[1]), np.uint8)
    first, last = first.clip(0), last.clip(None, len(values) - 1)
    for offset in range(int((last - first).max()) + 1):
        in_range = first + offset <= last
        pooled[in_range] = np.maximum(pooled[in_range], values[first[in_range] + offset])
    return pooled


def preserve_thin_features(
    pixels: Bytes, cells: Bytes, extent: View, thin_values: Sequence[int], mirrored: bool
) -> Bytes:
    """Return a sampled picture of a lattice, redrawn so that no cell of `thin_values` is missed.

    `pixels` covers the screen, and `cells` covers `extent`. A pixel with several thin values among
    its cells takes the one that is listed last. If `mirrored`, a symmetrical lattice gives an
    exactly symmetrical picture.
    """
    height, width = pixels.shape
    priorities = np.zeros(256, np.uint8)
    priorities[list(thin_values)] = range(1, len(thin_values) + 1)
    rows = _cell_ranges(len(cells), height, height * extent.height / SCREEN.height, mirrored)
    columns = _cell_ranges(cells.shape[1], width, width * extent.width / SCREEN.width, mirrored)
    top_priority = _max_pool_rows(_max_pool_rows(priorities[cells], *rows).T, *columns).T
    thin_layer = np.array([0, *thin_values], np.uint8)[top_priority]
    background = np.where(priorities[pixels] > 0, 0, pixels)
    return np.where(top_priority > 0, thin_layer, background)
