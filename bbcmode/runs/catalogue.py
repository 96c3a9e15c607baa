"""What there is to run: the scenes, their options and presets, and their programs."""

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
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import (
    DEFAULT_SCENE,
    SCENES,
    SCENES_WITH_LISTINGS,
    load_scene_class,
    make_scene,
)

if TYPE_CHECKING:  # It brings numpy, which `bbcmode scenes` starts without.
    from bbcmode.scenes.contract.simulation import BasicProgram


def list_scenes() -> dict[str, str]:
    """Each scene's name, and a line on it.

    >>> list(list_scenes())[:3]
    ['london', 'landuse', 'dla']
    """
    return {name: listed.summary for name, listed in SCENES.items()}


@dataclass(frozen=True, repr=False)
class Description:
    """A scene's `options`, each with its default, values and help, its `presets` and `page`.

    >>> describe("dbm").presets["wedge-90"]["options"]
    {'arc': 90}
    """

    scene: str
    summary: str
    options: dict[str, dict[str, Any]]
    presets: dict[str, dict[str, Any]]
    page: dict[str, Any]

    def __str__(self) -> str:
        page = self.page
        tries = [
            text for each in page["tries"] for text in (each["notice"], f"  {each['command']}")
        ]
        parts = {"Rules": page["rules"], "What to notice": [page["notice"]], "Things to try": tries}
        presets = console.format_key_values(
            {name: each["notice"] for name, each in self.presets.items()}
        )
        sections = [console.format_lists({heading: items}) for heading, items in parts.items()]
        return "\n\n".join(
            [
                self.summary,
                *sections,
                f"Presets, for --preset\n{presets}",
                f"Source: {page['source']}.",
            ]
        )

    def __repr__(self) -> str:
        return f"<Description of {self.scene}: {len(self.options)} options>"

    def _repr_html_(self) -> str:
        options = ([name, *each.values()] for name, each in self.options.items())
        presets = ([name, each["notice"]] for name, each in self.presets.items())
        return (
            "".join(
                map(markup.html_paragraph, [self.summary, *self.page["rules"], self.page["notice"]])
            )
            + markup.html_table([["option", "default", "values", ""], *options])
            + markup.html_table([["preset", "what to notice"], *presets])
        )


def describe(scene: str = DEFAULT_SCENE) -> Description:
    """A scene's options and presets, as `bbcmode scenes SCENE` gives them.

    >>> describe("schelling").options["alike"]["default"]
    0.5
    """
    kind = load_scene_class(scene)
    options = {
        each.name: {
            "default": None if each.default is None else each.kind.to_json(each.default),
            "values": each.kind.metavar or "true|false",
            "help": each.help,
        }
        for each in declared_options(kind)
    }
    presets = {name: copy.deepcopy(vars(preset)) for name, preset in kind.presets.items()}
    tries = [
        {**copy.deepcopy(vars(each)), "command": kind.from_options(each.options).command_line()}
        for each in kind.page.tries
    ]
    page = kind.page._asdict() | {"rules": [*kind.page.rules], "tries": tries}
    return Description(scene, SCENES[scene].summary, options, presets, page)


def _program(scene: Any, options: dict[str, Any]) -> tuple[Scene, "BasicProgram"]:
    configured = make_scene(scene, options)
    if not isinstance(configured, HasListing) or configured.modern:
        raise OptionError(
            f"Only emulated runs of {', '.join(SCENES_WITH_LISTINGS)} are BASIC programs."
        )
    return configured, configured.as_basic()


def listing(scene: Any = DEFAULT_SCENE, **options: Any) -> str:
    """A scene's BBC BASIC program. The keywords are as for `run`.

    >>> listing("landuse", level=2).splitlines()[3]
    '40 MODE 2'
    """
    return _program(scene, options)[1].listing


def disc(
    scene: Any = DEFAULT_SCENE, path: str | os.PathLike[str] | None = None, **options: Any
) -> bytes:
    """A disc image that boots into a scene's program. With a `path`, it is written there too.

    >>> len(disc("london", "london.ssd", level=2)) % 256
    0
    """
    configured, program = _program(scene, options)
    image = program.disc()
    if path is not None:
        check_output(path := as_path(path), [".ssd"], configured.input_paths)
        write_file(path, image)
    return image
