"""The window's controls and drawing, with no display."""

import shlex
import time
from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.scenes.registry import SCENES, load_scene_class, make_scene
from bbcmode.viewers.window import keys
from bbcmode.viewers.window.app import App
from bbcmode.viewers.window.display import Display
from bbcmode.viewers.window.session import END_STEP, Session


def settle(app):
    deadline = time.monotonic() + 120
    for _ in range(2):
        if not app.session.player.paused:
            app.controls.go_to(END_STEP)
        while app.session.busy:
            assert time.monotonic() < deadline
            app.session.collect_notices()
            time.sleep(0.005)
        app.controls.poll_files()
    app.draw()
    return app.session


def press(app, *names):
    for name in names:
        app.controls.press(name, False, name if len(name) == 1 else "")
        settle(app)
    return app.session


@pytest.fixture
def opened(folder, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    apps = []
    with Display("Test") as display:

        def start(name, **options):
            apps.append(App(display, Session(make_scene(name, options), None, None)))
            apps[-1].controls.go_to(0)
            settle(apps[-1])
            return apps[-1]

        yield start
        for app in apps:
            app.session.stop()


@pytest.mark.parametrize("name", SCENES)
def test_a_page_is_what_the_command_prints_and_its_things_to_try_can_start(command, name):
    page, printed = load_scene_class(name).page, " ".join(command(f"scenes {name}").out.split())
    assert len(page.tries) == 3
    for text in *page.rules, page.notice, page.source, *(each.notice for each in page.tries):
        assert text in printed
    usual = make_scene(name, {}).options
    for each in page.tries:
        assert make_scene(name, each.options).options != usual


def test_statistics_and_chart_follow_the_timeline_and_keep_the_last_run(opened):
    app = opened("schelling", lattice=41)
    whole = press(app, "end").player.live_stats
    early = press(app, "home", ".", ".").player.live_stats
    expected = bbcmode.start("schelling", lattice=41).advance(2).result().stats
    assert early.stats["segregation"] == expected["segregation"]
    assert list(early.chart.series[0].y) == list(whole.chart.series[0].y[:3])
    app.controls.select_option("alike")
    assert press(app, "0", ".", "3", "return", "end").scene.alike == 0.3
    assert app.session.previous_chart is early.chart


def test_lifes_options_are_offered_and_the_selection_survives_a_change_of_rendering(opened):
    app = opened("automaton", steps=2)
    offered = {option.name for option in app.session.adjustable_options}
    assert set(load_scene_class("automaton").presets["life"].options) <= offered
    app.controls.select_option("seed")
    assert press(app, "m", "end").selected_option.name == "seed"
    assert press(app, "return", "x", "return").typed_value == "x"
    assert "must be a whole number" in app.session.notice


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("automaton", {"lattice": 61, "steps": 3}),
        ("dbm", {"lattice": 61}),
        ("pedestrians", {"steps": 20}),
        ("duem", {"lattice": "80x64", "steps": 5}),
        ("lowry", {"lattice": 41, "steps": 2}),
    ],
)
def test_a_painting_is_run_saved_and_given_to_the_command(opened, command, name, options):
    app = opened(name, **options)
    painter = press(app, "b").painter
    painter.begin_stroke()
    painter.brush((500, 400), (560, 430))
    session = press(app, "return", "end", "ctrl+s")
    shown = session.player.snapshot.frame.hash
    assert shown != bbcmode.run(name, **options).hash
    words = shlex.split(session.scene.command_line())[1:]
    assert command("", *words, "--headless", "--json").json["hash"] == shown


def test_a_dropped_file_opens_its_own_scene(opened):
    bbcmode.run("tree", level=3).save("tree.png")
    Path("f.toml").write_text("generator = [{heading = 30}, {heading = -30}]")
    Path("p.bas").write_text("MODE 1:DRAW 500,500")
    Path("notes.doc").write_text("words")
    app = opened("london", level=0)
    for name, scene in ("tree.png", "tree"), ("f.toml", "curve"), ("p.bas", "basic"):
        app.controls.open_file(Path(name))
        assert settle(app).scene.name == press(app, "end").scene.name == scene
    app.controls.open_file(Path("notes.doc"))
    assert "notes.doc is not a map" in settle(app).notice


def test_the_listing_steps_by_statement_to_the_compiled_kernels_screen(opened):
    app = opened("london", level=0)
    state = press(app, "l", "home", *".....").player.snapshot.debug_state
    assert (state.variables["level%"], "radius" in state.variables) == (0, False)
    assert state.listing[state.line].split()[0] == "50"
    assert press(app, "end").player.snapshot.frame.hash == bbcmode.run("london", level=0).hash


def test_the_wipe_shows_both_sides_at_one_step(opened):
    app = opened("schelling", lattice=41)
    press(app, "w", ".", ".")
    for _ in range(3):
        settle(app)
    expected = bbcmode.start("schelling", lattice=41, modern=True).advance(2).result()
    assert np.array_equal(app.session.other_rendering_frame().pixels, expected.pixels)


@pytest.mark.parametrize(
    ("key", "typed", "scancode", "meant"),
    [("\u043a", "\u043a", 21, "r"), ("ю", "ю", 55, "."), ("é", "é", 31, "2"), (";", ".", 54, ".")],
    ids=["Russian R", "Russian full stop", "AZERTY 2", "AZERTY full stop"],
)
def test_keys_work_on_russian_and_french_keyboards(key, typed, scancode, meant):
    assert keys.normalise_key_name(key, typed, scancode, False, False) == meant


def test_an_option_appears_once_it_can_matter(opened):
    app = opened("london", level=0)
    assert {"budget", "machine"} <= {option.name for option in app.session.adjustable_options}
    assert "clustering" not in {option.name for option in app.session.adjustable_options}
    app.controls.select_option("choice")
    session = press(app, "right", "right", "end")
    assert "clustering" in {option.name for option in session.adjustable_options}
    assert session.selected_option.name == "choice"


def test_a_program_starts_again_when_a_file_that_it_reads_is_edited(opened, folder):
    (folder / "p.bas").write_text('MODE 2:GCOL 0,128+BGET#OPENIN("D"):CLG\n')
    (folder / "D").write_bytes(b"\1")
    app = opened("p.bas")
    app.controls.go_to(END_STEP)
    assert settle(app).frame.pixels[0, 0] == 1
    (folder / "D").write_bytes(b"\4\4")
    assert settle(app).frame.pixels[0, 0] == 4
    assert "a file that p.bas reads changed" in app.session.notice
    app.controls.save_picture()
    app.session.collect_notices(wait=True)
    assert bbcmode.verify("basic.png", strict=True)
