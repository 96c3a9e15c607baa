"""Lists the scenes, and finds one by name. A scene's module is imported only when it is needed."""

import importlib
import os
from typing import Any, NamedTuple

from bbcmode.core.errors import OptionError, invalid_value_error
from bbcmode.scenes.contract.scene import Scene


class SceneInfo(NamedTuple):
    """What is known of a scene without importing it."""

    summary: str  # one sentence, which ends with its source in brackets
    has_listing: bool = False  # whether it can be written out as a BBC BASIC program


SCENES = {
    "london": SceneInfo("House types drawn over London's map of housing age (Batty and Longley, 1986).", has_listing=True),
    "landuse": SceneInfo("Three land uses, placed at random by distance from a city's centre (Batty and Longley, 1986).", has_listing=True),
    "dla": SceneInfo("A city grown by diffusion-limited aggregation (Fractal Cities, chapter 7)."),
    "dbm": SceneInfo("Compact, branching or linear cities, by dielectric breakdown (Fractal Cities, chapter 8)."),
    "curve": SceneInfo("Koch, Peano and dragon curves, made by repeatedly replacing lines (Fractal Cities, chapter 2)."),
    "tree": SceneInfo("Branching trees, street plans and lungs (Fractal Cities, chapter 2)."),
    "ifs": SceneInfo("Ferns, gaskets and carpets, drawn by iterated function systems (Fractal Cities, chapter 2)."),
    "hansen": SceneInfo("Hansen's model, in which households settle where access is best (Batty, 2003)."),
    "lowry": SceneInfo("Lowry's model, in which people move towards jobs and jobs towards people (Batty, 2003)."),
    "automaton": SceneInfo("Cellular automata that grow from one cell, and the Game of Life (Batty, 2003)."),
    "schelling": SceneInfo("Schelling's model, in which mild preferences lead to segregation (Batty, 2003)."),
    "spacious": SceneInfo("A connected city that grows where there is most open space (Batty, 2003)."),
    "walkers": SceneInfo("A city formed by many random walkers, who settle when they reach it (Batty, 2003)."),
    "pedestrians": SceneInfo("Visitors walking through a gallery, or a floor plan that you draw (Batty, 2003)."),
    "trails": SceneInfo("Trails worn by agents who travel between homes and resources (Batty, 2003)."),
    "cities": SceneInfo("Cities that grow up along the trails that travellers make (Batty, 2003)."),
    "duem": SceneInfo("Xie's Dynamic Urban Evolutionary Model: land uses spread, age and fall vacant (Batty, 2003)."),
    "basic": SceneInfo("Your own BBC BASIC program or disc, on an emulated Model B (with no sound).", has_listing=True),
}  # fmt: skip
SCENES_WITH_LISTINGS = [name for name, info in SCENES.items() if info.has_listing]
DEFAULT_SCENE = "london"
BASIC_SCENE = "basic"
SCENES_OF_1986 = [name for name in SCENES_WITH_LISTINGS if name != BASIC_SCENE]


def load_scene_class(name: str) -> type[Scene]:
    """Import the scene of this name and return its class. Raises OptionError if unknown."""
    if not isinstance(name, str):
        raise invalid_value_error("The scene", "a name such as 'london'", name)
    if name not in SCENES:
        raise OptionError(f"There is no scene {name!r}. The scenes are {', '.join(SCENES)}.")
    module = importlib.import_module(f"bbcmode.scenes.{name}")
    classes = [member for member in vars(module).values() if isinstance(member, type)]
    return next(scene_class for scene_class in classes if vars(scene_class).get("name") == name)


def is_program_argument(name: object) -> bool:
    """Return whether a scene's name is really a BASIC program: its path, or its text."""
    if not isinstance(name, str) or name in SCENES:
        return isinstance(name, os.PathLike)
    return "." in name or "\n" in name or os.path.isfile(name)  # noqa: PTH113


def resolve_scene(name: Any, options: dict[str, Any]) -> tuple[type[Scene], dict[str, Any]]:
    """Return the class and the options for a scene's name, or for a program in its place."""
    if is_program_argument(name):
        return load_scene_class(BASIC_SCENE), {"program": name, **options}
    return load_scene_class(name), options


def make_scene(name: Any, options: dict[str, Any]) -> Scene:
    """Build a scene from its name, or a BASIC program in place of a name, and its options."""
    scene_class, options = resolve_scene(name, options)
    return scene_class.from_options(options)
