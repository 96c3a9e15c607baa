"""The recipe in a PNG: all that is needed to run it again, and the hash that should come out."""

import contextlib
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbcmode.basics.errors import Error, FileError, OptionError
from bbcmode.basics.kinds import File
from bbcmode.basics.options import options_of
from bbcmode.basics.source import Source, at_home
from bbcmode.files.versioned import load_object
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import scene_named

VERSION = 1
CHUNK = "bbcmode"


class ChangedInputError(Error):
    """A file that a recipe names is no longer the one that it was made with."""


@dataclass(frozen=True)
class Recipe:
    scene: Scene
    hash: str
    corrections: tuple[str, ...] = ()  # why the scene may no longer give that hash

    def encode(self, folder: Path) -> str:
        """Input files are named from the PNG's folder, so that they can move with it."""
        sources = self.scene.sources
        paths = {name: _relative(source.path, folder) for name, source in sources.items()}
        return json.dumps(
            {
                "version": VERSION,
                "scene": self.scene.name,
                "revision": self.scene.revision(),
                "options": self.scene.options | paths,
                "inputs": {name: source.sha256 for name, source in sources.items()},
                "hash": self.hash,
            }
        )

    @property
    def correction(self) -> str:
        return f"Its result has been corrected since, because {'; and '.join(self.corrections)}."

    @classmethod
    def decode(cls, text: str, png: Path) -> "Recipe":
        what = f"The recipe in {png}"
        table = load_object(text, VERSION, what)
        for key, kind in ("scene", str), ("options", dict), ("inputs", dict), ("hash", str):
            if not isinstance(table.get(key), kind):
                raise FileError(f"{what} has no valid {key!r}.")
        options: dict[str, Any] = table["options"]
        for name, sha256 in table["inputs"].items():
            options[name] = _find_input(png, name, Path(str(options.get(name))), sha256)
        try:
            scene = scene_named(table["scene"])
            revision = _revision(table, scene, what)
            options = scene.migrated(options, revision)
            for declared in options_of(scene):
                value = options.get(declared.name)
                is_ours = not isinstance(value, str) or value in getattr(declared.kind, "names", ())
                if isinstance(declared.kind, File) and not is_ours:
                    raise OptionError(f"its {declared.name} is not one of its inputs.")
            configured = scene.with_options(options)
            return cls(configured, table["hash"], tuple(configured.corrections_since(revision)))
        except OptionError as error:
            raise FileError(f"{what} cannot be run: {error}") from None


def _revision(table: dict[str, Any], scene: type[Scene], what: str) -> int:
    revision = table.get("revision", 1)
    if type(revision) is not int or revision < 1:
        raise FileError(f"{what} has no valid 'revision'.")
    if revision > scene.revision():
        raise FileError(
            f"{what} is of revision {revision} of {scene.name}, and this bbcmode has "
            f"{scene.revision()}. Upgrade bbcmode."
        )
    return revision


def _relative(path: Path, folder: Path) -> str:
    path = at_home(path).resolve()
    with contextlib.suppress(ValueError):  # There is no such path between Windows drives.
        path = Path(os.path.relpath(path, at_home(folder).resolve()))
    return path.as_posix()


def _find_input(png: Path, name: str, path: Path, sha256: str) -> Source:
    folder = at_home(png).parent
    places = [folder / path, folder / path.name, Path(path.name)]
    found = [Source.read(place) for place in places if os.path.isfile(place)]  # noqa: PTH113
    for source in found:
        if source.sha256 == sha256:
            return source
    if found:
        raise ChangedInputError(f"The {name} {found[0].path} has changed since {png} was made.")
    raise FileError(f"{png} needs the {name} {places[0]}. Put it there, or beside the picture.")
