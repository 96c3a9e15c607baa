"""The actions that the window's keys and buttons perform."""

from pathlib import Path
from typing import Any

from bbcmode.core.errors import Error
from bbcmode.core.source import Source
from bbcmode.drawing.rendering import render
from bbcmode.files import picture
from bbcmode.files.output import write_new_file
from bbcmode.runs import formats
from bbcmode.runs.dropped_file import find_scene_for_file
from bbcmode.scenes.contract.capabilities import Interpretable
from bbcmode.scenes.contract.preset import Preset
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES, load_scene_class
from bbcmode.viewers.window import keys
from bbcmode.viewers.window.option_controls import OptionControls
from bbcmode.viewers.window.paint_controls import PaintControls
from bbcmode.viewers.window.recording import Recording
from bbcmode.viewers.window.session import DIALOGS, END_STEP, Session

_OVERLAYS = {"wipe", "lineage", "mesh", "fissures", "memory"}
_APPEARANCE_OPTIONS = "modern", "palette", "crt"  # These carry over to another scene.
# These overlays draw the field of DebugState that has the same name. Not every run fills it in.
_MISSING_OVERLAY_NOTICES = {
    "lineage": "Only the BBC Micro versions of london and landuse have triangles to outline.",
    "memory": "Only a BASIC program on the emulated BBC Micro has a memory map.",
}


