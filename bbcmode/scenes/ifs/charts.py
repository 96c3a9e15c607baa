"""Charts an attractor's box-counting dimension beside its similarity dimension."""

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.ifs.file import IfsFigure
from bbcmode_engine.figures import ifs
from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.measure.gliding import BOX_PRIORS, box_noise, gliding_counts
from bbcmode_engine.measure.regression import Z_95
from bbcmode_engine.measure.scaling import fit_power_law, geometric_sizes
from bbcmode_engine.measure.shape import effective_width
from bbcmode_engine.view import SCREEN

_POINTS = 3_000_000  # enough to hit nearly every cell of Sierpinski's carpet


def _rasterise(system: IfsFigure) -> NDArray[np.bool_]:
    """Return a mask of the attractor, with one cell to a screen unit, cropped to fit it."""
    rows, columns = int(SCREEN.height), int(SCREEN.width)
    mask = np.zeros((rows, columns), bool)
    maps = ifs.fit_maps_to_screen(system.maps, system.probabilities)
    for points in ifs.ChaosGame(maps, system.probabilities, 0).points(_POINTS):
        x, y = np.nan_to_num(points).view(float).reshape(-1, 2).T
        mask[y.clip(0, rows - 1).astype(int), x.clip(0, columns - 1).astype(int)] = True
    return crop_to_content(mask)[0]


def box_count_chart(system: IfsFigure, similarity_dimension: float | None) -> Chart:
    """Chart the attractor's box counts, with the line that any similarity dimension predicts.

    The attractor is drawn afresh, so the chart does not depend on how finely the run drew it.
    """
    mask = _rasterise(system)
    width = effective_width(mask)
    sides = np.unique(geometric_sizes(3, max(width / 2, 8)).round().astype(int))
    counts = gliding_counts(mask, sides)
    fit = fit_power_law(sides * 1.0, counts, width, box_noise(sides, counts), BOX_PRIORS)
    corrected = np.exp(fit.corrected)

    label = f"Box count, corrected: D = {-fit.slope:.3f} ± {Z_95 * fit.error:.3f}"
    series = [Series(label, sides, corrected, 0, "points")]
    if similarity_dimension is None:
        title = f"{system.title}: no similarity dimension"
    else:
        title = system.title
        predicted = corrected[0] * (sides / sides[0]) ** -similarity_dimension
        label = f"Similarity dimension: D = {similarity_dimension:.3f}"
        series.append(Series(label, sides, predicted, 1))
    return Chart(title, "side of a box (screen units)", "boxes", series, log_x=True, log_y=True)
