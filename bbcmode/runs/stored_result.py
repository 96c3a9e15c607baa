"""The result that `load` gives for a picture whose run cannot be repeated."""

import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from PIL import Image

from bbcmode.core.errors import Error
from bbcmode.core.source import as_path
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.files import picture
from bbcmode.files.output import check_output, write_file
from bbcmode.runs import animation, formats
from bbcmode.runs.history import Position
from bbcmode.runs.recipe import Recipe
from bbcmode.runs.result import Result
from bbcmode.scenes.contract.simulation import Simulation


class StoredResult(Result):
    """A result with only what its PNG holds: the picture, the hashes and the options.

    Its inputs have changed or gone, or its scene has been corrected. Asking for anything more, such
    as `stats`, raises an Error that says so. It has no scene or history, which a `Result` uses only
    through `_simulation` and in the members that are overridden here.
    """

    def __init__(self, frame: Frame, image: Image.Image, recipe: Recipe, explanation: str) -> None:
        self._position = Position(recipe.step or 0, finished=recipe.step is None)
        self._cache = {"frame": frame}
        self._image = image.convert("RGB")
        self._recipe = recipe
        self._explanation = explanation

    def _unavailable(self) -> Error:
        return Error(f"{self._explanation} For more than its picture, run its options again.")

    def _simulation(self) -> AbstractContextManager[Simulation]:
        raise self._unavailable()

    @property
    def scene(self) -> str:
        return self._recipe.scene

    @property
    def options(self) -> dict[str, Any]:
        # A recipe's paths start from its picture's folder.
        paths = {
            name: os.path.normpath(self._recipe.path.parent / str(self._recipe.options.get(name)))
            for name in self._recipe.inputs
        }
        return self._recipe.options | paths

    @property
    def notes(self) -> list[str]:
        return [self._explanation]

    @property
    def hash(self) -> str:
        return self._recipe.hash

    @property
    def display_hash(self) -> str:
        return self._recipe.display_hash or self._frame.display_hash

    @property
    def image(self) -> Image.Image:
        return self._image.copy()

    def animation(self) -> animation.Animation:
        raise self._unavailable()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture as .png (without a recipe) or .npy, or screen memory as .bin."""
        path = as_path(path)
        suffixes = [".png", ".npy"]
        if isinstance(self._frame, ScreenFrame):
            suffixes.append(".bin")
        check_output(path, suffixes, [self._recipe.path])
        if path.suffix.lower() == ".png":
            write_file(path, self._repr_png_())
        else:
            write_file(path, formats.encode_frame(path, self._frame))

    def _encode_png(self, folder: Path) -> bytes:
        return picture.encode_png(self._image, {})

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__

    def __repr__(self) -> str:
        return f"<Result {self.hash[:12]} of {self.scene}, as stored in {self._recipe.path}>"
