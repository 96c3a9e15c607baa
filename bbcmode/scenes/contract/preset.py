"""Settings of a scene's options that are worth seeing, and the page that explains it."""

from typing import Any, NamedTuple


class Preset:
    """A published figure or a classic case. `notice` says in a line what to look for."""

    def __init__(self, notice: str, /, **options: Any) -> None:
        self.notice, self.options = notice, options


class AboutPage(NamedTuple):
    """What a newcomer needs, after the scene's summary."""

    rules: tuple[str, ...]
    notice: str
    tries: tuple[Preset, Preset, Preset]
    source: str
