"""Saves a frame in the format that a file's ending names."""

import io
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import palettes
from bbcmode.files import picture, recipe
from bbcmode.files.output import check_output, write_file
from bbcmode.frame import Frame
from bbcmode.scenes.base import Scene

ENDINGS = ".png", ".bin", ".npy"


def check_outputs(paths: Iterable[Path], scene: Scene) -> None:
    for path in paths:
        check_output(path, ENDINGS, scene.input_paths)


def frame_png(frame: Frame, scene: Scene | None, folder: Path = Path()) -> bytes:
    colours = frame.colours(palettes.built_in("bbc"))
    text = {recipe.CHUNK: recipe.Recipe(scene, frame.hash).encode(folder)} if scene else {}
    return picture.encode_png(picture.paletted(frame.pixels, colours, picture.SCREEN_PICTURE), text)


def save_frame(path: Path, frame: Frame, scene: Scene | None = None) -> None:
    """With a scene, the frame is its finished run, and a PNG gets the recipe."""
    if scene:
        check_outputs([path], scene)
    else:
        check_output(path, ENDINGS)
    match path.suffix.lower():
        case ".png":
            content = frame_png(frame, scene, path.parent)
        case ".bin":
            content = frame.memory
        case _:
            buffer = io.BytesIO()
            np.save(buffer, frame.pixels)
            content = buffer.getvalue()
    write_file(path, content)
