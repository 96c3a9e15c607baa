"""Make an age map from a picture that is painted in the seven age colours."""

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
from bbcmode_engine.view import SCREEN, View
from bbcmode_palettes import BLACK, PHYSICAL_NAMES, WHITE

_MIXED_MARGIN = 45  # A colour channel this near to half brightness is neither on nor off.
_MAX_MIXED_SHARE = 0.2  # of the pixels that are not clearly vacant


def map_from_painting(
    source: Source, image: Image.Image, rgba: Bytes, options: MapOptions, report: MapReport
) -> AgeMap:
    """Fit the picture to the screen, and take each pixel's colour as its age class.

    If the picture is an edited copy of a map that bbcmode saved, that map's scale and location are
    kept, unless the options change them.
    """
    if recipe.PNG_TEXT_KEY in image.info:
        raise FileError(f"{source.path} is a finished run, and not a map of ages.")
    classes = _read_classes(source, rgba, options, report)
    rows, columns = classes.shape
    report.read.append(f"A picture of {columns} × {rows} pixels.")
    report.tally.total = classes.size
    has_screen_shape = columns * ROWS == rows * COLUMNS
    extent = SCREEN if has_screen_shape else SCREEN.shrunk_to_aspect((columns, rows))
    pixel_width, pixel_height = extent.width / columns, extent.height / rows  # in screen units

    original = age_map.read_embedded_map(image, source)
    units_per_km = _choose_scale(pixel_width, original, options, report)
    column, row = options.centre or _screen_origin_in_pixels(extent, pixel_width, pixel_height)
    if not (0 <= column <= columns and 0 <= row <= rows):
        raise FileError(f"--centre is outside {source.path}. Give it in pixels from the top left.")
    if not (options.centre or original):
        report.assumed.append(
            f"The centre is at pixel {column:.0f},{row:.0f}. To change it, use --centre."
        )

    stride = math.ceil(max(rows, columns) / age_map.MAX_GRID_SIDE)
    width, height = pixel_width * 1000 / units_per_km, pixel_height * 1000 / units_per_km  # metres
    west, north = -column * width, row * height
    grid = AgeGrid(classes[::stride, ::stride], west, north, width * stride, height * stride)
    screen = resample_to_screen(grid, units_per_km)
    if original and not (options.square or options.centre):
        report.read.append("The scale, location and detail of the map that was painted over.")
        return original.repainted(screen)
    return AgeMap(screen, grid, units_per_km)


def _choose_scale(
    pixel_width: float, original: AgeMap | None, options: MapOptions, report: MapReport
) -> float:
    """Return screen units per km: from --square, from the original map, or else London's."""
    if options.square:
        return float(f"{1000 * pixel_width / options.square:.4g}")
    if original:
        return original.units_per_km
    metres = 1000 * pixel_width / UNITS_PER_KM
    report.assumed.append(
        f"A pixel is {metres:.3g} m wide, which is London's scale. To change it, use --square."
    )
    return UNITS_PER_KM


def _screen_origin_in_pixels(
    extent: View, pixel_width: float, pixel_height: float
) -> tuple[float, float]:
    """Return the column and row of the picture that lie where the program puts the city centre."""
    return (ORIGIN[0] - extent.left) / pixel_width, (extent.top - ORIGIN[1]) / pixel_height


def _read_classes(source: Source, rgba: Bytes, options: MapOptions, report: MapReport) -> Bytes:
    """Return each pixel's age class, which is the number of its nearest BBC Micro colour."""
    classes = picture.primary_colours(rgba)
    if options.background == "white":
        classes[classes == WHITE] = BLACK
    elif not options.background and (border_values(classes) == WHITE).mean() > 0.5:
        raise FileError(
            f"{source.path} has a white border, and white is the colour of new housing.\n"
            "Say which is vacant land, with --background white or --background black."
        )
    # The subtraction wraps round below 0, so one comparison tests both ends of the range.
    is_half_bright = (rgba[..., :3] - np.uint8(128 - _MIXED_MARGIN)) < 2 * _MIXED_MARGIN
    is_opaque = rgba[..., 3] > 127
    is_mixed = is_half_bright.any(axis=2) & is_opaque
    if is_mixed.sum() > _MAX_MIXED_SHARE * np.count_nonzero(is_mixed | (classes > 0)):
        row, column = np.unravel_index(is_mixed.argmax(), is_mixed.shape)
        raise FileError(
            f"{source.path} has colours that are not age colours, such as "
            f"#{rgba[row, column, :3].tobytes().hex()} at {column},{row}.\n"
            f"From oldest to newest, paint in pure {', '.join(PHYSICAL_NAMES[1:])}, on black."
        )
    if not classes.any():
        raise FileError(f"{source.path} has no housing: all of it is vacant.")
    if is_mixed.any():
        report.assumed.append(
            f"{is_mixed.sum():,} pixels of mixed colour are read as the nearest age colour."
        )
    return classes
