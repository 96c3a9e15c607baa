"""Recovers a frame from the pixels of a saved picture.

This is needed when a scene has been corrected, so that the picture's recipe no longer gives it.
"""

import dataclasses

import numpy as np
from PIL import Image

from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode_engine.beeb.modes import pack
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import sample_grid
from bbcmode_palettes import Palette

_COLOURS_PER_BATCH = 10_000  # limits the memory that is needed to find nearest colours


def recover_frame(image: Image.Image, template: Frame, palette: Palette) -> Frame:
    """Return the frame that a picture shows, which was drawn in this palette.

    `template` is the frame that the same options give today, and supplies the legend and size. The
    result is on its lattice if the picture fits that, and otherwise has a cell for each pixel.
    """
    values = _legend_values(image.crop((0, 0, *template.size)), template, palette)
    view = template.extent.expanded_to_aspect(template.size)
    rows, columns = template.pixels.shape
    cells = sample_grid(values, view, *template.extent.pixel_centres((columns, rows)))
    if isinstance(template, ScreenFrame):
        return dataclasses.replace(template, pixels=cells, memory=pack(cells).tobytes())
    frame = dataclasses.replace(template, pixels=cells, supersampled=None, raw_values=None)
    if np.array_equal(frame.sample(template.size), values):
        return frame
    return dataclasses.replace(frame, pixels=values, extent=view)


def _legend_values(image: Image.Image, template: Frame, palette: Palette) -> Bytes:
    """Return, for each pixel, the value in the template's legend that has the nearest colour.

    If two values have the same colour, the earlier wins. A legend lists outputs before inputs.
    """
    values = np.array([value for item in template.legend for value in item.values], np.uint8)
    colours = np.array(template.colours(palette))[values]

    def nearest_values(rgb: Bytes) -> Bytes:
        squared_distances = ((rgb[:, None] - colours) ** 2).sum(axis=2)
        return np.asarray(values[squared_distances.argmin(axis=1)])

    if image.mode == "P":
        image_palette = np.resize(np.array(image.getpalette("RGB"), np.uint8), (256, 3))
        value_by_index = nearest_values(image_palette)
        # An index that still has its legend colour is its own value, even if another looks alike.
        unchanged = values[(image_palette[values] == colours).all(axis=1)]
        value_by_index[unchanged] = unchanged
        return np.asarray(value_by_index[np.asarray(image)])

    # Each distinct colour is looked up only once.
    packed_pixels = np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]
    distinct, indices = np.unique(packed_pixels, return_inverse=True)
    distinct_rgb = distinct.view(np.uint8).reshape(-1, 4)[:, :3]
    batches = np.array_split(distinct_rgb, 1 + len(distinct) // _COLOURS_PER_BATCH)
    return np.asarray(np.concatenate([nearest_values(batch) for batch in batches])[indices])
