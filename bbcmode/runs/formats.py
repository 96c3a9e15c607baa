"""Encodes a frame or a run's fields in the format that a file's suffix names."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

import bbcmode_palettes as palettes
from bbcmode.core.folder import SideFiles
from bbcmode.drawing import rendering
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.files import geotiff, picture
from bbcmode.files.output import check_output, write_file
from bbcmode.runs import recipe
from bbcmode.scenes.contract.scene import Scene

SCREEN_SUFFIXES = ".png", ".bin", ".npy"


def encode_run_png(
    frame: Frame, scene: Scene, side_files: SideFiles, folder: Path, step: int | None = None
) -> bytes:
    """Return a PNG of a frame from a run of `scene`, with the scene's colours and its recipe.

    `folder` is where the PNG will be saved, and `step` is how far the run got, if it is unfinished.
    """
    text = {recipe.PNG_TEXT_KEY: recipe.encode_recipe(scene, frame, side_files, folder, step)}
    return picture.encode_png(rendering.render(frame, scene.colours, scene.crt), text)


def encode_frame_png(frame: Frame) -> bytes:
    """Return a PNG of a frame that belongs to no run, in the BBC Micro's own colours."""
    return picture.encode_png(rendering.render(frame, palettes.load_built_in("bbc")), {})


def encode_frame(path: Path, frame: Frame, scene: Scene | None = None) -> bytes:
    """Return the frame as a .png with no recipe, a .bin, a .tif or a .npy, by the path's suffix."""
    match path.suffix.lower():
        case ".png":
            return encode_frame_png(frame)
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
