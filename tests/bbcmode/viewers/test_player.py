"""The player's pacing, seeking and keys, against a clock that the tests control."""

import math
import re

import pytest

from bbcmode.core.errors import Error
from bbcmode.scenes.registry import make_scene
from bbcmode.viewers import playback
from bbcmode.viewers.playback import Player
from tests.bbcmode.viewers.toy_scene import Clock, TimedToy, Toy, wait_until


def settle(player):
    wait_until(lambda: not player.busy)
    return player


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(playback, "time", clock := Clock())
    return clock


@pytest.fixture
def stopped(clock):
    """Makes a player whose thread has ended, so that only `play_for` moves it."""

    def make(scene, speed=None, **keywords):
        player = settle(Player(scene, speed, paused=True, **keywords))
        player.close(wait=True)
        return player

    return make


def steps_after(player, *intervals):
    steps = []
    for seconds in intervals:
        player.play_for(seconds)
        steps.append(player.snapshot.step)
    return steps


def slow_down(player, clock, seconds_a_step):
    """Makes the steps take time, and gives the list of how many were asked for at once."""
    batches, advance = [], player.simulation.advance

    def slow_advance(steps):
        batches.append(steps)
        clock.now += steps * seconds_a_step
        advance(steps)

    player.simulation.advance = slow_advance
    return batches


def test_a_run_holds_its_first_frame_for_a_second_and_then_takes_twenty(stopped):
    player = stopped(Toy())
    assert steps_after(player, 1.05, 0.1, 9.9, 9.9, 0.1) == [0, 1, 100, 199, 200]
    assert player.snapshot.finished


def test_a_speed_multiplies_the_usual_pace_and_starts_at_once(stopped):
    assert steps_after(stopped(Toy(), 4), 0.01, 1, 1) == [0, 40, 80]


def test_a_timed_run_keeps_to_the_model_bs_clock(stopped):
    player = stopped(TimedToy(), 4)
    assert steps_after(player, 0, 0.25, 0.25, 0.25, 9.25) == [0, 1, 1, 2, 20]
    assert player.snapshot.beeb_seconds == 40


def test_a_programs_own_usual_speed_is_used_when_none_is_given(stopped):
    player = stopped(TimedToy())
    player.simulation.default_speed = 8
    assert steps_after(player, 3) == [8]
    player.change_speed(True)
    assert player.speed == 10


def test_full_speed_doubles_quick_batches_up_to_the_end(stopped, clock):
    player = stopped(Toy(steps=31), math.inf)
    batches = slow_down(player, clock, 0)
    assert steps_after(player, 0) == [31]
    assert batches == [1, 2, 4, 8, 16]


def test_batches_settle_at_less_than_a_frames_work_and_shrink_when_steps_slow(stopped, clock):
    player = stopped(Toy(steps=1000), math.inf)
    batches = slow_down(player, clock, 0.001)
    player.play_for(0)
    assert batches == [1, 2, 4, 8, 8, 8, 8]
    slow_down(player, clock, 0.0035)
    steps_after(player, 0, 0, 0)
    assert batches[7:12] == [8, 4, 2, 2, 2]


def test_a_slow_computer_catches_up_by_at_most_half_a_second(stopped, clock):
    player = stopped(Toy(), 1)
    slow_down(player, clock, 0.011)
    assert steps_after(player, 10, *[0] * 8)[-1] == 1 + 5


@pytest.mark.parametrize(
    ("scene", "speed", "slower", "faster"),
    [
        (Toy(), None, 0.5, 2),
        (Toy(), 3, 2, 5),
        (Toy(), 5, 2, 10),
        (Toy(), 0.02, 0.01, 0.05),
        (Toy(), 0.01, 0.01, 0.02),
        (Toy(), 50_000, 20_000, math.inf),
        (Toy(), math.inf, 50_000, math.inf),
        (TimedToy(), 2, 1, 5),
        (TimedToy(), 1, 1, 2),
        (TimedToy(steps=10_240), None, 50, 100),
        (TimedToy(steps=5600), None, 50, 100),
    ],
)
def test_speeds_step_through_1_2_and_5(stopped, scene, speed, slower, faster):
    for is_faster, expected in (False, slower), (True, faster):
        player = stopped(scene, speed)
        player.change_speed(is_faster)
        assert player.speed == pytest.approx(expected)


def test_changing_speed_ends_the_opening_pause(stopped):
    player = stopped(Toy())
    player.change_speed(True)
    assert steps_after(player, 0.52) == [10]


def test_seeking_is_clamped_to_the_run_and_may_go_back():
    player = settle(Player(Toy(), paused=True, collects_stats=True))
    for goal, step in (70, 70), (69, 69), (-5, 0), (999, 200):
        player.seek(goal)
        assert player.position == step
        assert settle(player).snapshot.step == player.live_stats.step == player.position == step
        assert player.snapshot.frame.pixels.sum() == min(step, 80)
    player.close(wait=True)


def test_going_back_keeps_what_was_learnt_of_a_programs_length_and_pace():
    player = settle(Player(TimedToy(), paused=True))
    player.simulation.total_steps, player.simulation.default_speed = 150, 8
    for goal in 9, 3:
        player.seek(goal)
        settle(player)
    player.close(wait=True)
    assert (player.snapshot.total_steps, player.simulation.default_speed) == (150, 8)


def test_a_paused_player_plays_to_the_end_once_it_is_resumed():
    player = settle(Player(Toy(), 1000, paused=True))
    assert (player.paused, player.snapshot.step, player.live_stats) == (True, 0, None)
    player.pause(False)
    scene, simulation = settle(player).outcome()
    assert (scene, simulation.step) == (Toy(), 200)


def test_a_snapshot_counts_its_steps_by_name(stopped):
    player = stopped(Toy(steps=2000), 1)
    player.play_for(12.505)
    assert re.findall(r"[\d,]+|steps", player.snapshot.progress) == ["1,250", "2,000", "steps"]
    assert (player.snapshot.beeb_seconds, player.snapshot.wants_keys) == (None, False)


def test_statistics_are_read_at_most_ten_times_a_second_and_at_the_end(stopped, clock):
    player = stopped(Toy(), 1, collects_stats=True)
    read = []
    for wait, seconds in (0.09, 1.05), (0.02, 1), (0.01, 1), (0, 99):
        clock.now += wait
        player.play_for(seconds)
        read.append(player.live_stats.step)
    assert read == [0, 20, 20, 200]


def test_a_failure_stops_the_player_and_is_raised_with_its_outcome():
    player = settle(Player(Toy(fails_after=5), math.inf))
    with pytest.raises(Error, match="toy broke"):
        player.outcome()


@pytest.mark.parametrize(("ending", "keys"), [("CLS", "A"), ("PRINT K", "AB")])
def test_keys_are_recorded_unless_the_last_only_cleared_the_screen(tmp_path, ending, keys):
    (tmp_path / "a.bas").write_text(f"MODE 2:VDU 23,1,0;0;0;0;\nPRINT GET\nK=GET\n{ending}\n")
    player = settle(Player(make_scene(tmp_path / "a.bas", {}), math.inf))
    assert player.snapshot.wants_keys
    assert not player.is_ready_for_key
    for key in b"AB":
        player.press(key)
        settle(player)
    scene, _ = player.outcome()
    assert re.sub(r"\{.*?\}", "", scene.keys) == keys


def test_a_paused_player_shows_its_statistics_before_the_first_step(stopped):
    assert stopped(Toy(), collects_stats=True).live_stats.step == 0
