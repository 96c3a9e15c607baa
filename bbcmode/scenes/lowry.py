"""The `lowry` scene: homes and service jobs that follow each other, after Lowry (1964)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from bbcmode.core.console import format_count, format_significant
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
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode.scenes.families.painting import CellPainter, make_amounts_painter
from bbcmode_engine.agents import lowry
from bbcmode_engine.agents.distance import distances_from, ring_means
from bbcmode_engine.record import Bytes, Floats, Mask
from bbcmode_palettes import BLUE, RED, WHITE, YELLOW

_PEOPLE_PER_JOB = 2.5
_MIN_GRID_SIDE = 11  # cells, for a grid that is made to fit a table of points
_CONVERGED_CHANGE = 1e-9  # A run has converged when a smaller share of people move in a step.
_EXTINCT_SHARE = 1e-100  # of the starting population, below which the town has died out
_MAX_GROWTH = 1000  # A run is stopped when a total is this many times what it was at the start.
_RAMP_DECADES = 3  # powers of ten that the picture's shades cover


class Region(NamedTuple):
    """The land on which the model runs, with its basic jobs and its totals."""

    grid: Land
    is_open: Mask  # where people may live
    basic_jobs: Floats  # in each cell, as a share of all jobs
    basic_share: float  # the sum of `basic_jobs`
    employment: float  # all jobs, basic and service
    population: float
    capacity: Floats | None  # the most people in each cell, if there is a limit


@dataclass(frozen=True, kw_only=True)
class Lowry(geography.SceneWithExcludedLand):
    """Basic jobs, such as those in factories, serve the outside world and stay where they are.
    Service jobs follow the people, and people follow all the jobs.
    """

    name = "lowry"
    title = "Homes and jobs"
    input_option = "jobs"
    revision_history = (
        Correction("a run that diverges is now refused", lambda scene: scene.growth_factor >= 1),
    )
    presets: ClassVar = {
        "one-centre": Preset(
            "Density falls away from the centre, as a power of distance.", centres=1
        ),
        "motorised": Preset("Travel is easy, so people spread almost evenly.", alpha=1),
        "walking": Preset("Travel is hard, so people crowd round the jobs.", alpha=3.5),
        "diffusion": Preset(
            "People move a few at a time, with noise, and reach the same form.", form="diffusion"
        ),
    }
    page = AboutPage(
        rules=(
            "Basic jobs, such as those in factories, stay where they are.",
            "People settle near jobs. A job's pull falls as a power of distance.",
            "Service jobs settle near people. The last two rules repeat until nothing moves.",
        ),
        notice="The town settles down in a few steps, with density falling away from each centre "
        "of basic jobs.",
        tries=(
            Preset("Make travel easy, and people spread almost evenly.", alpha=1),
            Preset("Make travel hard, and they crowd round the jobs.", alpha=3.5),
            Preset("See where the jobs end up.", layer="employment"),
        ),
        source="Batty (2003), Agents, cells and cities, equations 3 and 4, after Lowry (1964)",
    )
    dropped_file_option = "jobs", ".csv", ".tif", ".tiff", ".asc"

    form: str = option(
        "equilibrium",
        Choice(("equilibrium", "diffusion")),
        "equilibrium: everyone relocates at each step. diffusion: a few move, and the totals can "
        "change.",
    )
    alpha: float = option(
        2.0,
        Number(0, 6, step=0.25),
        "A job's pull on homes falls as this power of distance. More keeps people nearer to work.",
    )
    beta: float = option(
        2.0,
        Number(0, 6, step=0.25),
        "A home's pull on services falls as this power of distance. More keeps services local.",
    )
    basic: float = option(
        0.4, Number(0, 1), "The share of jobs that are basic, and so do not follow the people."
    )
    centres: int = option(
        4,
        Integer(1, 100),
        "The number of centres of basic jobs. One is in the middle, and the rest are random.",
    )
    jobs: Source | None = option(
        None, File(SPATIAL_OBJECT), "Your own basic jobs: a raster, or a table of points."
    )
    capacity: float | Source | None = option(
        None,
        NumberOrFile(SPATIAL_OBJECT),
        "The most people who can live in a cell: one number for all cells, or a raster.",
    )
    population: int | None = option(
        100_000,
        Integer(1, 10**10, None),
        "The total number of people. With --jobs, the default is 2.5 for each job.",
    )
    employment: int | None = option(
        40_000,
        Integer(1, 10**10, None),
        "The total number of jobs. With --jobs, it defaults to their sum divided by --basic.",
    )
    retention: float = option(
        0.9,
        Number(0, 2, step=0.02),
        "For --form diffusion: the share of a cell's people and jobs that stay at each step.",
    )
    attraction: float = option(
        0.12,
        Number(0, 2, step=0.02),
        "For --form diffusion: the rate at which jobs draw in new people, and people new jobs.",
    )
    noise: float = option(
        0.1,
        Number(0, 1),
        "For --form diffusion: the largest random change in a step, as a share of a cell's people.",
    )
    layer: str = option(
        "class",
        Choice(("class", "employment")),
        "What to show. class: the people in each cell. employment: the jobs.",
    )
    steps: int = steps_option(200, "The most steps to run. The run ends once nobody moves.")
    lattice: int = lattice_option()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.jobs:
            self.reject_if_given(["centres"], "--jobs says where the basic jobs are")
            if self.employment:
                self.reject_if_given(["basic"], "--jobs and --employment together fix that share")
            if not self.basic:
                raise OptionError("--basic must be above 0, since --jobs are basic jobs.")
        if self.jobs or isinstance(self.capacity, Source) or self.excluded:
            self.reject_if_given(["lattice"], "the file has its own grid")

    def default_for(self, declared: Option) -> Any:
        """Return an option's default. With --jobs, the totals follow from that file instead."""
        if self.jobs is not None and declared.name in ("population", "employment"):
            return None
        return super().default_for(declared)

    @cached_property
    def region(self) -> Region:
        """The land, jobs and totals that the options and their files describe."""
        capacity, capacity_grid = None, None
        if isinstance(self.capacity, Source):
            capacity, capacity_grid = read_amounts(self.capacity, LandOptions())
        jobs, grid = self._read_jobs(capacity_grid or self.excluded_grid)
        if capacity_grid and not geography.is_same_grid(capacity_grid, grid):
            raise FileError(
                "--capacity and --jobs are on different grids. Resample one to match the other."
            )
        is_open = self.open_land(grid)
        if capacity_grid:
            is_open &= capacity_grid.known

        basic_jobs, basic_share, employment = self._share_out_jobs(jobs, is_open)
        population = self.population or _PEOPLE_PER_JOB * employment
        if isinstance(self.capacity, float):
            capacity = np.full(is_open.shape, self.capacity)
        if capacity is not None:
            capacity = capacity * is_open
            _check_capacity(capacity, population)
        return Region(grid, is_open, basic_jobs, basic_share, employment, population, capacity)

    def _read_jobs(self, other_grid: Land | None) -> tuple[Floats | None, Land]:
        """Return the basic jobs in each cell (None without --jobs), and the model's grid.

        `other_grid` is that of another input file. It is used unless --jobs has its own.
        """
        if self.jobs:
            with self.land_options() as options:
                return read_amounts(self.jobs, options, other_grid, min_side=_MIN_GRID_SIDE)
        if other_grid:
            return None, replace(other_grid, known=True)
        return None, geography.plain_grid(self.lattice)

    def _share_out_jobs(self, jobs: Floats | None, is_open: Mask) -> tuple[Floats, float, float]:
        """Return a `Region`'s basic_jobs, basic_share and employment.

        If `jobs` is None, the basic jobs are placed in --centres on the open land.
        """
        employment = float(self.employment or 0)
        if jobs is None:
            basic_jobs = self.basic * lowry.basic_employment(is_open, self.centres, self.seed)
            return basic_jobs, self.basic, employment
        assert self.jobs
        total = float(jobs.sum())
        if not 0 < total <= (employment or np.inf):
            raise OptionError(
                f"{self.jobs.path} has {format_significant(total)} jobs. It needs some, and no "
                "more than --employment."
            )
        employment = employment or total / self.basic
        return jobs / employment, total / employment, employment

    @property
    def placement(self) -> Placement | None:
        return self.region.grid.placement

    @property
    def growth_factor(self) -> float:
        """The factor by which each step multiplies the totals in the long run.

        The run diverges if it is 1 or more. It is 0 in the equilibrium form, with its fixed totals.
        """
        if self.form == "equilibrium":
            return 0.0
        # A capacity stops people growing in number, but not jobs that renew themselves.
        attraction = self.attraction if self.capacity is None else 0
        return lowry.growth_factor(self.retention, attraction, self.region.basic_share)

    @property
    def divergence_advice(self) -> str:
        """The end of a message about a run that diverges: the cause, and how to avoid it."""
        return (
            f"each step multiplies the totals by about {self.growth_factor:.3g}, which must be "
            "under 1.\nLower --retention or --attraction, so that retention + attraction × "
            "√(1 − basic) is under 1."
        )

    def notices(self) -> list[str]:
        region = self.region
        notices = geography.land_notices(region.grid, region.is_open)
        if self.jobs:
            notices.append(
                f"There are {region.basic_share * region.employment:,.0f} basic jobs, of "
                f"{region.employment:,.0f} in all, and {region.population:,.0f} people. "
                "--basic and --population change these totals."
            )
        excluded_jobs = region.basic_jobs[~region.is_open].sum() * region.employment
        if excluded_jobs:
            notices.append(f"{excluded_jobs:,.0f} basic jobs are on excluded land, and stay there.")
        # A run that diverges any faster is stopped with an error, and so needs no notice.
        if 1 <= self.growth_factor < _MAX_GROWTH ** (1 / max(self.steps, 1)):
            notices.append(f"The run will never settle: {self.divergence_advice}")
        return notices

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        hidden = super().hidden_in_window
        if self.form == "equilibrium":
            hidden += "retention", "attraction", "noise"
        if self.jobs:
            hidden += "centres", "lattice"
        return hidden

    @property
    def playback_seconds(self) -> float:
        # The equilibrium form converges long before --steps, so it is played more slowly.
        return 60.0 if self.form == "equilibrium" else 15.0

    @property
    def legend(self) -> Legend:
        heading = "People in a cell" if self.layer == "class" else "Jobs in a cell"
        density = self.ramp("density", heading, "few", "many")
        return density, *self.excluded_legend, vacant_entry("Fewer")

    def start(self) -> Simulation:
        return LowrySimulation(self)

    def painter(self) -> CellPainter:
        """Return a brush for the basic jobs, with an ink for each power of ten."""
        jobs_by_ink = {vacant_entry("No jobs"): 0.0}
        for power, colour in enumerate((BLUE, RED, YELLOW, WHITE), 1):
            jobs_by_ink[Entry(power, f"jobs_{power}", f"{10**power:,} a cell", colour)] = (
                10.0**power
            )
        jobs = self.region.basic_jobs * self.region.employment
        replaced = "centres", "lattice", "employment", *geography.FILE_READING_OPTIONS
        return make_amounts_painter("jobs", jobs, self.placement, jobs_by_ink, replaced, ink=2)


