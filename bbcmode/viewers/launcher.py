"""Opens a viewer for a run, a screen or a figure, or saves a PNG if there is no display.

The window is imported only when it is needed, because pygame is slow to load.
"""

import os
import sys

from bbcmode.core.console import print_notice
from bbcmode.drawing.frame import ScreenFrame
from bbcmode.files.output import write_new_file
from bbcmode.runs.formats import encode_frame_png
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.viewers import terminal
from bbcmode.viewers.dump_scene import make_dump_scene


def has_display() -> bool:
    """Return whether a window can be opened on this computer."""
    variables = "DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, variables)):
        return False
    from bbcmode.viewers import window

    return window.can_open()


def watch(
    scene: Scene, speed: float | None, in_terminal: bool, step: int | None = None
) -> tuple[Scene, Simulation]:
    """Play a scene until the user quits, and return the scene and its stopped simulation.

    The simulation may be unfinished. The scene records any keys that a BASIC program was sent.
    With a `step`, the run is shown there: the window pauses, and the terminal draws only that.
    """
    if in_terminal:
        return terminal.watch(scene, speed, step)
    from bbcmode.viewers import window

    return window.watch(scene, speed, step)


def view_screen(frame: ScreenFrame, title: str, command: str) -> None:
    """Show a screen in a window, with `command` as the way to see it again."""
    if has_display():
        from bbcmode.viewers import window

        scene = make_dump_scene(frame, title, command)
        window.watch(scene, None)
    else:
        path = write_new_file("screen", ".png", encode_frame_png(frame))
        print_notice(f"There is no display, so the picture was saved as {path}.")


def view_figure(png: bytes, name: str) -> None:
    """Show a PNG in a window. `name` is the window's title, and the stem of any saved file."""
    if has_display():
        from bbcmode.viewers import window

        window.show_figure(png, name)
    else:
        path = write_new_file(name, ".png", png)
        print_notice(f"There is no display, so the figure was saved as {path}.")
