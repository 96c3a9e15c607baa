"""What each key does to the run, its options and its files."""

import os
from pathlib import Path

import numpy as np
import pygame
import pytest
from PIL import Image

import bbcmode
from bbcmode.scenes.registry import SCENES, load_scene_class
from bbcmode.viewers.dump_scene import make_dump_scene
from tests.bbcmode.viewers.toy_scene import Toy


@pytest.mark.parametrize(
    ("key", "step"), [(".", 51), (",", 49), ("]", 60), ("[", 40), ("end", 200), ("home", 0)]
)
def test_timeline_keys_move_the_run_and_pause_it(open_window, key, step):
    window = open_window(Toy()).go_to(50).press("space")
    assert not window.session.player.paused
    assert window.press(key).step == step
    assert window.session.player.paused


def test_space_pauses_a_run_and_restarts_a_finished_one(open_window):
    window = open_window(Toy())
    assert window.press("space").session.player.paused
    assert window.press("end", "space").step == 0
    assert not window.session.player.paused


def test_a_held_key_repeats_only_if_it_is_meant_to(open_window):
    window = open_window(Toy()).go_to(5)
    for key in ".", "end", "r":
        window.app.controls.press(key, held=True)
    assert window.send().step == 6


def test_the_speed_survives_a_restart_but_not_a_change_of_rendering(open_window):
    window = open_window(Toy()).go_to(9).press("+", "+", "-", "r")
    assert (window.step, window.session.player.speed) == (0, 2)
    assert (window.press("m").scene.modern, window.session.player.speed) == (True, None)


def test_a_new_seed_starts_again_or_goes_straight_to_a_skipped_end(open_window):
    window = open_window(Toy(seed=100_000)).go_to(9).press("n")
    assert window.scene.seed < 100_000
    assert (window.step, window.session.player.paused) == (0, False)
    assert (window.press("end", "right").step, window.session.player.paused) == (201, True)


def test_a_change_of_look_leaves_the_run_where_it_is(open_window):
    window = open_window(Toy()).go_to(9).press("p", "c")
    assert (window.scene.palette, window.scene.crt, window.step) == ("input-output", True, 9)
    assert window.session.notice == window.scene.colours.title


def test_arrows_choose_an_option_and_step_it_within_its_limits(open_window):
    window = open_window(Toy(seed=1)).press("down", "down", "left").go_to(9)
    assert (window.press("left").scene.seed, window.step) == (0, 9)
    assert window.press("down", "right").scene.modern
    assert window.press(*["up"] * 4).session.selected_option.name == "crt"


@pytest.mark.parametrize(
    ("keys", "steps"),
    [
        (["4", "2", "return"], 42),
        (["return", "4", "2", "backspace", "7", "enter"], 47),
        (["4", "escape"], 30),
        (["return", " ", "return"], 200),
        (["4", "\t", "tab", "return"], 4),
    ],
)
def test_a_value_is_typed_corrected_abandoned_or_left_to_its_default(open_window, keys, steps):
    window = open_window(Toy(steps=30)).press(*keys)
    assert (window.scene.steps, window.session.typed_value, window.session.closed) == (
        steps,
        None,
        False,
    )


def test_only_backspace_repeats_in_a_value(open_window):
    window = open_window(Toy()).press("1", "2")
    for name, typed in ("backspace", ""), ("3", "3"):
        window.app.controls.press(name, True, typed)
    assert window.session.typed_value == "1"


def test_an_option_that_cannot_be_stepped_is_typed(open_window):
    window = open_window(Toy()).press("up", "up", "up", "right", *"80x64", "return")
    assert (window.scene.size, window.session.typed_value) == ((80, 64), None)


@pytest.mark.parametrize(("text", "is_modern"), [("true", True), ("false", False), ("", False)])
def test_the_rendering_may_be_typed(open_window, text, is_modern):
    window = open_window(Toy()).press(*["down"] * 3, "return", *text, "return")
    assert (window.scene.modern, window.session.typed_value) == (is_modern, None)


