"""The pedestrians scene: its plans, counts of visitors and picture."""

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.scenes.registry import make_scene
from tests.bbcmode.scenes.lattice_helpers import (
    assert_refused,
    legend_range,
    log_shades,
    painted_as,
    run_modern,
    scene_with,
    selected_ink,
    shown_as,
    write_picture,
)
from tests.helpers import finished, started


def test_pedestrians_keep_off_walls_and_within_the_crowding_limit():
    scene = make_scene("pedestrians", {"crowding": 1, "steps": 700})
    run, floor = scene.start(), scene.floor_plan.rooms > 0
    for _ in range(700):
        rows, columns = (axis.copy() for axis in run.model.positions)
        run.advance(1)
        to_rows, to_columns = (axis[: len(rows)] for axis in run.model.positions)
        assert (
            floor[to_rows, to_columns] & floor[rows, to_columns] & floor[to_rows, columns]
        ).all()
        assert abs(np.r_[to_rows - rows, to_columns - columns]).max(initial=0) <= 1
        assert len(set(zip(*run.model.positions, strict=True))) == run.model.inside_count


def test_the_steady_state_holds_everyone_and_a_closed_room_nobody(command):
    one, other = (bbcmode.run("pedestrians", seed=seed).stats["rooms"] for seed in (1, 2))
    assert sum(one.values()) == pytest.approx(550)
    assert np.corrcoef([*one.values()], [*other.values()])[0, 1] > 0.98
    assert min(one.values()) > 5
    closed = command("run pedestrians --close 7 --layer visits --modern --headless --json -o v.npy")
    assert closed.json["stats"]["rooms"]["room_7"] == 0
    assert np.load("v.npy").sum() == pytest.approx(550)
    command("run pedestrians --close 16").assert_refused(1, "entrance")
    command("run pedestrians --close 99").assert_refused(1, "1 to 19")


@pytest.mark.parametrize("flocking", [0, 1])
def test_nobody_stays_stuck_behind_a_wall(folder, flocking):
    plan = np.full((40, 60, 3), 255, np.uint8)
    plan[5:35, 40] = plan[5, 15:40] = plan[34, 15:40] = 0  # a trap that opens to the entrance
    plan[18:22, 0], plan[18:22, 50] = (0, 255, 0), (255, 0, 0)
    Image.fromarray(plan).save("plan.png")
    run, arrived = (
        started("pedestrians", plan="plan.png", agents=40, flocking=flocking),
        np.zeros(40, bool),
    )
    for _ in range(500):
        run.advance(1)
        arrived[: run.model.inside_count] |= run.model.positions[1] > 45
    assert arrived.all()


WALL, FLOOR, DOOR = (0, 0, 0), (255, 255, 255), (255, 255, 0)
EXHIBIT, ENTRANCE = (255, 0, 0), (0, 255, 0)
# Two rooms, one above the other, with the entrance in the lower and an exhibit in the upper.
PLAN = np.full((16, 20, 3), FLOOR)
PLAN[6], PLAN[6, 3:6], PLAN[14:, 0], PLAN[1, 16:18] = WALL, DOOR, ENTRANCE, EXHIBIT


def drawn_in(colour):
    return np.all(np.equal(PLAN, colour), axis=2)


@pytest.fixture
def options(folder):
    return {"plan": write_picture("plan.png", PLAN), "agents": 12, "steps": 41}


def test_the_series_counts_the_visitors_in_each_room(options):
    for result in bbcmode.start("pedestrians", **options):
        visitors, rooms = result.fields["visitors"], result.fields["room"]
        assert result.series["inside"][-1] == visitors.sum()
        for room in 1, 2:
            assert result.series[f"room_{room}"][-1] == visitors[rooms == room].sum()
    assert (rooms[:6] == 1).all()
    assert (rooms[7:] == 2).all()
    assert list(result.stats) == ["steps", "inside", "moving", "company", "rooms"]


def test_a_lone_visitor_counts_as_moving_when_it_changes_cell(options):
    run = bbcmode.start("pedestrians", **options | {"agents": 1, "steps": 80})
    places = [np.argmax(result.fields["visitors"]) for result in run]
    moving = run.result().series["moving"]
    assert moving[0] == 0
    assert np.array_equal(moving[2:], np.diff(places) != 0)


