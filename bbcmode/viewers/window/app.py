"""The window's main loop, which handles events and redraws whenever something has changed."""

import io
import time
from pathlib import Path
from typing import Any, Literal

import pygame

from bbcmode.core.console import print_notice
from bbcmode.files.output import write_new_file
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.window import dialogs, footer, keys, panel
from bbcmode.viewers.window.canvas import BACKGROUND, BORDER, Box, Canvas, ClickTarget
from bbcmode.viewers.window.controls import Controls
from bbcmode.viewers.window.display import Display
from bbcmode.viewers.window.session import Session
from bbcmode.viewers.window.viewport import Viewport, is_flashed
from bbcmode_engine.jit import is_compiling

FRAMES_PER_SECOND = 60
# Polling uses less processor time than pygame.event.wait, which checks 1,000 times a second.
_IDLE_POLLS_PER_SECOND = 25
_KEY_REPEAT_DELAY_SECONDS = 0.35
_KEY_REPEAT_INTERVAL_SECONDS = 0.03
_STARTUP_WAIT_SECONDS = 1.5
_WHEEL_ZOOM_FACTOR = 1.25
_MARGIN = 16  # in points
_LISTING_WIDTH_FRACTION = 0.43

Pixel = tuple[float, float]


def watch(scene: Scene, speed: float | None, step: int | None = None) -> tuple[Scene, Simulation]:
    """Play a scene in a window until that is closed, and return the scene and its simulation.

    This is the run that was asked for, stopped wherever the user left it, even if they then went
    on to other runs. A run that fails as it starts raises its error without opening a window.
    With a `step`, the run opens paused there.
    """
    session = Session(scene, None, speed)
    first_player = session.player
    if step is not None:
        first_player.pause(True)
        first_player.seek(step)
    deadline = time.monotonic() + _STARTUP_WAIT_SECONDS
    while time.monotonic() < deadline:
        if first_player.snapshot or first_player.error or is_compiling():
            break
        time.sleep(0.005)
    if not first_player.error:
        with Display(scene.title) as display:
            app = App(display, session)
            try:
                app.run()
            finally:
                app.shut_down()
    if session.scene.input_files_exist and session.scene.command_line() != scene.command_line():
        print_notice(f"To repeat the last run that you saw: {session.scene.command_line()}")
    return first_player.outcome()


def key_name(event: pygame.event.Event) -> str:
    """Return the name by which the table of keys knows a key press, such as "ctrl+s"."""
    # The Command key counts as Ctrl. Ctrl with Alt does not, since that is how Windows sends AltGr.
    has_control = bool(event.mod & (pygame.KMOD_CTRL | pygame.KMOD_GUI))
    has_alt = bool(event.mod & pygame.KMOD_ALT)
    return keys.normalise_key_name(
        pygame.key.name(event.key),
        event.unicode,
        event.scancode,
        with_control=has_control and not has_alt,
        with_shift=bool(event.mod & pygame.KMOD_SHIFT),
    )