def test_one_dialog_shows_at_a_time_and_escape_closes_it_before_quitting(open_window):
    window = open_window("london", level=0)
    assert window.press("t", "h", "tab", "a").session.shown == {"lineage", "about"}
    assert (window.press("escape").session.shown, window.session.closed) == ({"lineage"}, False)
    assert window.press("escape").session.closed


def test_the_list_of_scenes_starts_at_this_one_and_wraps_round(open_window):
    window = open_window("landuse", level=0).press("tab")
    assert window.session.selected_scene == 1
    assert window.press("up", "up").session.selected_scene == len(SCENES) - 1


def test_another_scene_keeps_the_look_and_this_one_is_found_as_it_was_left(open_window):
    window = open_window("london", level=0, seed=5, palette="green")
    window.press("+", "down", "t", "tab", "down", "return")
    assert (window.scene.name, window.scene.given_options) == ("landuse", {"palette": "green"})
    assert (window.session.shown, window.session.player.speed) == (set(), None)
    assert window.session.selected_option == window.session.adjustable_options[0]
    assert window.press("tab", "up", "return").scene.seed == 5


def test_a_thing_to_try_replaces_the_options_and_says_what_to_look_for(open_window):
    preset = load_scene_class("london").page.tries[1]
    window = open_window("london", level=0, seed=5).press("a")
    window.click(window.look().button("try_preset", 0, preset).center)
    assert window.scene == type(window.scene).from_options(preset.options)
    assert window.session.notice == preset.notice
    assert window.session.selected_option.name == next(iter(preset.options))


@pytest.mark.parametrize("key", ["t", "k", "l", "g", "x", "b", "a", "ctrl+s"])
def test_a_key_that_does_not_apply_says_so_and_changes_nothing(open_window, key):
    window = open_window(Toy()).press(key)
    window.look()
    assert window.session.notice
    assert window.session.shown == set()


def test_a_dump_has_no_wipe_and_offers_only_its_looks(open_window):
    window = open_window(make_dump_scene(Toy().first_frame(), "Dump", "")).press("w")
    assert (window.session.shown, "modern" in window.session.notice) == (set(), True)
    assert [option.name for option in window.session.adjustable_options] == ["palette", "crt"]


def test_the_listing_opens_and_closes_at_the_same_triangle(open_window):
    window = open_window("london", level=0).go_to(7)
    before = window.session.frame.hash
    state = window.press("l").session.player.snapshot.debug_state
    assert (state.triangles, window.session.frame.hash) == (7, before)
    assert state.listing[state.line][:20] in window.look().words
    assert (window.press("l").step, window.session.player.paused) == (7, True)
    assert not window.press("l", "m").session.shown


def test_only_a_finished_picture_is_saved_with_a_recipe(open_window):
    window = open_window("london", level=0).go_to(7).press("s", "end", "s", "i")
    window.look()
    window.press("s")
    assert "london-3.png" in window.session.notice
    assert bbcmode.load("london-2.png").hash == bbcmode.run(level=0).hash
    for name in "london.png", "london-3.png":
        with Image.open(name) as picture:
            assert (picture.size, "bbcmode" in picture.info) == ((640, 512), False)


def test_the_whole_window_is_saved_once(open_window, folder):
    window = open_window(Toy(), (300, 200)).press("shift+s")
    window.look()
    window.look()
    assert [Image.open(path).size for path in folder.iterdir()] == [(300, 200)]


def test_a_recording_holds_the_first_and_last_frames(open_window):
    window = open_window(Toy(size="40x32")).press("v")
    assert "record" in window.look().words.lower()
    window.press("end", "v")
    with Image.open("toy.gif") as gif:
        assert (gif.n_frames, window.session.recording) == (2, None)


@pytest.fixture
def painted(open_window):
    """London, with one dab of age band 3 in the top left corner."""
    window = open_window("london", level=0).press("b", "3")
    window.look()
    return window.click(window.pixel_at(100, 900))


