"""Draws the legend in the window's panel."""

import itertools
import math
from typing import NamedTuple

from bbcmode.drawing.legend import Entry, Legend, Ramp
from bbcmode.viewers.window.canvas import ACCENT, BORDER, HEADING_HEIGHT, TEXT, Box, Canvas
from bbcmode_palettes import RGB

# These lengths are in points.
_ROW_HEIGHT = 17
_RAMP_HEIGHT = 36
_LABEL_INDENT = 21  # from a swatch's left edge


class _Section(NamedTuple):
    """The items of a legend that share a heading, and how many columns its entries are set in."""

    heading: str
    ramps: list[Ramp]
    entries: list[Entry]
    columns: int

    @property
    def entries_height(self) -> float:
        return math.ceil(len(self.entries) / self.columns) * _ROW_HEIGHT


def _sections(canvas: Canvas, width: float, legend: Legend) -> list[_Section]:
    """Group a legend by heading. A section has two columns if all of its labels are short."""
    # The shades of one ink are shown as a single swatch of that ink.
    items = [
        item.solid_entry() if isinstance(item, Ramp) and item.between else item for item in legend
    ]
    max_paired_width = width / 2 - _LABEL_INDENT - 1
    sections = []
    for heading, group in itertools.groupby(items, lambda item: item.heading):
        members = list(group)
        ramps = [item for item in members if isinstance(item, Ramp)]
        entries = [item for item in members if isinstance(item, Entry)]
        fits_pairs = all(canvas.text_width(entry.label, 13) < max_paired_width for entry in entries)
        sections.append(_Section(heading or "Legend", ramps, entries, 2 if fits_pairs else 1))
    return sections


def legend_height(canvas: Canvas, width: float, legend: Legend) -> float:
    """Return the height that `draw_legend` takes in a box of this width."""
    return sum(
        HEADING_HEIGHT + _RAMP_HEIGHT * len(section.ramps) + section.entries_height
        for section in _sections(canvas, width, legend)
    )


def draw_legend(
    canvas: Canvas,
    box: Box,
    y: float,
    legend: Legend,
    colours: list[RGB],
    brush_value: int | None = None,
) -> float:
    """Draw a legend from y downwards, and return the y below it.

    While the user is painting, `brush_value` is the value on the brush. The entries are then
    numbered, and a click on one selects it.
    """
    for section in _sections(canvas, box.width, legend):
        y = canvas.draw_heading(box, y, section.heading)
        for ramp in section.ramps:
            _draw_ramp(canvas, box, y, ramp, colours)
            y += _RAMP_HEIGHT
        for index, entry in enumerate(section.entries):
            row, column = divmod(index, section.columns)
            width = box.width / section.columns
            cell = Box(box.x + column * width, y + row * _ROW_HEIGHT, width, _ROW_HEIGHT)
            _draw_entry(canvas, cell, entry, colours[entry.value], brush_value)
        y += section.entries_height
    return y


def _draw_entry(
    canvas: Canvas, cell: Box, entry: Entry, colour: RGB, brush_value: int | None
) -> None:
    swatch = Box(cell.x, cell.y + 1, 15, 14)
    canvas.draw_box(swatch, colour, radius=2)
    canvas.draw_box(swatch, BORDER, radius=2, outline=1)
    label = entry.label
    if brush_value is not None:
        label = f"{entry.value}: {label}"
        canvas.add_click_target(cell, "pick_ink", entry.value)
    text_colour = ACCENT if entry.value == brush_value else TEXT
    canvas.draw_text(cell.x + _LABEL_INDENT, cell.y, label, text_colour, 13)


def _draw_ramp(canvas: Canvas, box: Box, y: float, ramp: Ramp, colours: list[RGB]) -> None:
    step_width = box.width / len(ramp.values)
    for index, value in enumerate(ramp.values):
        canvas.draw_box(Box(box.x + index * step_width, y, step_width + 1, 12), colours[value])
    canvas.draw_text(box.x, y + 15, ramp.low, size=13)
    canvas.draw_text(box.right, y + 15, ramp.high, size=13, align=1)
