"""Every scene's name and summary. A scene is imported only when it is asked for."""

import importlib
import os
from typing import Any, NamedTuple

from bbcmode.core.errors import OptionError, invalid_value_error
from bbcmode.scenes.contract.scene import Scene


class SceneInfo(NamedTuple):
    summary: str
    has_listing: bool = False


SCENES = {
    "london": SceneInfo("House types drawn over London's map of housing age (Batty and Longley, 1986).", has_listing=True),
    "landuse": SceneInfo("A London-like city of three land uses, drawn by distance (Batty and Longley, 1986).", has_listing=True),
    "dla": SceneInfo("A city grown by diffusion-limited aggregation (Fractal Cities, chapter 7)."),
    "dbm": SceneInfo("Compact, branching or linear cities, by dielectric breakdown (Fractal Cities, chapter 8)."),
    "curve": SceneInfo("Koch, Peano and dragon curves, from an initiator and a generator (Fractal Cities, chapter 2)."),
    "tree": SceneInfo("Branching trees, street plans and lungs (Fractal Cities, chapter 2)."),
    "ifs": SceneInfo("Ferns, gaskets and carpets, as iterated function systems (Fractal Cities, chapter 2)."),
    "hansen": SceneInfo("Households placed by accessibility, after Hansen (Batty, 2003, equations 15 to 17)."),
    "lowry": SceneInfo("People drawn to jobs, and jobs to people, after Lowry (Batty, 2003, equations 3 and 4)."),
    "automaton": SceneInfo("A cellular automaton grown from one seed, or Life (Batty, 2003, equations 9 to 11)."),
    "schelling": SceneInfo("Segregation out of mild preferences, after Schelling (Batty, 2003)."),
    "spacious": SceneInfo("Connected growth that seeks the most space (Batty, 2003, equation 18)."),
    "walkers": SceneInfo("Aggregation by many agents who walk at once (Batty, 2003, equation 19)."),
    "pedestrians": SceneInfo("Visitors in a gallery, or in any plan that you draw (Batty, 2003, equations 14 and 20)."),
    "trails": SceneInfo("Tracks that form between homes and resources (Batty, 2003, equations 21 to 23)."),
    "cities": SceneInfo("Cities that arise on a landscape of trails (Batty, 2003, equation 24)."),
    "duem": SceneInfo("Land uses that spawn, age and fall vacant, after Xie's DUEM (Batty, 2003)."),
    "basic": SceneInfo("Any BBC BASIC program: the 1986 listing with your own changes, or one of your own.", has_listing=True),
}  # fmt: skip
SCENES_WITH_LISTINGS = [name for name, listed in SCENES.items() if listed.has_listing]
DEFAULT_SCENE, BASIC_SCENE = "london", "basic"
SCENES_OF_1986 = [name for name in SCENES_WITH_LISTINGS if name != BASIC_SCENE]


def load_scene_class(name: str) -> type[Scene]:
    """The class of that name, from the module or folder of that name."""
    if not isinstance(name, str):
        raise invalid_value_error("The scene", "a name such as 'london'", name)
    if name not in SCENES:
        raise OptionError(f"There is no scene {name!r}. The scenes are {', '.join(SCENES)}.")
    home = vars(importlib.import_module(f"bbcmode.scenes.{name}")).values()
    return next(each for each in home if isinstance(each, type) and vars(each).get("name") == name)


def is_program_argument(name: object) -> bool:
    if not isinstance(name, str) or name in SCENES:
        return isinstance(name, os.PathLike)
    return "." in name or "\n" in name or os.path.isfile(name)  # noqa: PTH113


def resolve_scene(name: Any, options: dict[str, Any]) -> tuple[type[Scene], dict[str, Any]]:
    """A program's file may stand in place of a scene's name."""
    if is_program_argument(name):
        return load_scene_class(BASIC_SCENE), {"program": name, **options}
    return load_scene_class(name), options


def make_scene(name: Any, options: dict[str, Any]) -> Scene:
    kind, options = resolve_scene(name, options)
    return kind.from_options(options)
