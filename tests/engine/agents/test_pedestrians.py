"""Visitors to a gallery, against a plain restatement of equations (14) and (20)."""

from dataclasses import dataclass

import numpy as np
import pytest

from bbcmode_engine.agents.floor_plan import ENTRANCE, EXHIBIT, WALL, build_floor_plan
from bbcmode_engine.agents.pedestrians import Behaviour, PedestriansModel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.rng import new_stream, next_below, next_uniform


@pytest.fixture(scope="module")
def plan():
    drawn = np.full((12, 17), 4, np.uint8)
    drawn[:8, 8] = WALL
    drawn[10:, 0] = ENTRANCE
    drawn[0, 1:4] = drawn[1, 15] = drawn[11, 15:] = EXHIBIT
    return build_floor_plan(drawn, set())


@dataclass
class Visitor:
    x: int
    y: int
    target: int = 0  # the entrance
    wait: int = 0


class PlainGallery:
    def __init__(self, plan, noise, per_cell, flocking, count, seed):
        self.plan, self.noise, self.per_cell, self.flocking = plan, noise, per_cell, flocking
        self.count, self.visitors, self.stream = count, [], new_stream(seed)

    def in_cell(self, x, y):
        return sum((each.x, each.y) == (x, y) for each in self.visitors)

    def in_block(self, across, down):
        return sum((each.x // 4, each.y // 4) == (across, down) for each in self.visitors)

    def step(self):
        if len(self.visitors) < self.count:
            entrance = np.argwhere(self.plan.targets == 1).tolist()
            y, x = entrance[next_below(self.stream, len(entrance))]
            if self.in_cell(x, y) < self.per_cell:
                self.visitors.append(Visitor(x, y))
        heading_for = np.bincount([each.target for each in self.visitors], minlength=4)
        pulls = np.array([2, 3, 1, 2]) * (1.0 + heading_for) ** self.flocking
        moved = 0
        for visitor in self.visitors:
            if visitor.wait:
                visitor.wait -= 1
            elif self.plan.distances[visitor.target, visitor.y, visitor.x] <= 3:
                at_exhibit, visitor.target = visitor.target > 0, self.next_target(visitor, pulls)
                visitor.wait = next_below(self.stream, 40) if at_exhibit else 0
            else:
                moved += self.move(visitor)
        return moved

    def next_target(self, visitor, pulls):
        if visitor.target and next_uniform(self.stream) < 1 / 8:
            return 0
        weights = pulls / (10 + self.plan.distances[:, visitor.y, visitor.x])
        weights[[0, visitor.target]] = 0
        # Reservoir sampling: each exhibit replaces the choice so far by its share of the weight.
        chosen = 0
        for target in range(1, len(weights)):
            if next_uniform(self.stream) * weights[: target + 1].sum() < weights[target]:
                chosen = target
        return chosen

    def move(self, visitor):
        x, y, distances, scores = visitor.x, visitor.y, self.plan.distances[visitor.target], {}
        for dx, dy in NEIGHBOUR_OFFSETS.tolist():
            is_clear = self.plan.rooms[np.ix_([y, y + dy], [x, x + dx])].all()
            if is_clear and self.in_cell(x + dx, y + dy) < self.per_cell:
                gradient = (distances[y, x] - distances[y + dy, x + dx]) / np.hypot(dx, dy)
                ahead = self.in_block(x // 4 + dx, y // 4 + dy)
                noise = self.noise * next_uniform(self.stream)
                scores[x + dx, y + dy] = gradient + noise + self.flocking * ahead / (ahead + 3)
        if scores:
            visitor.x, visitor.y = max(scores, key=scores.get)
        return bool(scores)


@pytest.mark.parametrize(("noise", "per_cell", "flocking"), [(0.5, 1, 0.0), (1.2, 2, 1.5)])
def test_visitors_walk_from_exhibit_to_exhibit(plan, noise, per_cell, flocking):
    model = PedestriansModel(plan, Behaviour(noise, per_cell, flocking), 14, 1)
    plain = PlainGallery(plan, noise, per_cell, flocking, 14, 1)
    assert model.mean_companions == 0
    for _ in range(120):
        assert model.advance() == plain.step()
        rows, columns = model.positions
        assert rows.tolist() == [each.y for each in plain.visitors]
        assert columns.tolist() == [each.x for each in plain.visitors]
    others = [plain.in_block(each.x // 4, each.y // 4) - 1 for each in plain.visitors]
    assert model.mean_companions == pytest.approx(np.mean(others))
    assert model.occupancy.sum() == model.inside_count == 14
    assert all(model.occupancy[v.y, v.x] == plain.in_cell(v.x, v.y) for v in plain.visitors)


@pytest.mark.parametrize(("visitors", "entering"), [(399, 1), (400, 2), (1200, 4)])
def test_one_more_enters_in_each_step_for_every_four_hundred_visitors(plan, visitors, entering):
    model = PedestriansModel(plan, Behaviour(0.5, 9, 0.0), visitors, 1)
    model.advance()
    assert model.inside_count == entering


def test_nobody_enters_a_full_cell(plan):
    model = PedestriansModel(plan, Behaviour(0.5, 2, 0.0), 8000, 1)
    model.advance()
    assert model.inside_count == 4  # two in each of the entrance's two cells
