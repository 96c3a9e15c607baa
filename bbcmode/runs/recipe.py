"""The recipe in a PNG: all that is needed to run it again, and the hash that should come out."""

import base64
import contextlib
import json
import os
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from bbcmode.core.errors import Error, FileError, OptionError
from bbcmode.core.option_kinds import File
from bbcmode.core.options import declared_options
from bbcmode.core.source import MAX_FILE_BYTES, Source, expand_user
from bbcmode.files.versioned import load_versioned_json
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import load_scene_class

VERSION = 1
PNG_TEXT_KEY = "bbcmode"
MAX_EMBEDDED_BYTES = 2**20  # bytes of one object, once it is compressed


class ChangedInputError(Error):
    """A file that a recipe names is no longer the one that it was made with."""


@dataclass(frozen=True)
class Recipe:
    scene: Scene
    hash: str
    corrections: tuple[str, ...] = ()  # why the scene may no longer give that hash
    step: int | None = None  # if the run had not finished

    @cached_property
    def _packed(self) -> dict[str, bytes]:
        objects = {name: each for name, each in self.scene.sources.items() if each.is_in_memory}
        return {name: zlib.compress(source.content) for name, source in objects.items()}

    @property
    def too_large(self) -> list[Source]:
        """Objects that must be saved beside the picture."""
        return [
            self.scene.sources[n] for n, p in self._packed.items() if len(p) > MAX_EMBEDDED_BYTES
        ]

    def encode(self, folder: Path) -> str:
        """Input files are named from the PNG's folder, so that they can move with it."""
        sources = self.scene.sources
        paths = {n: _relative(s.path, folder) for n, s in sources.items() if not s.is_in_memory}
        small = {
            name: each for name, each in self._packed.items() if len(each) <= MAX_EMBEDDED_BYTES
        }
        carried = {name: base64.b64encode(each).decode() for name, each in small.items()}
        return json.dumps(
            {
                "version": VERSION,
                "scene": self.scene.name,
                "revision": self.scene.revision(),
                "options": self.scene.options | paths,
                "inputs": {name: source.sha256 for name, source in sources.items()},
                "hash": self.hash,
                **({"carried": carried} if carried else {}),
                **({} if self.step is None else {"step": self.step}),
            }
        )

    @property
    def correction(self) -> str:
        return f"Its result has been corrected since, because {'; and '.join(self.corrections)}."

    @classmethod
    def decode(cls, text: str, png: Path) -> "Recipe":
        what = f"The recipe in {png}"
        table = load_versioned_json(text, VERSION, what)
        for key, kind in ("scene", str), ("options", dict), ("inputs", dict), ("hash", str):
            if not isinstance(table.get(key), kind):
                raise FileError(f"{what} has no valid {key!r}.")
        options: dict[str, Any] = table["options"]
        for name, sha256 in table["inputs"].items():
            path = Path(str(options.get(name)))
            found = _carried(table, name, path, what)
            if found and found.sha256 != sha256:
                raise FileError(f"{what} carries a damaged {name}.")
            options[name] = found or _find_input(png, name, path, sha256)
        step = table.get("step")
        if step is not None and (type(step) is not int or step < 0):
            raise FileError(f"{what} has no valid 'step'.")
        try:
            scene = load_scene_class(table["scene"])
            revision = _revision(table, scene, what)
            options = scene.migrate_options(options, revision)
            for declared in declared_options(scene):
                value = options.get(declared.name)
                is_ours = not isinstance(value, str | list | dict) or value in getattr(
                    declared.kind, "names", ()
                )
                if isinstance(declared.kind, File) and not is_ours:
                    raise OptionError(f"its {declared.name} is not one of its inputs.")
            configured = scene.from_options(options)
            return cls(
                configured, table["hash"], tuple(configured.corrections_since(revision)), step
            )
        except OptionError as error:
            raise FileError(f"{what} cannot be run: {error}") from None


def _carried(table: dict[str, Any], name: str, path: Path, what: str) -> Source | None:
    try:
        if (text := table.get("carried", {}).get(name)) is None:
            return None
        content = zlib.decompressobj().decompress(base64.b64decode(text), MAX_FILE_BYTES)
    except (AttributeError, TypeError, ValueError, zlib.error):
        raise FileError(f"{what} carries a damaged {name}.") from None
    return Source(Path(path.name), content, is_in_memory=True)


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
    path = expand_user(path).resolve()
    with contextlib.suppress(ValueError):  # There is no such path between Windows drives.
        path = Path(os.path.relpath(path, expand_user(folder).resolve()))
    return path.as_posix()


def _find_input(png: Path, name: str, path: Path, sha256: str) -> Source:
    folder = expand_user(png).parent
    places = [folder / path, folder / path.name, Path(path.name)]
    found = [Source.read(place) for place in places if os.path.isfile(place)]  # noqa: PTH113
    for source in found:
        if source.sha256 == sha256:
            return source
    if found:
        raise ChangedInputError(f"The {name} {found[0].path} has changed since {png} was made.")
    raise FileError(f"{png} needs the {name} {places[0]}. Put it there, or beside the picture.")
