"""Figures, drawn a stroke at a time."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from bbcmode.chart import Chart, Series
from bbcmode.files import svg
from bbcmode.frame import Frame, screen_frame
from bbcmode.scenes.figure import FigureScene
from bbcmode.simulation import Simulation, Stats
from bbcmode_engine.figures import curves, trees
from bbcmode_engine.figures.drawing import Drawing, Points, enclosed_area, similarity_dimension
from bbcmode_engine.figures.pens import MachinePen, SmoothPen, thinnest_line

if TYPE_CHECKING:
    from bbcmode.scenes.curve import Curve
    from bbcmode.scenes.tree import Tree


def dimension_stats(ratios: Sequence[float], reason: str | None = None) -> Stats:
    """`reason` says why (2.23) does not apply, if the ratios alone would not show it."""
    if not reason and max(ratios) >= 1:
        reason = "Its parts do not contract, so no dimension satisfies (2.23)."
    return {"dimension": None if reason else similarity_dimension(ratios), "reason": reason}


class Penned(Simulation):
    def __init__(self, scene: FigureScene, thinnest: float = 0.0) -> None:
        self.scene, self._legend = scene, scene.legend
        self.pen = SmoothPen(scene.size, thinnest) if scene.modern else MachinePen()

    def frame(self) -> Frame:
        pen, size = self.pen, self.scene.size
        if isinstance(pen, MachinePen):
            return screen_frame(pen.machine.memory.tobytes(), self._legend, size=size)
        return Frame(pixels=pen.pixels.copy(), legend=self._legend, size=size, extent=pen.view)

    def charts(self) -> list[Chart]:
        levels = range(self.scene.level + 1)
        series = Series(
            "", levels, [self.scene.parts_at(level) or 1 for level in levels], 0, "points"
        )
        return [Chart(self.scene.shape.title, "level", "parts", [series], log_y=True)]


class Drawn(Penned):
    step_name = "part"

    def __init__(self, scene: FigureScene, drawing: Drawing, stats: Stats) -> None:
        self._drawing, self._stats = drawing.fitted(), stats
        super().__init__(scene, thinnest_line(self._drawing))
        self.total_steps = len(drawing.parts)

    def _advance(self, steps: int) -> None:
        self.pen.draw(self._drawing, slice(self.step, self.step + steps))

    def stats(self) -> Stats:
        return self._stats

    def line_drawing(self) -> bytes:
        scene, colours = self.scene, self.frame().colours(self.scene.colours)
        inks = [colours[item.values[-1]] for item in self._legend]
        return svg.encode(self._drawing, scene.shape.title, scene.size, scene.colours.paper, inks)


def _length(strokes: Points) -> float:
    return float(abs(strokes[:, 1] - strokes[:, 0]).sum())


def curve_drawing(scene: "Curve") -> Drawn:
    figure = scene.shape
    corners = curves.regular_polygon(scene.sides) if scene.sides else figure.initiator
    is_closed = bool(scene.sides or figure.closed)
    initiator = [*corners, corners[0]] if is_closed and corners[0] != corners[-1] else corners
    strokes, sides = curves.cascade(initiator, figure.generator, scene.level)
    stats = dimension_stats([abs(part.end - part.start) for part in figure.generator])
    stats |= {"parts": len(strokes), "length": _length(strokes), "area": None, "area_ratio": None}
    if is_closed and not figure.has_gaps:
        area, first = (
            enclosed_area(strokes),
            enclosed_area(curves.cascade(initiator, figure.generator, 0)[0]),
        )
        stats |= {"area": area, "area_ratio": area / first if first > 1e-9 else None}
    if figure.cut_corners and not figure.has_gaps:
        strokes, sides = curves.with_corners_cut(strokes, figure.cut_corners), sides.repeat(2)[:-1]
    inks = (sides % len(figure.colours)).astype(np.uint8)
    widths = np.full(len(strokes), figure.width)
    return Drawn(scene, Drawing(strokes, inks, widths), stats)


def tree_drawing(scene: "Tree") -> Drawn:
    figure, level = scene.shape, scene.level
    if figure.outline:
        grown = trees.held_tree(figure.outline, figure.root, figure.reach, figure.leonardo, level)
        stats = dimension_stats([], "The outline sets its branches, so they have no fixed ratios.")
    else:
        grown = trees.free_tree(figure.branches, figure.leonardo, level)
        stats = dimension_stats([branch.ratio for branch in figure.branches])
    strokes, widths = (np.concatenate(each) for each in zip(*grown, strict=True))
    stats |= {"parts": len(strokes), "length": _length(strokes), "area": None}
    depths = np.repeat(range(len(grown)), [len(each.strokes) for each in grown])
    inks = (depths > max(level - 3, 0)) & (len(figure.colours) > 1)
    edge = np.column_stack([figure.outline, np.roll(figure.outline, -1)])
    strokes, widths, inks = (
        np.vstack([edge, strokes]),
        np.pad(widths, (len(edge), 0)),
        np.pad(inks, (len(edge), 0)),
    )
    return Drawn(scene, Drawing(strokes, inks.astype(np.uint8), figure.width * widths), stats)
