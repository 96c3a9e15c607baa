"""The recipe in a saved PNG: all that is needed to repeat its run, and the hash to expect.

It is JSON, in a text chunk. Input files are recorded by path and SHA-256. An input that was given
as a Python object has no file, so it is embedded in the recipe, or saved beside the PNG if large.
"""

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
MAX_EMBEDDED_BYTES = 2**20  # for one input, after compression


class ChangedInputError(Error):
    """A file that a recipe names is no longer the one that it was made with."""


@dataclass(frozen=True)
class Recipe:
    """A scene with its options, and the hash of the picture that it gave."""

    scene: Scene
    hash: str
    corrections: tuple[str, ...] = ()  # the reasons why the scene may no longer give that hash
    step: int | None = None  # how far the run had got, or None if it had finished

    @cached_property
    def _compressed_objects(self) -> dict[str, bytes]:
        """The inputs that exist only in memory, compressed, by the name of their option."""
        return {
            name: zlib.compress(source.content)
            for name, source in self.scene.sources.items()
            if source.is_in_memory
        }

    @property
    def oversized_inputs(self) -> list[Source]:
        """The in-memory inputs that are too large to embed, and must be saved beside the PNG."""
        return [
            self.scene.sources[name]
            for name, compressed in self._compressed_objects.items()
            if len(compressed) > MAX_EMBEDDED_BYTES
        ]

    def encode(self, folder: Path) -> str:
        """Return the recipe as JSON, for a PNG in this folder.

        Paths are relative to the folder, so that the PNG and its inputs can be moved together.
        """
        sources = self.scene.sources
        paths = {
            name: _relative_path(source.path, folder)
            for name, source in sources.items()
            if not source.is_in_memory
        }
        embedded = {
            name: base64.b64encode(compressed).decode()
            for name, compressed in self._compressed_objects.items()
            if len(compressed) <= MAX_EMBEDDED_BYTES
        }
        table = {
            "version": VERSION,
            "scene": self.scene.name,
            "revision": self.scene.revision(),
            "options": self.scene.options | paths,
            "inputs": {name: source.sha256 for name, source in sources.items()},
            "hash": self.hash,
        }
        if embedded:
            table["carried"] = embedded
        if self.step is not None:
            table["step"] = self.step
        return json.dumps(table)

    @property
    def correction_notice(self) -> str:
        """A sentence that gives the reasons in `corrections`."""
        return f"Its result has been corrected since, because {'; and '.join(self.corrections)}."

    @classmethod
    def decode(cls, text: str, png: Path) -> "Recipe":
        """Read the recipe of the picture at `png`, find its inputs, and update its options.

        Raises ChangedInputError if an input has changed, and FileError for any other problem.
        """
        subject = f"The recipe in {png}"  # begins each error message
        table = load_versioned_json(text, VERSION, subject)
        for key, value_type in ("scene", str), ("options", dict), ("inputs", dict), ("hash", str):
            if not isinstance(table.get(key), value_type):
                raise FileError(f"{subject} has no valid {key!r}.")
        options = table["options"] | _load_inputs(table, png, subject)
        step = table.get("step")
        if step is not None and (type(step) is not int or step < 0):
            raise FileError(f"{subject} has no valid 'step'.")
        try:
            scene_class = load_scene_class(table["scene"])
            revision = _read_revision(table, scene_class, subject)
            options = scene_class.migrate_options(options, revision)
            _check_file_options(scene_class, options)
            scene = scene_class.from_options(options)
            return cls(scene, table["hash"], tuple(scene.corrections_since(revision)), step)
        except OptionError as error:
            raise FileError(f"{subject} cannot be run: {error}") from None


def _load_inputs(table: dict[str, Any], png: Path, subject: str) -> dict[str, Source]:
    """Return each input of a recipe by the name of its option, after checking its SHA-256."""
    inputs = {}
    for name, sha256 in table["inputs"].items():
        path = Path(str(table["options"].get(name)))
        embedded = _embedded_input(table, name, path, subject)
        if embedded and embedded.sha256 != sha256:
            raise FileError(f"{subject} carries a damaged {name}.")
        inputs[name] = embedded or _find_input_file(png, name, path, sha256)
    return inputs


def _check_file_options(scene_class: type[Scene], options: dict[str, Any]) -> None:
    """Raise OptionError if a file option holds anything but a checked input or a built-in name.

    Otherwise a recipe could make bbcmode read a file whose hash it does not record.
    """
    for option in declared_options(scene_class):
        value = options.get(option.name)
        if not isinstance(option.kind, File) or not isinstance(value, str | list | dict):
            continue
        if value not in getattr(option.kind, "names", ()):
            raise OptionError(f"its {option.name} is not one of its inputs.")


def _embedded_input(table: dict[str, Any], name: str, path: Path, subject: str) -> Source | None:
    """Return the input that a recipe embeds for an option, or None if it embeds none."""
    try:
        text = table.get("carried", {}).get(name)
        if text is None:
            return None
        content = zlib.decompressobj().decompress(base64.b64decode(text), MAX_FILE_BYTES)
    except (AttributeError, TypeError, ValueError, zlib.error):
        raise FileError(f"{subject} carries a damaged {name}.") from None
    return Source(Path(path.name), content, is_in_memory=True)


def _read_revision(table: dict[str, Any], scene_class: type[Scene], subject: str) -> int:
    """Return the revision of the scene that made a recipe, which must be one that we know."""
    revision = table.get("revision", 1)
    if type(revision) is not int or revision < 1:
        raise FileError(f"{subject} has no valid 'revision'.")
    if revision > scene_class.revision():
        raise FileError(
            f"{subject} is of revision {revision} of {scene_class.name}, and this bbcmode has "
            f"{scene_class.revision()}. Upgrade bbcmode."
        )
    return revision


def _relative_path(path: Path, folder: Path) -> str:
    """Return the path as seen from the folder, with forward slashes."""
    path = expand_user(path).resolve()
    with contextlib.suppress(ValueError):  # There is no relative path between Windows drives.
        path = Path(os.path.relpath(path, expand_user(folder).resolve()))
    return path.as_posix()


def _find_input_file(png: Path, name: str, path: Path, sha256: str) -> Source:
    """Look for a file with this hash at its recorded path, by the PNG and in the current folder."""
    folder = expand_user(png).parent
    candidates = [folder / path, folder / path.name, Path(path.name)]
    # Unlike Path.is_file, os.path.isfile does not raise an error for a name that is too long.
    sources = [Source.read(file) for file in candidates if os.path.isfile(file)]  # noqa: PTH113
    for source in sources:
        if source.sha256 == sha256:
            return source
    if sources:
        raise ChangedInputError(f"The {name} {sources[0].path} has changed since {png} was made.")
    raise FileError(f"{png} needs the {name} {candidates[0]}. Put it there, or beside the picture.")
