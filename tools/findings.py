"""Checks the findings that each paper reports against our own runs.

`python -m tools.findings` writes the results into docs/agents.md. The tests check the same
findings on other seeds.
"""

import functools
import statistics
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage, signal

import bbcmode
from bbcmode.scenes.registry import make_scene
from tools.pages import markdown_table, write_part

SEEDS = range(10)
# The cells in Ulam and Warburton's automaton after 100 steps, by their formula.
_ULAM_WARBURTON_CELLS = 1 + sum(4 * 3 ** (step.bit_count() - 1) for step in range(1, 101))
_DIAMOND_CELLS = 2 * 100 * 101 + 1  # in a solid diamond of radius 100
_CARDIFF_DIMENSIONS = {1: 1.574, 0.75: 1.595, 0.5: 1.704, 0.25: 1.820}  # by eta, from section 8.8
_CITIES_LATTICE = 101  # cells a side, in the long runs of `cities`

Measure = Callable[[int], float]  # takes a seed, and returns a figure from the run with that seed


class Finding(NamedTuple):
    """A published claim, and how to test it. It becomes one row of the manual's table."""

    scene: str
    claim: str  # the claim
    result_template: str  # our result, with {} for the range of `measure` over the seeds
    measure: Measure
    expected_range: tuple[float, float]  # the claim holds if every seed's figure is in this range
    verdict: str = "Yes"  # printed if it holds
    digits: int = 2  # decimal places


@functools.cache
def _run(scene: str, seed: int, **options: Any) -> Any:
    """Return a finished simulation. It is cached, since several findings share each run."""
    simulation = make_scene(scene, {"seed": seed, **options}).start()
    simulation.finish()
    return simulation


def _stat(scene: str, key: str, **options: Any) -> Measure:
    """Measure one of the statistics of a run with these options."""
    return lambda seed: _run(scene, seed, **options).stats()[key]


def _ratio(numerator: Measure, denominator: Measure) -> Measure:
    return lambda seed: numerator(seed) / denominator(seed)


def _asymmetry(mask: Any) -> float:
    """Return the cells that a quarter turn changes, as a share of those that are set."""
    return float((mask != np.rot90(mask, -1)).sum() / mask.sum())


def _piece_count(scene: str) -> Measure:
    """Measure the number of separate pieces in a city, where cells join at sides or corners."""
    return lambda seed: ndimage.label(_run(scene, seed).fields()["arrival"], np.ones((3, 3)))[1]


def _built_share_of_circle(scene: str) -> Measure:
    """Measure the share that is built of the circle round the seed that just holds the city."""

    def share(seed: int) -> float:
        x, y = _run(scene, seed).cells().T
        return float(len(x) / (np.pi * np.hypot(x, y).max() ** 2))

    return share


def _lowry_density_slope(seed: int) -> float:
    """Return the slope of log density on log distance, 5 to 100 cells east of a single centre."""
    people = _run("lowry", seed, centres=1, basic=1).fields()["population"][100, 105:]
    return float(np.polyfit(np.log(np.arange(5, 101)), np.log(people), 1)[0])


def _room_correlation(seed: int) -> float:
    """Return the correlation between the rooms' mean visitors with this seed and with the next."""
    first = list(_run("pedestrians", seed).stats()["rooms"].values())
    second = list(_run("pedestrians", seed + 1).stats()["rooms"].values())
    return float(np.corrcoef(first, second)[0, 1])


def _rooms_visited_alone(seed: int) -> float:
    """Return the number of rooms that a single visitor enters."""
    table = _run("pedestrians", seed, agents=1, steps=8000).table()
    return sum(any(counts) for name, counts in table.items() if name.startswith("room"))


def _searching_share(step: int) -> Measure:
    """Measure the share of the 1,000 walkers in `trails` who are searching at this step."""
    return lambda seed: _run("trails", seed).table()["searching"][step] / 1000


def _track_share_of_paths(seed: int) -> float:
    """Return the cells that have a track, as a share of those that were ever walked on."""
    fields = _run("trails", seed).fields()
    return float(np.count_nonzero(fields["tracks"]) / np.count_nonzero(fields["paths"]))


