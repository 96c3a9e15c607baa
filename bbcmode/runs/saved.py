"""Opens a saved .png, .bin or .npy as the frame that it holds, to be compared or measured."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.drawing.frame import Frame, ScreenFrame, screen_frame
from bbcmode.drawing.legend import Entry, Legend
from bbcmode.files import picture, raster
from bbcmode.files.data_file import DataFile
from bbcmode.files.screen_dump import dump_notes, read_screen_dump
from bbcmode.runs.difference import Expected, find_difference
from bbcmode.runs.dumps import guess_scene
from bbcmode.runs.frame_recovery import recover_saved_frame
from bbcmode.runs.recipe import Recipe, read_recipe
from bbcmode.runs.rerun import Rerun, correction_notice, repeat_run
from bbcmode.runs.result import Result, result_cells, result_frame
from bbcmode.runs.stored_result import StoredResult
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import load_scene_class
from bbcmode_engine.beeb.modes import COLUMNS, ROWS, pack
from bbcmode_engine.record import Cells
from bbcmode_engine.view import SCREEN


@dataclass(frozen=True)
class SavedResult:
    """A frame that was read from a file, with as much as is known of the run that made it."""

    frame: Frame
    scene: Scene | None = None
    cells: Cells | None = None  # the x and y of a grown cluster's cells, in order of arrival
    notes: tuple[str, ...] = ()  # messages on how the file was read
    result: Result | None = None  # the whole run, if it could be repeated

    @classmethod
    def from_result(cls, result: Result, scene: Scene | None = None) -> "SavedResult":
        """Wrap a result that is already in memory."""
        if isinstance(result, StoredResult):
            return cls(result_frame(result), scene, notes=tuple(result.notes))
        return cls(result_frame(result), scene, result_cells(result), result=result)


def load(source: Source) -> SavedResult:
    """Read a PNG with a recipe, an array of classes or a screen dump, according to its contents."""
    if source.content.startswith(picture.PNG_SIGNATURE):
        image = picture.open_run_picture(source)
        if saved := from_picture(image, source.path):
            return saved
    file = DataFile(source)
    if raster.is_raster(file):
        # "none" stops any class from being taken to mean no data.
        return from_class_array(raster.read_raster(file, None, ["none"]).values, source.path)
    if picture.is_picture(source.content):
        raise FileError(f"{source.path} has no recipe. Give a .png, .bin or .npy that a run saved.")
    return SavedResult(screen_frame(read_screen_dump(source)), notes=dump_notes(source))


def from_picture(image: Image.Image, path: Path) -> SavedResult | None:
    """Repeat the run that saved a picture, or return None if the picture has no recipe.

    If its inputs or a correction now give another picture, the stored one is used instead.
    """
    recipe = read_recipe(image, path)
    if not recipe:
        return None
    rerun = repeat_run(recipe, prefers_unchanged=True)
    inputs = rerun.inputs
    if rerun.result and _gives_picture(rerun, recipe, image):
        saved = SavedResult.from_result(rerun.result, rerun.scene)
        if not inputs.changed_paths:
            return saved
        note = f"{inputs.change_notice} The run still gives the screen in {path}."
        return dataclasses.replace(saved, notes=(note,))

    reasons = [*inputs.missing, inputs.change_notice, inputs.unrecorded_notice]
    reasons.append(correction_notice(rerun.corrections))
    reason = " ".join(filter(None, reasons))
    if not reason:
        raise FileError(f"The recipe in {path} now gives another picture. See bbcmode verify.")
    frame = recover_saved_frame(image, recipe, rerun)
    if frame is None:
        raise FileError(f"{path} has been cropped or resized. {reason}")
    accuracy = "exactly" if frame.hash == recipe.hash else "as nearly as its colours allow"
    origin = "the screen that it stores" if recipe.frame else "its pixels"
    note = f"{path} is read from {origin}, {accuracy}. {reason}"
    return SavedResult(frame, rerun.scene, notes=(note,))


def _gives_picture(rerun: Rerun, recipe: Recipe, image: Image.Image) -> bool:
    """Return whether a repeated run has the screen that its recipe's picture was saved with."""
    assert rerun.scene and rerun.result
    frame = result_frame(rerun.result)
    if not recipe.matches(frame):
        return False
    inputs = rerun.inputs
    may_have_changed = inputs.changed_options - {"palette"} or inputs.has_unrecorded_files
    if recipe.display_hash or not may_have_changed:
        return True
    # In an older picture, only the pixels show whether the machine's palette is the same.
    expected = Expected.of(image, recipe)
    return not find_difference(expected, frame, rerun.scene.colours, rerun.scene.crt)


def from_class_array(pixels: NDArray[Any], path: Path) -> SavedResult:
    """Wrap an array of classes. It is taken as a MODE 2 screen if its shape and values fit one."""
    if pixels.dtype != np.uint8:
        raise FileError(f"{path} holds {pixels.dtype} numbers, and not a run's classes.")
    if pixels.shape == (ROWS, COLUMNS) and pixels.max() < 16:
        return SavedResult(screen_frame(pack(pixels).tobytes()))
    extent = SCREEN.expanded_to_aspect((pixels.shape[1], len(pixels)))
    return SavedResult(Frame(pixels=pixels, extent=extent))


def frames_with_legends(results: Sequence[SavedResult]) -> list[Frame]:
    """Return the results' frames, and give a legend to any dump or array, which has none.

    It is the legend of the first scene that any result records, or else of one that a screen's
    colours suggest. Failing that, the classes are just numbered.
    """
    frames = [result.frame for result in results]
    if all(frame.legend for frame in frames):
        return frames
    guesses = [guess_scene(frame.pixels) for frame in frames if isinstance(frame, ScreenFrame)]
    scenes = [result.scene for result in results if result.scene]
    scenes += [load_scene_class(name)() for name in guesses if name]
    scene = scenes[0] if scenes else None
    return [frame if frame.legend else _with_legend(frame, scene) for frame in frames]


def _with_legend(frame: Frame, scene: Scene | None) -> Frame:
    """Give a frame the scene's legend for its own rendering, or with no scene, a numbered one."""
    if scene is None:
        return dataclasses.replace(frame, legend=_numbered_legend(frame))
    is_modern_frame = not isinstance(frame, ScreenFrame)
    if scene.modern != is_modern_frame:
        scene = scene.other_rendering()
    return dataclasses.replace(frame, legend=scene.legend)


def _numbered_legend(frame: Frame) -> Legend:
    """Return an entry for each value but 0, cycling through the colours other than black."""
    return tuple(
        Entry(value, f"class_{value}", f"Class {value}", 1 + (value - 1) % 7)
        for value in np.unique(frame.pixels).tolist()
        if value
    )
