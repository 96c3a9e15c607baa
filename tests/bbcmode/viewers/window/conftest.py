"""Drives the window's own loop on an off-screen surface, and records what it draws."""

import contextlib
import itertools
from types import SimpleNamespace
from typing import NamedTuple

import pygame
import pytest

from bbcmode.scenes.registry import make_scene
from bbcmode.viewers.playback import Player
from bbcmode.viewers.window.app import App
from bbcmode.viewers.window.canvas import TEXT, Canvas
from bbcmode.viewers.window.session import Session
from tests.bbcmode.viewers.toy_scene import wait_until


class Text(NamedTuple):
    text: str
    colour: tuple
    rect: pygame.Rect  # the bounds of its visible pixels


class SpySurface(pygame.Surface):
    """A surface that knows the texts and boxes that were drawn on it."""

    def __init__(self, size):
        super().__init__(size, depth=32)
        self.texts, self.boxes, self.buttons = [], [], []

    def blit(self, source, place, *arguments):
        self.last_blit = source, place[:2]
        return super().blit(source, place, *arguments)

    @property
    def words(self):
        return "\n".join(each.text for each in self.texts)

    def find(self, text):
        """The last text drawn that is this one, or else the last that contains it."""
        exact = [each for each in self.texts if each.text == text]
        return (exact or [each for each in self.texts if text in each.text])[-1]

    def texts_in(self, rect):
        return [each.text for each in self.texts if rect.contains(each.rect)]

    def row_of(self, text):
        """The texts to the right of this one, on its line."""
        rect = self.find(text).rect
        row = [each for each in self.texts if each.rect.top <= rect.centery < each.rect.bottom]
        return [each.text for each in row if each.rect.left > rect.right]

    def boxes_of(self, colour):
        return [rect for rect, each in self.boxes if each == colour]

    def button(self, action, *arguments):
        return next(rect for rect, *call in self.buttons if call == [action, arguments])

    def colour_at(self, place):
        return tuple(self.get_at([int(part) for part in place]))[:3]

    def mask(self, colour):
        """Where that colour is, indexed by x and then y."""
        return (pygame.surfarray.array3d(self) == colour).all(axis=2)

    def assert_tidy(self, within=None, texts=None):
        """No text overlaps another, or leaves its box."""
        texts = [each for each in texts or self.texts if each.text.strip()]
        assert texts
        for each in texts:
            assert (within or self.get_rect()).contains(each.rect), each
        for one, other in itertools.combinations(texts, 2):
            assert not one.rect.colliderect(other.rect), (one, other)


@pytest.fixture
def recorded(monkeypatch):
    """Makes every canvas record the text and boxes that it draws on its `SpySurface`."""
    pygame.font.init()
    write, fill = Canvas.draw_text, Canvas.draw_box

    def record_text(canvas, x, y, text, colour=TEXT, *arguments, **keywords):
        write(canvas, x, y, text, colour, *arguments, **keywords)
        marks, place = canvas.surface.last_blit
        canvas.surface.texts.append(Text(text, colour, marks.get_bounding_rect(64).move(place)))
        canvas.surface.buttons = canvas.click_targets

    def record_box(canvas, box, colour, *arguments, **keywords):
        fill(canvas, box, colour, *arguments, **keywords)
        canvas.surface.boxes.append((canvas.to_pixels(box), colour))

    monkeypatch.setattr(Canvas, "draw_text", record_text)
    monkeypatch.setattr(Canvas, "draw_box", record_box)


@pytest.fixture
def make_canvas(recorded):
    return lambda size=(1280, 860): Canvas(SpySurface(size))


class OffScreenDisplay:
    def __init__(self, size):
        self.size, self.density, self.window = size, 1, SimpleNamespace(title="")
        self.is_fullscreen, self.presented = False, []

    def set_fullscreen(self, wanted):
        self.is_fullscreen = wanted

    def surface(self):
        self.current = SpySurface(self.size)
        return self.current

    def present(self):
        self.presented = [*self.presented[-3:], self.current]


class EndOfEventsError(Exception):
    pass


class Window:
    """A window in which no time passes, so that a run moves only when it is told to."""

    def __init__(self, scene, size, monkeypatch):
        self.session, self.display = Session(scene, None, None), OffScreenDisplay(size)
        self.app, self._monkeypatch = App(self.display, self.session), monkeypatch
        self.send()

    def run_loop(self, batches):
        """Turns the loop once for each batch of events."""
        batches = iter(batches)

        def next_batch():
            if (batch := next(batches, None)) is None:
                raise EndOfEventsError
            return batch

        self._monkeypatch.setattr(pygame.event, "get", next_batch)
        with contextlib.suppress(EndOfEventsError):
            self.app.run()

    def send(self, *events):
        """Handles these events and waits for the work that they start, without drawing."""
        with self._monkeypatch.context() as patch:
            patch.setattr(self.app, "draw", lambda: None)
            self.run_loop([events])
            for _ in range(2):
                player = self.session.player
                was_paused = player.paused
                player.pause(True)
                wait_until(self._is_idle)
                player.pause(was_paused)
                self.run_loop([[]])
        return self

    def _is_idle(self):
        self.session.collect_notices()
        return not self.session.busy

    def press(self, *names):
        for name in names:
            self.app.controls.press(name, False, name if len(name) == 1 else "")
            self.send()
        return self

    def go_to(self, step):
        self.app.controls.go_to(step)
        return self.send()

    def mouse(self, kind, place, button=pygame.BUTTON_LEFT):
        return self.send(pygame.event.Event(kind, pos=place, button=button))

    def point(self, place):
        return self.mouse(pygame.MOUSEMOTION, place)

    def click(self, place, button=pygame.BUTTON_LEFT):
        return self.drag(place, place, button)

    def drag(self, start, end, button=pygame.BUTTON_LEFT):
        self.mouse(pygame.MOUSEBUTTONDOWN, start, button).point(end)
        return self.mouse(pygame.MOUSEBUTTONUP, end, button)

    def look(self):
        """Draws the window, and again if that started work in the background."""
        for _ in range(4):
            before = self.session.results_ready, len(self.session.player_states)
            self.app.draw()
            self.send()
            if before == (self.session.results_ready, len(self.session.player_states)):
                break
        return self.display.presented[-1]

    @property
    def picture(self):
        """Where the run's picture was last drawn."""
        return self.app._viewport.rect

    def pixel_at(self, x, y):
        """Where a point in screen units is drawn, when the whole screen is in view."""
        left, top, width, height = self.picture
        return int(left + x * width / 1280), int(top + (1024 - y) * height / 1024)

    @property
    def scene(self):
        return self.session.scene

    @property
    def step(self):
        return self.session.player.snapshot.step


@pytest.fixture
def open_window(folder, monkeypatch, recorded):
    """Opens a `Window` on a scene, or on a scene's name and options."""
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr(Player, "play_for", lambda player, seconds: None)
    monkeypatch.setattr(pygame.time, "Clock", lambda: SimpleNamespace(tick=lambda rate: None))
    pygame.display.init()
    windows = []

    def open_one(scene, window_size=(1280, 860), **options):
        scene = make_scene(scene, options) if isinstance(scene, str) else scene
        windows.append(Window(scene, window_size, monkeypatch))
        return windows[-1]

    yield open_one
    for window in windows:
        window.session.stop()
    pygame.display.quit()
