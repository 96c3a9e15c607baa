"""Verifies a saved PNG, by running its recipe again and comparing the result with it."""

import dataclasses
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from bbcmode.core.errors import Error, adapt_option_names
from bbcmode.core.source import Source, as_path, expand_user
from bbcmode.files import picture
from bbcmode.files.output import write_file
from bbcmode.runs.difference import Difference, Expected, find_difference
from bbcmode.runs.mismatch_files import is_mismatch_picture, remove_mismatch, save_mismatch
from bbcmode.runs.recipe import Recipe, read_recipe
from bbcmode.runs.rerun import Rerun, correction_notice, repeat_run
from bbcmode.runs.result import result_frame, result_png

_UPDATE_ADVICE = "If that is intended, renew the picture with --update."
_STRICT_ADVICE = "The screen is the same. To record the change, use --strict with --update."


@dataclass(frozen=True)
class Verdict:
    """The outcome of verifying one picture. `Verification` explains the fields."""

    path: Path
    status: str
    detail: str = ""
    corrections: tuple[str, ...] = ()
    changed_inputs: tuple[Path, ...] = ()
    difference: Difference | None = None

    @property
    def failed(self) -> bool:
        return self.status not in ("ok", "updated", "skipped")

    def as_dict(self) -> dict[str, Any]:
        """Return the verdict as `--json` and `Verification.pictures` give it."""
        fields: dict[str, Any] = {
            "path": str(self.path),
            "status": self.status,
            "detail": self.detail,
            "changed_inputs": [str(path) for path in self.changed_inputs],
        }
        if self.corrections:
            fields["corrections"] = self.corrections
        if self.difference:
            fields["difference"] = self.difference.as_dict()
        return fields


def verify_all(paths: Iterable[Path], update: bool = False, strict: bool = False) -> list[Verdict]:
    """Verify each picture, and every PNG under each folder. `update` replaces any that fail.

    A picture without a recipe is an error if it is named itself, or with `strict`. Otherwise it is
    skipped.
    """
    verdicts = []
    for path in map(expand_user, paths):
        if path.is_dir():
            verdicts += _verify_folder(path, update, strict)
        else:
            verdicts.append(_verify_file(path, update, strict, needs_recipe=True))
    return verdicts


def _verify_folder(folder: Path, update: bool, strict: bool) -> list[Verdict]:
    """Verify every PNG under a folder. It is an error if none has a recipe."""
    verdicts = [
        _verify_file(path, update, strict, needs_recipe=strict)
        for path in sorted(folder.rglob("*"))
        if is_candidate_picture(path)
    ]
    if all(verdict.status == "skipped" for verdict in verdicts):
        verdicts.append(Verdict(folder, "error", f"{folder} holds no PNG with a recipe."))
    return verdicts


def is_candidate_picture(path: Path) -> bool:
    """Return whether a path in a folder may be a saved picture.

    On other systems' discs and in archives, macOS keeps a file's attributes in a file "._NAME".
    """
    if path.suffix.lower() != ".png" or path.name.startswith("._") or path.is_dir():
        return False
    return not is_mismatch_picture(path)


def _verify_file(path: Path, update: bool, strict: bool, needs_recipe: bool) -> Verdict:
    """Verify one picture. Any error is returned as a verdict, so that the rest are checked."""
    try:
        image = picture.open_run_picture(Source.read(path))
        recipe = read_recipe(image, path)
        if not recipe:
            reason = f"{path} has no recipe. Only a PNG that bbcmode saved from a run has one."
            return Verdict(path, "error" if needs_recipe else "skipped", reason)
        rerun = repeat_run(recipe, prefers_unchanged=False)
        verdict = _judge(image, recipe, rerun, update, strict)
    except Error as error:
        return Verdict(path, "error", str(error))
    return dataclasses.replace(verdict, changed_inputs=tuple(rerun.inputs.changed_paths))


