"""What the window shows of a city model, besides its picture."""

import math

import numpy as np

from bbcmode.errors import Error
from bbcmode.scenes.city import CityScene
from bbcmode.simulations.city import choices
from engine.city.glued import glued_triangles
from engine.city.plan import ORIGIN, triangle_count
from engine.city.replay import replay_mesh
from engine.record import Floats

_DEEPEST_MESH_SHOWN = 7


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
