"""Rooms, targets and walking distances, in small plans worked by hand."""

import numpy as np
import pytest

from bbcmode_engine.agents.floor_plan import build_floor_plan

COLOURS = "#XEDabcd"  # wall, exhibit, entrance, door, and four colours of floor


def drawing(*rows):
    return np.array([[COLOURS.index(mark) for mark in row] for row in rows], np.uint8)


def inside(array):
    """Without the wall that is added all round."""
    return array[..., 1:-1, 1:-1]


THREE_ROOMS = drawing(
    "Edddd#aaaa#aaaX",
    "dddddDaaaa#aaXa",
    "ddddd#aaaaDaaaa",
    "ddddd#Xaaa#aaaa",
)


def test_rooms_are_numbered_in_reading_order_and_walls_are_zero():
    plan = build_floor_plan(THREE_ROOMS, set())
    assert plan.room_count == 3
    assert plan.rooms.shape == (6, 17)
    assert inside(plan.rooms)[0].tolist() == [1] * 5 + [0] + [2] * 4 + [0] + [3] * 4
    assert np.array_equal(plan.rooms > 0, np.pad(THREE_ROOMS > 0, 1))


def test_the_entrance_is_the_first_target_and_exhibits_that_touch_at_a_corner_are_one():
    plan = build_floor_plan(THREE_ROOMS, set())
    expected = np.zeros(THREE_ROOMS.shape)
    expected[0, 0], expected[0, 14], expected[1, 13], expected[3, 6] = 1, 2, 2, 3
    assert np.array_equal(inside(plan.targets), expected)
    assert plan.target_areas.tolist() == [1, 2, 1]


def test_walking_distances_allow_diagonals_but_do_not_cut_the_corner_of_a_wall():
    distances = inside(build_floor_plan(THREE_ROOMS, set()).distances)
    assert distances[0, 3, 3] == pytest.approx(3 * 2**0.5, abs=1e-4)
    assert distances[0, 1, 5] == pytest.approx(4 + 2**0.5, abs=1e-4)
    assert distances[0, 0, 6] == pytest.approx(6 + 2**0.5, abs=1e-4)
    assert distances[1, 1, 11] == 2
    assert distances[2, 0, 6] == 3
    assert np.isinf(distances[:, 0, 5]).all()


@pytest.mark.parametrize(("closed", "still_open", "targets"), [({3}, [1, 2], 2), ({2}, [1], 2)])
def test_closing_a_room_also_closes_those_behind_it(closed, still_open, targets):
    plan = build_floor_plan(THREE_ROOMS, closed)
    assert np.unique(plan.rooms).tolist() == [0, *still_open]
    assert (plan.room_count, plan.targets.max()) == (3, targets)


@pytest.mark.parametrize(("cells", "rooms"), [(11, 1), (12, 2)])
def test_a_patch_of_under_twelve_cells_joins_the_nearest_room(cells, rooms):
    plan = build_floor_plan(drawing("E" + "b" * 12 + "c" * cells + "X"), set())
    assert plan.room_count == inside(plan.rooms)[0, -1] == rooms


def test_without_exhibits_the_middle_of_each_room_is_a_target():
    plan = build_floor_plan(drawing("Eaaaa#bbbbb", *["aaaaa#bbbbb"] * 3, "aaaaaDbbbbb"), set())
    assert np.argwhere(inside(plan.targets)).tolist() == [[0, 0], [2, 2], [2, 8]]
    assert inside(plan.targets)[2, [2, 8]].tolist() == [2, 3]


def corridor_of_rooms(count):
    return drawing("EX" + "".join("ab"[n % 2] * 12 for n in range(count)))


def test_a_plan_may_have_two_hundred_rooms():
    assert build_floor_plan(corridor_of_rooms(200), set()).room_count == 200


@pytest.mark.parametrize(
    ("drawn", "closed", "words"),
    [
        (drawing("Eaaa"), set(), r"\b0 rooms"),
        (corridor_of_rooms(201), set(), "201.*200"),
        (THREE_ROOMS, {2, 4}, "3.*4"),
        (THREE_ROOMS, {0}, "3.*0"),
        (THREE_ROOMS, {1}, "entrance"),
        (drawing("a" * 12), set(), "entrance"),
        (drawing("E" + "a" * 12 + "Xa" * 3200), set(), "60,000,000"),
    ],
)
def test_a_plan_that_cannot_be_walked_is_refused(drawn, closed, words):
    with pytest.raises(ValueError, match=words):
        build_floor_plan(drawn, closed)
