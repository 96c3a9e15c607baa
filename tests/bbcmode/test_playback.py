import os
import re
import signal
import sys
import time

import numpy as np
import pytest
from PIL import Image, ImageSequence

import bbcmode
from bbcmode import playback
from bbcmode.inspection import inspect
from bbcmode.scenes import make_scene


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
        player._play(player.simulation, 0.02)
    assert player.moment.beeb_seconds == pytest.approx(10 * speed, abs=2)


def test_the_stack_falls_when_a_zone_is_finished():
    program, stacks = make_scene("london", {"level": 2}).start(), []
    for _ in range(64):
        program.advance(1)
        regions = {region.name: region for region in program.workings().memory}
        stacks.append(regions["Stack"].end - regions["Stack"].start)
    assert program.memory.stack > stacks[0] == stacks[2] > stacks[3] > stacks[15] > stacks[63] == 0


def test_inspection_gives_the_byte_and_the_models_view_of_it():
    scene = make_scene("london", {})
    frame = scene.last_frame()
    found = inspect(scene, frame, 500, 494)
    assert found["Address"] == f"&{0x3000 + 640 * (132 // 8) + 8 * (62 // 2) + 132 % 8:04X}"
    assert found["Byte"].startswith(f"&{frame.memory[int(found['Address'][1:], 16) - 0x3000]:02X}")
    assert found["Distance"] == "7.7 km"
    assert found["Original age"].endswith("years")
    chances = [float(value[:-1]) for value in found.values() if value.endswith("%")]
    assert (len(chances), sum(chances)) == (4, pytest.approx(100, abs=0.2))
    assert scene.fissures().sum() == bbcmode.run().stats["fissure_pixels"]


@pytest.mark.parametrize("more", ["", "--modern --level 4 --size 320x256"])
def test_a_gif_starts_on_the_map_and_ends_on_the_finished_screen(command, more):
    command(f"run london --headless -o a.gif -o a.png {more}")
    with Image.open("a.gif") as gif, Image.open("a.png") as png:
        stills = [np.asarray(still.convert("RGB")) for still in ImageSequence.Iterator(gif)]
        last = np.asarray(png.convert("RGB"))
    assert 20 < len(stills) <= 61
    assert (stills[0][:256] != last[:256]).mean() > 0.05
    assert (stills[-1][: len(last)] != last).mean() <= (0.1 if more else 0)


def test_a_pipe_gets_the_last_screen_once(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setenv("LINES", "20")
    out = command("run london --terminal").out
    plain = re.sub(r"\x1b\[[\d;]*m", "", out).splitlines()
    assert "\x1b" not in "".join(plain)
    assert plain[:16] == ["▀" * 40] * 16
    assert len(plain) <= 19
    assert max(map(len, plain)) <= 60


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("ending", ["q", signal.SIGINT, signal.SIGTERM])
def test_the_terminal_is_restored(ending):
    import subprocess
    import termios

    ours, theirs = os.openpty()
    settings = termios.tcgetattr(theirs)
    words = [sys.executable, "-m", "bbcmode", "--terminal", "--speed", "1"]
    with subprocess.Popen(words, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        output = b""
        while b"triangles" not in output:
            output += os.read(ours, 65_536)
        assert termios.tcgetattr(theirs) != settings
        if ending == "q":
            os.write(ours, b"q")
        else:
            process.send_signal(ending)
        while b"\x1b[?25h\x1b[?1049l" not in output or (
            ending == "q" and not output.endswith(b"semi  \r\n")
        ):
            output += os.read(ours, 65_536)
    assert process.returncode == (0 if ending == "q" else 130)
    assert termios.tcgetattr(theirs) == settings
    os.close(ours)
    os.close(theirs)
