"""Recovers a frame from its picture, for a result that its recipe no longer gives."""

import dataclasses

import numpy as np
from PIL import Image

from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode_engine.beeb.modes import pack
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import sample_grid
from bbcmode_palettes import Palette


def frame_shown(shown: Image.Image, like: Frame, palette: Palette) -> Frame:
    """`like` is today's frame of the same run. Its lattice is kept if the picture bears it out."""
    values = _values(shown.crop((0, 0, *like.size)), like, palette)
    view = like.extent.expanded_to_aspect(like.size)
    cells = sample_grid(
        values, view, *like.extent.pixel_centres((like.pixels.shape[1], len(like.pixels)))
    )
    if isinstance(like, ScreenFrame):
        return dataclasses.replace(like, pixels=cells, memory=pack(cells).tobytes())
    on_its_lattice = dataclasses.replace(like, pixels=cells, supersampled=None, raw_values=None)
    if np.array_equal(on_its_lattice.sample(like.size), values):
        return on_its_lattice
    return dataclasses.replace(on_its_lattice, pixels=values, extent=view)


def _values(shown: Image.Image, like: Frame, palette: Palette) -> Bytes:
    """Each pixel as the legend's nearest colour. Of two that look alike, output comes first."""
    known = np.array([value for item in like.legend for value in item.values], np.uint8)
    colours = np.array(like.colours(palette))[known]

    def nearest(found: Bytes) -> Bytes:
        return np.asarray(known[((found[:, None] - colours) ** 2).sum(axis=2).argmin(axis=1)])

    if shown.mode == "P":
        listed = np.resize(np.array(shown.getpalette("RGB"), np.uint8), (256, 3))
        value_of = nearest(listed)
        unchanged = known[(listed[known] == colours).all(axis=1)]
        value_of[unchanged] = unchanged
        return np.asarray(value_of[np.asarray(shown)])
    packed = np.asarray(shown.convert("RGBA")).view(np.uint32)[..., 0]
    used, places = np.unique(packed, return_inverse=True)
    batches = np.array_split(used.view(np.uint8).reshape(-1, 4)[:, :3], 1 + len(used) // 10_000)
    return np.asarray(np.concatenate([*map(nearest, batches)])[places])
