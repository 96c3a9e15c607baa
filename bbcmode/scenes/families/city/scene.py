"""A city scene: which rendering runs, and what a viewer can ask about it."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from bbcmode.basics.errors import Error
from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.families.city.limits import limits_lifted
from bbcmode.scenes.families.city.modern import ChanceMaps, GluedCity, GridCity
from bbcmode.scenes.families.city.program import Program
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.city.glued import glued_triangles
from bbcmode_engine.city.plan import ORIGIN, triangle_count
from bbcmode_engine.city.replay import replay_mesh
from bbcmode_engine.record import Bytes, Floats

_DEEPEST_MESH_SHOWN = 7


@dataclass(frozen=True, kw_only=True)
class CityScene(CitySettings):
    @abstractmethod
    def program(self) -> Program: ...

    def start(self) -> Simulation:
        if not self.modern:
            return self.program()
        if self.layer == "probability":
            return ChanceMaps(self)
        return GridCity(self) if self.mesh == "grid" else GluedCity(self)

    def limits_lifted(self, modern: Self, finished: Frame) -> Iterator[tuple[str, Frame]]:
        yield from limits_lifted(self.program(), modern)
        yield "level", finished

    def renderings_draw_apart(self) -> bool:
        return self.draws_for_each_triangle

    def details(self, x: float, y: float) -> dict[str, str]:
        x, y = x - ORIGIN[0], y - ORIGIN[1]
        chances = self.chooser.chances(np.array([[x, y, 0.0]]))[0]
        found = zip(self.choices, chances, strict=True) if chances.any() else ()
        distance = f"{math.hypot(x, y) / self.ground.units_per_km:.1f} km"
        return {"Distance": distance, **{entry.label: f"{chance:.1%}" for entry, chance in found}}

    def mesh_triangles(self) -> Floats | None:
        settings = self.seed, self.level, self.roughness
        if not self.modern:
            return replay_mesh(*settings, self.draws_for_each_triangle, glue=False)[0] + ORIGIN
        if self.level > _DEEPEST_MESH_SHOWN:
            raise Error(f"The mesh is shown up to level {_DEEPEST_MESH_SHOWN}.")
        if self.mesh == "grid":
            return None
        return glued_triangles(*settings, 0, triangle_count(self.level))[0] + ORIGIN

    def fissures(self) -> Bytes | None:
        return None if self.modern else self.program().fissures()
