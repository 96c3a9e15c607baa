"""Lists and describes the scenes, and gives their BASIC programs as listings or discs."""

import copy
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bbcmode.core import console, markup
from bbcmode.core.errors import OptionError
from bbcmode.core.options import declared_options
from bbcmode.core.source import as_path
from bbcmode.files.output import check_output, write_file
from bbcmode.scenes.contract.capabilities import HasListing
from bbcmode.scenes.contract.preset import Preset
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import (
    DEFAULT_SCENE,
    SCENES,
    SCENES_WITH_LISTINGS,
    load_scene_class,
    make_scene,
)

if TYPE_CHECKING:  # Importing this loads numpy, which would slow down `bbcmode scenes`.
    from bbcmode.scenes.contract.simulation import BasicProgram


def list_scenes() -> dict[str, str]:
    """Return the name of each scene, with a one-line summary of it.

    >>> list(list_scenes())[:3]
    ['london', 'landuse', 'dla']
    """
    return {name: entry.summary for name, entry in SCENES.items()}


@dataclass(frozen=True, repr=False)
class Description:
    """A scene's options, presets and explanation, as `describe` returns them.

    Printing it gives the explanation and the presets. A notebook shows the options too.

    Attributes:
        scene: The scene's name.
        summary: One line on what it models.
        options: For each option's name, its "default", its allowed "values" and its "help".
        presets: For each preset's name, a "notice" of what to look for, and its "options".
        page: The explanation: the model's "rules", what to "notice", its published "source", and
            "tries", which are experiments. Each has a "notice", "options" and a "command".

    >>> describe("dbm").presets["wedge-90"]["options"]
    {'arc': 90}
    """

    scene: str
    summary: str
    options: dict[str, dict[str, Any]]
    presets: dict[str, dict[str, Any]]
    page: dict[str, Any]

    def __str__(self) -> str:
        tries = []
        for experiment in self.page["tries"]:
            tries += [experiment["notice"], f"  {experiment['command']}"]
        preset_notices = {name: preset["notice"] for name, preset in self.presets.items()}
        sections = [
            self.summary,
            console.format_lists({"Rules": self.page["rules"]}),
            console.format_lists({"What to notice": [self.page["notice"]]}),
            console.format_lists({"Things to try": tries}),
            f"Presets, for --preset\n{console.format_key_values(preset_notices)}",
            f"Source: {self.page['source']}.",
        ]
        return "\n\n".join(sections)

    def __repr__(self) -> str:
        return f"<Description of {self.scene}: {len(self.options)} options>"

    def _repr_html_(self) -> str:
        paragraphs = [self.summary, *self.page["rules"], self.page["notice"]]
        option_rows = [[name, *option.values()] for name, option in self.options.items()]
        preset_rows = [[name, preset["notice"]] for name, preset in self.presets.items()]
        return (
            "".join(map(markup.html_paragraph, paragraphs))
            + markup.html_table([["option", "default", "values", ""], *option_rows])
            + markup.html_table([["preset", "what to notice"], *preset_rows])
        )


def describe(scene: str = DEFAULT_SCENE) -> Description:
    """Return a scene's options, presets and explanation, as `bbcmode scenes SCENE` does.

    Args:
        scene: One of the names from `list_scenes`.

    >>> describe("schelling").options["alike"]["default"]
    0.5
    """
    scene_class = load_scene_class(scene)
    options = {
        option.name: {
            "default": None if option.default is None else option.kind.to_json(option.default),
            "values": option.kind.metavar or "true|false",
            "help": option.help,
        }
        for option in declared_options(scene_class)
    }
    presets = {name: _preset_as_dict(preset) for name, preset in scene_class.presets.items()}
    tries = [
        _preset_as_dict(preset)
        | {"command": scene_class.from_options(preset.options).command_line()}
        for preset in scene_class.page.tries
    ]
    page = scene_class.page._asdict() | {"rules": list(scene_class.page.rules), "tries": tries}
    return Description(scene, SCENES[scene].summary, options, presets, page)


def _preset_as_dict(preset: Preset) -> dict[str, Any]:
    """Return a copy of a preset, so that a caller who changes it does not change the scene."""
    return {"notice": preset.notice, "options": copy.deepcopy(preset.options)}


def _basic_program(scene: Scene) -> "BasicProgram":
    """Return the scene's BASIC program, or raise OptionError if it has none."""
    if not isinstance(scene, HasListing) or scene.modern:
        raise OptionError(
            f"Only emulated runs of {', '.join(SCENES_WITH_LISTINGS)} are BASIC programs."
        )
    return scene.as_basic()


def listing(scene: Any = DEFAULT_SCENE, **options: Any) -> str:
    """Return the text of a scene's BBC BASIC program.

    Args:
        scene: "london", "landuse" or "basic". The other scenes have no program.
        **options: The scene's options, as for `run`. They are written into the program.

    >>> listing("landuse", level=2).splitlines()[3]
    '40 MODE 2'
    """
    return _basic_program(make_scene(scene, options)).listing


def disc(
    scene: Any = DEFAULT_SCENE, path: str | os.PathLike[str] | None = None, **options: Any
) -> bytes:
    """Return a disc image that boots into a scene's program, on a BBC Micro or an emulator.

    Args:
        scene: "london", "landuse" or "basic". The other scenes have no program.
        path: An .ssd file to which the image is also written, if given.
        **options: The scene's options, as for `run`.

    >>> len(disc("london", "london.ssd", level=2)) % 256
    0
    """
    configured_scene = make_scene(scene, options)
    image = _basic_program(configured_scene).disc()
    if path is not None:
        path = as_path(path)
        check_output(path, [".ssd"], configured_scene.input_paths)
        write_file(path, image)
    return image
