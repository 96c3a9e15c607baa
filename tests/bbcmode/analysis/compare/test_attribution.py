"""How the difference between two renderings is shared among the limits of 1986."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pytest

from bbcmode.analysis.comparing.attribution import Attribution, attribute_differences
from bbcmode.scenes.registry import make_scene


@dataclass(frozen=True)
class CountedAblation:
    """A city of 100 points, in which each set of lifted limits gets a known number right."""

    seed: int
    limits = "data", "pixels"

    def reference_picture(self):
        return np.ones(100, np.uint8)

    def pictures(self):
        extra = 2 * (self.seed % 10)
        right = {(): 50, ("data",): 60 + extra, ("pixels",): 46, self.limits: 90}
        for lifted, count in right.items():
            yield frozenset(lifted), np.where(np.arange(100) < count, 1, 2).astype(np.uint8)


@pytest.fixture
def london(monkeypatch):
    """A London scene whose limits are those of CountedAblation."""
    scene = make_scene("london", {"seed": 10})
    monkeypatch.setattr(type(scene), "ablation", lambda self, modern: CountedAblation(self.seed))
    return scene


def test_each_limit_gains_its_mean_over_both_orders_of_lifting(london):
    fidelity, remainder, limits = attribute_differences(london, replace(london, modern=True))
    assert (fidelity, remainder) == pytest.approx((0.5, 0.1))
    # The data gain 10 points first or 44 second. The pixels lose 4 first, or gain 30 second.
    # Each of the next three seeds moves one more point from the pixels to the data.
    spread = np.std([0, 0.01, 0.02, 0.03], ddof=1)
    assert limits == {
        "data": pytest.approx({"gain": 0.27, "changed": 0.27, "agreement": 0.77, "spread": spread}),
        "pixels": pytest.approx(
            {"gain": 0.13, "changed": 0.17, "agreement": 0.9, "spread": spread}
        ),
    }


def test_the_largest_seed_is_followed_by_zero(london):
    last = replace(london, seed=2**31 - 1)
    limits = attribute_differences(last, replace(last, modern=True)).limits
    assert limits["data"]["spread"] == pytest.approx(np.std([0.07, 0, 0.01, 0.02], ddof=1))


def verdict(level=(0.0, 0.0), data=(0.0, 0.0)):
    limits = {"unglued_edges": (-0.1, 0.5), "data": data, "level": level}
    causes = {name: {"gain": gain, "spread": spread} for name, (gain, spread) in limits.items()}
    return Attribution(0.612, 0.066, causes).verdict


def test_the_verdict_gives_the_largest_cause_in_percentage_points():
    text = verdict(level=(0.05, 0.001), data=(0.234, 0.008))
    assert re.findall(r"\d+\.\d+", text) == ["61.2", "23.4", "0.8", "6.6"]
    assert ("data" in text, "level" in text) == (True, False)


@pytest.mark.parametrize(
    ("runner_up", "is_named"),
    [((0.181, 0), True), ((0.179, 0), False), ((0.161, 0.02), True), ((0.159, 0.02), False)],
)
def test_a_runner_up_is_named_if_within_twice_the_larger_spread(runner_up, is_named):
    assert ("level" in verdict(level=runner_up, data=(0.2, 0.01))) == is_named


@pytest.mark.parametrize(("gain", "is_named"), [(0.00049, False), (0.0005, True)])
def test_a_gain_that_rounds_to_nothing_is_not_named(gain, is_named):
    assert ("data" in verdict(data=(gain, 0))) == is_named
