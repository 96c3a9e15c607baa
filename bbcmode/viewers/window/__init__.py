"""The pygame window.

`app` runs the event loop, `session` holds the state, and `controls` changes that state in response
to keys and clicks. Most of the other modules each draw one part of the window on a `canvas`.
"""

import os

# pygame prints a greeting when it is imported, which would corrupt the output of --json.
os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
# Without this, Windows stretches and blurs the window on a high-density display.
os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")

from bbcmode.viewers.window.app import watch
from bbcmode.viewers.window.display import can_open
from bbcmode.viewers.window.figure import show_figure

__all__ = ["can_open", "show_figure", "watch"]
