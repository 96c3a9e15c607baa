"""The `schelling` scene: how mild preferences about neighbours lead to segregation.

This is the example to copy when you add a scene. A scene has three parts:

- The model, in `bbcmode_engine`, computes on arrays and knows nothing of options or colours.
- The scene, `Schelling`, declares the options and the legend, and explains the model to users.
- The simulation, `SchellingSimulation`, runs the model, and reports and draws its state.

The command line, the window, sweeps and the output files need nothing more than these, and a line
in `bbcmode/scenes/registry.py`.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.option_kinds import Number
from bbcmode.core.options import option
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.scene import (
    RANDOM_STREAMS_CORRECTION,
    LatticeScene,
    lattice_option,
    steps_option,
)
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode_engine.agents import schelling
from bbcmode_engine.record import Bytes
from bbcmode_palettes import BLUE, YELLOW


# Users read a scene's docstring in `bbcmode run NAME --help`, after the registry's summary.
@dataclass(frozen=True, kw_only=True)
class Schelling(LatticeScene):
    """Two groups share a grid. Anyone with too few neighbours of their own group moves to a
    vacant cell, chosen at random.
    """

    name = "schelling"  # as typed on the command line
    title = "Segregation"  # as shown in the window
    # Changes to the results since the scene's first release. A new scene leaves this out.
    revision_history = (RANDOM_STREAMS_CORRECTION,)

    # Named sets of options for --preset, each with a line on what to look for. Give at least one.
    presets: ClassVar = {
        "mild": Preset("People want only a third alike, yet the two groups separate.", alike=0.33),
        "intolerant": Preset(
            "People want 70% alike, and empty land opens between the groups.", alike=0.7, steps=200
        ),
        "restless": Preset(
            "People want 85% alike, so nobody settles and the mixture stays random.", alike=0.85
        ),
    }

    # The explanation that `bbcmode scenes NAME` prints, and that the A key shows in the window.
    # `tries` must be exactly three experiments, each different from the defaults.
    page = AboutPage(
        rules=(
            "People of two groups are scattered at random, with some cells left vacant.",
            "A person is unhappy if too few of their neighbours are of their own group.",
            "At each step, every unhappy person moves to a random vacant cell.",
        ),
        notice="Nobody asks for more than half of their neighbours to be like them, yet in the end "
        "nearly all are. In the chart, segregation is 0 for a random mixture and 1 for groups that "
        "never meet.",
        tries=(
            Preset("Ask for only a third alike, and the groups still separate.", alike=0.33),
            Preset("Ask for 70%, and empty land opens between them.", alike=0.7, steps=200),
            Preset("Ask for 85%, and nobody ever settles.", alike=0.85),
        ),
        source="Batty (2003), Agents, cells and cities, after Schelling (1978)",
    )

    # Each option has a default, its allowed values and its help. From these it becomes a flag, a
    # Python keyword and a control in the window. `seed` and `modern` are among those inherited.
    alike: float = option(
        0.5, Number(0, 1), "The share of neighbours from their own group that a person needs."
    )
    vacant: float = option(
        0.1, Number(0.001, 0.9, step=0.05), "The share of cells that are left empty."
    )
    minority: float = option(
        0.5, Number(0.01, 0.5, step=0.05), "The share of people who are in the second group."
    )
    steps: int = steps_option(50, "The most steps to run. The run ends once nobody is unhappy.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        """An entry for every value that `draw_lattice` can give, including 0."""
        return (
            Entry(1, "first_group", "One group", BLUE),
            Entry(2, "second_group", "The other", YELLOW),
            vacant_entry(),
        )

    def start(self) -> Simulation:
        return SchellingSimulation(self)


class SchellingSimulation(SteppedSimulation):
    """A run of Schelling's model.

    The base class records `step_stats` after every step, and makes the run's statistics, CSV table
    and charts from that record.
    """

    # The title of each chart, and the statistics that it plots.
    chart_columns: ClassVar = {"Segregation": ("like_neighbours", "segregation", "unhappy")}
    # The report prints these beside the statistics.
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "like_neighbours": "mean share of a person's neighbours who are of their group",
        "segregation": "0 for a random mixture, 1 if the groups never meet",
        "unhappy": "share of people who want to move",
    }

    def __init__(self, scene: Schelling) -> None:
        super().__init__(scene)
        self._model = schelling.SchellingModel(
            scene.lattice, scene.vacant, scene.minority, scene.alike, scene.seed
        )
        self._population = max(1, int(np.count_nonzero(self._model.cells)))
        # The chance that two people, picked at random, are of the same group.
        self._random_like_share = scene.minority**2 + (1 - scene.minority) ** 2
        self.start_recording(scene.steps)  # This comes last, since it calls `step_stats`.

    def _advance(self, steps: int) -> None:
        """Take one step. The base class never asks for more at once."""
        self._model.advance()

    @property
    def at_rest(self) -> bool:
        """Whether everyone is content, which ends the run early."""
        return self._model.unhappy_count == 0

    def step_stats(self) -> dict[str, float]:
        """Return the statistics of the current step, which `stat_meanings` explains."""
        like_share = self._model.like_neighbour_share
        segregation = (like_share - self._random_like_share) / (1 - self._random_like_share)
        return {
            "like_neighbours": like_share,
            "segregation": segregation,
            "unhappy": self._model.unhappy_count / self._population,
        }

    def headline(self, stats: Stats) -> str:
        """Return the sentence that opens the report."""
        return (
            f"After {format_count(stats['steps'], 'step')}, {stats['like_neighbours']:.0%} of the "
            "average person's neighbours are of their own group, against "
            f"{self._random_like_share:.0%} in a random mixture."
        )

    def fields(self) -> Fields:
        """Return the grids for `Result.fields`, as copies that later steps cannot change."""
        return {"group": self._model.cells.copy()}

    def draw_lattice(self) -> Bytes:
        """Return a legend value for each cell. Here they are the model's own 0, 1 and 2."""
        return self._model.cells.copy()
