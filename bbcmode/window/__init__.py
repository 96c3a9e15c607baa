"""The pygame window."""

import os

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # It would spoil --json.

from bbcmode.window.app import can_open, show_still, watch

__all__ = ["can_open", "show_still", "watch"]
