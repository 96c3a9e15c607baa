"""A named setting of a scene's options."""

from typing import Any


class Preset:
    """A published figure or a classic case. `notice` says in a line what to look for."""

    def __init__(self, notice: str, /, **options: Any) -> None:
        self.notice, self.options = notice, options
