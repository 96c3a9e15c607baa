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
    return player.moment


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
    assert player.moment.beeb_seconds == pytest.approx(10 * speed, abs=2)