def test_the_brush_paints_under_the_pointer_and_is_undone_a_stroke_at_a_time(painted):
    one_dab = painted.session.frame.pixels
    assert one_dab[31, 12] == 3
    painted.drag(painted.pixel_at(1000, 100), painted.pixel_at(1200, 100))
    rows, columns = np.nonzero(painted.session.frame.pixels != one_dab)
    assert (rows.mean(), columns.mean()) == pytest.approx((230.5, 137), abs=2)
    assert columns.max() - columns.min() > 25
    assert np.array_equal(painted.press("u").session.frame.pixels, one_dab)
    assert np.array_equal(painted.press("b", "u", "b").session.frame.pixels, one_dab)
    assert painted.session.player.paused


def test_the_brush_takes_only_the_legends_values_and_has_limits_to_its_size(painted):
    painter = painted.press("9").session.painter
    radius = painter.radius
    assert painter.ink == 3
    assert painted.press(">", ">", "<").session.painter.radius == pytest.approx(1.5 * radius)
    assert painted.press(*">" * 7).session.painter.radius == 250
    assert painted.press(*"<" * 11).session.painter.radius == 5


def test_a_painting_is_run_and_can_be_repeated_once_it_is_saved(painted):
    assert not painted.press("return").scene.input_files_exist
    assert "Ctrl+S" in painted.look().words
    assert (painted.session.frame.pixels[31, 12], painted.session.shown) == (3, set())
    assert "--map painted-map.png" in painted.press("ctrl+s").session.notice
    assert painted.scene.input_files_exist
    assert painted.press("q").session.closed


@pytest.mark.parametrize(
    ("answer", "is_closed", "is_saved"),
    [
        ("s", True, True),
        ("return", True, True),
        ("d", True, False),
        ("n", True, False),
        ("escape", False, False),
    ],
)
def test_quitting_asks_about_an_unsaved_painting(painted, answer, is_closed, is_saved):
    painted.press("h", "q", "x").app.controls.press("d", held=True)
    assert (painted.session.shown, painted.session.closed) == ({"brush", "quit_prompt"}, False)
    assert painted.press(answer).session.closed == is_closed
    assert "quit_prompt" not in painted.session.shown
    if is_closed:
        painted.app.shut_down()
    assert Path("painted-map.png").exists() == is_saved


def test_a_painting_and_a_recording_are_saved_however_the_window_ends(painted, capsys):
    painted.press("v").app.shut_down()
    notices = capsys.readouterr().err
    for name in "painted-map.png", "london.gif":
        assert Path(name).exists()
        assert name in notices


def test_keys_go_to_a_waiting_program_until_they_are_taken_back(open_window):
    Path("a.bas").write_text("REPEAT PRINT GET:UNTIL FALSE")
    window = open_window("a.bas").press("end")
    assert "Esc" in window.look().words
    assert window.press("q", "end").scene.keys == "Q"
    window.app.controls.press("q", True, "q")
    assert window.press("f1", "c", "escape").scene.keys == "Q"
    assert "F2" in window.press("escape").look().words
    assert not window.session.closed
    assert window.press("f2", "r", "end").scene.keys.endswith("R")
    assert window.press("f2", "q").session.closed


def test_a_saved_program_runs_again_but_an_emptied_one_does_not(open_window):
    Path("a.bas").write_text("PRINT 1")
    window = open_window("a.bas").press("end")
    Path("a.bas").write_text("")
    assert window.send().session.notice == ""
    Path("a.bas").write_text("PRINT 22")
    assert "a.bas" in window.send().session.notice
    assert window.session.player.simulation.transcript().split() == ["22"]
    player = window.session.player
    os.utime("a.bas", (0, 0))
    assert window.send().session.player is player


def test_a_dropped_picture_opens_at_its_own_step(open_window):
    bbcmode.start("london", level=0).advance(7).result().save("seven.png")
    window = open_window(Toy()).send(pygame.event.Event(pygame.DROPFILE, file="seven.png"))
    assert (window.scene.name, window.step, window.session.player.paused) == ("london", 7, True)
