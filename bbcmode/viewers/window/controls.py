"""What each key does."""

import secrets
from typing import Any

from bbcmode.basics.errors import Error
from bbcmode.basics.options import options_of
from bbcmode.drawing.pictures import render
from bbcmode.files import picture
from bbcmode.files.output import write_new
from bbcmode.runs import formats
from bbcmode.scenes.contract.abilities import HasPainter, Painter
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES, scene_named
from bbcmode.viewers.window import keys
from bbcmode.viewers.window.session import Recording, Session

_LISTS = {"help", "scenes", "question"}
_THE_END = 2**62  # Some runs do not know their length until they stop.


class Controls:
    def __init__(self, session: Session) -> None:
        self.session = session

    def press(self, name: str, held: bool = False) -> None:
        if "question" in self.session.shown:
            if not held:
                self.perform("answer", name)
        elif (found := keys.binding(name)) and (found[0].repeats or not held):
            self.perform(found[0].action, *found[1])

    def perform(self, action: str, *arguments: Any) -> None:
        try:
            getattr(self, action)(*arguments)
        except Error as error:
            self.session.say(str(error))

    def pause(self) -> None:
        self.session.player.pause(not self.session.player.paused)

    def step(self, steps: int) -> None:
        player = self.session.player
        player.pause(True)
        player.seek(player.position + steps)

    def skip(self, part: float) -> None:
        player = self.session.player
        if player.moment:
            self.scrub(player.position / max(player.moment.total_steps, 1) + part)

    def scrub(self, part: float) -> None:
        player = self.session.player
        if player.moment:
            player.pause(True)
            player.seek(_THE_END if part >= 1 else round(part * player.moment.total_steps))

    def change_speed(self, faster: bool) -> None:
        self.session.player.change_speed(faster)

    def restart(self) -> None:
        self.session.play(self.session.scene)

    def new_seed(self) -> None:
        self._change(seed=secrets.randbelow(100_000))

    def _change(self, **changes: Any) -> None:
        session = self.session
        scene = session.scene.changed(**changes)
        if any(option.changes_result for option in options_of(scene) if option.name in changes):
            # Someone who has the finished picture before them wants to see the next at once.
            was_finished = session.player.moment and session.player.moment.finished
            was_skipped = was_finished and session.player.paused
            session.play(scene, paused=bool(was_skipped))
            if was_skipped:
                session.player.seek(_THE_END)
        else:
            session.scene = scene

    def list_scenes(self) -> None:
        names = list(SCENES)
        name = self.session.scene.name
        self.session.selected_scene = names.index(name) if name in names else 0
        self.toggle("scenes")

    def open_scene(self, index: int) -> None:
        session, kind = self.session, scene_named(list(SCENES)[index])
        session.shown -= {"scenes", "wipe", "lineage", "mesh", "fissures", "memory"}
        session.left_as[session.scene.name] = session.scene
        looks = {k: v for k, v in session.scene.chosen.items() if k in ("modern", "palette", "crt")}
        session.play(session.left_as.get(kind.name) or kind.with_options(looks))
        session.selected = 0

    def select(self, direction: int) -> None:
        session = self.session
        if "scenes" in session.shown:
            session.selected_scene = (session.selected_scene + direction) % len(SCENES)
        else:
            session.selected = (session.selected + direction) % len(session.adjustable)

    def adjust(self, direction: int, index: int | None = None) -> None:
        session = self.session
        session.selected = session.selected if index is None else index
        self._step_option(session.adjustable[session.selected].name, direction)

    def _step_option(self, name: str, direction: int) -> None:
        scene = self.session.scene
        kind = next(option.kind for option in options_of(scene) if option.name == name)
        value = kind.stepped(getattr(scene, name), direction)
        if name == "modern":
            self.switch_rendering()
        elif value != getattr(scene, name):
            self._change(**{name: value})

    def switch_rendering(self) -> None:
        self.session.play(self.session.scene.other_rendering())

    def next_palette(self) -> None:
        self._step_option("palette", 1)
        self.session.say(self.session.scene.colours.title)

    def toggle_crt(self) -> None:
        self._step_option("crt", 1)

    def zoom(self, factor: float) -> None:
        self.session.zoom(factor)

    def toggle(self, name: str) -> None:
        session = self.session
        if name in _LISTS:
            session.shown -= _LISTS - {name}
        session.shown ^= {name}
        moment = session.player.moment
        if name in ("lineage", "memory") and moment and getattr(moment.workings, name) is None:
            session.shown.discard(name)
            session.say("Only the BBC Micro's own programs have that to show.")

    def toggle_brush(self) -> None:
        session = self.session
        if not isinstance(session.scene, HasPainter):
            raise Error("This scene has no map to paint.")
        session.painter = session.painter or session.scene.painter()
        session.player.pause(True)
        session.shown ^= {"brush"}

    def pick_ink(self, ink: int) -> None:
        if self.session.painter:
            self.session.painter.ink = ink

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
        elif session.painter and isinstance(session.scene, HasPainter):
            session.play(self._on_the_painting(session.painter))

    def _on_the_painting(self, painter: Painter) -> Scene:
        return self.session.scene.changed(**{painter.option: painter.source()})

    def save_map(self) -> None:
        session, painter = self.session, self.session.painter
        if not painter:
            raise Error("Nothing has been painted. B takes up the brush.")
        running = session.scene.sources.get(painter.option)
        path = painter.save()
        if running and running.content == painter.source().content:
            session.scene = self._on_the_painting(painter)
        session.run_errand(
            lambda: f"Saved the map as {path}. Use it with --{painter.option} {path}."
        )

    def save_picture(self) -> None:
        """Only a finished run whose inputs are on disc can carry a recipe."""
        session, moment = self.session, self.session.player.moment
        scene, frame = session.scene, session.frame
        if not (frame and moment):
            return
        repeatable = moment.finished and frame is moment.frame and scene.can_be_repeated

        def save() -> str:
            if repeatable:
                png = formats.frame_png(frame, scene)
            else:
                png = picture.encode_png(render(frame, scene.colours, scene.crt), {})
            return f"Saved {write_new(scene.name, '.png', png)}."

        session.run_errand(save)

    def save_window(self) -> None:
        self.session.shown.add("screenshot")

    def toggle_recording(self) -> None:
        session = self.session
        recording, name = session.recording, session.scene.name
        session.recording = None if recording else Recording()
        if recording and session.frame:
            recording.offer(session.scene, session.frame, is_last=True)
        if recording and recording.stills:
            session.run_errand(lambda: f"Saved {write_new(name, '.gif', recording.encode())}.")

    def escape(self) -> None:
        closable = self.session.shown & _LISTS
        self.session.shown -= closable
        if not closable:
            self.quit()

    def quit(self) -> None:
        session = self.session
        session.shown -= _LISTS
        if session.painter and session.painter.unsaved:
            session.shown.add("question")
        else:
            session.closed = True

    def answer(self, name: str) -> None:
        """Whether to save the painting before quitting."""
        session = self.session
        if name in ("s", "y", "ctrl+s", "return"):
            self.save_map()
        elif name in ("d", "n"):
            session.painter = None
        elif name != "escape":
            return
        session.shown.discard("question")
        session.closed = name != "escape"
