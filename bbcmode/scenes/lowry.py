"""The `lowry` scene."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from bbcmode.core.console import format_significant
from bbcmode.core.errors import Error, FileError, OptionError
from bbcmode.core.object_inputs import SPATIAL_OBJECT
from bbcmode.core.option_kinds import Choice, File, Integer, Number, NumberOrFile
from bbcmode.core.options import Option, option
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Entry, Legend, vacant_entry
from bbcmode.files import geotiff
from bbcmode.files.land.amounts import read_amounts
from bbcmode.files.land.built import Land
from bbcmode.files.options import LandOptions
from bbcmode.files.placement import Placement
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Correction
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice import geography
from bbcmode.scenes.families.lattice.scene import lattice_option, steps_option
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, make_amounts_painter
from bbcmode_engine.agents import lowry
from bbcmode_engine.agents.distance import distances_from, ring_means
from bbcmode_engine.record import Bytes, Floats, Mask
from bbcmode_palettes import BLUE, RED, WHITE, YELLOW

_PEOPLE_TO_A_JOB = 2.5
_CONVERGED = 1e-9  # the share of people who would move in another step
_MOST_GROWTH = 1000  # times the first total


class Territory(NamedTuple):
    grid: Land
    is_open: Mask
    basic_jobs: Floats  # as shares of all jobs
    basic: float  # their sum
    employment: float
    population: float
    capacity: Floats | None  # in people


@dataclass(frozen=True, kw_only=True)
class Lowry(geography.ExcludesLand):
    """Basic jobs stay where they are. The rest follow the people, who follow all the jobs."""

    name = "lowry"
    title = "Homes and jobs"
    place_option = "jobs"
    revision_history = (
        Correction("a run that diverges is now refused", lambda scene: scene.growth_factor >= 1),
    )
    presets: ClassVar = {
        "one-centre": Preset(
            "Density falls away from the centre, as a power of distance.", centres=1
        ),
        "motorised": Preset("With little friction, people spread almost evenly.", alpha=1),
        "walking": Preset("With much, they crowd round the jobs.", alpha=3.5),
        "diffusion": Preset(
            "Equation (4): the same form grows by steps, with noise.", form="diffusion"
        ),
    }
    page = AboutPage(
        (
            "Basic jobs stay where they are.",
            "People settle near jobs: a job's pull falls as a power of distance.",
            "Service jobs settle near people, and the two steps repeat until nothing moves.",
        ),
        "It settles in a few steps, with density falling away from each centre.",
        (
            Preset("With cheap travel, people spread almost evenly.", alpha=1),
            Preset("With dear travel, they crowd round the jobs.", alpha=3.5),
            Preset("See where the jobs end up.", layer="employment"),
        ),
        "Batty (2003), Agents, cells and cities, equations 3 and 4, after Lowry (1964)",
    )
    dropped_file_option = "jobs", ".csv", ".tif", ".tiff", ".asc"

    form: str = option(
        "equilibrium", Choice(("equilibrium", "diffusion")), "Iterate (3), or step through (4)."
    )
    alpha: float = option(2.0, Number(0, 6, step=0.25), "Friction of distance, from work to home.")
    beta: float = option(2.0, Number(0, 6, step=0.25), "Friction, from home to services.")
    basic: float = option(0.4, Number(0, 1), "The share of jobs that are basic.")
    centres: int = option(4, Integer(1, 100), "Of basic jobs: the middle, and others at random.")
    jobs: Source | None = option(
        None, File(SPATIAL_OBJECT), "Your own basic jobs: a raster, or a table of points."
    )
    capacity: float | Source | None = option(
        None, NumberOrFile(SPATIAL_OBJECT), "The most people in a cell: one number, or a raster."
    )
    population: int | None = option(
        100_000, Integer(1, 10**10, None), "The total. With --jobs, 2.5 for each job."
    )
    employment: int | None = option(
        40_000, Integer(1, 10**10, None), "The total. With --jobs, their sum over --basic."
    )
    retention: float = option(0.9, Number(0, 2, step=0.02), "Lambda in (4): the share who stay.")
    attraction: float = option(0.12, Number(0, 2, step=0.02), "Psi in (4): the pull of potential.")
    noise: float = option(0.1, Number(0, 1), "In (4), as a share of a cell's people.")
    layer: str = option("class", Choice(("class", "employment")), "The people, or the jobs.")
    steps: int = steps_option(200, "At most; the run ends once it has converged.")
    lattice: int = lattice_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.jobs:
            self.reject_if_given(["centres"], "--jobs says where the basic jobs are")
            self.reject_if_given(
                ["basic"] * bool(self.employment), "--jobs and --employment settle it"
            )
            if not self.basic:
                raise OptionError("--basic must be above 0, since --jobs are basic jobs.")
        if self.jobs or isinstance(self.capacity, Source) or self.excluded:
            self.reject_if_given(["lattice"], "the file has its own grid")

    def default_for(self, declared: Option) -> Any:
        follows_the_jobs = self.jobs is not None and declared.name in ("population", "employment")
        return None if follows_the_jobs else super().default_for(declared)

    @cached_property
    def region(self) -> Territory:
        room, room_grid = None, None
        if isinstance(self.capacity, Source):
            room, room_grid = read_amounts(self.capacity, LandOptions())
        like = room_grid or self.excluded_grid
        if self.jobs:
            with self.how_to_read() as how:
                jobs, grid = read_amounts(self.jobs, how, like, min_side=11)
        else:
            grid = replace(like, known=True) if like else geography.plain_grid(self.lattice)
        if room_grid and not geography.are_one_grid(room_grid, grid):
            raise FileError("--capacity and --jobs are on different grids. Warp one to the other.")
        is_open = self.open_land(grid) & (room_grid.known if room_grid else True)
        if isinstance(self.capacity, float):
            room = np.full(is_open.shape, self.capacity)

        basic, employment = self.basic, float(self.employment or 0)
        if not self.jobs:
            shares = basic * lowry.basic_employment(is_open, self.centres, self.seed)
        elif not 0 < (total := float(jobs.sum())) <= (employment or np.inf):
            raise OptionError(
                f"{self.jobs.path} has {format_significant(total)} jobs. It needs some, and no more than "
                "--employment."
            )
        else:
            employment = employment or total / basic
            shares, basic = jobs / employment, total / employment
        population = self.population or _PEOPLE_TO_A_JOB * employment
        if room is not None and (room := room * is_open).sum() < population * (1 - 1e-12):
            raise OptionError(
                f"--capacity leaves room for {room.sum():,.0f} people, of {population:,.0f}. "
                "Raise it, or lower --population."
            )
        return Territory(grid, is_open, shares, basic, employment, population, room)

    @property
    def placement(self) -> Placement | None:
        return self.region.grid.placement

    @property
    def growth_factor(self) -> float:
        """A capacity stops people growing in number, but not jobs that renew themselves."""
        if self.form == "equilibrium":
            return 0.0
        attraction = self.attraction if self.capacity is None else 0
        return lowry.growth_factor(self.retention, attraction, self.region.basic)

    @property
    def why_it_diverges(self) -> str:
        return (
            f"each step multiplies the totals by about {self.growth_factor:.3g}, which must be "
            "under 1.\nLower --retention or --attraction, so that retention + attraction × "
            "√(1 − basic) is under 1."
        )

    def notices(self) -> list[str]:
        region = self.region
        told = geography.told_of(region.grid, region.is_open)
        if self.jobs:
            told.append(
                f"There are {region.basic * region.employment:,.0f} basic jobs, of "
                f"{region.employment:,.0f}, and {region.population:,.0f} people; see --basic and "
                "--population."
            )
        if barred := region.basic_jobs[~region.is_open].sum() * region.employment:
            told.append(f"{barred:,.0f} basic jobs are on excluded land, and stay there.")
        if 1 <= self.growth_factor < _MOST_GROWTH ** (1 / max(self.steps, 1)):
            told.append(f"It will never settle: {self.why_it_diverges}")
        return told

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        unused = ("retention", "attraction", "noise") * (self.form == "equilibrium")
        return *super().hidden_in_window, *unused, *("centres", "lattice") * bool(self.jobs)

    @property
    def playback_seconds(self) -> float:
        return 60.0 if self.form == "equilibrium" else 15.0  # It converges long before --steps.

    @property
    def legend(self) -> Legend:
        what = "People" if self.layer == "class" else "Jobs"
        density = self.ramp("density", f"{what} in a cell", "few", "many")
        return density, *self.excluded_legend, vacant_entry("Fewer")

    def start(self) -> Simulation:
        return LowrySimulation(self)

    def painter(self) -> CellPainter:
        inks = {vacant_entry("No jobs"): 0.0} | {
            Entry(n, f"jobs_{n}", f"{10**n:,} a cell", colour): 10.0**n
            for n, colour in enumerate((BLUE, RED, YELLOW, WHITE), 1)
        }
        jobs = self.region.basic_jobs * self.region.employment
        replaced = "centres", "lattice", "employment", *geography.FILE_READING_OPTIONS
        return make_amounts_painter("jobs", jobs, self.placement, inks, replaced, ink=2)


class LowrySimulation(SteppedSimulation):
    chart_columns: ClassVar = {"Totals": ("population", "employment")}

    def __init__(self, scene: Lowry) -> None:
        super().__init__(scene)
        self._scene, self._region = scene, scene.region
        grid, is_open, basic_jobs, basic, _, population, capacity = scene.region
        self.tallness = grid.cell_size[1] / grid.cell_size[0]
        self._cell, self._units = geography.distance_unit(grid)
        middle = len(is_open) // 2, is_open.shape[1] // 2
        centre = divmod(int(basic_jobs.argmax()), is_open.shape[1]) if scene.jobs else middle
        self._distances = self._cell * distances_from(is_open.shape, centre, (1, self.tallness))
        self.model = lowry.LowryModel(
            basic_jobs,
            1 - basic,
            lowry.Potential(is_open, self.tallness, scene.alpha),
            lowry.Potential(is_open, self.tallness, scene.beta),
            None if capacity is None else capacity / population,
            scene.seed,
        )
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        scene, model = self._scene, self.model
        if scene.form == "equilibrium":
            model.iterate()
            return
        model.diffuse(self.step, scene.retention, scene.attraction, scene.noise)
        if max(model.people.sum(), model.jobs.sum()) > _MOST_GROWTH:
            raise Error(
                f"The run diverges, and has grown a thousandfold by step {self.step}: "
                f"{scene.why_it_diverges}"
            )

    @property
    def at_rest(self) -> bool:
        return self.model.change < _CONVERGED or self.model.people.sum() < 1e-100

    def step_stats(self) -> dict[str, float]:
        people = float(self.model.people.sum())
        return {
            "population": self._region.population * people,
            "employment": self._region.employment * float(self.model.jobs.sum()),
            "mean_distance": float((self.model.people * self._distances).sum() / (people or 1)),
            "change": self.model.change,
        }

    def stats(self) -> Stats:
        return super().stats() | {
            "converged": self.model.change < _CONVERGED,
            "diverges": self._scene.growth_factor >= 1,
            "peak_density": self._region.population * float(self.model.people.max()),
            "distance_units": self._units,
        }

    def fields(self) -> Fields:
        region = self._region
        return {
            "population": region.population * self.model.people,
            "employment": region.employment * self.model.jobs,
            "basic_employment": region.employment * region.basic_jobs,
            "excluded": ~region.is_open,
        }

    def geotiff(self) -> bytes:
        assert self._scene.placement
        return geotiff.encode_fields(self.fields(), self._scene.placement)

    def charts(self) -> list[Chart]:
        fields, is_open = self.fields(), self._region.is_open
        series = [
            Series(label, *ring_means(fields[name][is_open], self._distances[is_open], self._cell))
            for name, label in (("population", "People"), ("employment", "Jobs"))
        ]
        across = f"distance from the main centre ({self._units})"
        density = Chart("Density against distance", across, "in a cell", series, log_y=True)
        return [density, *(super().charts() if self._scene.form == "diffusion" else ())]

    def lattice(self) -> Bytes:
        region, is_of_people = self._region, self._scene.layer == "class"
        shown = self.model.people if is_of_people else self.model.jobs
        total = region.population if is_of_people else region.employment
        is_a_place = bool(self._scene.jobs)  # Its peak may be far under 100 times its mean.
        top = float(shown.max() if is_a_place else 100 * shown.mean())
        cells = self.on_a_log_scale(shown, 3, top)
        self._ends = top * total / 1000, top * total
        if not region.is_open.all():
            cells[~region.is_open] = self.value_of("excluded")
        return cells
