"""Playing the real London scene."""

import time

import pytest

import bbcmode
from bbcmode.scenes.registry import make_scene
from bbcmode.viewers import playback


def settled(player):
    deadline = time.monotonic() + 120
    while player.busy and time.monotonic() < deadline:
        time.sleep(0.005)
    assert not player.error
    return player.snapshot


def test_going_back_lands_on_the_earlier_screen():
    player = playback.Player(make_scene("london", {"choice": "random"}), paused=True)
    hashes = []
    for step in 3000, 9000, 3000, 10**9:
        player.seek(step)
        hashes.append(settled(player).frame.hash)
    player.close(wait=True)
    assert hashes[0] == hashes[2] != hashes[1]
    assert hashes[3] == bbcmode.run("london", choice="random").hash


@pytest.mark.parametrize("speed", [1, 100])
def test_a_speed_is_a_multiple_of_the_model_bs_pace(speed, monkeypatch):
    player = playback.Player(make_scene("london", {}), speed, paused=True)
    settled(player)
    player.close(wait=True)
    monkeypatch.setattr(playback.time, "perf_counter", lambda: 0.0)
    for _ in range(500):
        player.play_for(0.02)
    assert player.snapshot.beeb_seconds == pytest.approx(10 * speed, abs=2)


def test_python_waits_for_a_closed_players_thread_before_it_exits(python):
    """A thread that returns from a kernel while Python is shutting down aborts the process."""
    program = """
import atexit, threading, time
atexit.register(lambda: print(threading.active_count()))
from bbcmode.scenes.registry import make_scene
from bbcmode.viewers.playback import Player
player = Player(make_scene("london", {"level": 0}), speed=1)
while not (player.snapshot and player.snapshot.step):
    time.sleep(0.01)
player.close()
"""
    assert python("-c", program) == (0, "1\n", "")
