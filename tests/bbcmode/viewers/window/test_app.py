"""Redrawing after work in the background."""

import time

import pygame

from bbcmode.scenes.registry import make_scene
from bbcmode.viewers.window.app import App
from bbcmode.viewers.window.display import Display
from bbcmode.viewers.window.session import Session


def test_an_overlay_that_becomes_ready_during_a_drawing_is_still_shown(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    session, turns = Session(make_scene("london", {"level": 0}), None, None), iter(range(3))

    def settle():
        while session.busy:
            time.sleep(0.005)

    def no_events():
        session.closed = next(turns, None) is None
        return []

    session.player.seek(40)
    settle()
    session.shown.add("mesh")
    monkeypatch.setattr(pygame.event, "get", no_events)
    with Display("Test") as display:
        monkeypatch.setattr(display, "present", settle)
        app = App(display, session)
        app.run()
        left_showing = pygame.image.tobytes(display.surface(), "RGB")
        app.draw()
        is_current = left_showing == pygame.image.tobytes(display.surface(), "RGB")
        app.shut_down()
    assert is_current
