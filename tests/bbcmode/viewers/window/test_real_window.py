"""The window on a real X server, with real keys and a real pointer."""

import contextlib
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageGrab

import bbcmode
from bbcmode.scenes.registry import make_scene

pytestmark = pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool"
)
LEFT, TOP = 160 + 16, 70 + 12  # of the picture, in a 1280 × 860 window on this screen
PICTURE = LEFT, TOP, LEFT + 960, TOP + 768


@contextlib.contextmanager
def x_server(size):
    words = f"Xvfb -displayfd 1 -screen 0 {size}x24 -nolisten tcp -noreset".split()
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def display():
    with x_server("1600x1000") as name:
        yield name


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Window:
    def __init__(self, display, arguments):
        self.display, self._environment = display, {**os.environ, "DISPLAY": display}
        self.process = subprocess.Popen(
            [sys.executable, *arguments], env=self._environment, stderr=subprocess.PIPE, text=True
        )
        until(lambda: self.picture((LEFT, TOP, 900, 700)).any())
        self.point(480, 384)

    def do(self, words):
        subprocess.run(["xdotool", *words.split()], env=self._environment, check=True)

    def point(self, x, y, then=""):
        self.do(f"mousemove {LEFT + x} {TOP + y} {then}")

    def picture(self, box=PICTURE):
        return np.asarray(ImageGrab.grab(box, xdisplay=self.display))

    def shows(self, scene, step):
        simulation = scene.start()
        simulation.advance(step)
        frame = simulation.frame()
        expected = np.array(frame.colours(scene.colours))[frame.pixels].repeat(3, 0).repeat(6, 1)
        until(lambda: np.array_equal(self.picture(), expected))

    def changes_on(self, keys, box=PICTURE):
        before = self.picture(box)
        self.do(keys)
        until(lambda: not np.array_equal(self.picture(box), before))

    def ends_on(self, keys):
        self.do(f"key {keys}")
        errors = self.process.communicate(timeout=60)[1]
        assert self.process.returncode == 0, errors
        return errors


@pytest.fixture
def window(display, folder):
    opened = []

    def start(line="", program=("-m", "bbcmode")):
        opened.append(Window(display, [*program, *line.split()]))
        return opened[-1]

    yield start
    for each in opened:
        each.process.kill()
        each.process.communicate()


def test_stepping_scrubbing_and_options_show_the_exact_screens(window):
    london, scene = window("run london --level 1 --speed 0.01"), make_scene("london", {"level": 1})
    london.do("key End")
    london.shows(scene, 160)
    london.point(480, 768 + 16, "click 1")
    london.shows(scene, 80)
    london.do("key period period period comma")
    london.shows(scene, 82)
    london.do("keydown period")
    london.shows(scene, 160)
    london.do("keyup period key Right p")
    london.shows(scene.with_changes(choice="random", palette="input-output"), 160)
    assert "--choice random --level 1 --palette input-output" in london.ends_on("Escape")


def test_overlays_come_and_go_and_leave_the_run_alone(window, folder):
    london, scene = window("run london --level 3 -o a.bin"), make_scene("london", {"level": 3})
    london.do("key End")
    london.shows(scene, 2560)
    for key in "t", "g", "x", "k", "w", "i", "c", "h", "Tab":
        london.changes_on(f"key {key}")
        london.do(f"key {key}")
        london.shows(scene, 2560)
    london.changes_on(f"mousemove {LEFT + 400} {TOP + 300}", (PICTURE[2], TOP, 1440, 900))
    london.changes_on("click 4")
    london.changes_on("mousedown 1 mousemove_relative 40 40 mouseup 1")
    london.ends_on("q")
    assert (folder / "a.bin").read_bytes() == bbcmode.run("london", level=3).memory


def test_another_scene_is_opened_from_the_list(window):
    london = window()
    london.do("key Tab Down Return sleep 0.5 key End")
    london.shows(make_scene("landuse", {}), 10_240)
    london.ends_on("q")