def _check_capacity(capacity: Floats, population: float) -> None:
    """Raise OptionError unless the cells can hold the population, allowing for rounding error."""
    if capacity.sum() < population * (1 - 1e-12):
        raise OptionError(
            f"--capacity leaves room for {capacity.sum():,.0f} people, of {population:,.0f}. "
            "Raise it, or lower --population."
        )


class LowrySimulation(SteppedSimulation):
    """A run of the model. The model works in shares, which are scaled here to people and jobs."""

    chart_columns: ClassVar = {"Totals": ("population", "employment")}
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "population": "people in all",
        "employment": "jobs in all",
        "mean_distance": "mean distance from a home to the main centre",
        "change": "net movement in the last step, as a share of the people",
        "converged": "whether people have stopped moving",
        "diverges": "whether the totals will grow without limit",
        "peak_density": "people in the fullest cell",
        "distance_units": "the unit of mean_distance",
    }
    _scene: Lowry

    def __init__(self, scene: Lowry) -> None:
        super().__init__(scene)
        self._region = region = scene.region
        self.cell_aspect = geography.cell_aspect(region.grid)
        self._cell_width, self._units = geography.distance_unit(region.grid)
        self._distances = self._cell_width * distances_from(
            region.is_open.shape, self._main_centre(), (1, self.cell_aspect)
        )
        self.model = lowry.LowryModel(
            region.basic_jobs,
            1 - region.basic_share,
            lowry.Potential(region.is_open, self.cell_aspect, scene.alpha),
            lowry.Potential(region.is_open, self.cell_aspect, scene.beta),
            None if region.capacity is None else region.capacity / region.population,
            scene.seed,
        )
        self.start_recording(scene.steps)

    def _main_centre(self) -> tuple[int, int]:
        """Return the row and column of the cell with most of --jobs, or else of the middle."""
        rows, columns = self._region.is_open.shape
        if self._scene.jobs:
            row, column = divmod(int(self._region.basic_jobs.argmax()), columns)
            return row, column
        return rows // 2, columns // 2

    def _advance(self, steps: int) -> None:
        scene, model = self._scene, self.model
        if scene.form == "equilibrium":
            model.iterate()
            return
        model.diffuse(self.step, scene.retention, scene.attraction, scene.noise)
        if max(model.people.sum(), model.jobs.sum()) > _MAX_GROWTH:
            raise Error(
                f"The run diverges, and has grown a thousandfold by step {self.step}: "
                f"{scene.divergence_advice}"
            )

    @property
    def at_rest(self) -> bool:
        return self.model.change < _CONVERGED_CHANGE or self.model.people.sum() < _EXTINCT_SHARE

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
            "converged": self.model.change < _CONVERGED_CHANGE,
            "diverges": self._scene.growth_factor >= 1,
            "peak_density": self._region.population * float(self.model.people.max()),
            "distance_units": self._units,
        }

    def headline(self, stats: Stats) -> str:
        outcome = "reached" if stats["converged"] else "has not reached"
        return (
            f"The town {outcome} equilibrium in {format_count(stats['steps'], 'step')}. Its "
            f"{stats['population']:,.0f} people live at a mean distance of "
            f"{stats['mean_distance']:,.1f} {stats['distance_units']} from the main centre."
        )

    def fields(self) -> Fields:
        region = self._region
        return {
            "population": region.population * self.model.people,
            "employment": region.employment * self.model.jobs,
            "basic_employment": region.employment * region.basic_jobs,
            "excluded": ~region.is_open,
        }

    def geotiff(self) -> bytes:
        """Return a GeoTIFF with a named band for each field."""
        assert self._scene.placement
        return geotiff.encode_fields(self.fields(), self._scene.placement)

    def charts(self) -> list[Chart]:
        fields = self.fields()
        is_open = self._region.is_open
        series = []
        for name, label in ("population", "People"), ("employment", "Jobs"):
            radii, means = ring_means(
                fields[name][is_open], self._distances[is_open], self._cell_width
            )
            series.append(Series(label, radii, means))
        x_label = f"distance from the main centre ({self._units})"
        charts = [Chart("Density against distance", x_label, "mean per cell", series, log_y=True)]
        if self._scene.form == "diffusion":  # The totals change only in this form.
            charts += super().charts()
        return charts

    def draw_lattice(self) -> Bytes:
        region = self._region
        if self._scene.layer == "class":
            shares, total = self.model.people, region.population
        else:
            shares, total = self.model.jobs, region.employment
        # A scale that is fixed by the mean lets runs be compared. But the peak of a real place
        # may be far under 100 times its mean, so its scale ends at the peak.
        top = float(shares.max() if self._scene.jobs else 100 * shares.mean())
        cells = self.log_shades(shares, _RAMP_DECADES, top)
        self._ramp_ends = top * total / 10**_RAMP_DECADES, top * total
        if not region.is_open.all():
            cells[~region.is_open] = self.legend_value("excluded")
        return cells
