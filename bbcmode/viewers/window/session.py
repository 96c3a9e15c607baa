"""All that the window knows, apart from how it is drawn."""

import contextlib
import math
import stat
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from PIL import Image

from bbcmode.core.errors import Error
from bbcmode.core.option_kinds import File
from bbcmode.core.options import Option, declared_options
from bbcmode.core.source import Source, expand_user
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame
from bbcmode.runs import animation
from bbcmode.scenes.contract.capabilities import HasAblation, HasListing, Interpretable, Painter
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.playback import Player
from bbcmode_engine.view import SCREEN, View

END_STEP = 2**62  # Some runs do not know their length until they stop.
_NOTICE_SECONDS, _PATIENCE = 4.0, 0.4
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
            self.stills.append(animation.render_gif_frame(scene, frame))

    def encode(self) -> bytes:
        gaps = (end - start for start, end in zip(self._times, self._times[1:], strict=False))
        return animation.encode_gif(
            self.stills, [*(round(1000 * min(max(gap, 0.05), 2)) for gap in gaps), 0]
        )


class Session:
    def __init__(self, scene: Scene, simulation: Simulation | None, speed: float | None) -> None:
        self.scene, self.player = scene, Player(scene, speed, simulation, collects_stats=True)
        self.shown: set[str] = set()  # overlays, lists and modes, by name
        self.view: View = SCREEN
        self.pointer: tuple[float, float] | None = None  # in screen units
        self.wipe = 0.5
        self._selected = ""  # an option's name
        self.typed: str | None = None  # a new value for it
        self.selected_scene = self.scrolled = 0
        self.painters: dict[str, Painter] = {}  # by scene
        self.last_chart: Chart | None = None
        self.keeps_keys = False  # from a program that wants them
        self._other: Player | None = None  # the other rendering, for the wipe
        self._seen: dict[Path, tuple[int, int]] = {}  # when each input was saved, and its size
        self._waiting_since = 0.0
        self.recording: Recording | None = None
        self.left_as: dict[str, Scene] = {}  # each scene, as it was last run
        self.closed = False
        self._notice = "", 0.0
        self._helper = ThreadPoolExecutor(1)
        self._results: dict[str, Future[Any]] = {}
        self._errands: list[Future[str]] = []

    def play(self, scene: Scene, paused: bool = False, triangles: int = 0) -> None:
        is_same_model = type(scene) is type(self.scene)
        speed = self.player.speed if is_same_model and scene.modern == self.scene.modern else None
        readings = self.player.live_stats
        if not is_same_model:
            self.last_chart, self._selected = None, ""
        elif scene != self.scene and readings and readings.step:
            self.last_chart = readings.chart
        self.stop()
        self.left_as[self.scene.name] = self.scene
        start = None
        if "listing" in self.shown and isinstance(scene, Interpretable) and not scene.modern:
            first = iter([triangles])  # Going back starts it from the beginning.

            def start() -> Simulation:
                return scene.start_interpreted(next(first, 0))

        elif not isinstance(scene, HasListing) or scene.modern:
            self.shown.discard("listing")
        self.scene, self.player = (
            scene,
            Player(scene, speed, None, paused, start, collects_stats=True),
        )
        for result in self._results.values():
            result.cancel()
        self._results, self.keeps_keys, self.typed = {}, False, None
        self.shown -= {"brush", "input"}

    def stop(self) -> None:
        self.player.close()
        if self._other:
            self._other.close()
        self._other = None

    @property
    def painter(self) -> Painter | None:
        return self.painters.get(self.scene.name)

    @property
    def keys_go_to_program(self) -> bool:
        moment = self.player.snapshot
        is_listening = moment and moment.wants_keys and (moment.finished or not self.player.paused)
        return bool(is_listening) and not self.keeps_keys

    @property
    def selected(self) -> Option:
        options = self.adjustable_options
        return next((each for each in options if each.name == self._selected), options[0])

    def select(self, name: str) -> None:
        self._selected, self.typed = name, None

    def other_frame(self) -> Frame | None:
        """The other rendering, at the same point of its run."""
        self._other = other = self._other or Player(self.scene.other_rendering(), paused=True)
        ours, theirs = self.player.snapshot, other.snapshot
        if other.error:
            raise other.error
        if not (ours and theirs):
            return None
        step = ours.step
        if ours.finished:
            step = END_STEP
        elif isinstance(self.scene, HasAblation):  # Each rendering has its own level.
            step = ours.step * theirs.total_steps // ours.total_steps
        if step != theirs.step and not (theirs.finished and step > theirs.step):
            other.seek(step)
        return theirs.frame

    def changed_inputs(self) -> dict[str, Source]:
        """Those of the scene's files that have changed on disc since it read them."""
        changed = {}
        for name, source in self.scene.sources.items():
            with contextlib.suppress(OSError, Error):  # An editor may take it away for a moment.
                status = expand_user(source.path).stat()
                seen, self._seen[source.path] = (
                    self._seen.get(source.path),
                    (status.st_mtime_ns, status.st_size),
                )
                is_new = seen != self._seen[source.path] and stat.S_ISREG(status.st_mode)
                if is_new and (fresh := Source.read(source.path)).content not in (
                    source.content,
                    b"",
                ):
                    changed[name] = fresh
        return changed

    @property
    def adjustable_options(self) -> list[Option]:
        """The options that need no file."""
        scene = self.scene
        return [
            option
            for option in declared_options(scene)
            if option.only in ("", scene.rendering)
            and option.name not in scene.hidden_in_window
            and type(option.kind) is not File
        ]

    @property
    def frame(self) -> Frame | None:
        if self.painter and "brush" in self.shown:
            return self.painter.frame
        if "input" in self.shown:
            return self.background_result("input", self.scene.first_frame)  # type: ignore[no-any-return]
        moment = self.player.snapshot
        return moment.frame if moment else None

    def background_result(self, name: str, work: Callable[[], Any]) -> Any:
        """Something about this run that takes time, or None until it is ready."""
        if name not in self._results:
            self._results[name] = self._helper.submit(work)
            self._waiting_since = time.monotonic()
        result = self._results[name]
        if not result.done():
            return None
        if name in self.shown and (result.exception() or result.result() is None):
            self.shown.discard(name)
            self.show_notice(str(result.exception() or f"This scene has no {name} to show."))
        return None if result.exception() else result.result()

    def run_task(self, work: Callable[[], str]) -> None:
        """Work, such as saving, whose answer is a notice."""
        self._errands.append(self._helper.submit(work))
        self._waiting_since = time.monotonic()

    @property
    def results_ready(self) -> int:
        """Work that starts and ends within one drawing never shows in `busy`, but does here."""
        return sum(result.done() for result in self._results.values())

    @property
    def busy(self) -> bool:
        waiting = any(not result.done() for result in self._results.values())
        return any(each.busy for each in self._players) or waiting or bool(self._errands)

    @property
    def _players(self) -> list[Player]:
        return [self.player, *filter(None, [self._other])]

    @property
    def moments(self) -> list[Any]:
        return [(each.snapshot, each.live_stats) for each in self._players]

    @property
    def seconds_waiting(self) -> float:
        """Seconds of work that has had nothing to show, once they are enough to notice."""
        since = [each.heard_from for each in self._players if each.busy]
        if self._errands or any(not result.done() for result in self._results.values()):
            since.append(self._waiting_since)
        seconds = time.monotonic() - min(since, default=math.inf)
        return seconds if seconds > _PATIENCE else 0.0

    def collect(self, wait: bool = False) -> list[str]:
        """The notices of the errands that have ended."""
        notices = []
        if self.player.before_last_key is not self.player.scene:
            self.scene = self.player.scene
        for errand in [errand for errand in self._errands if wait or errand.done()]:
            self._errands.remove(errand)
            try:
                notices.append(errand.result())
            except Error as error:
                notices.append(str(error))
            self.show_notice(notices[-1])
        return notices

    def show_notice(self, text: str) -> None:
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
