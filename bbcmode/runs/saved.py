"""Opens a result that was saved, as the frame that it was."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode.core.errors import Error, FileError
from bbcmode.core.source import Source
from bbcmode.drawing.frame import Frame, ScreenFrame, screen_frame
from bbcmode.drawing.legend import Entry, Legend
from bbcmode.files import picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.screen_dump import dump_notes, read_screen_dump
from bbcmode.runs import recipe
from bbcmode.runs.dumps import guess_scene
from bbcmode.runs.frame_recovery import frame_shown
from bbcmode.runs.result import History, Result, result_cells, result_frame, run_to_result
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.registry import load_scene_class
from bbcmode_engine.beeb.modes import COLUMNS, ROWS, pack
from bbcmode_engine.record import Cells
from bbcmode_engine.view import SCREEN


@dataclass(frozen=True)
class SavedResult:
    frame: Frame
    scene: Scene | None = None
    cells: Cells | None = None  # of a cluster, in order of arrival
    notes: tuple[str, ...] = ()
    result: Result | None = None  # unless only its picture is left

    @classmethod
    def from_result(cls, result: Result, scene: Scene | None = None) -> "SavedResult":
        if isinstance(result, OldPicture):
            return cls(result_frame(result), scene)
        return cls(result_frame(result), scene, result_cells(result), result=result)


def load(source: Source) -> SavedResult:
    if source.content.startswith(picture.PNG_SIGNATURE) and (
        found := from_picture(
            picture.open_picture(source, picture.MAX_RUN_PICTURE_PIXELS), source.path
        )
    ):
        return found
    if raster.is_raster(file := DataFile(source)):
        return from_class_array(raster.read_raster(file, None, ["none"]).values, source.path)
    if picture.is_picture(source.content):
        raise FileError(f"{source.path} has no recipe. Give a .png, .bin or .npy that a run saved.")
    return SavedResult(screen_frame(read_screen_dump(source)), notes=dump_notes(source))


def from_picture(shown: Image.Image, path: Path) -> SavedResult | None:
    """By running its recipe again, if it has one."""
    if not shown.info.get(recipe.PNG_TEXT_KEY):
        return None
    stored = recipe.Recipe.decode(shown.info[recipe.PNG_TEXT_KEY], path)
    scene = stored.scene
    try:
        result = run_to_result(scene, step=stored.step)
    except Error:
        if not stored.corrections:
            raise
        return _as_it_was(shown, stored, scene.first_frame(), path)
    if result.hash == stored.hash:
        return SavedResult.from_result(result, scene)
    if not stored.corrections:
        raise FileError(f"The recipe in {path} now gives another picture. See bbcmode verify.")
    return _as_it_was(shown, stored, result_frame(result), path)


def _as_it_was(shown: Image.Image, stored: recipe.Recipe, like: Frame, path: Path) -> SavedResult:
    if shown.width != like.size[0] or shown.height < like.size[1]:
        raise FileError(f"{path} has been cropped or resized. {stored.correction}")
    frame = frame_shown(shown, like, stored.scene.colours)
    how = "exactly" if frame.hash == stored.hash else "as nearly as its colours allow"
    note = f"{path} is read from its pixels, {how}. {stored.correction}"
    return SavedResult(frame, stored.scene, notes=(note,))


def from_class_array(pixels: NDArray[Any], path: Path) -> SavedResult:
    if pixels.dtype != np.uint8:
        raise FileError(f"{path} holds {pixels.dtype} numbers, and not a run's classes.")
    if pixels.shape == (ROWS, COLUMNS) and pixels.max() < 16:
        return SavedResult(screen_frame(pack(pixels).tobytes()))
    return SavedResult(
        Frame(pixels=pixels, extent=SCREEN.expanded_to_aspect((pixels.shape[1], len(pixels))))
    )


def frames_with_legends(results: Sequence[SavedResult]) -> list[Frame]:
    """A dump or an array has no legend, and takes that of the scene which the others suggest."""
    frames = [each.frame for each in results]
    if all(frame.legend for frame in frames):
        return frames
    guesses = [guess_scene(frame.pixels) for frame in frames if isinstance(frame, ScreenFrame)]
    scenes = [each.scene for each in results if each.scene]
    scenes += [load_scene_class(name)() for name in guesses if name]
    return [frame if frame.legend else _with_legend(frame, scenes) for frame in frames]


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


class OldPicture(Result):
    """Its scene has been corrected since, so its picture and options are all that is left."""

    def __init__(self, old: SavedResult) -> None:
        assert old.scene
        super().__init__(History(old.scene, old.scene.start()))
        self._frame, self._why, self.finished = old.frame, old.notes[0], True

    @property
    def _simulation(self) -> Simulation:
        raise Error(f"{self._why} For more than its picture, run its options again.")
