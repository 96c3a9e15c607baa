"""Every scene's name and summary. A scene is imported only when it is asked for."""

import importlib
import os
from typing import Any, NamedTuple

from bbcmode.basics.errors import OptionError, wrong_type
from bbcmode.scenes.contract.scene import Scene


class Listed(NamedTuple):
    summary: str
    has_listing: bool = False


SCENES = {
    "london": Listed("House types drawn over London's map of housing age (Batty and Longley, 1986).", has_listing=True),
    "landuse": Listed("A London-like city of three land uses, drawn by distance (Batty and Longley, 1986).", has_listing=True),
    "dla": Listed("A city grown by diffusion-limited aggregation (Fractal Cities, chapter 7)."),
    "dbm": Listed("Compact, branching or linear cities, by dielectric breakdown (Fractal Cities, chapter 8)."),
    "curve": Listed("Koch, Peano and dragon curves, from an initiator and a generator (Fractal Cities, chapter 2)."),
    "tree": Listed("Branching trees, street plans and lungs (Fractal Cities, chapter 2)."),
    "ifs": Listed("Ferns, gaskets and carpets, as iterated function systems (Fractal Cities, chapter 2)."),
    "hansen": Listed("Households placed by accessibility, after Hansen (Batty, 2003, equations 15 to 17)."),
    "lowry": Listed("People drawn to jobs, and jobs to people, after Lowry (Batty, 2003, equations 3 and 4)."),
    "automaton": Listed("A cellular automaton grown from one seed, or Life (Batty, 2003, equations 9 to 11)."),
    "schelling": Listed("Segregation out of mild preferences, after Schelling (Batty, 2003)."),
    "spacious": Listed("Connected growth that seeks the most space (Batty, 2003, equation 18)."),
    "walkers": Listed("Aggregation by many agents who walk at once (Batty, 2003, equation 19)."),
    "pedestrians": Listed("Visitors in a gallery, or in any plan that you draw (Batty, 2003, equations 14 and 20)."),
    "trails": Listed("Tracks that form between homes and resources (Batty, 2003, equations 21 to 23)."),
    "cities": Listed("Cities that arise on a landscape of trails (Batty, 2003, equation 24)."),
    "duem": Listed("Land uses that spawn, age and fall vacant, after Xie's DUEM (Batty, 2003)."),
    "basic": Listed("Any BBC BASIC program: the 1986 listing with your own changes, or one of your own.", has_listing=True),
}  # fmt: skip
WITH_LISTINGS = [name for name, listed in SCENES.items() if listed.has_listing]
DEFAULT_SCENE, FOR_PROGRAMS = "london", "basic"
OF_1986 = [name for name in WITH_LISTINGS if name != FOR_PROGRAMS]


def scene_named(name: str) -> type[Scene]:
    """The class of that name, from the module or folder of that name."""
    if not isinstance(name, str):
        raise wrong_type("The scene", "a name such as 'london'", name)
    if name not in SCENES:
        raise OptionError(f"There is no scene {name!r}. The scenes are {', '.join(SCENES)}.")
    home = vars(importlib.import_module(f"bbcmode.scenes.{name}")).values()
    return next(each for each in home if isinstance(each, type) and vars(each).get("name") == name)


def names_a_file(name: object) -> bool:
    if not isinstance(name, str) or name in SCENES:
        return isinstance(name, os.PathLike)
    return "." in name or "\n" in name or os.path.isfile(name)  # noqa: PTH113


def scene_and_options(name: Any, options: dict[str, Any]) -> tuple[type[Scene], dict[str, Any]]:
    """A program's file may stand in place of a scene's name."""
    if names_a_file(name):
        return scene_named(FOR_PROGRAMS), {"program": name, **options}
    return scene_named(name), options


def make_scene(name: Any, options: dict[str, Any]) -> Scene:
    kind, options = scene_and_options(name, options)
    return kind.with_options(options)