def _long_cities_run(seed: int, **options: Any) -> Any:
    return _run("cities", seed, lattice=_CITIES_LATTICE, steps=3000, **options)


def _mean_turnover(noise: float) -> Measure:
    """Measure the mean turnover in `cities` from step 1,000, once its periods are full length."""

    def mean(seed: int) -> float:
        return float(np.mean(_long_cities_run(seed, noise=noise).table()["turnover"][1000:]))

    return mean


def _rank_size_slope(**options: Any) -> Measure:
    """Measure the mean rank-size slope of three runs of `cities`, since it varies widely."""
    return lambda seed: statistics.mean(
        _run("cities", seed + 1000 * repeat, **options).stats()["rank_size_slope"]
        for repeat in range(3)
    )


def _relative_commute(seed: int) -> float:
    """Return the median distance to a resource from a home, divided by that from any cell."""
    simulation = _long_cities_run(seed)
    cells = np.indices((_CITIES_LATTICE, _CITIES_LATTICE)).reshape(2, -1).T
    offsets = cells[:, None] - simulation.model.foragers.resources
    nearest_distances = np.hypot(*offsets.T).min(axis=0)
    return float(simulation.stats()["median_commute"] / np.median(nearest_distances))


def _land_use_counts(seed: int) -> Any:
    """Return the cells of housing, industry and services in `duem`, with a column for each step."""
    table = _run("duem", seed, steps=5000).table()
    return np.array([table[use] for use in ("housing", "industry", "services")])


def _size_at_fastest_growth(seed: int) -> float:
    """Return the city's size when it grows fastest, as a share of its peak in 100 steps."""
    built = _land_use_counts(seed).sum(axis=0)[:100]
    return float(built[np.diff(built).argmax()] / built.max())


def _late_wave_count(seed: int) -> float:
    """Return the fewest troughs, at least 5% deep, that any land use has after step 4,000."""
    late_counts = _land_use_counts(seed)[:, 4000:]
    return min(
        len(signal.find_peaks(-counts, prominence=0.05 * counts.mean())[0])
        for counts in late_counts
    )


def _smallest_housing_lead(seed: int) -> float:
    """Return the lowest ratio of housing to the next largest land use, from step 100."""
    counts = _land_use_counts(seed)
    return float((counts[0] / counts[1:].max(axis=0))[100:].min())


def _cardiff_stat(key: str, eta: float) -> Measure:
    return _stat("dbm", key, site="cardiff", eta=eta)


def _box_dimension(figure: str) -> Measure:
    """Measure the box-counting dimension of one of the `ifs` scene's figures."""

    def dimension(seed: int) -> float:
        result = bbcmode.run(
            "ifs", seed=seed, figure=figure, modern=True, size="900x720", points=10**6
        )
        return float(bbcmode.measure(result).dimension or 0)

    return dimension