class Controls(OptionControls, PaintControls):
    """Changes a session in response to the user.

    The table of keys and the window's buttons name these methods as their actions. An action that
    cannot be done raises `Error`, which `perform` shows as a notice.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        # The scene of each dropped file that has been read, and the step to show, if it has one.
        self._dropped_scenes: list[tuple[Scene, int | None]] = []

    def press(self, name: str, held: bool = False, typed: str = "") -> None:
        """Send a key to the quit prompt, a value being typed, a BASIC program or its own action.

        `held` is true if the key is repeating, and `typed` is the character that it types, if any.
        """
        session = self.session
        key_code = keys.bbc_key_code(name, typed)
        if "quit_prompt" in session.shown:
            if not held:
                self.perform("answer_quit_prompt", name)
        elif session.typed_value is not None:
            if not held or name == "backspace":
                self.perform("edit_value", name, typed)
        elif key_code and session.keys_go_to_program and not session.shown & DIALOGS:
            if not held or session.player.is_ready_for_key:
                session.player.press(key_code)
        elif binding := keys.find_binding(name):
            key, arguments = binding
            if key.repeats or not held:
                self.perform(key.action, *arguments)

    def perform(self, action: str, *arguments: Any) -> None:
        """Call the method that `action` names, and show any error as a notice."""
        try:
            getattr(self, action)(*arguments)
        except Error as error:
            self.session.show_notice(str(error))

    # Keys whose meaning depends on what is open

    def move_selection(self, direction: int) -> None:
        """Move down (1) or up (-1) the list of scenes if it is open, or else the options."""
        session = self.session
        if "scenes" in session.shown:
            session.selected_scene = (session.selected_scene + direction) % len(SCENES)
        else:
            options = session.adjustable_options
            index = (options.index(session.selected_option) + direction) % len(options)
            session.select_option(options[index].name)

    def confirm(self) -> None:
        """Open the highlighted scene, run the painting, or start typing an option's value."""
        session = self.session
        if "scenes" in session.shown:
            self.open_scene(session.selected_scene)
        elif session.active_painter:
            self.run_painting(session.active_painter)
        else:
            self.begin_typing()

    def press_digit(self, digit: int) -> None:
        """Choose what the brush paints, or without the brush start typing an option's value."""
        if self.session.active_painter:
            self.pick_ink(digit)
        else:
            self.begin_typing(initial_text=str(digit))

    def escape(self) -> None:
        """Close the dialog, or else take the keyboard back from a program, or else quit."""
        if self.session.shown & DIALOGS:
            self.session.shown -= DIALOGS
        elif self.session.keys_go_to_program:
            self.toggle_keyboard_focus()
        else:
            self.quit()

    # Playback

    def toggle_pause(self) -> None:
        """Pause or resume the run, or restart it if it has finished."""
        player = self.session.player
        if player.snapshot and player.snapshot.finished and not player.busy:
            self.restart()
        else:
            player.pause(not player.paused)

    def go_to(self, step: int) -> None:
        """Pause the run, and move it to this step."""
        self.session.player.pause(True)
        self.session.player.seek(step)

    def step(self, steps: int) -> None:
        """Move forward by this many steps, or back if it is negative."""
        self.go_to(self.session.player.position + steps)

    def skip(self, fraction: float) -> None:
        """Move forward by this fraction of the whole run, or back if it is negative."""
        player = self.session.player
        if player.snapshot:
            self.scrub(player.position / max(player.snapshot.total_steps, 1) + fraction)

    def scrub(self, fraction: float) -> None:
        """Move to a point on the timeline, from 0 at its start to 1 at its end."""
        if snapshot := self.session.player.snapshot:
            self.go_to(END_STEP if fraction >= 1 else round(fraction * snapshot.total_steps))

    def change_speed(self, faster: bool) -> None:
        self.session.player.change_speed(faster)

    def restart(self) -> None:
        self.session.play(self.session.scene)

    def toggle_keyboard_focus(self) -> None:
        """Switch the keyboard between the window and a BASIC program that reads keys."""
        self.session.window_has_keyboard = not self.session.window_has_keyboard

    # Choosing a scene

    def list_scenes(self) -> None:
        """Open or close the list of scenes, with the current scene highlighted."""
        names = list(SCENES)
        name = self.session.scene.name
        self.session.selected_scene = names.index(name) if name in names else 0
        self.toggle("scenes")

    def highlight_scene(self, index: int) -> None:
        self.session.selected_scene = index

    def open_scene(self, index: int, options: dict[str, Any] | None = None) -> None:
        """Run a scene from the list with these options, or without any as it was last run."""
        session = self.session
        scene_class = load_scene_class(list(SCENES)[index])
        session.shown -= DIALOGS | _OVERLAYS
        session.last_scene_by_name[session.scene.name] = session.scene
        if options is None and scene_class.name in session.last_scene_by_name:
            session.play(session.last_scene_by_name[scene_class.name])
            return
        appearance = {
            name: value
            for name, value in session.scene.given_options.items()
            if name in _APPEARANCE_OPTIONS
        }
        session.play(scene_class.from_options(appearance | (options or {})))

    def try_preset(self, scene_index: int, preset: Preset) -> None:
        """Run a preset, select the first option that it sets, and say what to look for."""
        self.open_scene(scene_index, preset.options)
        self.session.select_option(next(iter(preset.options), ""))
        self.session.show_notice(preset.notice)

    # The view

    def zoom(self, factor: float) -> None:
        self.session.zoom(factor)

    def toggle(self, name: str) -> None:
        """Switch a dialog, overlay or mode on or off. `Session` lists their names."""
        session = self.session
        if name == "wipe":
            session.scene.other_rendering()  # This raises an error if there is none.
        if name == "about" and session.scene.name not in SCENES:
            raise Error("A screen dump has no About page. Press Tab to list the models.")
        if name in DIALOGS:
            session.shown -= DIALOGS - {name}
        session.shown ^= {name}
        snapshot = session.player.snapshot
        needs_debug_state = name in _MISSING_OVERLAY_NOTICES
        if needs_debug_state and snapshot and getattr(snapshot.debug_state, name) is None:
            session.shown.discard(name)
            session.show_notice(_MISSING_OVERLAY_NOTICES[name])

    def toggle_listing(self) -> None:
        """Show or hide the BASIC listing.

        London and land use normally run as compiled kernels, which have no statements to show. So
        while their listing is open, the BASIC interpreter takes over from the same triangle.
        """
        session = self.session
        snapshot = session.player.snapshot
        if not snapshot or snapshot.debug_state.memory is None:
            raise Error("Only a BASIC program on the emulated BBC Micro has a listing.")
        session.shown ^= {"listing"}
        if isinstance(session.scene, Interpretable):
            is_interpreted = bool(snapshot.debug_state.listing)
            triangles = snapshot.debug_state.triangles if is_interpreted else snapshot.step
            session.play(session.scene, session.player.paused or snapshot.finished, triangles)
            if "listing" not in session.shown:
                session.player.seek(triangles)

    # Files

    def open_file(self, path: Path) -> None:
        """Read a dropped file in the background. `poll_files` then runs its scene."""

        def read() -> str:
            self._dropped_scenes.append(find_scene_for_file(path, self.session.scene))
            return f"Opened {path.name}."

        self.session.run_task(read)

    def poll_files(self) -> None:
        """Run any dropped file that has been read, and restart if an input has been edited."""
        while self._dropped_scenes:
            scene, step = self._dropped_scenes.pop(0)
            self.session.play(scene)
            if step is not None:
                self.go_to(step)
        if changed := self.session.changed_inputs():
            self.perform("reload_inputs", changed)

    def reload_inputs(self, changed: dict[str, Source]) -> None:
        """Restart with these input files, and go straight to the end if the run had finished."""
        session = self.session
        snapshot = session.player.snapshot
        names = " and ".join(
            source.path.name
            if source.content != session.scene.sources[name].content
            else f"a file that {source.path.name} reads"
            for name, source in changed.items()
        )
        session.play(session.scene.with_changes(**changed))
        # A program that polls the keyboard with INKEY is meant to be played in real time.
        if snapshot and snapshot.finished and "INKEY" not in "".join(snapshot.debug_state.listing):
            session.player.seek(END_STEP)
        session.show_notice(f"Restarted the run, because {names} changed.")

    def save_picture(self) -> None:
        """Save the picture as a PNG.

        It records a recipe only if that could repeat it: the run has finished, and its inputs are
        files on disc.
        """
        session = self.session
        scene, frame, snapshot = session.scene, session.frame, session.player.snapshot
        if not (frame and snapshot):
            return
        is_repeatable = snapshot.finished and frame is snapshot.frame and scene.input_files_exist

        def save() -> str:
            if is_repeatable:
                png = formats.encode_run_png(frame, scene, snapshot.side_files, Path())
            else:
                png = picture.encode_png(render(frame, scene.colours, scene.crt), {})
            return f"Saved {write_new_file(scene.name, '.png', png)}."

        session.run_task(save)

    def save_window(self) -> None:
        """Ask for the whole window to be saved as a PNG when it is next drawn."""
        self.session.wants_screenshot = True

    def toggle_recording(self) -> None:
        """Start recording a GIF, or stop and save it."""
        session = self.session
        recording = session.recording
        if not recording:
            session.recording = Recording()
            return
        session.recording = None
        if session.frame:
            recording.capture(session.scene, session.frame, is_last=True)
        if recording.images:
            name = session.scene.name
            session.run_task(lambda: f"Saved {write_new_file(name, '.gif', recording.encode())}.")

    # Quitting

    def quit(self) -> None:
        """Close the window, or first ask what to do with an unsaved painting."""
        session = self.session
        session.shown -= DIALOGS
        if any(painter.unsaved for painter in session.painters.values()):
            session.shown.add("quit_prompt")
        else:
            session.closed = True

    def answer_quit_prompt(self, key_name: str) -> None:
        """Save the paintings and quit, discard them and quit, or cancel. Ignore any other key."""
        session = self.session
        if key_name in ("s", "y", "ctrl+s", "return"):
            self.save_paintings()
        elif key_name in ("d", "n"):
            session.painters = {}
        elif key_name != "escape":
            return
        session.shown.discard("quit_prompt")
        session.closed = key_name != "escape"
