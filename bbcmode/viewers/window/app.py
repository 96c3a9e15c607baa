"""The window's loop: events in, and a drawing out whenever something has changed."""

import io
import time
from pathlib import Path
from typing import Any

import pygame

from bbcmode.core.console import print_notice
from bbcmode.files.output import write_new_file
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.window import dialogs, footer, keys, panel
from bbcmode.viewers.window.canvas import BACKGROUND, BORDER, Box, Canvas
from bbcmode.viewers.window.controls import Controls
from bbcmode.viewers.window.display import Display
from bbcmode.viewers.window.session import Session
from bbcmode.viewers.window.viewport import Viewport, is_flashed
from bbcmode_engine.jit import is_compiling

FRAMES_A_SECOND = 60
_LOOKS_WHEN_IDLE = 25  # a second; pygame's own wait for an event looks a thousand times
_REPEAT_AFTER, _REPEAT_EVERY = 0.35, 0.03  # seconds
_MARGIN = 16
_TO_BE_REFUSED = 1.5  # seconds that a run has, before the window opens


def watch(scene: Scene, speed: float | None) -> tuple[Scene, Simulation]:
    """Gives the run that was asked for, at rest wherever the window left it."""
    session = Session(scene, None, speed)
    first_player, deadline = session.player, time.monotonic() + _TO_BE_REFUSED
    while (
        not (first_player.snapshot or first_player.error or is_compiling())
        and time.monotonic() < deadline
    ):
        time.sleep(0.005)
    if not first_player.error:
        with Display(scene.title) as display:
            app = App(display, session)
            try:
                app.run()
            finally:
                app.shut_down()
    if session.scene.input_files_exist and session.scene.command_line() != scene.command_line():
        print_notice(f"To see that again: {session.scene.command_line()}")
    return first_player.outcome()


def key_name(event: pygame.event.Event) -> str:
    with_control = (
        event.mod & (pygame.KMOD_CTRL | pygame.KMOD_GUI) and not event.mod & pygame.KMOD_ALT
    )
    with_shift = bool(event.mod & pygame.KMOD_SHIFT)
    return keys.normalise_key_name(
        pygame.key.name(event.key), event.unicode, event.scancode, bool(with_control), with_shift
    )


