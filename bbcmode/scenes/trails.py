"""The `trails` scene: a network of tracks that emerges as walkers search for resources."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.option_kinds import Choice, Integer, Number
from bbcmode.core.options import option
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.scene import (
    RANDOM_STREAMS_CORRECTION,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.simulation import draw_markers
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode_engine.agents import trails
from bbcmode_engine.record import Bytes
from bbcmode_engine.rng import derive_seed, uniform_array
from bbcmode_palettes import CYAN, WHITE, YELLOW


@dataclass(frozen=True, kw_only=True)
class Trails(LatticeScene):
    """A walker who finds a resource lays a track home, which others then follow."""

    name = "trails"
    title = "Trails"
    revision_history = (RANDOM_STREAMS_CORRECTION,)
    presets: ClassVar = {
        "figure-6-early": Preset(
            "After 50 steps, the walkers are a swarm round each home.", steps=50, layer="walkers"
        ),
        "figure-6-middle": Preset(
            "After 500 steps, the first tracks draw other walkers in.", steps=500, layer="walkers"
        ),
        "figure-6": Preset("After 5,000 steps, nearly everyone is on a straight track."),
        "figure-6-paths": Preset(
            "Every footstep is shown. Few of them became tracks.", layer="paths"
        ),
    }
    page = AboutPage(
        rules=(
            "Walkers set out from home, and search at random.",
            "A walker who finds a resource goes home, and lays a track on the way.",
            "Searchers who meet a track tend to follow it to the resource.",
        ),
        notice="Nobody plans the network, but in time nearly everyone is on it.",
        tries=(
            Preset("See the walkers themselves.", layer="walkers"),
            Preset("With more noise, walkers stray from the tracks.", noise=5),
            Preset("Give everyone the same home, and the tracks form a star.", origins=1),
        ),
        source="Batty (2003), Agents, cells and cities, equations 21 to 23 and figure 6",
    )

    agents: int = option(1000, Integer(1, 1_000_000, None), "The number of walkers.")
    origins: int = option(
        10, Integer(1, 1000), "The number of homes that the walkers share, placed at random."
    )
    resources: int = option(
        13, Integer(1, 1000), "The number of resources to be found, placed at random."
    )
    noise: float = option(
        0.6,
        Number(0.01, 20, step=0.2),
        "How much walkers wander, where a track's pull is at most 1. More keeps more searching.",
    )
    layer: str = option(
        "class",
        Choice(("class", "walkers", "paths")),
        "What to show. class: the tracks. walkers: the tracks and walkers. paths: every footstep.",
    )
    steps: int = steps_option(5000)
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        heading = "Footsteps" if self.layer == "paths" else "Trips home"
        return (
            self.ramp("track", heading, "few", "many", range(4)),
            self.entry_after_ramp(0, "walker", "Walker", CYAN),
            self.entry_after_ramp(1, "origin", "Origin", WHITE),
            self.entry_after_ramp(2, "resource", "Resource", YELLOW),
            vacant_entry(),
        )

    def start(self) -> Simulation:
        return TrailsSimulation(self)


class TrailsSimulation(SteppedSimulation):
    """A run of the model, in which each walker lives at an origin that is chosen at random."""

    chart_columns: ClassVar = {
        "Walkers": ("searching", "on_a_track", "going_home"),
        "Visits to resources": ("finds",),
    }
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "searching": "walkers who are searching at random",
        "on_a_track": "walkers who are following a track to a resource",
        "going_home": "walkers who are going home from a resource",
        "finds": "visits to resources so far",
        "track_cells": "cells that have a track",
        "network_potential": "each resource's share of all finds, times the number of walkers",
    }
    thin_feature_keys = "track", "walker", "origin", "resource"
    _scene: Trails

    def __init__(self, scene: Trails) -> None:
        super().__init__(scene)
        self._going_home = 0
        self._on_a_track = 0
        self.model = trails.TrailsModel(
            scene.lattice, scene.resources, scene.agents, scene.noise, scene.seed
        )
        self.origins = trails.random_positions(scene.lattice, scene.origins, scene.seed)
        draws = uniform_array(derive_seed("homes", scene.seed), scene.agents)
        origin_indices = (draws * scene.origins).astype(int)
        self.model.add_walkers(self.origins[origin_indices])
        self.start_recording(scene.steps)

    def _advance(self, steps: int) -> None:
        self._going_home, self._on_a_track = self.model.advance()

    def step_stats(self) -> dict[str, float]:
        return {
            "searching": self.model.count - self._going_home - self._on_a_track,
            "on_a_track": self._on_a_track,
            "going_home": self._going_home,
            "finds": int(self.model.land.finds.sum()),
        }

    def stats(self) -> Stats:
        return super().stats() | {
            "track_cells": int(np.count_nonzero(self.model.land.capacity)),
            "network_potential": self.model.network_potential.round(3).tolist(),
        }

    def headline(self, stats: Stats) -> str:
        return (
            f"After {format_count(stats['steps'], 'step')}, tracks cover "
            f"{format_count(stats['track_cells'], 'cell')}, and "
            f"{stats['searching'] / self.model.count:.0%} of the walkers are still searching."
        )

    def fields(self) -> Fields:
        return {"tracks": self.model.land.capacity.copy(), "paths": self.model.land.paths.copy()}

    def draw_lattice(self) -> Bytes:
        layer = self._scene.layer
        traffic = self.model.land.paths if layer == "paths" else self.model.land.capacity
        cells = self.log_shades(traffic, decades=4.5)
        if layer == "walkers" or (layer == "class" and not self.finished):
            draw_markers(cells, self.model.positions, self.legend_value("walker"))
        draw_markers(cells, self.origins, self.legend_value("origin"), radius=1)
        draw_markers(cells, self.model.resources, self.legend_value("resource"), radius=2)
        return cells
