"""Writes a line drawing as SVG."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

import numpy as np

from bbcmode.core.console import escape_control_codes
from bbcmode_engine.figures.drawing import Drawing
from bbcmode_engine.figures.renderers import min_line_width
from bbcmode_engine.view import SCREEN, Size
from bbcmode_palettes import RGB, to_hex

# libxml2, and so librsvg, gives up on a file whose paths are much longer than this.
_MAX_PATH_SEGMENTS = 2000
_MIN_STROKE_WIDTH = 0.3  # graphics units


def encode(drawing: Drawing, title: str, size: Size, background: RGB, inks: Sequence[RGB]) -> bytes:
    """Return an SVG file of a drawing. `size` is in pixels, and `inks` gives each ink a colour."""
    view = SCREEN.expanded_to_aspect(size)
    # Points are complex numbers. In SVG, y increases downwards.
    strokes = drawing.parts.conj() + 1j * SCREEN.height
    box = view.left, SCREEN.height - view.top, view.width, view.height
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
        + 'viewBox="{:g} {:g} {:g} {:g}">'.format(*box),
        f"<title>{escape(escape_control_codes(title))}</title>",
        '<rect x="{:g}" y="{:g}" width="{:g}" height="{:g}" '.format(*box)
        + f'fill="{to_hex(background)}"/>',
        '<g fill="none" stroke-linecap="round" stroke-linejoin="round">',
    ]
    widths = np.maximum(drawing.widths, max(min_line_width(drawing), _MIN_STROKE_WIDTH)).round(1)
    # Widths are negated so that, within each colour, wide strokes are drawn beneath narrow ones.
    pens = np.column_stack([drawing.inks, -widths])
    for ink, negated_width in np.unique(pens, axis=0):
        pen_strokes = strokes[(pens == (ink, negated_width)).all(axis=1)]
        pen = f'stroke="{to_hex(inks[int(ink)])}" stroke-width="{-negated_width:g}"'
        for start in range(0, len(pen_strokes), _MAX_PATH_SEGMENTS):
            data = _path_data(pen_strokes[start : start + _MAX_PATH_SEGMENTS].tolist())
            lines.append(f'<path {pen} d="{data}"/>')
    return "\n".join([*lines, "</g>", "</svg>", ""]).encode()


def _path_data(strokes: list[list[complex]]) -> str:
    """Return the `d` attribute of a path, joining each stroke to the last where they touch."""
    commands = []
    position = complex("inf")
    for start, end in strokes:
        if abs(start - position) > 1e-4:
            commands.append(f"M{start.real:.3f} {start.imag:.3f}")
        commands.append(f"L{end.real:.3f} {end.imag:.3f}")
        position = end
    return "".join(commands)
