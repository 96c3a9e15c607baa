"""The operating system's window, and the window that shows one figure."""

import io
from unittest.mock import Mock, call

import pygame
import pytest
from PIL import Image
from pygame.event import Event

from bbcmode.viewers.window import can_open, show_figure
from bbcmode.viewers.window.display import Display


@pytest.fixture(autouse=True)
def dummy_driver(folder, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    yield
    pygame.display.quit()


def test_an_invisible_driver_counts_only_if_it_was_asked_for(monkeypatch):
    assert can_open()
    monkeypatch.delenv("SDL_VIDEODRIVER")
    assert not can_open()
    monkeypatch.setattr(pygame.display, "get_driver", lambda: "x11")
    assert can_open()


def test_a_driver_that_fails_means_no_display(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "absent")
    assert not can_open()


@pytest.mark.parametrize(
    ("desktop", "wanted", "size"),
    [
        ((1920, 1080), (), (1280, 860)),
        ((3840, 2160), (), (2560, 1720)),
        ((3840, 1999), (), (1280, 860)),
        ((1366, 768), (), (1220, 640)),
        ((1000, 600), (), (960, 552)),
        ((1000, 1000), ((2000, 1000),), (940, 470)),
        ((1000, 1000), ((1000, 2000),), (440, 880)),
    ],
)
def test_the_window_fits_the_desktop(monkeypatch, desktop, wanted, size):
    monkeypatch.setattr(pygame.display, "get_desktop_sizes", lambda: [desktop])
    with Display("Town", *wanted) as display:
        assert display.window.size == display.surface().get_size() == size
        assert display.surface() is display.surface()
        assert (display.density, display.window.resizable) == (1, True)
        assert display.window.title.startswith("Town")
    assert not pygame.display.get_init()


def test_fullscreen_is_asked_for_only_when_it_changes():
    with Display("Town", (200, 100)) as display:
        real, display.window = display.window, Mock()
        for wanted in False, True, True, False:
            display.set_fullscreen(wanted)
        calls, display.window = display.window.mock_calls, real
    assert calls == [call.set_fullscreen(desktop=True), call.set_windowed()]


@pytest.mark.parametrize(
    "last",
    [
        Event(pygame.QUIT),
        Event(pygame.WINDOWCLOSE),
        Event(pygame.KEYDOWN, key=pygame.K_q),
        Event(pygame.KEYDOWN, key=pygame.K_ESCAPE),
    ],
)
def test_a_figure_is_shown_saved_and_closed(folder, monkeypatch, last):
    Image.new("RGB", (40, 20), "red").save(png := io.BytesIO(), "png")
    saving = [Event(kind, key=pygame.K_s) for kind in (pygame.KEYDOWN, pygame.KEYUP)]
    events, shown = iter([Event(pygame.NOEVENT), Event(pygame.MOUSEMOTION), *saving, last]), []
    monkeypatch.setattr(pygame.event, "wait", lambda milliseconds: next(events))
    monkeypatch.setattr(
        Display, "present", lambda self: shown.append(self.surface().get_at((9, 9)))
    )
    show_figure(png.getvalue(), "chart")
    assert shown == [(255, 0, 0, 255)] * 3
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {
        "chart.png": png.getvalue()
    }
