"""The `lowry` scene."""

from dataclasses import dataclass
from typing import ClassVar

from bbcmode.basics.kinds import Choice, Number, Whole
from bbcmode.basics.options import option
from bbcmode.drawing.legend import Legend, empty_land
from bbcmode.scenes.contract.simulation import Simulation, Stats
from bbcmode.scenes.families.lattice.scene import LatticeScene, lattice_option, steps_option
from bbcmode.scenes.families.lattice.stepped import Stepped
from bbcmode_engine.agents.distance import from_the_middle
from bbcmode_engine.agents.lowry import LowryModel
from bbcmode_engine.record import Bytes


@dataclass(frozen=True, kw_only=True)
class Lowry(LatticeScene):
    """Basic jobs stay where they are. The rest follow the people, who follow all the jobs."""

    name = "lowry"
    title = "Homes and jobs"

    form: str = option(
        "equilibrium", Choice(("equilibrium", "diffusion")), "Iterate (3), or step through (4)."
    )
    alpha: float = option(2.0, Number(0, 6, step=0.25), "Friction of distance, from work to home.")
    beta: float = option(2.0, Number(0, 6, step=0.25), "Friction, from home to services.")
    basic: float = option(0.4, Number(0, 1), "The share of jobs that are basic.")
    centres: int = option(4, Whole(1, 100), "Of basic jobs: the middle, and others at random.")
    population: int = option(100_000, Whole(1, 10**10, None), "The total.")
    employment: int = option(40_000, Whole(1, 10**10, None), "The total.")
    retention: float = option(0.9, Number(0, 2, step=0.02), "Lambda in (4).")
    attraction: float = option(0.12, Number(0, 2, step=0.02), "Psi in (4).")
    noise: float = option(0.1, Number(0, 1), "In (4), as a share of a cell's people.")
    layer: str = option("class", Choice(("class", "employment")), "The people, or the jobs.")
    steps: int = steps_option(200, "At most; the run ends once it has converged.")
    lattice: int = lattice_option()

    @property
    def not_in_window(self) -> tuple[str, ...]:
        unused = ("retention", "attraction", "noise") * (self.form == "equilibrium")
        return "population", "employment", *unused

    @property
    def watching_seconds(self) -> float:
        return 60.0 if self.form == "equilibrium" else 15.0  # It converges long before --steps.

    @property
    def legend(self) -> Legend:
        what = "People" if self.layer == "class" else "Jobs"
        return self.ramp("density", f"{what}, times the mean", "0.1", "100"), empty_land("Fewer")

    def start(self) -> Simulation:

        return LowrySimulation(self)


_CONVERGED = 1e-9  # the share of people who would move in another step


class LowrySimulation(Stepped):
    plotted: ClassVar = {"Totals": ("population", "employment"), "Distance": ("mean_distance",)}

    def __init__(self, scene: Lowry) -> None:
        super().__init__(scene)
        self._scene, self._distances = scene, from_the_middle(scene.lattice)
        self.model = LowryModel(
            scene.lattice, scene.alpha, scene.beta, scene.basic, scene.centres, scene.seed
        )
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        scene = self._scene
        if scene.form == "equilibrium":
            self.model.iterate()
        else:
            self.model.diffuse(self.step, scene.retention, scene.attraction, scene.noise)

    @property
    def at_rest(self) -> bool:
        return self.model.change < _CONVERGED or not 1e-100 < self.model.people.sum() < 1e100

    def figures(self) -> dict[str, float]:
        people = float(self.model.people.sum())
        return {
            "population": self._scene.population * people,
            "employment": self._scene.employment * float(self.model.jobs.sum()),
            "mean_distance": float((self.model.people * self._distances).sum() / (people or 1)),
            "change": self.model.change,
        }

    def stats(self) -> Stats:
        return super().stats() | {"converged": self.model.change < _CONVERGED}

    def lattice(self) -> Bytes:
        shown = self.model.people if self._scene.layer == "class" else self.model.jobs
        return self.on_a_log_scale(shown, 3, top=100 * float(shown.mean()))
