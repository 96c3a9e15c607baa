"""The actions that paint a scene's input map, run it and save it."""

from bbcmode.core.errors import Error
from bbcmode.scenes.contract.capabilities import HasPainter, Painter
from bbcmode.scenes.contract.scene import Scene
from bbcmode.viewers.window.session import DIALOGS, Session

_MIN_BRUSH_RADIUS = 5  # in screen units
_MAX_BRUSH_RADIUS = 250


class PaintControls:
    """The part of `Controls` that works the brush."""

    session: Session

    def toggle_brush(self) -> None:
        """Start or stop painting. The painting is kept, so that the user can return to it."""
        session = self.session
        if not isinstance(session.scene, HasPainter):
            raise Error("This scene has no map to paint.")
        session.painters[session.scene.name] = session.painter or session.scene.painter()
        session.shown -= {*DIALOGS, "listing"}
        session.player.pause(True)
        session.shown ^= {"brush"}

    def pick_ink(self, value: int) -> None:
        """Put a pixel value on the brush, if the legend has that value."""
        painter = self.session.active_painter
        if painter and any(value in item.values for item in painter.frame.legend):
            painter.ink = value

    def resize_brush(self, factor: float) -> None:
        if painter := self.session.painter:
            painter.radius = min(max(painter.radius * factor, _MIN_BRUSH_RADIUS), _MAX_BRUSH_RADIUS)

    def undo(self) -> None:
        """Remove the last brush stroke."""
        if painter := self.session.active_painter:
            painter.undo()

    def run_painting(self, painter: Painter) -> None:
        """Run the scene with a painting as its input."""
        scene = self._scene_with_painting(painter)
        scene.start()  # If the painting cannot be run, this raises while the brush is still out.
        self.session.play(scene)

    def save_map(self) -> None:
        """Save the current scene's painting."""
        if not self.session.painter:
            raise Error("Nothing has been painted. Press B to start painting.")
        self._save_painting(self.session.painter)

    def save_paintings(self) -> None:
        """Save every scene's painting that has unsaved changes."""
        for painter in self.session.painters.values():
            if painter.unsaved:
                self._save_painting(painter)

    def _scene_with_painting(self, painter: Painter) -> Scene:
        cleared_options = dict.fromkeys(painter.replaced_options)
        return self.session.scene.with_changes(
            **cleared_options, **{painter.option: painter.source()}
        )

    def _save_painting(self, painter: Painter) -> None:
        session = self.session
        current_input = session.scene.sources.get(painter.option)
        path = painter.save()
        is_being_run = current_input and current_input.content == painter.source().content
        if painter is session.painter and is_being_run:
            # The run's input is now a real file, so the command line that is shown can name it.
            session.scene = self._scene_with_painting(painter)
        session.run_task(lambda: f"Saved the map as {path}. Use it with --{painter.option} {path}.")