FINDINGS = [
    Finding(
        "automaton",
        "With one neighbour, a symmetrical fractal grows (figure 1a)",
        "{} cells, as Ulam and Warburton's formula gives",
        _stat("automaton", "developed"),
        (_ULAM_WARBURTON_CELLS, _ULAM_WARBURTON_CELLS),
        digits=0,
    ),
    Finding(
        "automaton",
        "Any upper limit above 1 fills the diamond (figure 1b)",
        "With a limit of 2, {} of it",
        lambda seed: _stat("automaton", "developed", most=2)(seed) / _DIAMOND_CELLS,
        (1, 1),
    ),
    Finding(
        "automaton",
        "Noise makes it irregular (figure 1c)",
        "A quarter turn mismatches {} of its cells",
        lambda seed: _asymmetry(_run("automaton", seed, preset="figure-1c").fields()["developed"]),
        (0.5, 1.2),
    ),
    Finding(
        "hansen",
        "Households copy the symmetry of the surface (figure 2d)",
        "A quarter turn mismatches {}, by ties",
        lambda seed: _asymmetry(_run("hansen", seed).fields()["households"]),
        (0, 0.01),
        digits=3,
    ),
    Finding(
        "hansen",
        "With noise they still gather at the centre (figure 2e)",
        "{} cells from it, where chance gives 77",
        _stat("hansen", "mean_distance", preset="figure-2e"),
        (20, 30),
        digits=1,
    ),
    Finding(
        "lowry",
        "People follow the potential of equation 2",
        "Round one centre, density goes as distance to the {}, for α = 2",
        _lowry_density_slope,
        (-2.001, -1.999),
    ),
    Finding(
        "lowry",
        "Equation 3 comes to an equilibrium",
        "In {} steps",
        _stat("lowry", "steps"),
        (5, 60),
        digits=0,
    ),
    Finding(
        "schelling",
        "Mild preferences segregate",
        "Wanting a third alike, {} of neighbours are",
        _stat("schelling", "like_neighbours", preset="mild"),
        (0.7, 0.8),
    ),
    Finding(
        "spacious",
        "The city is connected and compact (figure 3a)",
        "{} of its circle is built",
        _built_share_of_circle("spacious"),
        (0.22, 0.4),
    ),
    Finding(
        "spacious",
        "Its mean of neighbours is 2.78 (figure 3b)",
        "{} over cells with any; 2.00 over developed ones",
        _stat("spacious", "neighbours_where_any"),
        (2.75, 2.81),
        "By the first; the paper does not say which",
    ),
    Finding(
        "walkers",
        "The city is a dendrite (figure 4a)",
        "{} of its circle is built",
        _built_share_of_circle("walkers"),
        (0.02, 0.1),
    ),
    Finding(
        "walkers", "It is all one piece", "{} piece", _piece_count("walkers"), (1, 1), digits=0
    ),
    Finding(
        "walkers",
        "Its mean of neighbours is about 2.3 (figure 4b)",
        "{}, over developed cells",
        _stat("walkers", "neighbours"),
        (2.15, 2.45),
        "A little under",
    ),
    Finding(
        "pedestrians",
        "One probe finds its way round the obstacles (figure 5b)",
        "{} of 19 rooms in 8,000 steps",
        _rooms_visited_alone,
        (15, 19),
        digits=0,
    ),
    Finding(
        "pedestrians",
        "Visits to rooms settle to a steady state (figure 5d)",
        "Two seeds correlate at {}",
        _room_correlation,
        (0.97, 1),
        "Yes, in a gallery of our own",
    ),
    Finding(
        "pedestrians",
        "Crowds attract more walkers",
        "Full flocking gives {} times the company of none",
        _ratio(
            _stat("pedestrians", "company", flocking=1, steps=2000),
            _stat("pedestrians", "company", flocking=0, steps=2000),
        ),
        (2, 12),
        digits=1,
    ),
    Finding(
        "trails",
        "At step 50 the walkers swarm (figure 6)",
        "{} of them are off any track",
        _searching_share(50),
        (0.55, 1),
    ),
    Finding(
        "trails",
        "In the end everyone is on a track",
        "{} are off one at step 5,000",
        _searching_share(5000),
        (0, 0.25),
        "Nearly: noise keeps some searching",
    ),
    Finding(
        "trails",
        "Tracks are a subset of all paths",
        "{} of the cells trodden",
        _track_share_of_paths,
        (0.02, 0.25),
    ),
    Finding(
        "cities",
        "People gather at the resources (figure 7)",
        "They live {} as far from one as by chance",
        _relative_commute,
        (0.3, 0.75),
    ),
    Finding(
        "cities",
        "With little noise, the pattern persists",
        "Turnover is {} with none",
        _mean_turnover(0),
        (0.05, 0.2),
    ),
    Finding(
        "cities",
        "With enough, clusters change radically",
        "{} at a `--noise` of 10",
        _mean_turnover(10),
        (0.4, 0.8),
    ),
    Finding(
        "cities",
        "Sizes mirror real systems of cities",
        "The mean rank-size slope of three runs is {}; Zipf's is −1",
        _rank_size_slope(),
        (-2.3, -1.4),
        "In form, but steeper; see below",
    ),
    Finding(
        "cities",
        "The diffusion term spreads people out",
        "With none, the slope is {} times as steep (on 61 cells a side)",
        _ratio(_rank_size_slope(diffusion=0, lattice=61), _rank_size_slope(lattice=61)),
        (1.3, 3.5),
    ),
    Finding(
        "duem",
        "Uses grow logistically (figure 8)",
        "Growth is fastest at {} of the limit",
        _size_at_fastest_growth,
        (0.3, 0.6),
    ),
    Finding(
        "duem",
        "Then they oscillate",
        "Each has {} waves or more in steps 4,000 to 5,000",
        _late_wave_count,
        (6, 10),
        digits=0,
    ),
    Finding(
        "duem",
        "They keep a long-term balance",
        "From step 100 to 5,000, housing is always {} times the next use or more",
        _smallest_housing_lead,
        (4, 20),
        "Yes, with rules of our own",
        digits=1,
    ),
    Finding(
        "dla",
        "Its dimension is about 1.7 (chapter 7)",
        "{}, by table 7.3's regression",
        _stat("dla", "regression_dimension"),
        (1.58, 1.74),
    ),
    Finding(
        "dbm",
        "A wedge lowers the dimension, to 1.30 at 90° (section 8.5)",
        "{}, by the signature",
        _stat("dbm", "dimension", arc=90),
        (1.2, 1.42),
    ),
    *(
        Finding(
            "dbm",
            f"On Cardiff's site, η = {eta} gives {published:.3f} (section 8.8)",
            "{}, by the signature",
            _cardiff_stat("dimension", eta),
            (published - 0.1, published + 0.1),
            "Yes, on a sketch of the site",
        )
        for eta, published in _CARDIFF_DIMENSIONS.items()
    ),
    Finding(
        "dbm",
        "η = 0.5 does not grow the town's 5,067 cells",
        "{} when it reaches the edge",
        _cardiff_stat("cells", 0.5),
        (2500, 4800),
        digits=0,
    ),
    Finding(
        "dbm",
        "η below 0.5 does",
        "{} at 0.25",
        _cardiff_stat("cells", 0.25),
        (4600, 5067),
        digits=0,
    ),
    Finding(
        "ifs",
        "The gasket's dimension is 1.585 (chapter 2)",
        "{}, by box counting",
        _box_dimension("gasket"),
        (1.53, 1.64),
    ),
]

