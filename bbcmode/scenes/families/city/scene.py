"""A city scene: which rendering runs, and what a viewer can ask about it."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from bbcmode.basics.errors import Error
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.families.city.limits import Lifting
from bbcmode.scenes.families.city.modern import ChanceMaps, GridCity, MeshCity
from bbcmode.scenes.families.city.program import Program
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode.scenes.families.interpreted import Interpreted
from bbcmode_engine.city.plan import ORIGIN
from bbcmode_engine.city.replay import as_corners, replay_mesh
from bbcmode_engine.record import Bytes, Floats

_DEEPEST_MESH_SHOWN = 7


@dataclass(frozen=True, kw_only=True)
class CityScene(CitySettings):
    @abstractmethod
    def program(self) -> Program: ...

    def as_basic(self) -> Program:
        return self.program()

    def start(self) -> Simulation:
        if not self.modern:
            return self.program()
        if self.layer == "probability":
            return ChanceMaps(self)
        return GridCity(self) if self.mesh == "grid" else MeshCity(self)

    def by_statement(self, triangles: int = 0) -> Interpreted:
        program = self.program().by_statement()
        program.total_steps, seconds = self._length
        program.usual_speed = seconds / self.watching_seconds
        program.reach_triangle(triangles)
        return program

    @cached_property
    def _length(self) -> tuple[int, float]:
        program = self.program().by_statement()
        program.finish()
        return program.step, program.beeb_seconds

    def lifting(self, modern: Self) -> Lifting:
        return Lifting(self, modern)

    def renderings_draw_apart(self) -> bool:
        return self.draws_for_each_triangle

    def details(self, x: float, y: float) -> dict[str, str]:
        x, y = x - ORIGIN[0], y - ORIGIN[1]
        chances = self.chooser.chances(np.array([[x, y, 0.0]]))[0]
        found = zip(self.choices, chances, strict=True) if chances.any() else ()
        distance = f"{math.hypot(x, y) / self.ground.units_per_km:.1f} km"
        return {"Distance": distance, **{entry.label: f"{chance:.1%}" for entry, chance in found}}

    def mesh_triangles(self) -> Floats | None:
        if not self.modern:
            return as_corners(replay_mesh(self.listing_settings, False, self.level)) + ORIGIN
        if self.level > _DEEPEST_MESH_SHOWN:
            raise Error(f"The mesh is shown up to level {_DEEPEST_MESH_SHOWN}.")
        if self.mesh == "grid":
            return None
        return self.modern_mesh.triangles(0, self.modern_mesh.size)[0] + ORIGIN

    def fissures(self) -> Bytes | None:
        return None if self.modern else self.program().fissures()
