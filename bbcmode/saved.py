"""Opens a result that was saved, as the frame that it was."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bbcmode.dumps import likely_scene
from bbcmode.errors import FileError
from bbcmode.files import picture, raster, recipe
from bbcmode.files.dump import check_dump
from bbcmode.files.source import Source
from bbcmode.frame import Frame, ScreenFrame, screen_frame
from bbcmode.legend import Entry, Legend
from bbcmode.scenes import SCENES
from bbcmode.scenes.base import Scene
from bbcmode_engine.beeb.screen import COLUMNS, ROWS, pack
from bbcmode_engine.view import SCREEN


def recipe_in(source: Source) -> recipe.Recipe | None:
    if not source.content.startswith(picture.PNG_SIGNATURE):
        return None
    text = picture.open_picture(source, picture.LARGEST_OF_OURS).info.get(recipe.CHUNK)
    return recipe.Recipe.decode(text, source.path) if text else None


def check_hash(stored: recipe.Recipe, frame: Frame, path: Path) -> None:
    if frame.hash != stored.hash:
        raise FileError(f"The recipe in {path} now gives another picture. See bbcmode verify.")


def load_alike(results: Sequence[Path | Frame]) -> list[Frame]:
    """A dump or an array has no legend, and takes that of the scene which the others suggest."""
    loaded = [_load(each) if isinstance(each, Path) else (each, None) for each in results]
    screens = [frame for frame, _ in loaded if isinstance(frame, ScreenFrame)]
    guesses = [likely_scene(frame.pixels) for frame in screens]
    scenes = [scene for _, scene in loaded if scene] + [SCENES[name]() for name in guesses if name]
    return [frame if frame.legend else _with_legend(frame, scenes) for frame, _ in loaded]


def _load(path: Path) -> tuple[Frame, Scene | None]:
    source = Source.read(path)
    if stored := recipe_in(source):
        frame = stored.scene.last_frame()
        check_hash(stored, frame, path)
        return frame, stored.scene
    if not raster.is_raster(source):
        if picture.is_picture(source):
            raise FileError(f"{path} has no recipe. Give a .png, .bin or .npy that a run saved.")
        return screen_frame(check_dump(source)), None
    pixels = raster.read_raster(source).values
    if pixels.dtype != np.uint8:
        raise FileError(f"{path} holds {pixels.dtype} numbers, and not a run's classes.")
    if pixels.shape == (ROWS, COLUMNS) and pixels.max() < 16:
        return screen_frame(pack(pixels).tobytes()), None
    return Frame(pixels=pixels, extent=SCREEN.around((pixels.shape[1], len(pixels)))), None


def _with_legend(frame: Frame, scenes: list[Scene]) -> Frame:
    legend: Legend = tuple(
        Entry(value, f"class_{value}", f"Class {value}", 1 + (value - 1) % 7)
        for value in np.unique(frame.pixels).tolist()
        if value
    )
    if scenes:
        is_alike = scenes[0].modern != isinstance(frame, ScreenFrame)
        legend = (scenes[0] if is_alike else scenes[0].other_rendering()).legend
    return dataclasses.replace(frame, legend=legend)