def _judge(image: Image.Image, recipe: Recipe, rerun: Rerun, update: bool, strict: bool) -> Verdict:
    """Compare a picture with its repeated run. If they differ, report that or renew the picture."""
    path, inputs, scene, result = recipe.path, rerun.inputs, rerun.scene, rerun.result
    if inputs.missing:
        return Verdict(path, "error", " ".join(inputs.missing))
    if not (scene and result):  # The run is now refused, so nothing can renew the picture.
        cause = _find_cause(rerun, has_same_hash=False)
        return Verdict(path, cause.status, f"{cause.text} {rerun.refusal}", cause.corrections)

    frame = result_frame(result)
    is_palette_known = "palette" not in inputs.changed_options
    difference = find_difference(
        Expected.of(image, recipe), frame, scene.colours, scene.crt, is_palette_known
    )
    stopped = ""
    if result.error:
        stopped = f"The program stops with an error: {result.error.splitlines()[0]}."
    if not difference and not (strict and inputs.changed_paths):
        remove_mismatch(path)
        return Verdict(path, "ok", _join(inputs.change_notice, stopped))

    if difference and difference.is_edited:
        cause = _Cause("mismatch", "The run is right, but the picture has been edited.")
    else:
        cause = _find_cause(rerun, has_same_hash=frame.hash == recipe.hash)
    detail = _join(cause.text, difference.summary if difference else "", stopped)
    if update:
        write_file(path, result_png(result, path.parent), follow_link=False)
        remove_mismatch(path)
        return Verdict(path, "updated", detail, cause.corrections, difference=difference)
    if difference:
        where = save_mismatch(path, image, result_png(result, path.parent))
        detail = _join(detail, where, adapt_option_names(_UPDATE_ADVICE))
    else:
        detail = _join(detail, adapt_option_names(_STRICT_ADVICE))
    return Verdict(path, cause.status, detail, cause.corrections, difference=difference)


class _Cause(NamedTuple):
    """Why a run no longer gives its picture."""

    status: str
    text: str
    corrections: tuple[str, ...] = ()


def _find_cause(rerun: Rerun, has_same_hash: bool) -> _Cause:
    corrections = () if has_same_hash else rerun.corrections
    text = _join(rerun.inputs.change_notice, correction_notice(corrections))
    if rerun.inputs.changed_paths:
        return _Cause("changed-input", text, corrections)
    if corrections:
        return _Cause("corrected", text, corrections)
    if has_same_hash:
        return _Cause("mismatch", "The picture has been edited, or the run shows other colours.")
    return _Cause(
        "mismatch", _join("The run gives another screen.", rerun.inputs.unrecorded_notice)
    )


def _join(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. It counts as true if no picture failed.

    Attributes:
        ok: Whether every picture has the status "ok", "updated" or "skipped".
        pictures: For each picture, its "path", its "status", a "detail" that explains the status,
            and the paths of any "changed_inputs". If the picture and the run disagree, there is a
            "difference", with the number of "pixels", the "box" round them, and "colours_only".
            If its scene has been corrected, there are the "corrections". The statuses are:

            ok: The run gave the same picture.
            updated: The file has been replaced by the picture that the run now gives.
            skipped: The file was found in a folder, and does not record a run.
            changed-input: The run gave another picture, and an input file has changed.
            corrected: The run gave another picture, because the scene has since been corrected.
            mismatch: The run gave another picture for no known reason, or the file was edited.
            error: The file could not be read, or its run could not be repeated.

    >>> import bbcmode
    >>> bbcmode.run("landuse", level=1).save("city.png")
    >>> bbcmode.verify("city.png").pictures[0]["status"]
    'ok'
    """

    ok: bool
    pictures: list[dict[str, Any]]

    def __bool__(self) -> bool:
        return self.ok


def verify(
    path: str | os.PathLike[str], update: bool = False, strict: bool = False
) -> Verification:
    """Repeat the run that saved a PNG, on today's input files, and check the picture against it.

    If they differ, NAME.actual.png and NAME.difference.png are written beside the picture.

    Args:
        path: A PNG that a run saved, or a folder, in which case every PNG under it is checked.
        update: Whether to replace each picture that fails with the one that its run now gives.
        strict: Whether to fail a picture whose input has changed even if its screen has not, and
            a PNG in the folder that has no recipe.

    >>> import bbcmode
    >>> bbcmode.run("landuse", level=1).save("city.png")
    >>> verify("city.png").ok
    True
    """
    verdicts = verify_all([as_path(path)], update, strict)
    ok = not any(verdict.failed for verdict in verdicts)
    return Verification(ok, [verdict.as_dict() for verdict in verdicts])
