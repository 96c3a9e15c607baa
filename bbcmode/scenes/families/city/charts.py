"""A city model's probabilities, by distance from the centre."""

import numpy as np

from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.city.choosers import Chooser
from bbcmode_engine.city.geometry import RADIUS
from bbcmode_engine.record import Floats

DISTANCES = np.linspace(0, RADIUS, 661)


def by_distance(scene: CitySettings, title: str, chances: Floats) -> Chart:
    km = DISTANCES / scene.ground.units_per_km
    series = [
        Series(e.label, km, each, e.key) for e, each in zip(scene.choices, chances, strict=True)
    ]
    return Chart(title, "km from the centre", "probability", series)


def chances_of(chooser: Chooser) -> Floats:
    return chooser.probabilities(np.ascontiguousarray(np.outer(DISTANCES, [1, 0, 0]))).T
