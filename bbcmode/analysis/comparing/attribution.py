"""What each limit of 1986 cost, in nearness to what the model itself says."""

import statistics
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from bbcmode.core.processors import usable_processors
from bbcmode.scenes.contract.capabilities import Ablation, HasAblation
from bbcmode.scenes.contract.scene import Scene
from bbcmode_engine.agreement import overlap
from bbcmode_engine.shapley import shapley_values

SEEDS = 4  # the run's own, and those that follow it
LIMITS = {
    "overwritten_reads": "overwritten reads",
    "data": "coarse data",
    "unglued_edges": "unglued edges",
    "pixels": "160 × 256 pixels",
    "level": "the level",
}


class Causes(NamedTuple):
    fidelity: float  # with no limit lifted
    remainder: float  # what is still wrong with them all lifted
    limits: dict[str, dict[str, float]]

    @property
    def verdict(self) -> str:
        ranked = sorted(self.limits.items(), key=lambda item: -item[1]["gain"])
        (limit, cause), (runner_up, second) = ranked[:2]
        start = f"1986 matches the model on {self.fidelity:.1%} of built land."
        if cause["gain"] < 0.0005:
            return f"{start} Lifting no limit would bring it nearer."
        is_close = cause["gain"] - second["gain"] < 2 * max(cause["spread"], second["spread"])
        return (
            f"{start} What cost it most was {LIMITS[limit]}: {100 * cause['gain']:.1f} points "
            f"(± {100 * cause['spread']:.1f} between seeds)"
            + f", about as much as {LIMITS[runner_up]}" * is_close
            + f". No limit explains the last {100 * self.remainder:.1f}."
        )


def _of_one_seed(lifting: Ablation, is_the_first: bool) -> Causes:
    truth, scores, kept = lifting.reference_picture(), {}, {}
    for lifted, picture in lifting.pictures():
        scores[lifted] = overlap(picture, truth)
        if is_the_first:
            kept[lifted] = picture
    gains = shapley_values(lifting.limits, lambda before, after: scores[after] - scores[before])
    changed = shapley_values(
        lifting.limits, lambda a, b: 1 - overlap(kept[a], kept[b]) if kept else 0
    )
    limits, so_far = {}, scores[frozenset()]
    for limit, gain in gains.items():
        so_far += gain
        limits[limit] = {"changed": changed[limit], "agreement": so_far, "gain": gain}
    return Causes(scores[frozenset()], 1 - scores[frozenset(lifting.limits)], limits)


def attribute_differences(emulated: Scene, modern: Scene) -> Causes:
    def of_seed(later: int) -> Causes:
        seed = (emulated.seed + later) % 2**31
        then, now = (each.with_changes(seed=seed) if later else each for each in (emulated, modern))
        assert isinstance(then, HasAblation) and isinstance(now, HasAblation)
        return _of_one_seed(then.ablation(now), not later)

    with ThreadPoolExecutor(min(SEEDS, usable_processors())) as pool:
        runs = list(pool.map(of_seed, range(SEEDS)))
    for limit, cause in runs[0].limits.items():
        cause["spread"] = statistics.stdev(run.limits[limit]["gain"] for run in runs)
    return runs[0]
