"""Shows things in a window, or in a file where there is no display."""

import os
import sys

from bbcmode.console import notice
from bbcmode.files.formats import save_screen
from bbcmode.files.output import unused_name, write_file
from bbcmode.frame import ScreenFrame


def has_display() -> bool:
    settings = "DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, settings)):
        return False
    from bbcmode import window

    return window.can_open()


def view_still(frame: ScreenFrame, title: str) -> None:
    if has_display():
        from bbcmode import window

        window.show_still(frame, title)
    else:
        path = unused_name("screen", ".png")
        save_screen(path, frame)
        notice(f"There is no display, so the picture is in {path}.")


def view_figure(png: bytes, name: str) -> None:
    if has_display():
        from bbcmode import window

        window.show_figure(png, name)
    else:
        path = unused_name(name, ".png")
        write_file(path, png)
        notice(f"There is no display, so the figure is in {path}.")
