"""All that the window knows, apart from how it is drawn."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from PIL import Image

from bbcmode.basics.errors import Error
from bbcmode.basics.options import Option, options_of
from bbcmode.drawing.frame import Frame
from bbcmode.runs import animation
from bbcmode.scenes.contract.abilities import Painter
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.playback import Player
from bbcmode_engine.view import SCREEN, View

_NOTICE_SECONDS = 4.0
_GREATEST_ZOOM = 64
_LONGEST_RECORDING = 600  # stills, at up to ten a second


class Recording:
    def __init__(self) -> None:
        self.stills: list[Image.Image] = []
        self._times: list[float] = []
        self._last: tuple[Scene, Frame] | None = None

    @property
    def is_full(self) -> bool:
        return len(self.stills) >= _LONGEST_RECORDING

    def offer(self, scene: Scene, frame: Frame, is_last: bool = False) -> None:
        is_due = is_last or not self._times or time.monotonic() >= self._times[-1] + 0.1
        if is_due and self._last != (scene, frame):
            self._last = scene, frame
            self._times.append(time.monotonic())
            self.stills.append(animation.still(scene, frame))

    def encode(self) -> bytes:
        gaps = (end - start for start, end in zip(self._times, self._times[1:], strict=False))
        return animation.encode(
            self.stills, [*(round(1000 * min(max(gap, 0.05), 2)) for gap in gaps), 0]
        )


class Session:
    def __init__(self, scene: Scene, simulation: Simulation | None, speed: float | None) -> None:
        self.scene, self.player = scene, Player(scene, speed, simulation)
        self.shown: set[str] = set()  # overlays, lists and modes, by name
        self.view: View = SCREEN
        self.pointer: tuple[float, float] | None = None  # in screen units
        self.wipe = 0.5
        self.selected = 0  # among the options
        self.selected_scene = 0
        self.painter: Painter | None = None
        self.recording: Recording | None = None
        self.left_as: dict[str, Scene] = {}  # each scene, as it was last run
        self.closed = False
        self._notice = "", 0.0
        self._helper = ThreadPoolExecutor(1)
        self._results: dict[str, Future[Any]] = {}
        self._errands: list[Future[str]] = []

    def play(self, scene: Scene, paused: bool = False) -> None:
        has_one_clock = type(scene) is type(self.scene) and scene.modern == self.scene.modern
        speed = self.player.speed if has_one_clock else None
        self.player.close()
        self.left_as[self.scene.name] = self.scene
        self.scene, self.player = scene, Player(scene, speed, paused=paused)
        for result in self._results.values():
            result.cancel()
        self._results = {}
        self.selected = min(self.selected, len(self.adjustable) - 1)
        self.shown -= {"brush", "input"}

    @property
    def adjustable(self) -> list[Option]:
        """The options that have a next value."""
        scene = self.scene
        return [
            option
            for option in options_of(scene)
            if option.only in ("", scene.rendering)
            and option.name not in scene.not_in_window
            and option.kind.stepped(getattr(scene, option.name), 1) is not None
        ]

    @property
    def frame(self) -> Frame | None:
        if self.painter and "brush" in self.shown:
            return self.painter.frame
        if "input" in self.shown:
            return self.worked_out("input", self.scene.first_frame)  # type: ignore[no-any-return]
        moment = self.player.moment
        return moment.frame if moment else None

    def worked_out(self, name: str, work: Callable[[], Any]) -> Any:
        """Something about this run that takes time, or None until it is ready."""
        if name not in self._results:
            self._results[name] = self._helper.submit(work)
        result = self._results[name]
        if not result.done():
            return None
        if name in self.shown and (result.exception() or result.result() is None):
            self.shown.discard(name)
            self.say(str(result.exception() or f"This scene has no {name} to show."))
        return None if result.exception() else result.result()

    def run_errand(self, work: Callable[[], str]) -> None:
        """Work, such as saving, whose answer is a notice."""
        self._errands.append(self._helper.submit(work))

    @property
    def results_ready(self) -> int:
        """Work that starts and ends within one drawing never shows in `busy`, but does here."""
        return sum(result.done() for result in self._results.values())

    @property
    def busy(self) -> bool:
        waiting = any(not result.done() for result in self._results.values())
        return self.player.busy or waiting or bool(self._errands)

    def collect(self, wait: bool = False) -> list[str]:
        """The notices of the errands that have ended."""
        notices = []
        for errand in [errand for errand in self._errands if wait or errand.done()]:
            self._errands.remove(errand)
            try:
                notices.append(errand.result())
            except Error as error:
                notices.append(str(error))
            self.say(notices[-1])
        return notices

    def say(self, text: str) -> None:
        self._notice = text, time.monotonic() + _NOTICE_SECONDS + len(text) / 40

    @property
    def notice(self) -> str:
        return self._notice[0] if time.monotonic() < self._notice[1] else ""

    def zoom(self, factor: float) -> None:
        """About the pointer."""
        view = self.view
        x, y = self.pointer or (view.left + view.width / 2, view.top - view.height / 2)
        scale = (
            min(max(view.width / factor, SCREEN.width / _GREATEST_ZOOM), SCREEN.width) / view.width
        )
        left, top = x + (view.left - x) * scale, y + (view.top - y) * scale
        self.view = View(left, top, view.width * scale, view.height * scale)
        self.pan(0, 0)

    def pan(self, right: float, up: float) -> None:
        left = min(max(self.view.left + right, 0), SCREEN.width - self.view.width)
        top = min(max(self.view.top + up, self.view.height), SCREEN.height)
        self.view = self.view._replace(left=left, top=top)
