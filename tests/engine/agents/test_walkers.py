"""Aggregation by many walkers, against a plain restatement of its rule."""

import math

import pytest

from bbcmode_engine.agents.walkers import WalkersModel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.rng import new_stream, next_bits, next_uniform


def point_on_circle(radius, stream):
    while True:
        x, y = 2 * next_uniform(stream) - 1, 2 * next_uniform(stream) - 1
        length = math.hypot(x, y)
        if 0.01 < length <= 1:
            return round(radius * x / length), round(radius * y / length)


def plain_run(radius, count, neighbours, seed):
    """Return the settled cells as [x, y, step], and the agents' last positions."""
    stream, steps = new_stream(seed), NEIGHBOUR_OFFSETS.tolist()
    agents = [point_on_circle(radius - 1.75, stream) for _ in range(count)]
    settled, step, stopped = {(0, 0): 0}, 0, False
    while not stopped:
        step += 1
        for n, (x, y) in enumerate(agents):
            touches = any((x + dx, y + dy) in settled for dx, dy in steps[:neighbours])
            if touches and (x, y) not in settled and not stopped:
                settled[x, y] = step
                stopped = math.hypot(x, y) >= 0.9 * radius
            dx, dy = steps[next_bits(stream) % 4]
            agents[n] = x + dx, y + dy
            if touches or (x, y) in settled or math.hypot(*agents[n]) > radius - 1:
                agents[n] = point_on_circle(radius - 1.75, stream)
    return [[x, y, step] for (x, y), step in settled.items()], [list(each) for each in agents]


@pytest.mark.parametrize(("side", "radius", "neighbours"), [(25, 12, 4), (28, 13, 8)])
def test_walkers_stick_until_the_cluster_nears_the_edge(side, radius, neighbours):
    settled, agents = plain_run(radius, 12, neighbours, 1)
    model = WalkersModel(side, 12, neighbours, 1)
    assert model.settled.tolist() == [[0, 0, 0]]
    assert model.walk(7) == (7, False)
    assert model.walk(100_000) == (settled[-1][2], True)
    assert model.settled.tolist() == settled
    assert model.agents.tolist() == agents
