"""Stepping a simulation, and the helpers for its statistics."""

import pytest

from bbcmode.scenes.contract.simulation import Simulation, flatten_stats, shares


class Counter(Simulation):
    total_steps = 10
    charts = frame = stats = fields = None

    def __init__(self):
        self.visited = []

    def _advance(self, steps):
        self.visited += range(self.step, self.step + steps)


def test_advancing_stops_at_the_last_step():
    counter = Counter()
    counter.advance(9)
    assert (counter.step, counter.finished) == (9, False)
    counter.advance(9)
    assert (counter.step, counter.finished, counter.visited) == (10, True, list(range(10)))


@pytest.mark.parametrize(("until", "reached"), [(None, 10), (0, 3), (4, 4), (7, 7), (99, 10)])
def test_finishing_goes_to_the_given_step_and_never_back(until, reached):
    counter = Counter()
    counter.advance(3)
    counter.finish(until)
    assert (counter.step, counter.visited) == (reached, list(range(reached)))


def test_shares_sum_to_one_unless_there_is_nothing_to_share():
    assert shares("ab", [1, 3]) == {"a": 0.25, "b": 0.75}
    assert shares("ab", [0, 0]) == {"a": 0, "b": 0}


def test_nested_statistics_are_flattened_to_dotted_names():
    stats = {"a": 1, "b": {"c": {"d": None}, "e": [1, 2.5]}}
    assert list(flatten_stats(stats)) == [("a", 1), ("b.c.d", None), ("b.e", "1 2.5")]
