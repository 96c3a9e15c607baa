"""Charts a city model's probabilities against distance from the centre."""

import numpy as np

from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.city.choosers import Chooser
from bbcmode_engine.city.geometry import RADIUS
from bbcmode_engine.record import Floats

DISTANCES = np.linspace(0, RADIUS, 661)  # in screen units, one apart


def distance_chart(scene: CitySettings, title: str, probabilities: Floats) -> Chart:
    """Chart `probabilities`, which has a row for each class and a column for each distance."""
    km = DISTANCES / scene.ground.units_per_km
    series = [
        Series(entry.label, km, row, entry.key)
        for entry, row in zip(scene.choices, probabilities, strict=True)
    ]
    return Chart(title, "km from the centre", "probability", series)


def probabilities_by_distance(chooser: Chooser) -> Floats:
    """Return each class's probability at each of `DISTANCES`, going east from the centre."""
    sites = np.ascontiguousarray(np.outer(DISTANCES, [1, 0, 0]))
    return chooser.probabilities(sites).T
