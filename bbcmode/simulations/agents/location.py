"""Hansen's and Lowry's models, running."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from bbcmode.simulation import Stats
from bbcmode.simulations.agents.stepped import Stepped
from bbcmode_engine.agents.accessibility import Potential, basic_employment, hansen_surfaces
from bbcmode_engine.chance import fractions
from bbcmode_engine.record import Bytes, Floats

if TYPE_CHECKING:
    from bbcmode.scenes.hansen import Hansen
    from bbcmode.scenes.lowry import Lowry

_CONVERGED = 1e-9  # the share of people who would move in another step


def _distances(side: int) -> Floats:
    offsets = np.arange(side) - side // 2
    return np.hypot(offsets, offsets[:, None])


class Allocation(Stepped):
    """(17): households take the most accessible cells, in equal instalments."""

    plotted: ClassVar = {
        "The last cell taken": ("least_accessibility",),
        "Distance": ("mean_distance",),
    }

    def __init__(self, scene: "Hansen") -> None:
        super().__init__(scene)
        self._scene = scene
        self.surfaces = hansen_surfaces(scene.lattice, scene.xi, scene.eta, scene.noise, scene.seed)
        self._order = np.argsort(-self.surfaces.accessibility, None, "stable")[: scene.households]
        self._distances = _distances(scene.lattice).ravel()[self._order].cumsum()
        self._housed = 0
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._housed = len(self._order) * self.step // self.total_steps

    def figures(self) -> dict[str, float]:
        last = max(self._housed - 1, 0)
        return {
            "households": self._housed,
            "least_accessibility": float(self.surfaces.accessibility.flat[self._order[last]]),
            "mean_distance": float(self._distances[last] / (last + 1)),
        }

    def lattice(self) -> Bytes:
        if self._scene.layer != "class":
            surface = getattr(self.surfaces, self._scene.layer)
            return self.shades((surface - surface.min()) / (np.ptp(surface) or 1))
        cells = np.zeros(self.surfaces.travel.shape, np.uint8)
        cells.flat[self._order[: self._housed]] = self.shades(
            np.arange(self._housed) / len(self._order)
        )
        return cells


class Coupling(Stepped):
    """(3) iterated with its totals held, or (4), in which they grow or decline."""

    plotted: ClassVar = {"Totals": ("population", "employment"), "Distance": ("mean_distance",)}

    def __init__(self, scene: "Lowry") -> None:
        super().__init__(scene)
        side, self._scene, self._change = scene.lattice, scene, 1.0
        self._to_work, self._to_shops = Potential(side, scene.alpha), Potential(side, scene.beta)
        self._basic = scene.basic * basic_employment(side, scene.centres, scene.seed)
        self._distances = _distances(side)
        # As shares of the totals asked for.
        self.people = np.full((side, side), 1 / side**2)
        self.jobs = self._basic + (1 - scene.basic) * self.people
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        scene, before = self._scene, self.people
        if scene.form == "equilibrium":
            self.people = self._to_work.shares(self.jobs)
            self.jobs = self._basic + (1 - scene.basic) * self._to_shops.shares(self.people)
        else:
            homes = self.jobs.sum() * self._to_work.shares(self.jobs)
            work = self._basic + (1 - scene.basic) * before.sum() * self._to_shops.shares(before)
            errors = (
                2 * fractions((scene.seed << 20) + self.step, before.size).reshape(before.shape) - 1
            )
            self.people = (scene.retention + scene.noise * errors).clip(
                0
            ) * before + scene.attraction * homes
            self.jobs = scene.retention * self.jobs + scene.attraction * work
        self._change = float(abs(self.people - before).sum() / (self.people.sum() or 1))

    @property
    def at_rest(self) -> bool:
        return self._change < _CONVERGED or not 1e-100 < self.people.sum() < 1e100

    def figures(self) -> dict[str, float]:
        people = float(self.people.sum())
        return {
            "population": self._scene.population * people,
            "employment": self._scene.employment * float(self.jobs.sum()),
            "mean_distance": float((self.people * self._distances).sum() / (people or 1)),
            "change": self._change,
        }

    def stats(self) -> Stats:
        return super().stats() | {"converged": self._change < _CONVERGED}

    def lattice(self) -> Bytes:
        shown = self.people if self._scene.layer == "class" else self.jobs
        return self.on_a_log_scale(shown, 3, top=100 * float(shown.mean()))
