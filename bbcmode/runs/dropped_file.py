"""Chooses the scene to run when a file is dropped on the window."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bbcmode.core.errors import Error, FileError
from bbcmode.core.source import Source
from bbcmode.files import picture
from bbcmode.runs.recipe import read_recipe
from bbcmode.runs.rerun import find_inputs, restore_scene
from bbcmode.scenes.contract.scene import MAX_STEP, Scene
from bbcmode.scenes.registry import SCENES, load_scene_class

_APPEARANCE_OPTIONS = "modern", "palette", "crt"


def find_scene_for_file(path: Path, current: Scene) -> tuple[Scene, int | None]:
    """Return the scene to run for a dropped file, and the step to skip to, if any.

    A picture that bbcmode saved gives its own scene and step. Any other file becomes the input of
    the first scene that can start with it, trying the current one first. If none can, the error
    from the first attempt is raised.
    """
    source = Source.read(path)
    is_png = source.content.startswith(picture.PNG_SIGNATURE)
    if is_png and (recipe := read_recipe(picture.open_run_picture(source), path)):
        inputs = find_inputs(recipe, prefers_unchanged=True)
        if inputs.missing:
            raise FileError(inputs.missing[0])
        return restore_scene(recipe, inputs), MAX_STEP if recipe.step is None else recipe.step

    errors: list[Error] = []
    for scene_class, options in _candidates(source, path.suffix.lower(), current):
        try:
            scene = scene_class.from_options(options)
            scene.start()  # Some scenes read their file only when they start.
        except Error as error:
            errors.append(error)
        else:
            return scene, None
    if errors:
        raise errors[0]
    raise FileError(f"{path.name} is not a map, figure, program or saved picture.")


def _candidates(
    source: Source, suffix: str, current: Scene
) -> Iterator[tuple[type[Scene], dict[str, Any]]]:
    """Yield each scene class that takes files with this suffix, with options to try, best first.

    The current scene is tried with all of its options. After that, only those that set the
    picture's appearance are kept.
    """
    appearance = {
        name: value for name, value in current.given_options.items() if name in _APPEARANCE_OPTIONS
    }
    for scene_class in dict.fromkeys([type(current), *map(load_scene_class, SCENES)]):
        if not scene_class.dropped_file_option:
            continue
        option_name, *suffixes = scene_class.dropped_file_option
        if suffix not in suffixes:
            continue
        if scene_class is type(current):
            yield scene_class, current.given_options | {option_name: source}
        yield scene_class, appearance | {option_name: source}
