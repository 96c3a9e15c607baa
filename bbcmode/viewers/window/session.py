"""The state of the window: the run, the view, what is open, and work in the background."""

import contextlib
import math
import stat
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from bbcmode.core.errors import Error
from bbcmode.core.folder import SourceWithFolder
from bbcmode.core.option_kinds import File
from bbcmode.core.options import Option, declared_options
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.capabilities import HasAblation, HasListing, Interpretable, Painter
from bbcmode.scenes.contract.scene import MAX_STEP, Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers.live_stats import LiveStats
from bbcmode.viewers.playback import Player, Snapshot
from bbcmode.viewers.window.recording import Recording
from bbcmode_engine.view import SCREEN, View

END_STEP = MAX_STEP  # Seeking this goes to the end, even of a run of unknown length.
DIALOGS = frozenset({"help", "scenes", "about", "quit_prompt"})  # Only one is open at a time.
_MIN_NOTICE_SECONDS = 4.0
_NOTICE_CHARACTERS_PER_SECOND = 40
_MIN_VISIBLE_WAIT_SECONDS = 0.4
_MAX_ZOOM = 64


class Session:
    """Everything that the window shows. `Controls` changes it, and the other modules draw it.

    `shown` holds the names of whatever is switched on: one of `DIALOGS`; the overlays "lineage",
    "mesh", "fissures", "memory" and "wipe"; and the modes "listing", "brush", "input" and
    "fullscreen". The wipe splits the picture between the emulated and the modern rendering.
    """

    def __init__(self, scene: Scene, simulation: Simulation | None, speed: float | None) -> None:
        self.scene = scene
        self.player = Player(scene, speed, simulation, collects_stats=True)
        self.previous_chart: Chart | None = None
        self.last_scene_by_name: dict[str, Scene] = {}  # each with the options it last had
        self.painters: dict[str, Painter] = {}  # by the scene's name
        self.recording: Recording | None = None
        self.wants_screenshot = False
        self.closed = False

        self.shown: set[str] = set()
        self.view: View = SCREEN
        self.pointer: tuple[float, float] | None = None  # in screen units, if over the picture
        self.wipe_position = 0.5  # as a fraction of the picture's width
        self.selected_scene = 0  # an index into the list of scenes
        self.first_visible_option = 0
        self.typed_value: str | None = None  # while a value is being typed for the selected option
        self.window_has_keyboard = False  # whether the user has taken the keys from a program

        self._selected_option_name = ""
        self._wipe_player: Player | None = None  # It plays the other rendering.
        self._file_stamps: dict[Path, tuple[int, int]] = {}  # each input's time and size
        self._notice = ""
        self._notice_end_time = 0.0
        self._executor = ThreadPoolExecutor(1)
        self._results: dict[str, Future[Any]] = {}
        self._tasks: list[Future[str]] = []
        self._last_submit_time = 0.0

    def play(self, scene: Scene, paused: bool = False, triangles: int = 0) -> None:
        """Replace the run by a new run of this scene.

        If the listing is open, the new run starts with this many triangles already drawn.
        """
        is_same_model = type(scene) is type(self.scene)
        speed = self.player.speed if is_same_model and scene.modern == self.scene.modern else None
        live_stats = self.player.live_stats
        if not is_same_model:
            self.previous_chart = None
            self._selected_option_name = ""
        elif scene != self.scene and live_stats and live_stats.step:
            self.previous_chart = live_stats.chart
        self.stop()
        self.last_scene_by_name[self.scene.name] = self.scene

        if scene.modern or not isinstance(scene, HasListing):
            self.shown.discard("listing")
        start = None
        if "listing" in self.shown and isinstance(scene, Interpretable):
            start = _interpreter_starter(scene, triangles)
        self.player = Player(scene, speed, None, paused, start, collects_stats=True)
        self.scene = scene

        for result in self._results.values():
            result.cancel()
        self._results = {}
        self.window_has_keyboard = False
        self.typed_value = None
        self.shown -= {"brush", "input"}

    def stop(self) -> None:
        """Stop the threads that are playing the run."""
        for player in self._players:
            player.close()
        self._wipe_player = None

    @property
    def _players(self) -> list[Player]:
        return [self.player, self._wipe_player] if self._wipe_player else [self.player]

    @property
    def player_states(self) -> list[tuple[Snapshot | None, LiveStats | None]]:
        """What each player last published, which shows whether the window needs redrawing."""
        return [(player.snapshot, player.live_stats) for player in self._players]

    @property
    def painter(self) -> Painter | None:
        """The painting of this scene's input, if the user has started one."""
        return self.painters.get(self.scene.name)

    @property
    def active_painter(self) -> Painter | None:
        """The same as `painter`, but only while the brush is in use."""
        return self.painter if "brush" in self.shown else None

    @property
    def keys_go_to_program(self) -> bool:
        """Whether key presses are sent to a BASIC program, instead of controlling the window."""
        snapshot = self.player.snapshot
        if self.window_has_keyboard or not (snapshot and snapshot.wants_keys):
            return False
        # A program that is waiting for a key counts as finished.
        return snapshot.finished or not self.player.paused

    @property
    def frame(self) -> Frame | None:
        """The picture to show: the painting, the input or the run. None if it is not ready."""
        if painter := self.active_painter:
            return painter.frame
        if "input" in self.shown:
            first_frame: Frame | None = self.background_result("input", self.scene.first_frame)
            return first_frame
        snapshot = self.player.snapshot
        return snapshot.frame if snapshot else None

    def other_rendering_frame(self) -> Frame | None:
        """Return the wipe's latest frame, and tell its player to keep in step with the run."""
        if not self._wipe_player:
            self._wipe_player = Player(self.scene.other_rendering(), paused=True)
        main, other = self.player.snapshot, self._wipe_player.snapshot
        if self._wipe_player.error:
            raise self._wipe_player.error
        if not (main and other):
            return None
        step = main.step
        if main.finished:
            step = END_STEP
        elif isinstance(self.scene, HasAblation):
            # The two renderings have different levels of detail, so match the fraction completed.
            step = main.step * other.total_steps // main.total_steps
        if step != other.step and not (other.finished and step > other.step):
            self._wipe_player.seek(step)
        return other.frame

    @property
    def adjustable_options(self) -> list[Option]:
        """The options to list in the panel: those that apply to this run and are not files."""
        scene = self.scene
        return [
            option
            for option in declared_options(scene)
            if option.only in ("", scene.rendering)
            and option.name not in scene.hidden_in_window
            and type(option.kind) is not File
        ]

    @property
    def selected_option(self) -> Option:
        """The highlighted option, which is the first until another is selected."""
        options = self.adjustable_options
        for option in options:
            if option.name == self._selected_option_name:
                return option
        return options[0]

    def select_option(self, name: str) -> None:
        self._selected_option_name = name
        self.typed_value = None

    def changed_inputs(self) -> dict[str, Source]:
        """Return each input that must be read again, as it now is, by its option's name.

        Those are the files that have been edited, and the programs whose side files have.
        """
        changed = {}
        for name, source in self.scene.sources.items():
            side_files = source.folder.files_read if isinstance(source, SourceWithFolder) else []
            if edited := self._read_if_edited(source):
                changed[name] = edited
            elif any(map(self._read_if_edited, side_files)):
                changed[name] = Source(source.path, source.content, read_from=source.read_from)
        return changed

    def _read_if_edited(self, source: Source) -> Source | None:
        """Return a file's new contents, the first time that they are found to differ."""
        # An editor that is saving a file may remove or empty it for a moment.
        with contextlib.suppress(OSError, Error):
            status = source.location.stat()
            stamp = status.st_mtime_ns, status.st_size
            if stamp == self._file_stamps.get(source.path) or not stat.S_ISREG(status.st_mode):
                return None
            self._file_stamps[source.path] = stamp
            new_source = Source.read(source.path)
            if new_source.content and new_source.content != source.content:
                return new_source
        return None

    def background_result(self, name: str, compute: Callable[[], Any]) -> Any:
        """Return the result of a slow computation, or None until it is ready or if it fails.

        The first call for each name and run starts it on another thread. If `name` is an overlay
        and there turns out to be nothing to show, the overlay is switched off with a notice.
        """
        if name not in self._results:
            self._results[name] = self._submit(compute)
        future = self._results[name]
        if not future.done():
            return None
        error = future.exception()
        result = None if error else future.result()
        if result is None and name in self.shown:
            self.shown.discard(name)
            self.show_notice(str(error or f"This scene has no {name} to show."))
        return result

    def run_task(self, task: Callable[[], str]) -> None:
        """Run a task, such as saving a file, on another thread. It returns a notice to show."""
        self._tasks.append(self._submit(task))

    def _submit(self, function: Callable[[], Any]) -> Future[Any]:
        self._last_submit_time = time.monotonic()
        return self._executor.submit(function)

    @property
    def results_ready(self) -> int:
        """The number of background results that are ready.

        The window redraws when this changes. `busy` would miss work that both starts and ends
        during one drawing.
        """
        return sum(future.done() for future in self._results.values())

    @property
    def _has_background_work(self) -> bool:
        return bool(self._tasks) or not all(future.done() for future in self._results.values())

    @property
    def busy(self) -> bool:
        """Whether any thread is working on something that will change the window."""
        return any(player.busy for player in self._players) or self._has_background_work

    @property
    def seconds_waiting(self) -> float:
        """How long work has gone on with nothing to show, or 0 if that is too short to notice."""
        start_times = [player.last_progress_time for player in self._players if player.busy]
        if self._has_background_work:
            start_times.append(self._last_submit_time)
        seconds = time.monotonic() - min(start_times, default=math.inf)
        return seconds if seconds > _MIN_VISIBLE_WAIT_SECONDS else 0.0

    def collect_notices(self, wait: bool = False) -> list[str]:
        """Show and return the notices of the tasks that have ended, or with `wait` of them all.

        This also brings `scene` up to date with any keys that a program has been sent.
        """
        if self.player.scene_before_last_key is not self.player.scene:
            self.scene = self.player.scene
        notices = []
        ended_tasks = [task for task in self._tasks if wait or task.done()]
        for task in ended_tasks:
            self._tasks.remove(task)
            try:
                notice = task.result()
            except Error as error:
                notice = str(error)
            self.show_notice(notice)
            notices.append(notice)
        return notices

    def show_notice(self, text: str) -> None:
        """Show a message over the picture, for long enough to read it."""
        reading_seconds = len(text) / _NOTICE_CHARACTERS_PER_SECOND
        self._notice = text
        self._notice_end_time = time.monotonic() + _MIN_NOTICE_SECONDS + reading_seconds

    @property
    def notice(self) -> str:
        """The message that is showing, or "" if there is none."""
        return self._notice if time.monotonic() < self._notice_end_time else ""

    def zoom(self, factor: float) -> None:
        """Magnify the view about the pointer, or about its centre if the pointer is elsewhere."""
        view = self.view
        x, y = self.pointer or (view.left + view.width / 2, view.top - view.height / 2)
        new_width = min(max(view.width / factor, SCREEN.width / _MAX_ZOOM), SCREEN.width)
        scale = new_width / view.width
        left = x + (view.left - x) * scale
        top = y + (view.top - y) * scale
        self.view = View(left, top, view.width * scale, view.height * scale)
        self.pan(0, 0)  # This brings the view back within the screen.

    def pan(self, right: float, up: float) -> None:
        """Move the view by these distances in screen units, stopping at the screen's edges."""
        left = min(max(self.view.left + right, 0), SCREEN.width - self.view.width)
        top = min(max(self.view.top + up, self.view.height), SCREEN.height)
        self.view = self.view._replace(left=left, top=top)


def _interpreter_starter(scene: Interpretable, triangles: int) -> Callable[[], Simulation]:
    """Return a function that starts a scene in the BASIC interpreter.

    Only its first call skips ahead by `triangles`. A player calls it again in order to seek
    backwards, and then needs the run from its beginning.
    """

    def start() -> Simulation:
        nonlocal triangles
        skipped, triangles = triangles, 0
        return scene.start_interpreted(skipped)

    return start