@pytest.mark.parametrize(("step", "first_counted"), [(20, 1), (21, 21), (41, 21)])
def test_the_means_start_again_for_the_second_half_of_the_run(options, step, first_counted):
    run = bbcmode.start("pedestrians", **options)
    snapshots = [run.advance().result().fields["visitors"] for _ in range(step)]
    counted, result = np.array(snapshots[first_counted - 1 :], int), run.result()
    visits, rooms = counted.mean(axis=0), result.fields["room"]
    assert np.allclose(result.fields["visits"], visits)
    assert result.stats["rooms"] == pytest.approx(
        {"room_1": visits[rooms == 1].sum(), "room_2": visits[rooms == 2].sum()}
    )
    # The blocks of 4 × 4 cells start from the wall that is added round the plan.
    blocks = np.pad(counted, [(0, 0), (1, 3), (1, 3)]).reshape(-1, 5, 4, 6, 4).sum(axis=(2, 4))
    others = (blocks * (blocks - 1)).sum(axis=(1, 2)) / blocks.sum(axis=(1, 2))
    assert result.stats["company"] == pytest.approx(others.mean())


def test_before_the_first_step_there_are_no_visits(options):
    stats = bbcmode.start("pedestrians", **options).result().stats
    assert (stats["company"], stats["rooms"]) == (0, {"room_1": 0, "room_2": 0})


def test_visitors_are_drawn_over_the_plan(options):
    result = run_modern("pedestrians", **options)
    occupied = result.fields["visitors"] > 0
    assert np.array_equal(shown_as(result, "walker"), occupied)
    for key, colour in ("wall", WALL), ("exhibit", EXHIBIT), ("entrance", ENTRANCE):
        assert np.array_equal(shown_as(result, key), drawn_in(colour) & ~occupied)


def test_the_visits_layer_spans_two_powers_of_ten_and_saves_the_means(options):
    result = run_modern("pedestrians", layer="visits", **options)
    visits, floor = result.fields["visits"], ~drawn_in(WALL)
    assert np.array_equal(shown_as(result, "wall"), ~floor)
    assert np.array_equal(result.pixels[floor], log_shades(visits, 2)[floor])
    assert legend_range(result) == pytest.approx((visits.max() / 100, visits.max()), 1e-3)
    result.save("visits.npy")
    assert np.array_equal(np.load("visits.npy"), visits)


@pytest.mark.parametrize("more", [{"layer": "visits"}, {"modern": True}])
def test_other_runs_save_their_pixels_as_the_array(options, more):
    result = bbcmode.run("pedestrians", **options, **more)
    result.save("pixels.npy")
    assert np.array_equal(np.load("pixels.npy"), result.pixels)


def test_the_chart_has_a_bar_for_each_room(options):
    simulation = finished("pedestrians", **options)
    rooms, (by_room, by_step) = simulation.stats()["rooms"], simulation.charts()
    (bars,) = by_room.series
    assert (list(bars.x), bars.y, bars.style) == ([1, 2], list(rooms.values()), "bars")
    assert [line.y for line in by_step.series] == [
        simulation.table()[k] for k in ("inside", "moving")
    ]


@pytest.mark.parametrize("name", ["1", "room_1", "Room 1", "00000001"])
def test_a_closed_room_is_drawn_as_wall(options, name):
    result = run_modern("pedestrians", close=name, **options)
    assert shown_as(result, "wall")[:6].all()
    assert not shown_as(result, "wall")[7:].any()


@pytest.mark.parametrize(
    ("close", "word"), [("hall", "close"), ("1,x", "close"), ("1" * 9, "close"), ("3", "plan.png")]
)
def test_a_room_to_close_must_be_one_of_the_plans_numbers(options, close, word):
    assert_refused("pedestrians", options | {"close": close}, word)


@pytest.mark.parametrize(("alpha", "is_wall"), [(127, False), (128, True)])
def test_transparent_pixels_are_floor(folder, alpha, is_wall):
    plan = np.dstack([PLAN, np.full((16, 20), 255)])
    plan[10, 10] = *WALL, alpha
    result = run_modern("pedestrians", plan=write_picture("plan.png", plan), steps=0)
    assert shown_as(result, "wall")[10, 10] == is_wall


@pytest.mark.parametrize(
    ("x", "y", "room"),
    [(1279, 1023, ["1"]), (900, 641, ["1"]), (900, 639, []), (900, 577, []), (1, 1, ["2"])],
)
def test_the_details_give_the_room_under_a_point(options, x, y, room):
    """The plan fills the screen with cells of 64 units, so the wall is from y = 576 to 640."""
    assert list(scene_with("pedestrians", **options).details(x, y).values()) == room


def test_the_painter_shows_the_plan_and_saves_it_unchanged(options):
    painter = scene_with("pedestrians", **options).painter()
    inks = {"wall": WALL, "door": DOOR, "exhibit": EXHIBIT, "entrance": ENTRANCE, "vacant": FLOOR}
    for key, colour in inks.items():
        assert np.array_equal(painted_as(painter, key), drawn_in(colour))
    assert (painter.option, selected_ink(painter)) == ("plan", "wall")
    with Image.open(painter.save()) as saved:
        assert np.array_equal(saved.convert("RGB"), PLAN)