class App:
    """Connects a session to a display, by passing events to the controls and drawing the result."""

    def __init__(self, display: Display, session: Session) -> None:
        self.display = display
        self.session = session
        self.controls = Controls(session)
        self._viewport = Viewport()
        self._click_targets: list[ClickTarget] = []  # as last drawn
        self._drag: Literal["scrub", "brush", "wipe", "pan"] | None = None
        self._held_key: pygame.event.Event | None = None
        self._next_repeat_time = 0.0

    def run(self) -> None:
        """Handle events and redraw until the session is closed."""
        session = self.session
        clock = pygame.time.Clock()
        drawn_state = None
        while not session.closed:
            events = pygame.event.get()
            if not events:
                self._repeat_held_key()
            for event in events:
                self._handle_event(event)
            for notice in session.collect_notices():
                print_notice(notice)
            self.controls.poll_files()
            state = self._visible_state()
            if events or self._held_key or state != drawn_state:
                self.draw()
                drawn_state = state
            self._record_frame()
            clock.tick(FRAMES_PER_SECOND if session.busy or events else _IDLE_POLLS_PER_SECOND)

    def _visible_state(self) -> tuple[Any, ...]:
        """Return everything that can change the window's appearance without an event."""
        session = self.session
        return (
            session.notice,
            is_flashed(session.frame),
            session.seconds_waiting,
            session.player_states,
            session.busy,
            session.results_ready,
        )

    def _repeat_held_key(self) -> None:
        """Repeat a key that is held down. pygame's own repeats look just like new presses."""
        if self._held_key and time.monotonic() >= self._next_repeat_time:
            self.controls.press(key_name(self._held_key), True, self._held_key.unicode)
            self._next_repeat_time = time.monotonic() + _KEY_REPEAT_INTERVAL_SECONDS

    def shut_down(self) -> None:
        """Stop the run, and save any recording or painted map so that it is not lost."""
        session = self.session
        session.stop()
        if session.recording:
            self.controls.toggle_recording()
        self.controls.save_paintings()
        for notice in session.collect_notices(wait=True):
            print_notice(notice)

    def draw(self) -> None:
        """Draw the whole window: the picture, the panel beside it, the footer and any dialog."""
        session = self.session
        self.display.set_fullscreen("fullscreen" in session.shown)
        title = f"{session.scene.title} - bbcmode"
        if self.display.window.title != title:
            self.display.window.title = title
        canvas = Canvas(self.display.surface())
        canvas.surface.fill(BACKGROUND)

        picture = self._draw_picture(canvas)
        panel_left = picture.right + _MARGIN + 2
        panel_width = canvas.width - panel_left - _MARGIN
        # A wide footer's last line runs on under the panel.
        panel_height = canvas.height - (38 if footer.is_wide(picture.width) else 20)
        panel.draw_panel(canvas, Box(panel_left, picture.y + 2, panel_width, panel_height), session)
        footer.draw_footer(canvas, picture._replace(y=picture.bottom + 8), session)
        dialogs.draw_dialogs(canvas, picture, session)
        self._click_targets = canvas.click_targets
        self.display.present()

        if session.wants_screenshot:
            session.wants_screenshot = False
            png = io.BytesIO()
            pygame.image.save(canvas.surface, png, "png")
            session.run_task(lambda: f"Saved {write_new_file('window', '.png', png.getvalue())}.")

    def _draw_picture(self, canvas: Canvas) -> Box:
        """Draw the run's picture as large as the panel and footer allow, and return its box."""
        panel_width: float = panel.COLUMN_WIDTH
        if "listing" in self.session.shown:
            panel_width = max(panel_width, _LISTING_WIDTH_FRACTION * canvas.width)
        width = canvas.width - panel_width - 3 * _MARGIN
        height = canvas.height - footer.height_for(width) - 26
        self._viewport.draw(canvas, Box(_MARGIN, 12, width, height), self.session)
        pygame.draw.rect(canvas.surface, BORDER, self._viewport.rect.inflate(2, 2), 1)
        return Box(*(length / canvas.scale for length in self._viewport.rect))

    def _record_frame(self) -> None:
        session = self.session
        if session.recording and session.frame:
            session.recording.capture(session.scene, session.frame)
            if session.recording.is_full:
                self.controls.toggle_recording()

    def _handle_event(self, event: pygame.event.Event) -> None:
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.controls.quit()
        elif event.type == pygame.KEYDOWN:
            self.controls.press(key_name(event), False, event.unicode)
            self._held_key = event
            self._next_repeat_time = time.monotonic() + _KEY_REPEAT_DELAY_SECONDS
        elif event.type == pygame.KEYUP and self._held_key and self._held_key.key == event.key:
            self._held_key = None
        elif event.type == pygame.DROPFILE:
            self.controls.open_file(Path(event.file))
        else:
            self._handle_mouse_event(event)

    def _handle_mouse_event(self, event: pygame.event.Event) -> None:
        # pygame also reports the wheel as buttons, with numbers above BUTTON_RIGHT.
        if event.type == pygame.MOUSEWHEEL:
            if self.session.pointer and "scenes" not in self.session.shown:
                self.session.zoom(_WHEEL_ZOOM_FACTOR**event.y)
            else:
                self.controls.move_selection(-event.y)
        elif event.type == pygame.WINDOWLEAVE:
            self.session.pointer = None
        elif event.type == pygame.MOUSEBUTTONUP and event.button <= pygame.BUTTON_RIGHT:
            self._drag = None
        elif event.type in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEMOTION):
            pixel = event.pos[0] * self.display.density, event.pos[1] * self.display.density
            if event.type == pygame.MOUSEBUTTONDOWN and event.button <= pygame.BUTTON_RIGHT:
                self._press_mouse(pixel, event.button == pygame.BUTTON_LEFT)
            self._move_mouse(pixel)

    def _press_mouse(self, pixel: Pixel, is_left_button: bool) -> None:
        """Click the topmost target under the pointer, or else start a drag on the picture."""
        session = self.session
        for target in reversed(self._click_targets):
            if is_left_button and target.rect.collidepoint(pixel):
                if target.action == "scrub":
                    self._drag = "scrub"
                else:
                    self.controls.perform(target.action, *target.arguments)
                return
        if not self._viewport.rect.collidepoint(pixel):
            return
        session.pointer = self._viewport.to_screen_units(pixel, session.view)
        if is_left_button and "brush" in session.shown and session.painter:
            self._drag = "brush"
            session.painter.begin_stroke()
        elif is_left_button and "wipe" in session.shown:
            self._drag = "wipe"
        else:
            self._drag = "pan"

    def _move_mouse(self, pixel: Pixel) -> None:
        session = self.session
        for target in self._click_targets:
            if target.action == "open_scene" and target.rect.collidepoint(pixel):
                self.controls.highlight_scene(*target.arguments)
        self._continue_drag(pixel)
        if self._drag in ("pan", "brush") or self._viewport.rect.collidepoint(pixel):
            session.pointer = self._viewport.to_screen_units(pixel, session.view)
        else:
            session.pointer = None

    def _continue_drag(self, pixel: Pixel) -> None:
        session = self.session
        picture = self._viewport.rect
        previous = session.pointer
        current = self._viewport.to_screen_units(pixel, session.view)
        fraction_across = min(max((pixel[0] - picture.left) / (picture.width - 1), 0), 1)
        if self._drag == "pan" and previous:
            session.pan(previous[0] - current[0], previous[1] - current[1])
        elif self._drag == "brush" and session.painter and "brush" in session.shown:
            session.painter.brush(previous or current, current)
        elif self._drag == "wipe":
            session.wipe_position = fraction_across
        elif self._drag == "scrub":
            self.controls.scrub(fraction_across)
