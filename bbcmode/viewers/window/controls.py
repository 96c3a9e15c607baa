"""What each key does."""

import secrets
from pathlib import Path
from typing import Any

from bbcmode.core.errors import Error
from bbcmode.core.options import declared_options
from bbcmode.core.source import Source
from bbcmode.drawing.rendering import render
from bbcmode.files import picture
from bbcmode.files.output import write_new_file
from bbcmode.runs import formats
from bbcmode.runs.dropped_file import find_scene_for_file
from bbcmode.scenes.contract.capabilities import HasPainter, Interpretable, Painter
from bbcmode.scenes.contract.preset import Preset
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES, load_scene_class
from bbcmode.viewers.window import keys
from bbcmode.viewers.window.session import END_STEP, Recording, Session

_LISTS = {"help", "scenes", "page", "question"}


class Controls:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._opened: list[tuple[Scene, int | None]] = []  # from dropped files

    def press(self, name: str, held: bool = False, typed: str = "") -> None:
        """`typed` is the character that the key gives, if any."""
        session = self.session
        if "question" in session.shown:
            if not held:
                self.perform("answer", name)
        elif session.typed is not None:
            if not held or name == "backspace":
                self.perform("type", name, typed)
        elif (
            session.keys_go_to_program
            and not session.shown & _LISTS
            and (code := keys.bbc_key_code(name, typed))
        ):
            if not held or session.player.is_ready_for_key:
                session.player.press(code)
        elif (found := keys.find_binding(name)) and (found[0].repeats or not held):
            self.perform(found[0].action, *found[1])

    def poll_files(self) -> None:
        """With the files that are saved or dropped."""
        session = self.session
        while self._opened:
            scene, step = self._opened.pop(0)
            session.play(scene)
            if step is not None:
                self.go_to(step)
        if changed := session.changed_inputs():
            self.perform("_start_again", changed)

    def _start_again(self, changed: dict[str, Source]) -> None:
        session, moment = self.session, self.session.player.snapshot
        session.play(session.scene.with_changes(**changed))
        if moment and moment.finished and "INKEY" not in "".join(moment.debug_state.listing):
            session.player.seek(END_STEP)
        session.show_notice(
            f"{' and '.join(each.path.name for each in changed.values())} was saved."
        )

    def open_file(self, path: Path) -> None:
        def find() -> str:
            self._opened.append(find_scene_for_file(path, self.session.scene))
            return f"Opened {path.name}."

        self.session.run_task(find)

    def go_to(self, step: int) -> None:
        self.session.player.pause(True)
        self.session.player.seek(step)

    def pass_keys(self) -> None:
        self.session.keeps_keys = not self.session.keeps_keys

    def perform(self, action: str, *arguments: Any) -> None:
        try:
            getattr(self, action)(*arguments)
        except Error as error:
            self.session.show_notice(str(error))

    def pause(self) -> None:
        player = self.session.player
        if player.snapshot and player.snapshot.finished and not player.busy:
            self.restart()
        else:
            player.pause(not player.paused)

    def step(self, steps: int) -> None:
        player = self.session.player
        player.pause(True)
        player.seek(player.position + steps)

    def skip(self, part: float) -> None:
        player = self.session.player
        if player.snapshot:
            self.scrub(player.position / max(player.snapshot.total_steps, 1) + part)

    def scrub(self, part: float) -> None:
        player = self.session.player
        if player.snapshot:
            self.go_to(END_STEP if part >= 1 else round(part * player.snapshot.total_steps))

    def change_speed(self, faster: bool) -> None:
        self.session.player.change_speed(faster)

    def restart(self) -> None:
        self.session.play(self.session.scene)

    def new_seed(self) -> None:
        self._change(seed=secrets.randbelow(100_000))

    def _change(self, **changes: Any) -> None:
        session = self.session
        scene = session.scene.with_changes(**changes)
        if any(
            option.changes_result for option in declared_options(scene) if option.name in changes
        ):
            # Someone who has the finished picture before them wants to see the next at once.
            was_finished = session.player.snapshot and session.player.snapshot.finished
            was_skipped = was_finished and session.player.paused
            session.play(scene, paused=bool(was_skipped))
            if was_skipped:
                session.player.seek(END_STEP)
        else:
            session.scene = scene

    def list_scenes(self) -> None:
        names = list(SCENES)
        name = self.session.scene.name
        self.session.selected_scene = names.index(name) if name in names else 0
        self.toggle("scenes")

    def open_scene(self, index: int, options: dict[str, Any] | None = None) -> None:
        """As it was left, or else with these options."""
        session, kind = self.session, load_scene_class(list(SCENES)[index])
        session.shown -= {*_LISTS, "wipe", "lineage", "mesh", "fissures", "memory"}
        session.left_as[session.scene.name] = session.scene
        looks = {
            k: v
            for k, v in session.scene.given_options.items()
            if k in ("modern", "palette", "crt")
        }
        as_left = session.left_as.get(kind.name) if options is None else None
        session.play(as_left or kind.from_options(looks | (options or {})))

    def try_preset(self, index: int, preset: Preset) -> None:
        self.open_scene(index, preset.options)
        self.session.select(next(iter(preset.options), ""))
        self.session.show_notice(preset.notice)

    def point_at_scene(self, index: int) -> None:
        self.session.selected_scene = index

    def select(self, direction: int) -> None:
        session = self.session
        if "scenes" in session.shown:
            session.selected_scene = (session.selected_scene + direction) % len(SCENES)
        else:
            options = session.adjustable_options
            session.select(
                options[(options.index(session.selected) + direction) % len(options)].name
            )

    def adjust(self, direction: int, name: str = "") -> None:
        self.session.select(name or self.session.selected.name)
        self._step_option(self.session.selected.name, direction)

    def choose(self, name: str) -> None:
        self.session.select(name)

    def begin_typing(self, name: str = "", start: str = "") -> None:
        self.session.select(name or self.session.selected.name)
        self.session.typed = start

    def type(self, name: str, letter: str) -> None:
        """Nothing at all stands for the default."""
        session, text = self.session, self.session.typed or ""
        if name in ("return", "enter") and session.selected.name == "modern":
            session.typed = None
            if session.selected.check(text or None) != session.scene.modern:
                self.switch_rendering()
        elif name in ("return", "enter"):
            self._change(**{session.selected.name: text.strip() or None})
            session.typed = None
        elif name in ("escape", "backspace"):
            session.typed = text[:-1] if name == "backspace" else None
        elif letter.isprintable():
            session.typed = text + letter

    def _step_option(self, name: str, direction: int) -> None:
        scene = self.session.scene
        kind = next(option.kind for option in declared_options(scene) if option.name == name)
        value = kind.next_value(getattr(scene, name), direction)
        if name == "modern":
            self.switch_rendering()
        elif value is None and not getattr(kind, "usual", ()):
            self.begin_typing(name)
        elif value != getattr(scene, name):
            self._change(**{name: value})

    def switch_rendering(self) -> None:
        self.session.play(self.session.scene.other_rendering())

    def next_palette(self) -> None:
        self._step_option("palette", 1)
        self.session.show_notice(self.session.scene.colours.title)

    def toggle_crt(self) -> None:
        self._step_option("crt", 1)

    def zoom(self, factor: float) -> None:
        self.session.zoom(factor)

    def toggle(self, name: str) -> None:
        session = self.session
        if name == "wipe":
            session.scene.other_rendering()
        if name == "page" and session.scene.name not in SCENES:
            raise Error("A screen dump has no page. Scenes lists the models.")
        if name in _LISTS:
            session.shown -= _LISTS - {name}
        session.shown ^= {name}
        moment = session.player.snapshot
        if name in ("lineage", "memory") and moment and getattr(moment.debug_state, name) is None:
            session.shown.discard(name)
            session.show_notice("Only the BBC Micro's own programs have that to show.")

    def toggle_listing(self) -> None:
        """A tuned kernel knows no statements, so BASIC itself takes over, at the same triangle."""
        session, moment = self.session, self.session.player.snapshot
        if not moment or moment.debug_state.memory is None:
            raise Error("Only the BBC Micro's own programs have a listing.")
        session.shown ^= {"listing"}
        if isinstance(session.scene, Interpretable):
            drawn = moment.debug_state.triangles if moment.debug_state.listing else moment.step
            session.play(session.scene, session.player.paused or moment.finished, drawn)
            if "listing" not in session.shown:
                session.player.seek(drawn)

    def toggle_brush(self) -> None:
        session = self.session
        if not isinstance(session.scene, HasPainter):
            raise Error("This scene has no map to paint.")
        session.painters[session.scene.name] = session.painter or session.scene.painter()
        session.shown -= {*_LISTS, "listing"}
        session.player.pause(True)
        session.shown ^= {"brush"}

    def pick_ink(self, ink: int) -> None:
        """Without the brush, a figure begins a value."""
        painter = self.session.painter
        if not (painter and "brush" in self.session.shown):
            self.begin_typing(start=str(ink))
        elif any(ink in item.values for item in painter.frame.legend):
            painter.ink = ink

    def resize_brush(self, factor: float) -> None:
        if painter := self.session.painter:
            painter.radius = min(max(painter.radius * factor, 5), 250)

    def undo(self) -> None:
        if self.session.painter and "brush" in self.session.shown:
            self.session.painter.undo()

    def confirm(self) -> None:
        session = self.session
        if "scenes" in session.shown:
            self.open_scene(session.selected_scene)
        elif session.painter and "brush" in session.shown:
            (painted := self._on_the_painting(session.painter)).start()  # which may refuse it
            session.play(painted)
        else:
            self.begin_typing()

    def _on_the_painting(self, painter: Painter) -> Scene:
        return self.session.scene.with_changes(
            **dict.fromkeys(painter.replaced_options), **{painter.option: painter.source()}
        )

    def save_map(self) -> None:
        if not self.session.painter:
            raise Error("Nothing has been painted. B takes up the brush.")
        self._save_painting(self.session.painter)

    def save_paintings(self) -> None:
        for painter in self.session.painters.values():
            if painter.unsaved:
                self._save_painting(painter)

    def _save_painting(self, painter: Painter) -> None:
        session = self.session
        running, path = session.scene.sources.get(painter.option), painter.save()
        if painter is session.painter and running and running.content == painter.source().content:
            session.scene = self._on_the_painting(painter)
        session.run_task(lambda: f"Saved the map as {path}. Use it with --{painter.option} {path}.")

    def save_picture(self) -> None:
        """Only a finished run whose inputs are on disc can carry a recipe."""
        session, moment = self.session, self.session.player.snapshot
        scene, frame = session.scene, session.frame
        if not (frame and moment):
            return
        repeatable = moment.finished and frame is moment.frame and scene.input_files_exist

        def save() -> str:
            if repeatable:
                png = formats.encode_frame_png(frame, scene)
            else:
                png = picture.encode_png(render(frame, scene.colours, scene.crt), {})
            return f"Saved {write_new_file(scene.name, '.png', png)}."

        session.run_task(save)

    def save_window(self) -> None:
        self.session.shown.add("screenshot")

    def toggle_recording(self) -> None:
        session = self.session
        recording, name = session.recording, session.scene.name
        session.recording = None if recording else Recording()
        if recording and session.frame:
            recording.offer(session.scene, session.frame, is_last=True)
        if recording and recording.stills:
            session.run_task(lambda: f"Saved {write_new_file(name, '.gif', recording.encode())}.")

    def escape(self) -> None:
        closable = self.session.shown & _LISTS
        self.session.shown -= closable
        if not closable and self.session.keys_go_to_program:
            self.pass_keys()
        elif not closable:
            self.quit()

    def quit(self) -> None:
        session = self.session
        session.shown -= _LISTS
        if any(painter.unsaved for painter in session.painters.values()):
            session.shown.add("question")
        else:
            session.closed = True

    def answer(self, name: str) -> None:
        """Whether to save the painting before quitting."""
        session = self.session
        if name in ("s", "y", "ctrl+s", "return"):
            self.save_paintings()
        elif name in ("d", "n"):
            session.painters = {}
        elif name != "escape":
            return
        session.shown.discard("question")
        session.closed = name != "escape"
