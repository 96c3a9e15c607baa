"""The function that the `bbcmode_snapshot` fixture gives to a test."""

import json
from pathlib import Path

import pytest
from PIL import Image

import bbcmode_palettes as palettes
from bbcmode.core.errors import Error, FileError
from bbcmode.core.source import Source
from bbcmode.drawing import rendering
from bbcmode.drawing.frame import Frame
from bbcmode.files import picture
from bbcmode.files.output import write_file
from bbcmode.pytest_plugin.paths import picture_path
from bbcmode.pytest_plugin.usage import UsageTracker
from bbcmode.runs.difference import Expected, find_difference
from bbcmode.runs.mismatch_files import remove_mismatch, save_mismatch
from bbcmode.runs.recipe import describe_screen, read_recipe
from bbcmode.runs.rerun import correction_notice
from bbcmode.runs.result import Result, result_frame, result_png, result_scene
from bbcmode.runs.stored_frame import decode_display
from bbcmode.runs.stored_result import StoredResult
from bbcmode.viewers.screen import Screen, screen_to_frame

# A `Screen` has no recipe, so its picture holds its hashes in a text chunk of this name.
_SCREEN_TEXT_KEY = "bbcmode-screen"
_UPDATE_ADVICE = "If that is intended, renew it with pytest --bbcmode-update."


class Snapshot:
    """Checks results against the stored pictures of one test, or writes those pictures."""

    def __init__(self, item: pytest.Item, tracker: UsageTracker, update: bool) -> None:
        self._item = item
        self._tracker = tracker
        self._update = update
        self._paths_used: set[Path] = set()

    def __call__(self, actual: Result | Screen, name: str | None = None) -> None:
        """Fail the test unless `actual` gives the stored picture.

        Args:
            actual: A `Result`, or a `Screen`.
            name: A name for the picture, which is needed if a test checks more than one.
        """
        __tracebackhide__ = True
        if not isinstance(actual, Result | Screen) or isinstance(actual, StoredResult):
            raise TypeError(
                f"bbcmode_snapshot takes the Result of a run, or a Screen, not {actual!r:.80}."
            )
        path = picture_path(self._item, None if name is None else str(name))
        if path in self._paths_used:
            raise ValueError(f"This test has already checked {path.name}. Give each a name=.")
        self._paths_used.add(path)
        self._tracker.record(path)

        problem, expected = _check(actual, path)
        if problem and self._update:
            _write(actual, path)
            self._tracker.record(path, was_written=True)
        elif problem:
            if expected:
                where = save_mismatch(path, expected, _encode(actual, path.parent))
                problem = f"{problem}\n{where}\n{_UPDATE_ADVICE}"
            pytest.fail(problem)
        remove_mismatch(path)


def _check(actual: Result | Screen, path: Path) -> tuple[str, Image.Image | None]:
    """Return what is wrong with the picture at `path`, or "", and the picture if it can be read."""
    if not path.exists():
        return f"There is no picture {path}.\nWrite it with pytest --bbcmode-update.", None
    try:
        image = picture.open_run_picture(Source.read(path))
        recipe = read_recipe(image, path)
        expected = Expected.of(image, recipe) if recipe else _expected_screen(image, path)
    except Error as error:
        return f"{error}\nWrite it again with pytest --bbcmode-update.", None

    frame: Frame
    corrections: tuple[str, ...] = ()
    if isinstance(actual, Screen):
        frame, palette, on_crt = screen_to_frame(actual), palettes.load_built_in("bbc"), False
    else:
        scene = result_scene(actual)
        frame, palette, on_crt = result_frame(actual), scene.colours, scene.crt
        if recipe and recipe.scene == scene.name and recipe.hash != frame.hash:
            corrections = tuple(scene.corrections_since(recipe.revision or 1))
    difference = find_difference(expected, frame, palette, on_crt)
    if not difference:
        return "", image
    heading = f"The screen does not match {path}."
    if difference.is_edited:
        heading = f"The hashes match, but {path} was edited, or has another size or palette."
    lines = heading, correction_notice(corrections), difference.summary
    return "\n".join(filter(None, lines)), image


def _expected_screen(image: Image.Image, path: Path) -> Expected:
    """Read the hashes in the picture of a `Screen`. Raises FileError if it has none."""
    try:
        table = json.loads(image.info[_SCREEN_TEXT_KEY])
        display = decode_display(table["display"])
        return Expected(image, str(table["hash"]), str(table["display_hash"]), display)
    except (KeyError, TypeError, ValueError):
        raise FileError(
            f"{path} does not record a hash. Was it saved by another program?"
        ) from None


def _encode(actual: Result | Screen, folder: Path) -> bytes:
    """Return the PNG to store in this folder."""
    if isinstance(actual, Result):
        return result_png(actual, folder)
    frame = screen_to_frame(actual)
    image = rendering.render(frame, palettes.load_built_in("bbc"))
    return picture.encode_png(image, {_SCREEN_TEXT_KEY: json.dumps(describe_screen(frame))})


def _write(actual: Result | Screen, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_file(path, _encode(actual, path.parent), follow_link=False)
