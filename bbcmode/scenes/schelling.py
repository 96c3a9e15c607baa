"""The `schelling` scene."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.option_kinds import Number
from bbcmode.core.options import option
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation
from bbcmode.scenes.families.lattice.scene import (
    STREAMS_PARTED,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode_engine.agents import schelling
from bbcmode_engine.record import Bytes
from bbcmode_palettes import BLUE, YELLOW


@dataclass(frozen=True, kw_only=True)
class Schelling(LatticeScene):
    """Whoever has too few neighbours of their own group moves to any vacant cell."""

    name = "schelling"
    title = "Segregation"
    revision_history = (STREAMS_PARTED,)
    presets: ClassVar = {
        "mild": Preset("Wanting only a third alike still parts the two groups.", alike=0.33),
        "intolerant": Preset(
            "Wanting 70% alike leaves empty land between them.", alike=0.7, steps=200
        ),
        "restless": Preset(
            "Wanting 85%, nobody settles, and the mixture stays random.", alike=0.85
        ),
    }
    page = AboutPage(
        (
            "Two groups are scattered at random, with some cells left vacant.",
            "Someone is unhappy if the share of their neighbours who are like them is below alike.",
            "At each step the unhappy move to vacant cells, at random.",
        ),
        "Nobody asks for more than half, yet nearly all their neighbours end up like them. In the"
        " chart, segregation is 0 for a random mixture and 1 for groups that never meet.",
        (
            Preset("Ask for only a third, and the groups still part.", alike=0.33),
            Preset("Ask for 70%, and empty land opens between them.", alike=0.7, steps=200),
            Preset("Ask for 85%, and nobody ever settles.", alike=0.85),
        ),
        "Batty (2003), Agents, cells and cities, after Schelling (1969)",
    )

    alike: float = option(0.5, Number(0, 1), "The share of like neighbours that is enough.")
    vacant: float = option(0.1, Number(0.001, 0.9, step=0.05), "The share of cells left empty.")
    minority: float = option(0.5, Number(0.01, 0.5, step=0.05), "The second group's share.")
    steps: int = steps_option(50, "At most; the run ends once nobody is unhappy.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        groups = (
            Entry(1, "first_group", "One group", BLUE),
            Entry(2, "second_group", "The other", YELLOW),
        )
        return *groups, vacant_entry()

    def start(self) -> Simulation:
        return SchellingSimulation(self)


class SchellingSimulation(SteppedSimulation):
    chart_columns: ClassVar = {"Segregation": ("like_neighbours", "segregation", "unhappy")}

    def __init__(self, scene: Schelling) -> None:
        super().__init__(scene)
        self._model = schelling.SchellingModel(
            scene.lattice, scene.vacant, scene.minority, scene.alike, scene.seed
        )
        self._people = max(1, int(np.count_nonzero(self._model.cells)))
        self._by_chance = scene.minority**2 + (1 - scene.minority) ** 2
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._model.advance()

    @property
    def at_rest(self) -> bool:
        return not self._model.unhappy_count

    def step_stats(self) -> dict[str, float]:
        """The index is 0 for a random mixture, and 1 where nobody has an unlike neighbour."""
        return {
            "like_neighbours": self._model.like_neighbour_share,
            "segregation": (self._model.like_neighbour_share - self._by_chance)
            / (1 - self._by_chance),
            "unhappy": self._model.unhappy_count / self._people,
        }

    def fields(self) -> Fields:
        return {"group": self._model.cells.copy()}

    def lattice(self) -> Bytes:
        return self._model.cells.copy()
