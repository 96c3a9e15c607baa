"""The actions that change a scene's options."""

import secrets
from typing import Any

from bbcmode.core.options import declared_options
from bbcmode.viewers.window.session import END_STEP, Session

_RANDOM_SEED_LIMIT = 100_000  # A seed below this is easy to note down.


class OptionControls:
    """The part of `Controls` that selects options, steps through their values and types them."""

    session: Session

    def select_option(self, name: str) -> None:
        self.session.select_option(name)

    def adjust_option(self, direction: int, name: str = "") -> None:
        """Give the named or selected option its next value (1) or its previous one (-1)."""
        self.session.select_option(name or self.session.selected_option.name)
        self._step_option(self.session.selected_option.name, direction)

    def begin_typing(self, name: str = "", initial_text: str = "") -> None:
        """Start typing a value for the named option, or else for the selected one."""
        self.session.select_option(name or self.session.selected_option.name)
        self.session.typed_value = initial_text

    def edit_value(self, key_name: str, character: str) -> None:
        """Handle a key that is pressed while a value is being typed."""
        session = self.session
        text = session.typed_value or ""
        if key_name in ("return", "enter"):
            self._apply_typed_value(text)
        elif key_name == "escape":
            session.typed_value = None
        elif key_name == "backspace":
            session.typed_value = text[:-1]
        elif character.isprintable():
            session.typed_value = text + character

    def new_seed(self) -> None:
        self._change_options(seed=secrets.randbelow(_RANDOM_SEED_LIMIT))

    def switch_rendering(self) -> None:
        """Restart the run in the modern rendering if it is emulated, or the other way round."""
        self.session.play(self.session.scene.other_rendering())

    def next_palette(self) -> None:
        self._step_option("palette", 1)
        self.session.show_notice(self.session.scene.colours.title)

    def toggle_crt(self) -> None:
        self._step_option("crt", 1)

    def _apply_typed_value(self, text: str) -> None:
        """Set the selected option from text, or to its default if the text is empty."""
        session = self.session
        option = session.selected_option
        if option.name == "modern":
            session.typed_value = None
            if option.check(text or None) != session.scene.modern:
                self.switch_rendering()
        else:
            # A bad value raises an error here, which leaves the text to be corrected.
            self._change_options(**{option.name: text.strip() or None})
            session.typed_value = None

    def _step_option(self, name: str, direction: int) -> None:
        """Move an option to a neighbouring value, or start typing one if it has no neighbours."""
        scene = self.session.scene
        kind = next(option.kind for option in declared_options(scene) if option.name == name)
        value = kind.next_value(getattr(scene, name), direction)
        if name == "modern":
            self.switch_rendering()
        elif value is None and not getattr(kind, "usual", ()):
            self.begin_typing(name)
        elif value != getattr(scene, name):
            self._change_options(**{name: value})

    def _change_options(self, **changes: Any) -> None:
        """Change the scene's options, and restart the run unless only its appearance changes."""
        session = self.session
        scene = session.scene.with_changes(**changes)
        changed_options = (option for option in declared_options(scene) if option.name in changes)
        if not any(option.changes_result for option in changed_options):
            session.scene = scene
            return
        # A user who skipped to the finished picture will want to see the next one at once too.
        snapshot = session.player.snapshot
        skipped_to_end = bool(snapshot and snapshot.finished and session.player.paused)
        session.play(scene, paused=skipped_to_end)
        if skipped_to_end:
            session.player.seek(END_STEP)
