"""The legend, scale bar and captions of a modern picture, drawn in its own palette."""

import math

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bbcmode.drawing import fonts
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode_engine.record import Bytes
from bbcmode_palettes import RGB, Palette, blend

_FIRST_TINT, _TINTS = 224, 32  # values for the steps from paper to ink
_PAPER, _INK = _FIRST_TINT, _FIRST_TINT + _TINTS - 1


class _Sheet:
    """Lengths are in ems."""

    def __init__(self, values: Bytes, em: int) -> None:
        self.values, self.em = values, em
        self._font = ImageFont.truetype(fonts.font_path(fonts.REGULAR), em)

    def width(self, text: str) -> float:
        return self._font.getlength(text) / self.em

    def area(self, x: float, y: float, width: float, height: float) -> Bytes:
        left, top = round(x * self.em), round(y * self.em)
        return self.values[
            top : top + round(height * self.em), left : left + round(width * self.em)
        ]

    def write(self, x: float, y: float, text: str) -> None:
        area = self.area(x, y, self.width(text) + 0.1, 1.3)
        if area.size:
            tints = Image.new("L", area.shape[::-1])
            ImageDraw.Draw(tints).text((0, 0), text, 255, self._font)
            np.copyto(area, _FIRST_TINT + np.asarray(tints) // 8, where=np.asarray(tints) >= 8)


def scale_bar_length(at_most: float) -> float:
    """
    >>> scale_bar_length(12.8), scale_bar_length(0.3)
    (10.0, 0.2)
    """
    power = 10.0 ** math.floor(math.log10(at_most))
    return max(factor for factor in (1, 2, 5) if factor * power <= at_most) * power


def annotate_picture(values: Bytes, frame: Frame, colours: list[RGB], palette: Palette) -> Bytes:
    """The picture with a strip below it, if it needs one. The tints are added to `colours`."""
    colours[_FIRST_TINT:] = [
        blend([palette.background, palette.ink], tint / (_TINTS - 1)) for tint in range(_TINTS)
    ]
    rows, columns = values.shape
    em = max(9, min(columns, 2 * rows) // 72)
    view = frame.extent.expanded_to_aspect((columns, rows))
    ems_to_a_unit = columns / em / view.width

    strip = _Sheet(np.full((40 * em, columns), _PAPER, np.uint8), em)
    x, y = 1.5, 0.8

    def make_room(width: float) -> tuple[float, float]:
        nonlocal x, y
        if x > 1.5 and x + width > columns / em - 1:
            x, y = 1.5, y + 1.8
        x += width + 1.5
        return x - width - 1.5, y

    for item in frame.legend:
        if isinstance(item, Ramp) and not item.between:
            low = f"{item.heading}:  {item.low}"
            _draw_ramp(strip, item, low, *make_room(strip.width(low + item.high) + 13))
        elif isinstance(item, Entry) and not item.empty:
            left, top = make_room(1.9 + strip.width(item.label))
            strip.area(left, top + 0.1, 1.4, 1)[:] = item.value
            strip.write(left + 1.9, top, item.label)
    if frame.ground:
        ems_to_a_km = frame.ground.units_per_km * ems_to_a_unit
        km = scale_bar_length(columns / em / 5 / ems_to_a_km)
        label = f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"
        length = km * ems_to_a_km + 0.5 + strip.width(label)
        left, top = make_room(length)
        left = max(left, columns / em - 1.5 - length)
        strip.area(left, top + 0.45, km * ems_to_a_km, 0.3)[:] = _INK
        strip.write(left + km * ems_to_a_km + 0.5, top, label)
    if x == 1.5:
        return values

    sheet = _Sheet(np.vstack([values, strip.area(0, 0, columns, y + 2)]), em)
    for unit_x, unit_y, caption in frame.captions:
        left, top = (unit_x - view.left) * ems_to_a_unit, (view.top - unit_y) * ems_to_a_unit
        sheet.write(left + 1.5, top + 1, caption)
    return sheet.values


def _draw_ramp(sheet: _Sheet, ramp: Ramp, low: str, x: float, y: float) -> None:
    sheet.write(x, y, low)
    x += sheet.width(low) + 0.5
    bar = sheet.area(x, y + 0.1, 12, 1)
    bar[:] = np.linspace(ramp.values[0], ramp.values[-1], bar.shape[1]).round()
    sheet.write(x + 12.5, y, ramp.high)