class App:
    def __init__(self, display: Display, session: Session) -> None:
        self.display, self.session = display, session
        self.controls, self._stage = Controls(session), Viewport()
        self._buttons: list[tuple[pygame.Rect, str, tuple[Any, ...]]] = []
        self._drag: str | None = None
        self._held: tuple[pygame.event.Event, float] | None = None  # a key, and when it repeats

    def run(self) -> None:
        session, clock, drawn = self.session, pygame.time.Clock(), None
        while not session.closed:
            events = pygame.event.get()
            self._repeat(unless=bool(events))
            for event in events:
                self._handle(event)
            for text in session.collect():
                print_notice(text)
            self.controls.poll_files()
            looks = session.notice, is_flashed(session.frame), session.seconds_waiting
            state = session.moments, looks, session.busy, session.results_ready
            if events or self._held or state != drawn:
                self.draw()
                drawn = state
            self._record()
            clock.tick(FRAMES_A_SECOND if session.busy or events else _LOOKS_WHEN_IDLE)

    def _repeat(self, unless: bool) -> None:
        """pygame's own repeats come from a timer, and look like fresh presses."""
        if self._held and not unless and time.monotonic() >= self._held[1]:
            self.controls.press(key_name(self._held[0]), True, self._held[0].unicode)
            self._held = self._held[0], time.monotonic() + _REPEAT_EVERY

    def shut_down(self) -> None:
        """However the window ends, a recording or a painting is not lost."""
        session = self.session
        session.stop()
        if session.recording:
            self.controls.toggle_recording()
        self.controls.save_paintings()
        for text in session.collect(wait=True):
            print_notice(text)

    def draw(self) -> None:
        session = self.session
        self.display.set_fullscreen("fullscreen" in session.shown)
        if self.display.window.title != (title := f"{session.scene.title} - bbcmode"):
            self.display.window.title = title
        pen = Canvas(self.display.surface())
        pen.surface.fill(BACKGROUND)
        side = max(panel.WIDTH, 0.43 * pen.width) if "listing" in session.shown else panel.WIDTH
        width = pen.width - side - 3 * _MARGIN
        room = Box(_MARGIN, 12, width, pen.height - footer.height_for(width) - 26)
        self._stage.draw(pen, room, session)
        pygame.draw.rect(pen.surface, BORDER, self._stage.place.inflate(2, 2), 1)
        stage = Box(*(length / pen.scale for length in self._stage.place))
        left = stage.x + stage.width + _MARGIN + 2
        is_foot_wide = footer.height_for(stage.width) < footer.height_for(0)
        height = pen.height - (38 if is_foot_wide else 20)
        panel.draw_side(pen, Box(left, stage.y + 2, pen.width - left - _MARGIN, height), session)
        footer.draw_footer(pen, stage._replace(y=stage.y + stage.height + 8), session)
        dialogs.draw_cards(pen, stage, session)
        self._buttons = pen.buttons
        self.display.present()
        if "screenshot" in session.shown:
            session.shown.discard("screenshot")
            png = io.BytesIO()
            pygame.image.save(pen.surface, png, "png")
            session.run_task(lambda: f"Saved {write_new_file('window', '.png', png.getvalue())}.")

    def _record(self) -> None:
        session = self.session
        if session.recording and session.frame:
            session.recording.offer(session.scene, session.frame)
            if session.recording.is_full:
                self.controls.toggle_recording()

    def _handle(self, event: pygame.event.Event) -> None:
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.controls.quit()
        elif event.type == pygame.KEYDOWN:
            self.controls.press(key_name(event), False, event.unicode)
            self._held = event, time.monotonic() + _REPEAT_AFTER
        elif event.type == pygame.KEYUP and self._held and self._held[0].key == event.key:
            self._held = None
        elif event.type == pygame.MOUSEWHEEL:
            if self.session.pointer and "scenes" not in self.session.shown:
                self.session.zoom(1.25**event.y)
            else:
                self.controls.select(-event.y)
        elif event.type == pygame.DROPFILE:
            self.controls.open_file(Path(event.file))
        elif event.type == pygame.WINDOWLEAVE:
            self.session.pointer = None
        elif event.type == pygame.MOUSEBUTTONUP and event.button <= pygame.BUTTON_RIGHT:
            self._drag = None
        elif event.type in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEMOTION):
            pixel = event.pos[0] * self.display.density, event.pos[1] * self.display.density
            if event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT:
                self._press(pixel, event.button == pygame.BUTTON_LEFT)
            self._move(pixel)

    def _press(self, pixel: tuple[float, float], is_left: bool) -> None:
        session = self.session
        for rect, action, arguments in reversed(self._buttons):
            if is_left and rect.collidepoint(pixel):
                if action == "scrub":
                    self._drag = action
                else:
                    self.controls.perform(action, *arguments)
                return
        if self._stage.place.collidepoint(pixel):
            session.pointer = self._stage.units_at(pixel, session.view)
            modes = [mode for mode in ("brush", "wipe") if is_left and mode in session.shown]
            self._drag = modes[0] if modes else "pan"
            if self._drag == "brush" and session.painter:
                session.painter.begin_stroke()

    def _move(self, pixel: tuple[float, float]) -> None:
        session, place = self.session, self._stage.place
        for rect, action, arguments in self._buttons:
            if action == "open_scene" and rect.collidepoint(pixel):
                self.controls.point_at_scene(*arguments)
        before, now = session.pointer, self._stage.units_at(pixel, session.view)
        across = min(max((pixel[0] - place.left) / (place.width - 1), 0), 1)
        if self._drag == "pan" and before:
            session.pan(before[0] - now[0], before[1] - now[1])
            now = self._stage.units_at(pixel, session.view)
        elif self._drag == "brush" and session.painter and "brush" in session.shown:
            session.painter.brush(before or now, now)
        elif self._drag == "wipe":
            session.wipe = across
        elif self._drag == "scrub":
            self.controls.scrub(across)
        is_held = self._drag in ("pan", "brush")
        session.pointer = now if is_held or place.collidepoint(pixel) else None