def test_pictures_and_recordings_never_overwrite(window, folder, command):
    (folder / "london.png").write_text("mine")
    london = window("run london --level 2 --speed 1")
    london.do("key v sleep 0.3 key End")
    london.shows(make_scene("london", {"level": 2}), 640)
    london.ends_on("s s shift+s q")
    assert (folder / "london.png").read_text() == "mine"
    assert command("verify london-2.png london-3.png").status == 0
    with Image.open("london.gif") as gif:
        assert gif.n_frames > 1


def test_painting_is_undone_run_and_not_dropped_without_asking(window):
    london = window("run london --level 2")
    london.do("key b 1")
    london.point(300, 300, "mousedown 1 mousemove_relative 100 0 mouseup 1")
    london.point(300, 600, "click 1 key u")
    london.do("key Return sleep 0.5 key End q sleep 0.5 key Escape sleep 0.3")
    assert london.process.poll() is None
    assert not list(Path().iterdir())
    assert "--map painted-map.png" in london.ends_on("q s")
    painted = make_scene("london", {"map": "painted-map.png"}).age_map.screen
    rows, columns = np.nonzero(painted != make_scene("london", {}).age_map.screen)
    assert set(painted[rows, columns]) == {1}
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == pytest.approx(
        (92, 108, 46, 70), abs=1
    )


def test_flashing_colours_flash(window):
    program = "import bbcmode; s = bbcmode.Screen(); s.vdu(bytes([18, 0, 137, 16])); s.show()"
    screen = window(program=("-c", program))
    for colour in (255, 0, 0), (0, 255, 255), (255, 0, 0):
        until(lambda colour=colour: (screen.picture() == colour).all())
    assert "Traceback" not in screen.ends_on("m w b Right End period n r s Escape")


def test_a_comparison_opens_as_a_figure(window, folder):
    window("compare london --level 1 --modern-level 2").ends_on("s Escape")
    assert (folder / "comparison.png").exists()


def test_a_mouse_alone_ends_saves_and_steps_back(window, folder, command):
    london, scene = window("run london --level 1 --speed 0.01"), make_scene("london", {"level": 1})
    back, end, save = 85, 190, 420  # along the row of buttons
    london.point(end, 768 + 38, "click 1")
    london.shows(scene, 160)
    london.point(save, 768 + 38, "click 1")
    london.point(back, 768 + 38, "click 1")
    london.shows(scene, 159)
    london.ends_on("q")
    assert command("verify london.png").status == 0


def test_a_program_takes_keys_and_starts_again_when_it_is_saved(window):
    text = "MODE 2:VDU 23,1,0;0;0;0;:GCOL 0,129:CLG\nGCOL 0,128+GET-{}:CLG\n"
    Path("a.bas").write_text(text.format(48))
    basic = window("run a.bas --speed max")
    until(lambda: (basic.picture() == (255, 0, 0)).all())
    basic.do("key 2")
    until(lambda: (basic.picture() == (0, 255, 0)).all())
    Path("a.bas").write_text(text.format(46))
    until(lambda: (basic.picture() == (0, 0, 255)).all())
    assert "--keys 2" in basic.ends_on("q")


def test_rows_are_of_even_height_on_a_small_desktop(folder):
    stripes = np.tile(np.array([0x3F, 0], np.uint8), 10_240)
    Path("stripes.bin").write_bytes(stripes.tobytes())
    with x_server("1366x768") as small:
        shown = Window(small, ["-m", "bbcmode", "show", "stripes.bin"])
        try:
            until(lambda: (shown.picture((300, 150, 301, 450)) == 255).sum() > 300)
            column = shown.picture((300, 150, 301, 450))[:, 0, 0]
        finally:
            shown.ends_on("q")
    assert len(set(np.diff(np.flatnonzero(np.diff(column))))) == 1
