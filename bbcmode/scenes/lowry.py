"""The `lowry` scene."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bbcmode.kinds import Choice, Number, Whole
from bbcmode.legend import Legend, empty_land
from bbcmode.options import option
from bbcmode.scenes.lattice import LatticeScene, lattice_option, steps_option

if TYPE_CHECKING:
    from bbcmode.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Lowry(LatticeScene):
    """People drawn to jobs, and jobs to people, after Lowry (Batty, 2003, equations 3 and 4).

    Basic jobs stay where they are. The rest follow the people, who follow all the jobs.
    """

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

    def start(self) -> "Simulation":
        from bbcmode.simulations.agents.location import Coupling

        return Coupling(self)
