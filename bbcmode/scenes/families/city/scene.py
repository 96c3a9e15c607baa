"""The base class of the city scenes, which starts the right rendering and answers viewers."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from bbcmode.core.errors import Error
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.families.city.ablation import CityAblation
from bbcmode.scenes.families.city.modern import GridCity, MeshCity, ProbabilityMaps
from bbcmode.scenes.families.city.program import CityProgram
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode.scenes.families.interpreted import InterpretedProgram
from bbcmode_engine.city.geometry import ORIGIN
from bbcmode_engine.city.replay import replay_mesh, to_corner_array
from bbcmode_engine.record import Bytes, Floats

_MAX_OVERLAY_LEVEL = 7


@dataclass(frozen=True, kw_only=True)
class CityScene(CitySettings):
    """A city that is drawn with triangles, either by its BASIC listing or in high resolution.

    It implements `HasListing`, `Interpretable`, `HasAblation`, `HasDetails` and `HasMesh`.
    """

    @abstractmethod
    def program(self) -> CityProgram:
        """Return a new emulated run."""

    def as_basic(self) -> CityProgram:
        return self.program()

    def start(self) -> Simulation:
        if not self.modern:
            return self.program()
        if self.layer == "probability":
            return ProbabilityMaps(self)
        return GridCity(self) if self.mesh == "grid" else MeshCity(self)

    def start_interpreted(self, triangles: int = 0) -> InterpretedProgram:
        program = self.program().start_interpreted()
        program.total_steps, seconds = self._interpreted_length
        program.default_speed = seconds / self.playback_seconds
        program.reach_triangle(triangles)
        return program

    @cached_property
    def _interpreted_length(self) -> tuple[int, float]:
        """The statements in a whole run of the listing, and its seconds on a Model B."""
        program = self.program().start_interpreted()
        program.finish()
        return program.step, program.beeb_seconds

    def ablation(self, modern: Self) -> CityAblation:
        return CityAblation(self, modern)

    def renderings_differ_by_chance(self) -> bool:
        return self.has_random_choice

    def details(self, x: float, y: float) -> dict[str, str]:
        x, y = x - ORIGIN[0], y - ORIGIN[1]
        details = {"Distance": f"{math.hypot(x, y) / self.ground.units_per_km:.1f} km"}
        probabilities = self.chooser.probabilities(np.array([[x, y, 0.0]]))[0]
        if probabilities.any():
            for entry, probability in zip(self.choices, probabilities, strict=True):
                details[entry.label] = f"{probability:.1%}"
        return details

    def mesh_triangles(self) -> Floats | None:
        if not self.modern:
            return to_corner_array(replay_mesh(self.listing_settings, False, self.level)) + ORIGIN
        if self.level > _MAX_OVERLAY_LEVEL:
            raise Error(f"The mesh can be shown only up to level {_MAX_OVERLAY_LEVEL}.")
        if self.mesh == "grid":
            return None
        return self.modern_mesh.triangles(0, self.modern_mesh.size)[0] + ORIGIN

    def fissures(self) -> Bytes | None:
        return None if self.modern else self.program().fissures()
