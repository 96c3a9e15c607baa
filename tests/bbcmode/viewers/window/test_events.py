"""The pointer, held keys, redrawing, and opening and closing the window."""

import time
from dataclasses import dataclass
from types import SimpleNamespace

import pygame
import pytest
from pygame.event import Event

from bbcmode.core.errors import Error
from bbcmode.scenes.registry import SCENES
from bbcmode.viewers.window import app
from tests.bbcmode.viewers.toy_scene import Clock, Toy


def key_down(key, typed=""):
    return Event(pygame.KEYDOWN, key=key, mod=0, unicode=typed, scancode=0)


@pytest.fixture
def window(open_window):
    window = open_window(Toy()).go_to(50)
    window.look()
    return window


def test_the_pointer_is_at_the_middle_of_its_pixel_in_screen_units(window):
    left, top, right, bottom = *window.picture.topleft, *window.picture.bottomright
    half = 1280 / 960 / 2
    assert window.point((left, top)).session.pointer == pytest.approx((half, 1024 - half))
    assert window.point((right - 1, bottom - 1)).session.pointer == pytest.approx(
        (1280 - half, half)
    )
    assert window.send(Event(pygame.WINDOWLEAVE)).session.pointer is None
    assert window.point((left, top)).point((right, top)).session.pointer is None


def test_the_pointer_is_scaled_on_a_dense_display(window):
    expected = window.point((300, 200)).session.pointer
    window.display.density = 2
    assert window.point((150, 100)).session.pointer == expected


def test_the_wheel_zooms_about_the_pointer(window):
    before = window.point((300, 200)).session.pointer
    window.send(Event(pygame.MOUSEWHEEL, y=2))
    assert window.session.view[2:] == pytest.approx((1280 / 1.25**2, 1024 / 1.25**2))
    assert window.point((300, 200)).session.pointer == pytest.approx(before)


def test_the_wheel_moves_through_a_list_instead_where_there_is_one(window):
    down = Event(pygame.MOUSEWHEEL, y=-1)
    assert window.send(down).session.selected_option.name == "fails_after"
    assert window.point((300, 200)).press("tab").send(down).session.selected_scene == 1


@pytest.mark.parametrize("button", [pygame.BUTTON_LEFT, pygame.BUTTON_RIGHT])
def test_a_drag_carries_the_picture_along_until_the_button_is_let_go(window, button):
    assert window.press("z").session.view == (320, 768, 640, 512)
    window.drag((300, 200), (330, 260), button).point((0, 0))
    assert window.session.view == pytest.approx((300, 808, 640, 512))


def test_zooming_and_panning_stay_on_the_screen(window):
    assert window.press(*"z" * 7).session.view.width == 20
    window.session.pan(-5000, 5000)
    assert window.session.view == (0, 1024, 20, 16)
    window.session.pan(5000, -5000)
    assert window.session.view == (1260, 16, 20, 16)
    assert window.press(*["shift+z"] * 7).session.view == (0, 1024, 1280, 1024)


def test_the_left_button_moves_the_wipe_and_the_right_does_not(window):
    window.press("w").click(window.pixel_at(320, 500))
    window.click(window.pixel_at(900, 500), pygame.BUTTON_RIGHT)
    assert window.session.wipe_position == pytest.approx(0.25, abs=0.001)
    assert window.drag((300, 200), (1270, 200)).session.wipe_position == 1
    assert window.drag((300, 200), (0, 200)).session.wipe_position == 0


def test_the_timeline_is_scrubbed(window):
    track = window.look().button("scrub")
    assert window.click((track.left + 0.75 * track.width, track.centery)).step == 150
    assert window.drag(track.center, (0, 0)).step == 0
    assert window.drag(track.center, (1279, 0)).step == 200


@pytest.mark.parametrize(
    ("label", "step", "speed", "is_paused"),
    [
        ("Play", 50, None, False),
        ("‹ Step", 49, None, True),
        ("Step ›", 51, None, True),
        ("End", 200, None, True),
        ("Restart", 0, None, False),
        ("Slower", 50, 0.5, True),
        ("Faster", 50, 2, True),
    ],
)
def test_a_button_does_what_it_says_for_the_left_button(window, label, step, speed, is_paused):
    place = window.look().find(label).rect.center
    player = window.click(place, pygame.BUTTON_RIGHT).click(place).session.player
    assert (window.step, player.speed, player.paused) == (step, speed, is_paused)


