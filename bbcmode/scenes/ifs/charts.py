"""An attractor's box count, beside the dimension that its ratios give."""

import numpy as np

from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.ifs.file import IfsFigure
from bbcmode_engine.figures import ifs
from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.measure.gliding import BOX_PRIORS, box_noise, gliding_counts
from bbcmode_engine.measure.scaling import fit_power_law, geometric_sizes
from bbcmode_engine.measure.shape import effective_width
from bbcmode_engine.record import Floats
from bbcmode_engine.view import SCREEN

_POINTS = 3_000_000  # enough to find nearly every cell of a carpet


def box_chart(system: IfsFigure, similarity: float | None) -> Chart:
    """Of the attractor itself, so that it does not depend on how finely the run drew it."""
    built = np.zeros((int(SCREEN.height), int(SCREEN.width)), bool)
    game = ifs.ChaosGame(ifs.fit_maps_to_screen(system.maps, system.chances), system.chances, 0)
    for points in game.points(_POINTS):
        x, y = np.nan_to_num(points).view(float).reshape(-1, 2).T
        built[y.clip(0, len(built) - 1).astype(int), x.clip(0, built.shape[1] - 1).astype(int)] = (
            True
        )
    built = crop_to_content(built)[0]
    width = effective_width(built)
    sides = np.unique(geometric_sizes(3, max(width / 2, 8)).round().astype(int))
    counts = gliding_counts(built, sides)
    fit = fit_power_law(sides * 1.0, counts, width, box_noise(sides, counts), BOX_PRIORS)
    corrected = np.exp(fit.corrected)

    def line(dimension: float) -> Floats:
        return np.asarray(corrected[0] * (sides / sides[0]) ** -dimension)

    counted = f"Box count, corrected: D = {-fit.slope:.3f} ± {1.96 * fit.error:.3f}"
    series = [Series(counted, sides, corrected, 0, "points")]
    if similarity is not None:
        label = f"Similarity dimension: D = {similarity:.3f}"
        series.append(Series(label, sides, line(similarity), 1))
    title = system.title if similarity is not None else f"{system.title}: no similarity dimension"
    return Chart(title, "side of a box (screen units)", "boxes", series, True, True)
