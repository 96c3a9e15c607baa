import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.scenes.registry import make_scene
from tests.helpers import started


def test_pedestrians_keep_off_walls_and_within_the_crowding_limit():
    scene = make_scene("pedestrians", {"crowding": 1, "steps": 700})
    run, floor = scene.start(), scene.floor_plan.rooms > 0
    for _ in range(700):
        rows, columns = (each.copy() for each in run.model.places)
        run.advance(1)
        to_rows, to_columns = (each[: len(rows)] for each in run.model.places)
        assert (
            floor[to_rows, to_columns] & floor[rows, to_columns] & floor[to_rows, columns]
        ).all()
        assert abs(np.r_[to_rows - rows, to_columns - columns]).max(initial=0) <= 1
        assert len(set(zip(*run.model.places, strict=True))) == run.model.inside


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
        arrived[: run.model.inside] |= run.model.places[1] > 45
    assert arrived.all()
