"""What each paper reports, beside our runs: `python -m tools.findings` writes the manual's table.

The tests check the same findings, on fewer seeds.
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
_ULAM = 1 + sum(4 * 3 ** (n.bit_count() - 1) for n in range(1, 101))
_CARDIFF = {1: 1.574, 0.75: 1.595, 0.5: 1.704, 0.25: 1.820}


class Finding(NamedTuple):
    scene: str
    says: str
    ours: str  # with {} for the range of `measure` over the seeds
    measure: Callable[[int], float]
    within: tuple[float, float]  # what every seed must give
    verdict: str = "Yes"
    digits: int = 2


@functools.cache
def _run(scene: str, seed: int, **options: Any) -> Any:
    simulation = make_scene(scene, {"seed": seed, **options}).start()
    simulation.finish()
    return simulation


def _stat(scene: str, key: str, **options: Any) -> Callable[[int], float]:
    return lambda seed: _run(scene, seed, **options).stats()[key]


def _ratio(one: Callable[[int], float], other: Callable[[int], float]) -> Callable[[int], float]:
    return lambda seed: one(seed) / other(seed)


def _asymmetry(field: Any) -> float:
    return float((field != field[::-1].T).sum() / field.sum())


def _pieces(scene: str) -> Callable[[int], float]:
    return lambda seed: ndimage.label(_run(scene, seed).fields()["arrival"], np.ones((3, 3)))[1]


def _filled(scene: str) -> Callable[[int], float]:
    def share(seed: int) -> float:
        x, y = _run(scene, seed).cells().T
        return float(len(x) / (np.pi * np.hypot(x, y).max() ** 2))

    return share


def _lowry_slope(seed: int) -> float:
    people = _run("lowry", seed, centres=1, basic=1).fields()["population"][100, 105:]
    return float(np.polyfit(np.log(np.arange(5, 101)), np.log(people), 1)[0])


def _rooms_agree(seed: int) -> float:
    one, other = ([*_run("pedestrians", s).stats()["rooms"].values()] for s in (seed, seed + 1))
    return float(np.corrcoef(one, other)[0, 1])


def _rooms_probed(seed: int) -> float:
    rooms = _run("pedestrians", seed, agents=1, steps=8000).table()
    return sum(any(counts) for name, counts in rooms.items() if name.startswith("room"))


def _searching(step: int) -> Callable[[int], float]:
    return lambda seed: _run("trails", seed).table()["searching"][step] / 1000


def _tracks_among_paths(seed: int) -> float:
    fields = _run("trails", seed).fields()
    return float(np.count_nonzero(fields["tracks"]) / np.count_nonzero(fields["paths"]))


def _cities(seed: int, **options: Any) -> Any:
    return _run("cities", seed, lattice=101, steps=3000, **options)


def _turnover(noise: float) -> Callable[[int], float]:
    return lambda seed: float(np.mean(_cities(seed, noise=noise).table()["turnover"][1000:]))


def _slope(**options: Any) -> Callable[[int], float]:
    """Over three landscapes, since one says little."""
    return lambda seed: statistics.mean(
        _run("cities", seed + 1000 * n, **options).stats()["rank_size_slope"] for n in range(3)
    )


def _gathered(seed: int) -> float:
    """How far homes are from a resource, over how far they would be by chance."""
    run = _cities(seed)
    offsets = np.indices((101, 101)).reshape(2, -1).T[:, None] - run.model.foragers.resources
    return float(run.stats()["median_commute"] / np.median(np.hypot(*offsets.T).min(axis=0)))


def _uses(seed: int) -> Any:
    table = _run("duem", seed, steps=5000).table()
    return np.array([table[use] for use in ("housing", "industry", "services")])


def _steepest(seed: int) -> float:
    built = _uses(seed).sum(axis=0)[:100]
    return float(built[np.diff(built).argmax()] / built.max())


def _late_waves(seed: int) -> float:
    late = _uses(seed)[:, 4000:]
    return min(len(signal.find_peaks(-use, prominence=0.05 * use.mean())[0]) for use in late)


def _cardiff(key: str, eta: float) -> Callable[[int], float]:
    return _stat("dbm", key, site="cardiff", eta=eta)


def _box_count(figure: str) -> Callable[[int], float]:
    def dimension(seed: int) -> float:
        options: dict[str, Any] = {
            "figure": figure,
            "modern": True,
            "size": "900x720",
            "points": 10**6,
        }
        return float(bbcmode.measure(bbcmode.run("ifs", seed=seed, **options)).dimension or 0)

    return dimension


FINDINGS = [
    Finding(
        "automaton",
        "With one neighbour, a symmetrical fractal grows (figure 1a)",
        "{} cells, as Ulam and Warburton's formula gives",
        _stat("automaton", "developed"),
        (_ULAM, _ULAM),
        digits=0,
    ),
    Finding(
        "automaton",
        "Any upper limit above 1 fills the diamond (1b)",
        "With a limit of 2, {} of it",
        lambda seed: _stat("automaton", "developed", most=2)(seed) / 20_201,
        (1, 1),
    ),
    Finding(
        "automaton",
        "Noise makes it irregular (1c)",
        "A quarter turn mismatches {} of its cells",
        lambda seed: _asymmetry(_run("automaton", seed, preset="figure-1c").fields()["developed"]),
        (0.5, 1.2),
    ),
    Finding(
        "hansen",
        "Households copy the symmetry of the surface (2d)",
        "A quarter turn mismatches {}, by ties",
        lambda seed: _asymmetry(_run("hansen", seed).fields()["households"]),
        (0, 0.01),
        digits=3,
    ),
    Finding(
        "hansen",
        "With noise they still gather at the centre (2e)",
        "{} cells from it, where chance gives 77",
        _stat("hansen", "mean_distance", preset="figure-2e"),
        (20, 30),
        digits=1,
    ),
    Finding(
        "lowry",
        "People follow the potential of (2)",
        "Round one centre, density goes as distance to the {}, for α = 2",
        _lowry_slope,
        (-2.001, -1.999),
    ),
    Finding(
        "lowry",
        "(3) comes to an equilibrium",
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
        "The city is connected and compact (3a)",
        "{} of its circle is built",
        _filled("spacious"),
        (0.22, 0.4),
    ),
    Finding(
        "spacious",
        "Its mean of neighbours is 2.78 (3b)",
        "{} over cells with any; 2.00 over developed ones",
        _stat("spacious", "neighbours_where_any"),
        (2.75, 2.81),
        "By the first; the paper does not say which",
    ),
    Finding(
        "walkers",
        "The city is a dendrite (4a)",
        "{} of its circle is built",
        _filled("walkers"),
        (0.02, 0.1),
    ),
    Finding("walkers", "It is all one piece", "{} piece", _pieces("walkers"), (1, 1), digits=0),
    Finding(
        "walkers",
        "Its mean of neighbours is about 2.3 (4b)",
        "{}, over developed cells",
        _stat("walkers", "neighbours"),
        (2.15, 2.45),
        "A little under",
    ),
    Finding(
        "pedestrians",
        "One probe finds its way round the obstacles (5b)",
        "{} of 19 rooms in 8,000 steps",
        _rooms_probed,
        (15, 19),
        digits=0,
    ),
    Finding(
        "pedestrians",
        "Visits to rooms settle to a steady state (5d)",
        "Two seeds correlate at {}",
        _rooms_agree,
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
        "At step 50 the walkers swarm (6)",
        "{} of them are off any track",
        _searching(50),
        (0.55, 1),
    ),
    Finding(
        "trails",
        "In the end everyone is on a track",
        "{} are off one at step 5,000",
        _searching(5000),
        (0, 0.25),
        "Nearly: noise keeps some searching",
    ),
    Finding(
        "trails",
        "Tracks are a subset of all paths",
        "{} of the cells trodden",
        _tracks_among_paths,
        (0.02, 0.25),
    ),
    Finding(
        "cities",
        "People gather at the resources (7)",
        "They live {} as far from one as by chance",
        _gathered,
        (0.3, 0.75),
    ),
    Finding(
        "cities",
        "With little noise, the pattern persists",
        "Turnover is {} with none",
        _turnover(0),
        (0.05, 0.2),
    ),
    Finding(
        "cities",
        "With enough, clusters change radically",
        "{} at a `--noise` of 10",
        _turnover(10),
        (0.4, 0.8),
    ),
    Finding(
        "cities",
        "Sizes mirror real systems of cities",
        "The mean rank-size slope of three runs is {}; Zipf's is −1",
        _slope(),
        (-2.3, -1.4),
        "In form, but steeper; see below",
    ),
    Finding(
        "cities",
        "The diffusion term spreads people out",
        "With none, the slope is {} times as steep (on 61 cells a side)",
        _ratio(_slope(diffusion=0, lattice=61), _slope(lattice=61)),
        (1.3, 3.5),
    ),
    Finding(
        "duem",
        "Uses grow logistically (8)",
        "Growth is fastest at {} of the limit",
        _steepest,
        (0.3, 0.6),
    ),
    Finding(
        "duem",
        "Then they oscillate",
        "Each has {} waves or more in steps 4,000 to 5,000",
        _late_waves,
        (6, 10),
        digits=0,
    ),
    Finding(
        "duem",
        "They keep a long-term balance",
        "From step 100 to 5,000, housing is always {} times the next use or more",
        lambda seed: float((_uses(seed)[0] / _uses(seed)[1:].max(axis=0))[100:].min()),
        (4, 20),
        "Yes, with rules of our own",
        1,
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
        "A wedge lowers the dimension, to 1.30 at 90° (8.5)",
        "{}, by the signature",
        _stat("dbm", "dimension", arc=90),
        (1.2, 1.42),
    ),
    *(
        Finding(
            "dbm",
            f"On Cardiff's site, η = {eta} gives {printed:.3f} (8.8)",
            "{}, by the signature",
            _cardiff("dimension", eta),
            (printed - 0.1, printed + 0.1),
            "Yes, on a sketch of the site",
        )
        for eta, printed in _CARDIFF.items()
    ),
    Finding(
        "dbm",
        "η = 0.5 does not grow the town's 5,067 cells",
        "{} when it reaches the edge",
        _cardiff("cells", 0.5),
        (2500, 4800),
        digits=0,
    ),
    Finding(
        "dbm", "η below 0.5 does", "{} at 0.25", _cardiff("cells", 0.25), (4600, 5067), digits=0
    ),
    Finding(
        "ifs",
        "The gasket's dimension is 1.585 (chapter 2)",
        "{}, by box counting",
        _box_count("gasket"),
        (1.53, 1.64),
    ),
]
_SLOPES = {"noise": (0, 0.2, 2, 20), "resources": (5, 60), "diffusion": (0,), "lattice": (61,)}


def _range(values: list[float], digits: int) -> str:
    ends = dict.fromkeys(f"{end:,.{digits}f}" for end in (min(values), max(values)))
    return " to ".join(ends).replace("-", "−")


def main() -> None:
    rows = []
    for scene, says, ours, measure, (low, high), verdict, digits in FINDINGS:
        values = [measure(seed) for seed in SEEDS]
        holds = low <= min(values) and max(values) <= high
        rows.append(
            [
                f"`{scene}`",
                says,
                ours.format(_range(values, digits)),
                verdict if holds else "**No**",
            ]
        )
        print(*rows[-1], flush=True)
    write_part(
        "agents.md", "findings", markdown_table(["Scene", "The finding", "Ours", "Holds?"], rows)
    )
    settings = [{name: value} for name, values in _SLOPES.items() for value in values]
    headings = [f"`--{name} {value}`" for each in settings for name, value in each.items()]
    slopes = [_range([float(np.mean([*map(_slope(**each), SEEDS[:4])]))], 2) for each in settings]
    write_part("agents.md", "slopes", markdown_table(headings, [slopes]))


if __name__ == "__main__":
    main()
