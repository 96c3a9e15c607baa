"""Compares two pictures pixel by pixel, a band of rows at a time to save memory."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode_engine.record import Bytes, Mask

Area = tuple[slice, slice]  # rows and columns
_BAND_ROWS = 256
_MAX_PAIRS = 256  # An indexed picture has no more colours than this.


def _rgba_bands(image: Image.Image) -> Iterator[tuple[slice, Bytes]]:
    """Yield some rows at a time, with the picture's red, green, blue and alpha there."""
    for top in range(0, image.height, _BAND_ROWS):
        bottom = min(top + _BAND_ROWS, image.height)
        band = image.crop((0, top, image.width, bottom))
        yield slice(top, bottom), np.asarray(band.convert("RGBA"))


def _pack_channels(rgba: NDArray[np.uint8 | np.bool_]) -> NDArray[np.uint32]:
    return rgba.view(np.uint32)[..., 0]


def have_same_indices(first: Image.Image, second: Image.Image) -> bool:
    """Return whether both pictures are indexed, and differ at most in their palettes."""
    are_indexed = first.mode == second.mode == "P"
    return are_indexed and np.array_equal(np.asarray(first), np.asarray(second))


def differing_pixels(
    expected: Image.Image, actual: Image.Image, tolerance: int = 0, ignored: Sequence[Area] = ()
) -> Mask:
    """Return a mask of the pixels in which some channel differs by more than `tolerance`.

    `actual` is first scaled to the size of `expected`.
    """
    if actual.size != expected.size:
        actual = actual.resize(expected.size, Image.Resampling.NEAREST)
    mask = np.zeros(expected.size[::-1], bool)
    for (rows, first), (_, second) in zip(_rgba_bands(expected), _rgba_bands(actual), strict=True):
        distances = np.maximum(first, second) - np.minimum(first, second)
        mask[rows] = _pack_channels(distances > tolerance) != 0
    if expected.mode == actual.mode == "P" and expected.getpalette() == actual.getpalette():
        mask |= np.asarray(expected) != np.asarray(actual)  # Two logical colours can look alike.
    for area in ignored:
        mask[area] = False
    return mask


def _colour_pairs(
    image: Image.Image, indexed: Image.Image, ignored: Sequence[Area]
) -> set[tuple[int, int]] | None:
    """Return each packed colour of `image` with each index of `indexed` that it coincides with.

    Returns None if there are too many pairs for the one to be a recolouring of the other.
    """
    is_compared = np.ones(image.size[::-1], bool)
    for area in ignored:
        is_compared[area] = False
    indices = np.asarray(indexed)
    pairs: set[tuple[int, int]] = set()
    for rows, rgba in _rgba_bands(image):
        combined = _pack_channels(rgba).astype(np.int64) * 256 + indices[rows]
        distinct = np.unique(combined[is_compared[rows]])
        if len(distinct) > _MAX_PAIRS:
            return None
        pairs.update(divmod(pair, 256) for pair in distinct.tolist())
    return pairs


def is_recolouring(image: Image.Image, indexed: Image.Image, ignored: Sequence[Area] = ()) -> bool:
    """Return whether two pictures of one size have the same shapes, with colours swapped 1 to 1."""
    pairs = _colour_pairs(image, indexed, ignored)
    if pairs is None:
        return False
    palette = indexed.getpalette() or []
    swaps = {(colour, tuple(palette[3 * index : 3 * index + 3])) for colour, index in pairs}
    return len({old for old, _ in swaps}) == len({new for _, new in swaps}) == len(swaps)


def fits_some_palette(
    image: Image.Image, indexed: Image.Image, ignored: Sequence[Area] = ()
) -> bool:
    """Return whether `image` is `indexed` in some palette, other than one of a single colour."""
    pairs = _colour_pairs(image, indexed, ignored)
    if pairs is None:
        return False
    colours, indices = {colour for colour, _ in pairs}, {index for _, index in pairs}
    return len(indices) == len(pairs) and len(colours) >= min(len(indices), 2)
