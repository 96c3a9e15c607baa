"""The legend, scale bar and captions of a modern picture, drawn in its own palette."""

import math

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bbcmode.drawing import fonts
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode_engine.record import Bytes
from bbcmode_palettes import RGB, Palette, blend

# Text is anti-aliased with the last 32 pixel values, which run from the background colour to the
# text colour.
_TINT_COUNT = 32
_BACKGROUND = 256 - _TINT_COUNT
_FOREGROUND = 255
_GREYS_PER_TINT = 256 // _TINT_COUNT

_MIN_EM_PIXELS = 9
_EMS_ACROSS_PICTURE = 72

# These lengths are in ems.
_MARGIN = 1.5  # at the sides of the strip, and between its items
_ROW_HEIGHT = 1.8
_MAX_STRIP_HEIGHT = 40
_SWATCH_WIDTH = 1.4
_LABEL_INDENT = 1.9  # from a swatch's left edge
_RAMP_WIDTH = 12


class _TextCanvas:
    """An array of pixel values to draw on. Lengths are in ems, and `em` is the pixels in one."""

    def __init__(self, values: Bytes, em: int) -> None:
        self.values = values
        self.em = em
        self.width = values.shape[1] / em
        self._font = ImageFont.truetype(fonts.font_path(fonts.REGULAR), em)

    def text_width(self, text: str) -> float:
        return self._font.getlength(text) / self.em

    def area(self, x: float, y: float, width: float, height: float) -> Bytes:
        """Return a writable view of the rectangle whose top left corner is at (x, y)."""
        left, top = round(x * self.em), round(y * self.em)
        right, bottom = left + round(width * self.em), top + round(height * self.em)
        return self.values[top:bottom, left:right]

    def draw_text(self, x: float, y: float, text: str) -> None:
        area = self.area(x, y, self.text_width(text) + 0.1, 1.3)
        if not area.size:
            return
        image = Image.new("L", area.shape[::-1])
        ImageDraw.Draw(image).text((0, 0), text, 255, self._font)
        tints = np.asarray(image) // _GREYS_PER_TINT
        np.copyto(area, _BACKGROUND + tints, where=tints > 0)


class _LegendStrip(_TextCanvas):
    """The strip below a picture. Items are added from left to right, and wrap into rows."""

    def __init__(self, columns: int, em: int) -> None:
        super().__init__(np.full((_MAX_STRIP_HEIGHT * em, columns), _BACKGROUND, np.uint8), em)
        self._next_x = _MARGIN
        self._next_y = 0.8

    @property
    def is_empty(self) -> bool:
        return self._next_x == _MARGIN

    def used_rows(self) -> Bytes:
        return self.area(0, 0, self.width, self._next_y + 2)

    def add_entry(self, entry: Entry) -> None:
        x, y = self._reserve(_LABEL_INDENT + self.text_width(entry.label))
        self.area(x, y + 0.1, _SWATCH_WIDTH, 1)[:] = entry.value
        self.draw_text(x + _LABEL_INDENT, y, entry.label)

    def add_ramp(self, ramp: Ramp) -> None:
        low_label = f"{ramp.heading}:  {ramp.low}"
        x, y = self._reserve(self.text_width(low_label + ramp.high) + (_RAMP_WIDTH + 1))
        self.draw_text(x, y, low_label)
        x += self.text_width(low_label) + 0.5
        bar = self.area(x, y + 0.1, _RAMP_WIDTH, 1)
        bar[:] = np.linspace(ramp.values[0], ramp.values[-1], bar.shape[1]).round()
        self.draw_text(x + (_RAMP_WIDTH + 0.5), y, ramp.high)

    def add_scale_bar(self, ems_per_km: float) -> None:
        """Add a bar of up to a fifth of the picture's width, at the right-hand end of a row."""
        km = scale_bar_length(self.width / 5 / ems_per_km)
        label = f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"
        bar_width = km * ems_per_km
        total_width = bar_width + 0.5 + self.text_width(label)
        x, y = self._reserve(total_width)
        x = max(x, self.width - _MARGIN - total_width)
        self.area(x, y + 0.45, bar_width, 0.3)[:] = _FOREGROUND
        self.draw_text(x + bar_width + 0.5, y, label)

    def _reserve(self, width: float) -> tuple[float, float]:
        """Return the top left corner for the next item, on a new row if it would not fit."""
        if self._next_x > _MARGIN and self._next_x + width > self.width - 1:
            self._next_x = _MARGIN
            self._next_y += _ROW_HEIGHT
        self._next_x += width + _MARGIN
        return self._next_x - width - _MARGIN, self._next_y


def scale_bar_length(at_most: float) -> float:
    """Return the greatest length within the limit that is 1, 2 or 5 times a power of ten.

    >>> scale_bar_length(12.8), scale_bar_length(0.3)
    (10.0, 0.2)
    >>> scale_bar_length(999.9999999999999)
    500.0
    """
    power = 10.0 ** math.floor(math.log10(at_most))
    if power > at_most:  # Just below a power of ten, the logarithm can round up.
        power /= 10
    return max(factor for factor in (1, 2, 5) if factor * power <= at_most) * power


def _em_pixels(columns: int, rows: int) -> int:
    """Return the size of the lettering in a picture of this size."""
    return max(_MIN_EM_PIXELS, min(columns, 2 * rows) // _EMS_ACROSS_PICTURE)


def caption_areas(frame: Frame) -> list[tuple[slice, slice]]:
    """Return the rows and columns round each caption in a frame's picture, with room to spare."""
    em = _em_pixels(*frame.size)
    view = frame.extent.expanded_to_aspect(frame.size)
    pixels_per_unit = frame.size[0] / view.width
    areas = []
    for x, y, caption in frame.captions:
        left = round((x - view.left) * pixels_per_unit)
        top = round((view.top - y) * pixels_per_unit)
        width = round(em * (2 * _MARGIN + len(caption)))  # No letter is wider than an em.
        areas.append((slice(top, top + 4 * em), slice(left, left + width)))
    return areas


def annotate_picture(values: Bytes, frame: Frame, colours: list[RGB], palette: Palette) -> Bytes:
    """Return the picture with its captions, and with its legend and scale bar in a strip below.

    A picture that has neither a legend nor a scale is returned as it is. The last 32 items of
    `colours` are replaced by the tints of the text.
    """
    colours[_BACKGROUND:] = [
        blend([palette.background, palette.ink], tint / (_TINT_COUNT - 1))
        for tint in range(_TINT_COUNT)
    ]
    rows, columns = values.shape
    em = _em_pixels(columns, rows)
    view = frame.extent.expanded_to_aspect((columns, rows))
    ems_per_unit = columns / em / view.width

    strip = _LegendStrip(columns, em)
    for item in frame.legend:
        if isinstance(item, Ramp) and not item.between:
            strip.add_ramp(item)
        elif isinstance(item, Entry) and not item.empty:
            strip.add_entry(item)
    if frame.ground:
        strip.add_scale_bar(frame.ground.units_per_km * ems_per_unit)
    if strip.is_empty:
        return values

    picture = _TextCanvas(np.vstack([values, strip.used_rows()]), em)
    for x, y, caption in frame.captions:
        left, top = (x - view.left) * ems_per_unit, (view.top - y) * ems_per_unit
        picture.draw_text(left + _MARGIN, top + 1, caption)
    return picture.values
