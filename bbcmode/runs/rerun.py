"""Repeats the run that a recipe records, on its input files as they are today."""

import contextlib
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bbcmode.core.errors import Error, FileError, OptionError
from bbcmode.core.folder import SideFiles
from bbcmode.core.option_kinds import File
from bbcmode.core.options import declared_options
from bbcmode.core.source import Source, expand_user
from bbcmode.runs.recipe import Recipe
from bbcmode.runs.result import Result, result_side_files, run_to_result
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import load_scene_class


@dataclass
class Inputs:
    """A recipe's input files as they are today."""

    sources: dict[str, Source] = field(default_factory=dict)  # those that were found, by option
    changed_options: set[str] = field(default_factory=set)
    changed_paths: list[Path] = field(default_factory=list)  # including side files
    missing: list[str] = field(default_factory=list)  # a message for each that was not found
    has_unrecorded_files: bool = False  # whether an older recipe's program looks for side files

    @property
    def unrecorded_notice(self) -> str:
        """A sentence that warns of side files which could not be checked, or ""."""
        if not self.has_unrecorded_files:
            return ""
        return (
            "A file that the program reads may have changed or gone, as this recipe records none."
        )

    @property
    def change_notice(self) -> str:
        """A sentence that names the files which have changed, or "" if none has."""
        if not self.changed_paths:
            return ""
        names = " and ".join(map(str, self.changed_paths))
        verb = "has" if len(self.changed_paths) == 1 else "have"
        return f"{names} {verb} changed since the picture was made."


@dataclass
class Rerun:
    """What came of repeating a recipe's run.

    It has no `result` if an input is missing, or if the run is now refused because of a changed
    input or a correction. In the second case, `refusal` says why.
    """

    inputs: Inputs
    scene: Scene | None = None
    result: Result | None = None
    corrections: tuple[str, ...] = ()  # the reasons why the scene may no longer give the picture
    refusal: str = ""


def correction_notice(corrections: tuple[str, ...]) -> str:
    """Return a sentence that gives the reasons for a scene's corrections, or "" if it has none."""
    if not corrections:
        return ""
    return f"Its result has been corrected since, because {'; and '.join(corrections)}."


def repeat_run(recipe: Recipe, prefers_unchanged: bool) -> Rerun:
    """Run a recipe again. Raises Error if it fails for a reason that `Rerun` cannot explain.

    `prefers_unchanged` is as for `find_inputs`.
    """
    _check_is_supported(recipe)
    rerun = Rerun(find_inputs(recipe, prefers_unchanged))
    if rerun.inputs.missing:
        return rerun
    try:
        rerun.scene = restore_scene(recipe, rerun.inputs)
        rerun.corrections = tuple(rerun.scene.corrections_since(recipe.revision or 1))
        result = run_to_result(rerun.scene, step=recipe.step)
    except Error as error:
        if not (rerun.corrections or rerun.inputs.changed_paths):
            raise
        rerun.refusal = str(error)
        return rerun
    _check_side_files(recipe, result_side_files(result), rerun.inputs)
    if not rerun.inputs.missing:
        rerun.result = result
    return rerun


def _check_is_supported(recipe: Recipe) -> None:
    """Raise FileError if a recipe has an unknown scene or revision, or names an unrecorded file."""
    migrated_options(recipe)


def restore_scene(recipe: Recipe, inputs: Inputs) -> Scene:
    """Return a recipe's scene with these inputs. Any that is missing takes its default."""
    scene_class, options = migrated_options(recipe, inputs.sources)
    try:
        return scene_class.from_options(options)
    except OptionError as error:
        raise FileError(f"{recipe.subject} cannot be run: {error}") from None


