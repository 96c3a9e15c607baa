"""Inputs for the lattice scenes, and independent ways to work out what they should show."""

import numpy as np
import pytest
import rasterio
from PIL import Image
from scipy import signal

import bbcmode
from bbcmode.drawing.legend import Ramp
from bbcmode.runs.result import result_frame
from bbcmode.scenes.registry import make_scene

SHADES = 200  # in a modern ramp, with the values 1 to 200
WEST, NORTH = 530_000, 181_000  # where `write_geotiff` puts a raster's top left corner
NO_DATA = -1


def run_modern(name, **options):
    """Run a scene in the modern rendering, which has one pixel for each cell of its lattice."""
    return bbcmode.run(name, modern=True, **options)


def scene_with(name, **options):
    return make_scene(name, options)


def assert_refused(name, options, *words):
    """Check that the scene will not start, and that its message has these words."""
    with pytest.raises(bbcmode.Error) as refusal:
        bbcmode.start(name, **options)
    for word in words:
        assert word in str(refusal.value)


def legend_items(result):
    return {item.key: item for item in result_frame(result).legend}


def shown_as(result, key):
    """Return a mask of the pixels that show the legend's item with this key."""
    return np.isin(result.pixels, legend_items(result)[key].values)


def legend_ramp(result):
    (ramp,) = (item for item in result_frame(result).legend if isinstance(item, Ramp))
    return ramp


def legend_range(result):
    """Return the numbers that are printed at the two ends of the legend's ramp."""
    ramp = legend_ramp(result)
    return float(ramp.low.replace(",", "")), float(ramp.high.replace(",", ""))


def arrival_shades(arrival, total, shades=SHADES):
    """Divide the ranks 1 to `total` evenly among the shades. A rank of 0 stays 0.

    Choose a total with no factor in common with `shades`, so that no rank is on a boundary.
    """
    return np.where(arrival > 0, 1 + shades * (arrival.astype(int) - 1) // total, 0)


def log_shades(amounts, decades, top=None):
    """Divide so many powers of ten below the top evenly among the shades. Less than that is 0."""
    with np.errstate(divide="ignore"):
        heights = 1 + np.log10(amounts / (top or amounts.max())) / decades
    shades = 1 + np.floor(SHADES * heights + 1e-6).clip(0, SHADES - 1)
    return np.where(heights > 1e-9, shades, 0)


def count_neighbours(mask, boundary="fill"):
    """Count the true cells among the eight round each cell."""
    ring = [[1, 1, 1], [1, 0, 1], [1, 1, 1]]
    return signal.convolve2d(mask.astype(int), ring, "same", boundary)


def squares_round(places, reach, side):
    """Return a mask of the cells within `reach` rows and columns of any of the (x, y) places."""
    rows, columns = np.indices((side, side))
    return np.any([(abs(columns - x) <= reach) & (abs(rows - y) <= reach) for x, y in places], 0)


def ring_means(values, distances, width):
    """Return the mean distance and mean value in rings centred on multiples of the width."""
    rings = np.floor(distances / width + 0.5)
    members = [rings == ring for ring in np.unique(rings)]
    return [distances[ring].mean() for ring in members], [values[ring].mean() for ring in members]


def write_geotiff(name, values, width=500, height=500, west=WEST, north=NORTH):
    """Write a raster on the British National Grid, with cells of this size in metres."""
    transform = rasterio.Affine(width, 0, west, 0, -height, north)
    shape = {"height": len(values), "width": values.shape[1], "count": 1, "dtype": "float64"}
    with rasterio.open(
        name, "w", crs="EPSG:27700", transform=transform, nodata=NO_DATA, **shape
    ) as file:
        file.write(values * 1.0, 1)
    return name


def write_picture(name, colours):
    Image.fromarray(np.asarray(colours, np.uint8)).save(name)
    return name


def painted_as(painter, key):
    """Return a mask of the cells that hold the painter's ink with this key."""
    (ink,) = (entry for entry in painter.frame.legend if entry.key == key)
    return painter.frame.pixels == ink.value


def selected_ink(painter):
    return next(entry.key for entry in painter.frame.legend if entry.value == painter.ink)
