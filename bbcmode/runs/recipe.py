"""The recipe in a saved PNG: all that is needed to repeat its run, and the hashes to expect.

It is JSON, in a text chunk. Input files are recorded by path and SHA-256. An input that was given
as a Python object has no file, so it is embedded in the recipe, or saved beside the PNG if large.
"""

import base64
import contextlib
import json
import os
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image

from bbcmode.core.errors import FileError
from bbcmode.core.folder import SideFiles
from bbcmode.core.source import MAX_FILE_BYTES, Source, expand_user
from bbcmode.drawing.frame import Display, Frame
from bbcmode.files.versioned import load_versioned_json
from bbcmode.runs import stored_frame
from bbcmode.scenes.contract.scene import Scene

VERSION = 1
PNG_TEXT_KEY = "bbcmode"
MAX_EMBEDDED_BYTES = 2**20  # for one input, after compression


@dataclass(frozen=True)
class Recipe:
    """A recipe as it was read from the PNG at `path`. Older releases left out the optional keys."""

    path: Path
    scene: str
    options: dict[str, Any]
    inputs: dict[str, str]  # the SHA-256 of each input, by the name of its option
    embedded: dict[str, Source]  # the inputs that the recipe itself holds
    hash: str
    revision: int | None  # None if it is from the first release, whose scenes had revision 1
    step: int | None  # how far the run had got, or None if it had finished
    display_hash: str | None
    display: Display | None
    side_files: dict[str, dict[str, str]] | None  # each one's SHA-256, by option and then by name
    frame: Any  # for `stored_frame.decode`

    @property
    def subject(self) -> str:
        """The words that begin an error message about this recipe."""
        return _subject(self.path)

    def matches(self, frame: Frame) -> bool:
        """Return whether a frame has the hashes that this recipe records."""
        return frame.hash == self.hash and self.display_hash in (None, frame.display_hash)


def encode_recipe(
    scene: Scene, frame: Frame, side_files: SideFiles, folder: Path, step: int | None
) -> str:
    """Return the recipe of a run as JSON, for a PNG in this folder.

    Paths are relative to the folder, so that the PNG and its inputs can be moved together.
    """
    sources = scene.sources
    paths = {
        name: _relative_path(source.location, folder)
        for name, source in sources.items()
        if not source.is_in_memory
    }
    embedded = {
        name: base64.b64encode(compressed).decode()
        for name, compressed in _compressed_objects(scene).items()
        if len(compressed) <= MAX_EMBEDDED_BYTES
    }
    table = {
        "version": VERSION,
        "scene": scene.name,
        "revision": scene.revision(),
        "options": scene.options | paths,
        "inputs": {name: source.sha256 for name, source in sources.items()},
        **describe_screen(frame),
    }
    if side_files:
        table["side_files"] = {
            option: {source.path.name: source.sha256 for source in lookups.values() if source}
            for option, lookups in side_files.items()
        }
    if embedded:
        table["carried"] = embedded
    if step is not None:
        table["step"] = step
    if sources.keys() - embedded.keys():  # These may change or be lost, and the run with them.
        table["frame"] = stored_frame.encode(frame)
    return json.dumps(table)


def describe_screen(frame: Frame) -> dict[str, Any]:
    """Return the keys of a recipe that identify its picture."""
    table: dict[str, Any] = {"hash": frame.hash, "display_hash": frame.display_hash}
    if frame.display:
        table["display"] = frame.display._asdict()
    return table


def oversized_inputs(scene: Scene) -> list[Source]:
    """Return the in-memory inputs that are too large to embed, and must be saved beside a PNG."""
    return [
        scene.sources[name]
        for name, compressed in _compressed_objects(scene).items()
        if len(compressed) > MAX_EMBEDDED_BYTES
    ]


def _compressed_objects(scene: Scene) -> dict[str, bytes]:
    """Return the inputs that exist only in memory, compressed, by the name of their option."""
    return {
        name: zlib.compress(source.content)
        for name, source in scene.sources.items()
        if source.is_in_memory
    }


def _relative_path(path: Path, folder: Path) -> str:
    """Return the path as seen from the folder, with forward slashes."""
    path = path.resolve()
    with contextlib.suppress(ValueError):  # There is no relative path between Windows drives.
        path = Path(os.path.relpath(path, expand_user(folder).resolve()))
    return path.as_posix()


def read_recipe(image: Image.Image, path: Path) -> Recipe | None:
    """Return the recipe in the picture from `path`, or None if it has none.

    Raises FileError if the recipe is damaged, or is from a later release.
    """
    if not image.info.get(PNG_TEXT_KEY):
        return None
    subject = _subject(path)
    table = load_versioned_json(image.info[PNG_TEXT_KEY], VERSION, subject)
    for key, is_valid in _VALUE_CHECKS.items():
        if not is_valid(table.get(key)):
            raise FileError(f"{subject} has no valid {key!r}.")
    return Recipe(
        path=path,
        scene=table["scene"],
        options=table["options"],
        inputs=table["inputs"],
        embedded=_embedded_inputs(table, subject),
        hash=table["hash"],
        revision=table.get("revision"),
        step=table.get("step"),
        display_hash=table.get("display_hash"),
        display=stored_frame.decode_display(table.get("display")),
        side_files=table.get("side_files"),
        frame=table.get("frame"),
    )


def _subject(path: Path) -> str:
    return f"The recipe in {path}"


def _is_dict_of(value: Any, item_type: type) -> bool:
    return isinstance(value, dict) and all(isinstance(item, item_type) for item in value.values())


_VALUE_CHECKS: dict[str, Any] = {
    "scene": lambda value: isinstance(value, str),
    "options": lambda value: isinstance(value, dict),
    "inputs": lambda value: isinstance(value, dict),
    "hash": lambda value: isinstance(value, str),
    "revision": lambda value: value is None or (type(value) is int and value >= 1),
    "step": lambda value: value is None or (type(value) is int and value >= 0),
    "display_hash": lambda value: isinstance(value, str | None),
    "side_files": lambda value: value is None or _is_dict_of(value, dict),
}


def _embedded_inputs(table: dict[str, Any], subject: str) -> dict[str, Source]:
    """Return the inputs that a recipe embeds, by option, after checking their hashes."""
    sources = {}
    for name, sha256 in table["inputs"].items():
        damaged = FileError(f"{subject} carries a damaged {name}.")
        try:
            text = table.get("carried", {}).get(name)
            if text is None:
                continue
            content = zlib.decompressobj().decompress(base64.b64decode(text), MAX_FILE_BYTES)
        except (AttributeError, TypeError, ValueError, zlib.error):
            raise damaged from None
        file_name = Path(str(table["options"].get(name))).name
        sources[name] = Source(Path(file_name), content, is_in_memory=True)
        if sources[name].sha256 != sha256:
            raise damaged
    return sources
