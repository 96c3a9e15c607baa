"""The presets and the About page, which introduce a scene to its users."""

from typing import Any, NamedTuple


class Preset:
    """A set of option values that is worth seeing, such as those of a published figure.

    `notice` is one sentence that tells the user what to look for. The keywords are the options.
    """

    def __init__(self, notice: str, /, **options: Any) -> None:
        self.notice = notice
        self.options = options


class AboutPage(NamedTuple):
    """The explanation of a scene that the window and `bbcmode scenes NAME` show a newcomer."""

    rules: tuple[str, ...]  # how the model works, in a few sentences
    notice: str  # what to look for in a run with the default options
    tries: tuple[Preset, Preset, Preset]  # experiments to try, each started by a key in the window
    source: str  # the publication that the model comes from