# The values of each option of `cities` for the manual's table of rank-size slopes.
_SLOPE_SETTINGS = {
    "noise": (0, 0.2, 2, 20),
    "resources": (5, 60),
    "diffusion": (0,),
    "lattice": (61,),
}


def _format_range(values: list[float], digits: int) -> str:
    """Return "LOW to HIGH", or one number if both round to it, with true minus signs."""
    low, high = f"{min(values):,.{digits}f}", f"{max(values):,.{digits}f}"
    text = low if low == high else f"{low} to {high}"
    return text.replace("-", "−")


def _findings_table() -> str:
    """Test every finding on every seed, printing each row as it is done, since this is slow."""
    rows = []
    for finding in FINDINGS:
        values = [finding.measure(seed) for seed in SEEDS]
        low, high = finding.expected_range
        holds = low <= min(values) and max(values) <= high
        result = finding.result_template.format(_format_range(values, finding.digits))
        row = [f"`{finding.scene}`", finding.claim, result, finding.verdict if holds else "**No**"]
        print(*row, flush=True)
        rows.append(row)
    return markdown_table(["Scene", "The finding", "Ours", "Holds?"], rows)


def _slopes_table() -> str:
    """Tabulate the mean rank-size slope of 12 runs, with one option changed at a time."""
    headings = []
    slopes = []
    for name, values in _SLOPE_SETTINGS.items():
        for value in values:
            measure = _rank_size_slope(**{name: value})
            mean_slope = float(np.mean([measure(seed) for seed in SEEDS[:4]]))
            headings.append(f"`--{name} {value}`")
            slopes.append(_format_range([mean_slope], 2))
    return markdown_table(headings, [slopes])


def main() -> None:
    write_part("agents.md", "findings", _findings_table())
    write_part("agents.md", "slopes", _slopes_table())


if __name__ == "__main__":
    main()
