"""A line drawing as SVG."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

import numpy as np

from bbcmode.core.console import escape_control_codes
from bbcmode_engine.figures.drawing import Drawing
from bbcmode_engine.figures.renderers import min_line_width
from bbcmode_engine.view import SCREEN, Size
from bbcmode_palettes import RGB, to_hex

_LONGEST_PATH = 2000  # segments; libxml2, and so librsvg, gives up on a file of far longer ones


def encode(drawing: Drawing, title: str, size: Size, paper: RGB, inks: Sequence[RGB]) -> bytes:
    view, strokes = SCREEN.expanded_to_aspect(size), drawing.parts.conj() + 1j * SCREEN.height
    box = view.left, SCREEN.height - view.top, view.width, view.height
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}" '
        + 'viewBox="{:g} {:g} {:g} {:g}">'.format(*box),
        f"<title>{escape(escape_control_codes(title))}</title>",
        '<rect x="{:g}" y="{:g}" width="{:g}" height="{:g}" '.format(*box)
        + f'fill="{to_hex(paper)}"/>',
        '<g fill="none" stroke-linecap="round" stroke-linejoin="round">',
    ]
    widths = np.maximum(drawing.widths, max(min_line_width(drawing), 0.3)).round(1)
    pens = np.column_stack([drawing.inks, -widths])
    for ink, width in np.unique(pens, axis=0):
        chosen = strokes[(pens == (ink, width)).all(axis=1)]
        pen = f'stroke="{to_hex(inks[int(ink)])}" stroke-width="{-width:g}"'
        for start in range(0, len(chosen), _LONGEST_PATH):
            lines.append(
                f'<path {pen} d="{_path(chosen[start : start + _LONGEST_PATH].tolist())}"/>'
            )
    return "\n".join([*lines, "</g>", "</svg>", ""]).encode()


def _path(strokes: list[list[complex]]) -> str:
    words, at = [], complex("inf")
    for start, end in strokes:
        if abs(start - at) > 1e-4:
            words.append(f"M{start.real:.3f} {start.imag:.3f}")
        words.append(f"L{end.real:.3f} {end.imag:.3f}")
        at = end
    return "".join(words)
