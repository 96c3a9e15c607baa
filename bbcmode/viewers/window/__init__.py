"""The pygame window."""

import os

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # It would spoil --json.
os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")  # Else Windows blurs it.

from bbcmode.viewers.window.app import watch
from bbcmode.viewers.window.display import can_open
from bbcmode.viewers.window.figure import show_figure

__all__ = ["can_open", "show_figure", "watch"]
