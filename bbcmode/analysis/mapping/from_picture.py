"""An age map from a picture painted in the seven age colours."""

import math

import numpy as np
from PIL import Image

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files import age_map, picture
from bbcmode.runs import recipe
from bbcmode_engine.beeb.modes import COLUMNS, ROWS
from bbcmode_engine.city.age_map import AgeGrid, AgeMap, resample_to_screen
from bbcmode_engine.city.geometry import ORIGIN, UNITS_PER_KM
from bbcmode_engine.measure.foreground import border_values
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import BLACK, PHYSICAL_NAMES, WHITE

_DOUBT = 45  # A channel this near to half brightness is neither on nor off.
_MOST_DOUBTFUL = 0.2  # of the pixels that are not plainly vacant


def from_picture(
    source: Source, shown: Image.Image, rgba: Bytes, options: MapOptions, account: MapReport
) -> AgeMap:
    if recipe.PNG_TEXT_KEY in shown.info:
        raise FileError(f"{source.path} is a finished run, and not a map of ages.")
    classes = _classes(source, rgba, options, account)
    rows, columns = classes.shape
    account.read.append(f"A picture of {columns} × {rows} pixels.")
    account.tally.total = classes.size
    extent = (
        SCREEN if columns * ROWS == rows * COLUMNS else SCREEN.shrunk_to_aspect((columns, rows))
    )
    wide, high = extent.width / columns, extent.height / rows  # a pixel, in screen units

    earlier = age_map.read_embedded_map(shown, source)
    units_per_km = earlier.units_per_km if earlier else UNITS_PER_KM
    if options.square:
        units_per_km = float(f"{1000 * wide / options.square:.4g}")
    elif not earlier:
        metres = 1000 * wide / units_per_km
        account.assumed.append(f"A pixel is {metres:.3g} m wide, as for London; see --square.")
    column, row = options.centre or (
        (ORIGIN[0] - extent.left) / wide,
        (extent.top - ORIGIN[1]) / high,
    )
    if not (0 <= column <= columns and 0 <= row <= rows):
        raise FileError(f"--centre is outside {source.path}. Give pixels from its top left.")
    if not (options.centre or earlier):
        account.assumed.append(f"The centre is at pixel {column:.0f},{row:.0f}; see --centre.")

    stride = math.ceil(max(rows, columns) / age_map.MAX_GRID_SIDE)
    wide, high = (side * 1000 / units_per_km for side in (wide, high))
    grid = AgeGrid(
        classes[::stride, ::stride], -column * wide, row * high, wide * stride, high * stride
    )
    screen = resample_to_screen(grid, units_per_km)
    if earlier and not (options.square or options.centre):
        account.read.append("The scale, place and detail of the map that it was.")
        return earlier.repainted(screen)
    return AgeMap(screen, grid, units_per_km)


def _classes(source: Source, rgba: Bytes, options: MapOptions, account: MapReport) -> Bytes:
    opaque, classes = rgba[..., 3] > 127, picture.primary_colours(rgba)
    if options.background == "white":
        classes[classes == WHITE] = BLACK
    elif not options.background and (border_values(classes) == WHITE).mean() > 0.5:
        raise FileError(
            f"{source.path} has a white border, and white is the colour of new housing.\n"
            "Say which is vacant land, with --background white or --background black."
        )
    doubtful = ((rgba[..., :3] - np.uint8(128 - _DOUBT)) < 2 * _DOUBT).any(axis=2) & opaque
    if doubtful.sum() > _MOST_DOUBTFUL * np.count_nonzero(doubtful | (classes > 0)):
        row, column = np.unravel_index(doubtful.argmax(), doubtful.shape)
        raise FileError(
            f"{source.path} has other colours than the ages', such as "
            f"#{rgba[row, column, :3].tobytes().hex()} at {column},{row}.\n"
            f"From oldest to newest they are pure {', '.join(PHYSICAL_NAMES[1:])}, on black."
        )
    if not classes.any():
        raise FileError(f"{source.path} has no housing: all of it is vacant.")
    if doubtful.any():
        account.assumed.append(f"{doubtful.sum():,} pixels of mixed colour take the nearest.")
    return classes
