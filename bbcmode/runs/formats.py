"""Encodes a frame or a run's fields in the format that a file's suffix names."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

import bbcmode_palettes as palettes
from bbcmode.drawing import rendering
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.files import geotiff, picture
from bbcmode.files.output import check_output, write_file
from bbcmode.runs import recipe
from bbcmode.scenes.contract.scene import Scene

SCREEN_SUFFIXES = ".png", ".bin", ".npy"


def encode_frame_png(
    frame: Frame, scene: Scene | None = None, folder: Path = Path(), step: int | None = None
) -> bytes:
    """Return a PNG of the frame.

    If the frame is from a run of `scene`, the PNG has that scene's colours and its recipe. `folder`
    is where the PNG will be saved, and `step` is how far the run got, if it is unfinished.
    """
    if not scene:
        return picture.encode_png(rendering.render(frame, palettes.load_built_in("bbc")), {})
    text = {recipe.PNG_TEXT_KEY: recipe.Recipe(scene, frame.hash, step=step).encode(folder)}
    return picture.encode_png(rendering.render(frame, scene.colours, scene.crt), text)


def encode_frame(path: Path, frame: Frame, scene: Scene | None = None) -> bytes:
    """Return the frame as a .png, .bin (screen memory), .tif or .npy, by the path's suffix."""
    match path.suffix.lower():
        case ".png":
            return encode_frame_png(frame, scene, path.parent)
        case ".bin":
            assert isinstance(frame, ScreenFrame)
            return frame.memory
        case ".tif" | ".tiff":
            assert scene
            return geotiff.encode(frame, scene.colours)
        case _:
            buffer = io.BytesIO()
            np.save(buffer, frame.array)
            return buffer.getvalue()


def save_screen(path: Path, frame: ScreenFrame) -> None:
    """Write a screen that belongs to no scene, in one of `SCREEN_SUFFIXES`."""
    check_output(path, SCREEN_SUFFIXES)
    write_file(path, encode_frame(path, frame))


def encode_fields(fields: Mapping[str, Any]) -> bytes:
    """Return named arrays as a compressed .npz file."""
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **fields)
    return buffer.getvalue()
