"""`bbcmode run`: its outputs, its errors and its behaviour as a process."""

import gzip
import hashlib
import io
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.scenes.london.scene import built_in_map
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.beeb.modes import pack


def test_every_format_holds_the_same_screen(command, folder):
    outcome = command("run london --level 2 --headless --json -o a.png -o a.bin -o A.NPY")
    assert list(outcome.json) == [
        "scene",
        "options",
        "hash",
        "stats",
        "display_hash",
        "step",
        "finished",
    ]
    assert outcome.json["hash"] == hashlib.sha256((folder / "a.bin").read_bytes()).hexdigest()
    pixels = np.load("A.NPY")
    assert (pixels.dtype, pixels.shape) == (np.uint8, (256, 160))
    assert pack(pixels).tobytes() == (folder / "a.bin").read_bytes()
    with Image.open("a.png") as picture:
        assert picture.mode == "P"
        assert (np.asarray(picture) == pixels.repeat(2, 0).repeat(4, 1)).all()
        assert picture.getpalette()[3 * 9 : 3 * 10] == [255, 255, 0]
    assert len(list(folder.iterdir())) == 3


def test_london_is_the_default(command):
    assert command("--headless --json").json["hash"] == bbcmode.run("london").hash


def test_with_no_display_the_picture_goes_under_an_unused_name(command, folder):
    (folder / "london.png").write_text("mine")
    outcome = command("")
    assert "london-2.png" in outcome.err
    assert (folder / "london.png").read_text() == "mine"
    assert command("verify london-2.png").status == 0


def test_scenes_are_listed_a_line_each(command):
    assert [line.split()[0] for line in command("scenes").out.splitlines()][:2] == [
        "london",
        "landuse",
    ]


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("run london --level 7", 2, ["--level", "0 to 6", "pixels"]),
        ("run london --level two", 2, ["--level", "'two'"]),
        ("run london --seed -1", 2, ["--seed"]),
        ("run london --choice best", 2, ["deterministic or random"]),
        ("run london --speed 0", 2, ["--speed", "max"]),
        ("run landuse --model whole", 2, ["--model"]),
        ("run paris", 2, ["paris", "london"]),
        ("run london -o a.jpg", 2, ["a.jpg", ".png"]),
        ("run london -o good.png -o nowhere/a.png", 1, ["no folder nowhere"]),
        ("run london --map absent.bin", 1, ["absent.bin", "No such file"]),
        ("run london --level 5 --machine model-b", 2, ["second processor", "paper"]),
        ("run london --budget 3000 -o a.png", 1, ["No room", "3000", "stack"]),
    ],
)
def test_bad_input_gets_a_plain_message_and_writes_nothing(command, folder, line, status, words):
    command(line).assert_refused(status, *words)
    assert not list(folder.iterdir())


def test_a_dump_of_the_built_in_map_gives_the_same_run(command, folder):
    (folder / "map.bin").write_bytes(pack(built_in_map().screen))
    assert command("--map map.bin --headless --json").json["hash"] == bbcmode.run().hash
    command("--map map.bin -o map.bin").assert_refused(1, "input")


def test_bad_maps_are_refused(command, folder):
    (folder / "short.bin").write_bytes(bytes(20_000))
    command("--map short.bin").assert_refused(1, "20,000", "20,480")
    bbcmode.run(level=0).save("painted.bin")
    command("--map painted.bin").assert_refused(1, "already painted")


def test_a_failed_write_leaves_the_old_file_whole(command, folder, monkeypatch):
    def full_disc(*_):
        raise OSError(28, "No space left on device")

    (folder / "a.png").write_text("old")
    monkeypatch.setattr(Path, "replace", full_disc)
    command("--headless -o a.png").assert_refused(1, "a.png", "No space")
    assert [path.read_text() for path in folder.iterdir()] == ["old"]


def test_the_budget_is_met_to_the_byte(command):
    memory = command("--headless --json").json["stats"]["memory"]
    needed = memory["program"] + memory["variables"] + memory["stack"]
    assert memory["budget"] == 8192
    assert command("--headless --budget", needed).status == 0
    command("--headless --budget", needed - 1).assert_refused(1, "No room", str(needed))


def test_a_second_processor_is_fitted_above_level_4(command):
    outcome = command("--level 5 --headless --json")
    assert outcome.json["stats"]["machine"] == "second-processor"
    assert "second processor" in outcome.err
    assert command("--level 4 --headless").err == ""


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        *((line, "numpy") for line in ("--help", "scenes", "run --help", "fit --help")),
        ("run london --help", "numba"),
        ("fit london", "numba"),
        ("--headless -o a.png", "pygame"),
    ],
)
def test_heavy_imports_are_left_out(python, line, unwanted):
    outcome = python("-X", "importtime", "-m", "bbcmode", *line.split())
    assert outcome.status == 0
    assert "click" in outcome.err
    assert unwanted not in outcome.err


def test_compiling_is_announced_once(python, folder):
    cache = {"NUMBA_CACHE_DIR": str(folder / "cache")}
    assert python("-m", "bbcmode", "--headless", **cache).err.count("Compiling") == 1
    assert python("-m", "bbcmode", "--headless", **cache).err == ""


def test_a_tilde_is_home_in_outputs_as_in_inputs(command, folder, monkeypatch):
    (folder / "home").mkdir()
    monkeypatch.setenv("HOME", str(folder / "home"))
    (folder / "home" / "map.bin").write_bytes(b"\3" * 20_480)
    assert command("--level 0 --map=~/map.bin --headless --output=~/a.png").status == 0
    bbcmode.run(level=0).save("~/b.png")
    assert command("verify ~").out.count("ok") == 2
    command("--map=~/map.bin --output=~/map.bin").assert_refused(1, "input")


def test_a_dash_is_standard_input_and_output(folder):
    def piped(line, content):
        words = [sys.executable, "-m", "bbcmode", *line.split()]
        return subprocess.run(words, input=content, capture_output=True, check=True).stdout

    town = piped("map - -o -", gzip.compress(b"x,y,age\n0,0,30\n900,900,80\n"))
    (folder / "town.png").write_bytes(town)
    with Image.open(io.BytesIO(piped("run london --level 0 --map - --headless -o -", town))) as run:
        assert (np.asarray(run)[::2, ::4] == bbcmode.run(level=0, map="town.png").pixels).all()


def test_a_legacy_code_page_takes_any_name(python):
    shutil.copy(Path(__file__).parents[2] / "samples" / "houses.csv", "Łódź 東京.csv")
    words = "-m", "bbcmode", "map", "Łódź 東京.csv", "-o", "東京.png"
    assert python(*words, PYTHONIOENCODING="cp1252:strict", PYTHONUTF8="0").status == 0


def test_a_command_to_repeat_is_quoted_for_windows(monkeypatch):
    scene = make_scene("basic", {"keys": "it's 5|M"})
    assert shlex.split(scene.command_line())[-1] == "it's 5|M"
    monkeypatch.setattr(sys, "platform", "win32")
    assert scene.command_line() == 'bbcmode run basic --keys "it\'s 5|M"'


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_start_shows_its_clock_and_hears_ctrl_c():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    words = [sys.executable, "-m", "bbcmode", "run", "dbm", "--lattice", "2000", "--headless"]
    with subprocess.Popen(words, stdout=theirs, stderr=theirs) as process:
        output = b""
        while b"particle/s" not in output:
            output += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert b"Interrupted." in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
