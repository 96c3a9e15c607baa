"""The scenes. Adding one to this list is all that the commands and the window need."""

from typing import Any

from bbcmode.errors import OptionError
from bbcmode.scenes.automaton import Automaton
from bbcmode.scenes.base import Scene
from bbcmode.scenes.cities import Cities
from bbcmode.scenes.city import CityScene
from bbcmode.scenes.curve import Curve
from bbcmode.scenes.dbm import Dbm
from bbcmode.scenes.dla import Dla
from bbcmode.scenes.duem import Duem
from bbcmode.scenes.hansen import Hansen
from bbcmode.scenes.ifs import Ifs
from bbcmode.scenes.landuse import LandUse
from bbcmode.scenes.london import London
from bbcmode.scenes.lowry import Lowry
from bbcmode.scenes.pedestrians import Pedestrians
from bbcmode.scenes.schelling import Schelling
from bbcmode.scenes.spacious import Spacious
from bbcmode.scenes.trails import Trails
from bbcmode.scenes.tree import Tree
from bbcmode.scenes.walkers import Walkers

SCENES: dict[str, type[Scene]] = {
    scene.name: scene
    for scene in (
        London,
        LandUse,
        Dla,
        Dbm,
        Curve,
        Tree,
        Ifs,
        Hansen,
        Lowry,
        Automaton,
        Schelling,
        Spacious,
        Walkers,
        Pedestrians,
        Trails,
        Cities,
        Duem,
    )
}
BASIC_SCENES = [scene for scene in SCENES.values() if issubclass(scene, CityScene)]
DEFAULT_SCENE = London.name


def scene_named(name: str) -> type[Scene]:
    if name not in SCENES:
        raise OptionError(f"There is no scene {name!r}. The scenes are {', '.join(SCENES)}.")
    return SCENES[name]


def make_scene(name: str, options: dict[str, Any]) -> Scene:
    return scene_named(name).with_options(options)
