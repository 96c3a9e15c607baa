"""What is shown of a city model besides its picture."""

import math

import numpy as np

from bbcmode.chart import Chart, Series
from bbcmode.errors import Error
from bbcmode.scenes.city import CityScene
from bbcmode.simulations.city import choices
from bbcmode_engine.city.age_map import AgeGrid
from bbcmode_engine.city.choosers import Chooser, HouseChooser, as_table, profile_at
from bbcmode_engine.city.glued import glued_triangles
from bbcmode_engine.city.house_choice import AGES, HouseModel
from bbcmode_engine.city.plan import ORIGIN, RADIUS, triangle_count
from bbcmode_engine.city.profiles import Profiles
from bbcmode_engine.city.replay import replay_mesh
from bbcmode_engine.record import Floats

_DEEPEST_MESH_SHOWN = 7
_DISTANCES = np.linspace(0, RADIUS, 661)


def details(scene: CityScene, x: float, y: float) -> dict[str, str]:
    x, y = x - ORIGIN[0], y - ORIGIN[1]
    chances = scene.chooser().chances(np.array([[x, y, 0.0]]))[0]
    found = zip(choices(scene), chances, strict=True) if chances.any() else ()
    distance = f"{math.hypot(x, y) / scene.ground.units_per_km:.1f} km"
    return {"Distance": distance, **{entry.label: f"{chance:.1%}" for entry, chance in found}}


def mesh_triangles(scene: CityScene) -> Floats | None:
    settings = scene.seed, scene.level, scene.roughness
    if not scene.modern:
        return replay_mesh(*settings, scene.draws_for_each_triangle, glue=False)[0] + ORIGIN
    if scene.level > _DEEPEST_MESH_SHOWN:
        raise Error(f"The mesh is shown up to level {_DEEPEST_MESH_SHOWN}.")
    if scene.mesh == "grid":
        return None
    return glued_triangles(*settings, 0, triangle_count(scene.level))[0] + ORIGIN


def _by_distance(scene: CityScene, title: str, chances: Floats) -> Chart:
    km = _DISTANCES / scene.ground.units_per_km
    series = [
        Series(e.label, km, each, e.key) for e, each in zip(choices(scene), chances, strict=True)
    ]
    return Chart(title, "km from the centre", "probability", series)


def _chances(chooser: Chooser) -> Floats:
    return chooser.chances(np.ascontiguousarray(np.outer(_DISTANCES, [1, 0, 0]))).T


def profile_charts(scene: CityScene, profiles: Profiles) -> list[Chart]:
    """Figure 2 of the paper, and what is left to each use once earlier ones have claimed."""
    table = as_table(profiles)
    given = np.array([[profile_at(table, use, d) for d in _DISTANCES] for use in range(len(table))])
    return [
        _by_distance(scene, "The profiles", given),
        _by_distance(scene, "As drawn, with commerce claiming first", _chances(scene.chooser())),
    ]


def house_charts(scene: CityScene, model: HouseModel) -> list[Chart]:
    charts = []
    for age_class in 6, 5, 3:
        everywhere = AgeGrid(np.full((1, 1), age_class, np.uint8), -1e9, 1e9, 2e9, 2e9)
        chances = _chances(HouseChooser(model, everywhere, scene.ground.units_per_km, False))
        charts.append(_by_distance(scene, f"Housing {AGES[age_class - 1]} years old", chances))
    return charts
