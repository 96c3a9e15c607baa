"""Work out how much accuracy each limit of the 1986 program cost.

This is an ablation study. The emulated run is repeated with every combination of its limits
lifted, and each picture is scored against the model's exact answer. The limits interact, so each
is credited with its Shapley value: its mean gain over all the orders in which they could be lifted.
"""

import statistics
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from bbcmode.core.processors import usable_processors
from bbcmode.scenes.contract.capabilities import Ablation, HasAblation
from bbcmode.scenes.contract.scene import Scene
from bbcmode_engine.agreement import overlap
from bbcmode_engine.shapley import shapley_values

SEED_COUNT = 4  # The run's own seed, and the three that follow it.
_MIN_REPORTED_GAIN = 0.0005  # Anything smaller would be printed as 0.0 percentage points.


class LimitText(NamedTuple):
    """The words for one limit: a short `label` for a chart, and a `phrase` for a sentence."""

    label: str
    phrase: str


LIMITS = {
    "overwritten_reads": LimitText("Map painted over", "reading a map that is partly painted over"),
    "data": LimitText("Coarse age data", "the coarse age data"),
    "unglued_edges": LimitText("Gaps and overlaps", "the gaps and overlaps between triangles"),
    "pixels": LimitText("160 × 256 pixels", "the screen's 160 × 256 pixels"),
    "level": LimitText("Few subdivisions", "the low level of subdivision"),
}


class Attribution(NamedTuple):
    """How the emulated run's error is divided among the limits. All figures are shares of land.

    `limits` has these figures for each limit:
        gain: The accuracy that is gained by lifting it.
        spread: The standard deviation of that gain between seeds.
        changed: The land that changes class when it is lifted.
        agreement: The accuracy once it and the limits before it are lifted.
    """

    fidelity: float  # The accuracy with no limit lifted.
    remainder: float  # The error that is left with every limit lifted.
    limits: dict[str, dict[str, float]]

    @property
    def verdict(self) -> str:
        """A few sentences that give the accuracy, and name the costliest limit."""
        opening = f"The 1986 run matches the exact model on {self.fidelity:.1%} of built land."
        ranked = sorted(self.limits, key=lambda limit: -self.limits[limit]["gain"])
        largest, runner_up = self.limits[ranked[0]], self.limits[ranked[1]]
        if largest["gain"] < _MIN_REPORTED_GAIN:
            return f"{opening} Lifting any of its limits would not bring it closer."
        cause = (
            f"Its costliest limit is {LIMITS[ranked[0]].phrase}, at {100 * largest['gain']:.1f} "
            f"percentage points (± {100 * largest['spread']:.1f} between seeds)."
        )
        if largest["gain"] - runner_up["gain"] < 2 * max(largest["spread"], runner_up["spread"]):
            cause += f" About as much is lost to {LIMITS[ranked[1]].phrase}."
        return (
            f"{opening} {cause} The remaining {self.remainder:.1%} would differ even with none "
            "of these limits."
        )


def attribute_differences(emulated: Scene, modern: Scene) -> Attribution:
    """Divide the emulated run's error among its limits.

    The figures are those of the run's own seed. The other seeds only give each gain its spread.
    """

    def attribute_for_seed(offset: int) -> Attribution:
        old, new = emulated, modern
        if offset:
            seed = (emulated.seed + offset) % 2**31
            old, new = emulated.with_changes(seed=seed), modern.with_changes(seed=seed)
        assert isinstance(old, HasAblation) and isinstance(new, HasAblation)
        return _attribute(old.ablation(new), measure_change=offset == 0)

    with ThreadPoolExecutor(min(SEED_COUNT, usable_processors())) as pool:
        by_seed = list(pool.map(attribute_for_seed, range(SEED_COUNT)))
    for limit, figures in by_seed[0].limits.items():
        figures["spread"] = statistics.stdev(run.limits[limit]["gain"] for run in by_seed)
    return by_seed[0]


def _attribute(ablation: Ablation, measure_change: bool) -> Attribution:
    """Score one seed's pictures, and divide the gain in accuracy among the limits.

    Measuring the land that changes needs every picture in memory at once. Without
    `measure_change`, it is given as 0.
    """
    reference = ablation.reference_picture()
    scores, pictures = {}, {}
    for lifted, picture in ablation.pictures():
        scores[lifted] = overlap(picture, reference)
        if measure_change:
            pictures[lifted] = picture

    def changed_share(before: frozenset[str], after: frozenset[str]) -> float:
        return 1 - overlap(pictures[before], pictures[after]) if measure_change else 0

    gains = shapley_values(ablation.limits, lambda before, after: scores[after] - scores[before])
    changed = shapley_values(ablation.limits, changed_share)
    fidelity = running_total = scores[frozenset()]
    limits = {}
    for limit, gain in gains.items():
        running_total += gain
        limits[limit] = {"changed": changed[limit], "agreement": running_total, "gain": gain}
    return Attribution(fidelity, 1 - scores[frozenset(ablation.limits)], limits)
