"""The `trails` scene."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.option_kinds import Choice, Integer, Number
from bbcmode.core.options import option
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.scene import (
    STREAMS_PARTED,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.simulation import mark
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode_engine.agents import trails
from bbcmode_engine.record import Bytes
from bbcmode_engine.rng import derive_seed, uniform_array
from bbcmode_palettes import CYAN, WHITE, YELLOW


@dataclass(frozen=True, kw_only=True)
class Trails(LatticeScene):
    """A walker who finds a resource lays a track home, which others then follow."""

    name = "trails"
    title = "Trails"
    revision_history = (STREAMS_PARTED,)
    presets: ClassVar = {
        "figure-6-early": Preset(
            "After 50 steps the walkers are a swarm round each home.", steps=50, layer="walkers"
        ),
        "figure-6-middle": Preset(
            "After 500, the first tracks draw others in.", steps=500, layer="walkers"
        ),
        "figure-6": Preset("After 5,000, nearly everyone is on a straight track."),
        "figure-6-paths": Preset("Every footstep: the tracks are a small part.", layer="paths"),
    }
    page = AboutPage(
        (
            "Walkers set out from home, and search at random.",
            "One who finds a resource goes home, and lays a track.",
            "Searchers who meet a track tend to follow it.",
        ),
        "Nobody plans the network, but in time nearly everyone is on it.",
        (
            Preset("See the walkers themselves.", layer="walkers"),
            Preset("With more noise, tracks hold them less.", noise=5),
            Preset("One home gives a star of roads.", origins=1),
        ),
        "Batty (2003), Agents, cells and cities, equations 21 to 23",
    )

    agents: int = option(1000, Integer(1, 1_000_000, None), "How many walkers.")
    origins: int = option(10, Integer(1, 1000), "Their homes, placed at random.")
    resources: int = option(13, Integer(1, 1000), "Likewise.")
    noise: float = option(
        0.6,
        Number(0.01, 20, step=0.2),
        "Against a track's pull of at most 1. More keeps more searching.",
    )
    layer: str = option(
        "class",
        Choice(("class", "walkers", "paths")),
        "The tracks, with the walkers too, or every path.",
    )
    steps: int = steps_option(5000)
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        return (
            self.ramp(
                "track",
                "Footsteps" if self.layer == "paths" else "Trips home",
                "few",
                "many",
                range(4),
            ),
            self.beside_ramp(0, "walker", "Walker", CYAN),
            self.beside_ramp(1, "origin", "Origin", WHITE),
            self.beside_ramp(2, "resource", "Resource", YELLOW),
            vacant_entry(),
        )

    def start(self) -> Simulation:
        return TrailsSimulation(self)


class TrailsSimulation(SteppedSimulation):
    chart_columns: ClassVar = {
        "Walkers": ("searching", "on_a_track", "going_home"),
        "Finds": ("finds",),
    }
    thin = "track", "walker", "origin", "resource"

    def __init__(self, scene: Trails) -> None:
        super().__init__(scene)
        self._layer, self._homing, self._guided = scene.layer, 0, 0
        self.model = trails.TrailsModel(
            scene.lattice, scene.resources, scene.agents, scene.noise, scene.seed
        )
        self.origins = trails.random_positions(scene.lattice, scene.origins, scene.seed)
        self.model.add_walkers(
            self.origins[
                (
                    uniform_array(derive_seed("homes", scene.seed), scene.agents) * scene.origins
                ).astype(int)
            ]
        )
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._homing, self._guided = self.model.advance()

    def step_stats(self) -> dict[str, float]:
        return {
            "searching": self.model.count - self._homing - self._guided,
            "on_a_track": self._guided,
            "going_home": self._homing,
            "finds": int(self.model.land.finds.sum()),
        }

    def stats(self) -> Stats:
        return super().stats() | {
            "track_cells": int(np.count_nonzero(self.model.land.capacity)),
            "network_potential": self.model.network_potential.round(3).tolist(),
        }

    def fields(self) -> Fields:
        return {"tracks": self.model.land.capacity.copy(), "paths": self.model.land.paths.copy()}

    def lattice(self) -> Bytes:
        land = self.model.land
        cells = self.on_a_log_scale(land.paths if self._layer == "paths" else land.capacity, 4.5)
        if self._layer == "walkers" or (self._layer == "class" and not self.finished):
            mark(cells, self.model.positions, self.value_of("walker"))
        mark(cells, self.origins, self.value_of("origin"), 1)
        mark(cells, self.model.resources, self.value_of("resource"), 2)
        return cells