def migrated_options(
    recipe: Recipe, sources: dict[str, Source] | None = None
) -> tuple[type[Scene], dict[str, Any]]:
    """Return a recipe's class of scene, and its options as this release spells them.

    Each input is taken from `sources`, or is None if it is not there.
    """
    revision = recipe.revision or 1
    options = recipe.options | dict.fromkeys(recipe.inputs) | (sources or {})
    try:
        scene_class = load_scene_class(recipe.scene)
        if revision > scene_class.revision():
            raise FileError(
                f"{recipe.subject} is of revision {revision} of {scene_class.name}, and this "
                f"bbcmode has {scene_class.revision()}. Upgrade bbcmode."
            )
        options = scene_class.migrate_options(options, revision)
        _check_file_options(scene_class, options)
    except OptionError as error:
        raise FileError(f"{recipe.subject} cannot be run: {error}") from None
    return scene_class, options


def _check_file_options(scene_class: type[Scene], options: dict[str, Any]) -> None:
    """Raise OptionError if a file option holds anything but an input or a built-in name.

    Otherwise a recipe could make bbcmode read a file whose hash it does not record.
    """
    for option in declared_options(scene_class):
        value = options.get(option.name)
        if not isinstance(option.kind, File) or not isinstance(value, str | list | dict):
            continue
        if value not in getattr(option.kind, "names", ()):
            raise OptionError(f"its {option.name} is not one of its inputs.")


def find_inputs(recipe: Recipe, prefers_unchanged: bool) -> Inputs:
    """Read the files that a recipe's options name.

    Each is looked for at its recorded path, then beside the picture, and then in the current
    folder, where only a file with the recorded hash counts. With `prefers_unchanged`, such a file
    is taken from any of those places, even if a changed one comes first.
    """
    inputs = Inputs(dict(recipe.embedded))
    folder = expand_user(recipe.path).parent
    for name, sha256 in recipe.inputs.items():
        if name in recipe.embedded:
            continue
        path = Path(str(recipe.options.get(name)))
        recorded_path = _without_detours(folder / path)
        nearby = _read_existing(recorded_path, folder / path.name)
        unchanged = [
            source for source in nearby + _read_existing(Path(path.name)) if source.sha256 == sha256
        ]
        found = unchanged + nearby if prefers_unchanged else nearby + unchanged
        if not found:
            inputs.missing.append(
                f"{recipe.path} needs the {name} {recorded_path}. "
                "Put it there, or beside the picture."
            )
            continue
        inputs.sources[name] = found[0]
        if found[0].sha256 != sha256:
            inputs.changed_options.add(name)
            inputs.changed_paths.append(found[0].path)
    return inputs


def _read_existing(*paths: Path) -> list[Source]:
    # Unlike Path.is_file, os.path.isfile does not raise an error for a name that is too long.
    return [Source.read(path) for path in paths if os.path.isfile(path)]  # noqa: PTH113


def _without_detours(path: Path) -> Path:
    """Return a path without its steps of "..", unless a link means that they are needed."""
    short = os.path.normpath(path)
    with contextlib.suppress(ValueError):  # A damaged recipe may hold a null character.
        if os.path.realpath(short) == os.path.realpath(path):
            return Path(short)
    return path


def _check_side_files(recipe: Recipe, side_files: SideFiles, inputs: Inputs) -> None:
    """Add to `inputs` each side file that has changed, appeared or gone since the recipe was made.

    One that the run no longer looks for is not missed.
    """
    if recipe.side_files is None:
        inputs.has_unrecorded_files = any(side_files.values())
        return
    for option, lookups in side_files.items():
        recorded = recipe.side_files.get(option, {})
        found = {source.path.name: source for source in lookups.values() if source}
        for name, source in found.items():
            if recorded.get(name) != source.sha256:
                inputs.changed_paths.append(source.path)
        not_found = {name.upper() for name, source in lookups.items() if not source}
        for name in recorded:
            if name.upper() in not_found:
                inputs.missing.append(
                    f"{recipe.path} needs the file {name}, which its {option} reads. "
                    f"Put it beside {inputs.sources[option].path}."
                )