def test_an_options_row_chooses_steps_and_types_it(window):
    surface = window.look()
    row = surface.button("select_option", "seed")
    name, value, less, more = (
        each.rect.center for each in surface.texts if row.contains(each.rect)
    )
    assert (window.click(name).session.selected_option.name, window.session.typed_value) == (
        "seed",
        None,
    )
    assert window.click(less).click(less).click(more).scene.seed == 1985
    assert window.click(value).session.typed_value == ""
    assert less < value < more


def test_a_dialog_covers_the_buttons_and_a_click_outside_closes_it(window):
    place = window.look().find("End").rect.center
    window.press("h").look()
    assert (window.click(place).step, window.session.shown) == (50, set())


def test_pointing_at_a_scene_selects_it_and_a_click_opens_it(window):
    surface = window.press("tab").look()
    selected = window.point(surface.find("dbm").rect.center).session.selected_scene
    assert list(SCENES)[selected] == "dbm"
    assert window.click(surface.find("landuse").rect.center).scene.name == "landuse"


def test_a_held_key_repeats_after_a_delay_until_it_is_let_go(window, monkeypatch):
    monkeypatch.setattr(app, "time", clock := Clock())
    window.send(key_down(pygame.K_PERIOD, "."), Event(pygame.KEYUP, key=pygame.K_a))
    steps = []
    for seconds in 0.34, 0.02, 0.02, 0.02:
        clock.now += seconds
        steps.append(window.send().step)
    assert steps == [51, 52, 52, 53]
    clock.now += 1
    assert window.send(Event(pygame.KEYUP, key=pygame.K_PERIOD)).step == 53


def test_the_window_is_drawn_only_when_something_has_changed(window):
    counts = []

    def batches():
        for events in [], [], [Event(pygame.WINDOWEXPOSED)], [], None, []:
            window.display.presented.clear()
            if events is None:
                window.session.show_notice("Hello")
            yield events or []
            counts.append(len(window.display.presented))

    window.run_loop(batches())
    assert counts == [1, 0, 1, 0, 1, 0]


def test_the_title_and_fullscreen_reach_the_display(window):
    assert not window.display.is_fullscreen
    window.press("f").look()
    assert window.display.is_fullscreen
    assert window.display.window.title.startswith("Toy")


@pytest.mark.parametrize("kind", [pygame.QUIT, pygame.WINDOWCLOSE])
def test_closing_the_window_ends_its_loop(window, kind):
    assert window.send(Event(kind)).session.closed


@pytest.mark.parametrize(("key", "typed"), [(pygame.K_c, "c"), (pygame.K_j, "j")])
def test_watching_gives_the_first_run_and_the_command_for_a_changed_one(
    open_window, monkeypatch, capsys, key, typed
):
    monkeypatch.undo()
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr(pygame.event, "get", lambda: [key_down(key, typed), Event(pygame.QUIT)])
    scene, simulation = app.watch(Toy(steps=9), 0.01)
    assert (scene, simulation.total_steps) == (Toy(steps=9), 9)
    assert ("bbcmode run toy --steps 9" in capsys.readouterr().err) == (typed == "c")


def test_watching_with_a_step_pauses_there(open_window, monkeypatch):
    monkeypatch.undo()
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")

    def wait_until_idle(window):
        while window.session.busy:
            time.sleep(0.001)

    monkeypatch.setattr(app.App, "run", wait_until_idle)
    assert app.watch(Toy(steps=9), None, step=4)[1].step == 4


def test_a_run_that_is_refused_at_once_opens_no_window(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class Refused(Toy):
        def start(self):
            raise Error("No room")

    monkeypatch.setattr(app, "Display", None)
    with pytest.raises(Error, match="No room"):
        app.watch(Refused(), None)


def test_the_loop_slows_down_when_there_is_nothing_to_do(window, monkeypatch):
    rates = []
    monkeypatch.setattr(pygame.time, "Clock", lambda: SimpleNamespace(tick=rates.append))
    window.run_loop([[], [Event(pygame.WINDOWEXPOSED)], [key_down(pygame.K_SPACE, " ")], []])
    assert rates == [25, 60, 60, 60]
