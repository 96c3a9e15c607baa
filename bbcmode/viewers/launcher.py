"""Shows things in a window, or in a file where there is no display."""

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
    settings = "DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, settings)):
        return False
    from bbcmode.viewers import window

    return window.can_open()


def watch(scene: Scene, speed: float | None, in_terminal: bool) -> tuple[Scene, Simulation]:
    """The run at rest, wherever it was left. Its scene has any keys that were pressed."""
    if in_terminal:
        return terminal.watch(scene, speed)
    from bbcmode.viewers import window

    return window.watch(scene, speed)


def view_screen(frame: ScreenFrame, title: str, command: str) -> None:
    if has_display():
        from bbcmode.viewers import window

        scene = make_dump_scene(frame, title, command)
        window.watch(scene, None)
    else:
        path = write_new_file("screen", ".png", encode_frame_png(frame))
        print_notice(f"There is no display, so the picture is in {path}.")


def view_figure(png: bytes, name: str) -> None:
    if has_display():
        from bbcmode.viewers import window

        window.show_figure(png, name)
    else:
        print_notice(
            f"There is no display, so the figure is in {write_new_file(name, '.png', png)}."
        )
