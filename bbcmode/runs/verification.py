"""Verifies a saved PNG, by running its recipe again and comparing the result with it."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import bbcmode_palettes as palettes
from bbcmode.core.errors import Error, FileError, adapt_option_names
from bbcmode.core.source import Source, as_path, expand_user
from bbcmode.drawing import rendering
from bbcmode.drawing.frame import Frame
from bbcmode.files import picture
from bbcmode.files.output import write_file
from bbcmode.runs import formats, recipe

_UPDATE_ADVICE = "Renew it with --update."
# These files are written beside a picture that does not match.
_ACTUAL_SUFFIX = ".actual.png"
_DIFFERENCE_SUFFIX = ".difference.png"
_MAGENTA = 255, 0, 255
_BAND_ROWS = 256  # A picture is checked in bands of this many rows, to save memory.


@dataclass(frozen=True)
class Verdict:
    """The outcome of verifying one picture. `Verification` lists the statuses."""

    path: Path
    status: str
    detail: str = ""  # an explanation for the user
    corrections: tuple[str, ...] = ()  # the reasons why the scene's result has changed

    @property
    def failed(self) -> bool:
        return self.status not in ("ok", "updated", "skipped")

    def as_dict(self) -> dict[str, Any]:
        """Return the verdict as `--json` and `Verification.pictures` give it."""
        fields: dict[str, Any] = {
            "path": str(self.path),
            "status": self.status,
            "detail": self.detail,
        }
        if self.corrections:
            fields["corrections"] = self.corrections
        return fields


def verify_all(paths: Iterable[Path], update: bool = False) -> list[Verdict]:
    """Verify each picture, and every PNG under each folder. `update` replaces any that differ.

    A picture without a recipe is skipped in a folder, but is an error if it is named itself.
    """
    verdicts = []
    for path in map(expand_user, paths):
        if path.is_dir():
            verdicts += _verify_folder(path, update)
        else:
            verdicts.append(_verify_file(path, update, no_recipe_status="error"))
    return verdicts


def _verify_folder(folder: Path, update: bool) -> list[Verdict]:
    """Verify every PNG under a folder. It is an error if none has a recipe."""
    verdicts = [
        _verify_file(path, update, no_recipe_status="skipped")
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() == ".png"
        and not path.name.endswith((_ACTUAL_SUFFIX, _DIFFERENCE_SUFFIX))
    ]
    if all(verdict.status == "skipped" for verdict in verdicts):
        verdicts.append(Verdict(folder, "error", f"{folder} holds no PNG with a recipe."))
    return verdicts


def difference_picture(expected: Image.Image, actual: Image.Image) -> bytes:
    """Return a PNG of the expected picture in dim grey, with each differing pixel in magenta."""
    actual = actual.resize(expected.size, Image.Resampling.NEAREST)
    differs = (np.asarray(expected.convert("RGB")) != np.asarray(actual.convert("RGB"))).any(axis=2)
    if expected.mode == actual.mode == "P" and expected.getpalette() == actual.getpalette():
        differs |= np.asarray(expected) != np.asarray(actual)  # Two logical colours can look alike.
    dimmed = np.array(expected.convert("L").convert("RGB")) // 3
    dimmed[differs] = _MAGENTA
    return picture.encode_png(Image.fromarray(dimmed), {})


def _verify_file(path: Path, update: bool, no_recipe_status: str) -> Verdict:
    """Verify one picture. Any error is returned as a verdict, so that the rest are checked."""
    try:
        image = picture.open_picture(Source.read(path), picture.MAX_RUN_PICTURE_PIXELS)
        if recipe.PNG_TEXT_KEY not in image.info:
            reason = f"{path} has no recipe. Only a PNG that bbcmode saved from a run has one."
            return Verdict(path, no_recipe_status, reason)
        return _rerun_and_compare(path, image, update)
    except recipe.ChangedInputError as error:
        return Verdict(path, "changed-input", str(error))
    except Error as error:
        return Verdict(path, "error", str(error))


def _rerun_and_compare(path: Path, image: Image.Image, update: bool) -> Verdict:
    """Run a picture's recipe. If the result differs, report that or, with `update`, save it."""
    stored = recipe.Recipe.decode(image.info[recipe.PNG_TEXT_KEY], path)
    try:
        frame = stored.scene.last_frame(stored.step)
    except Error as error:
        if not stored.corrections:
            raise
        # The correction may be that this run is now refused, and then nothing can renew it.
        return Verdict(path, "corrected", f"{stored.correction_notice} {error}", stored.corrections)

    if frame.hash == stored.hash:
        # The CRT effect blends neighbouring pixels, so only the hash of such a picture is checked.
        if stored.scene.crt or _shows_frame(image, frame):
            return Verdict(path, "ok")
        reason = "The hash is right, but the picture has been edited."
    elif stored.corrections:
        reason = stored.correction_notice
        if not update:
            detail = f"{reason} {adapt_option_names(_UPDATE_ADVICE)}"
            return Verdict(path, "corrected", detail, stored.corrections)
    else:
        reason = f"The recipe now gives {frame.hash[:12]}, not {stored.hash[:12]}."

    actual_png = formats.encode_frame_png(frame, stored.scene, path.parent, stored.step)
    if update:
        write_file(path, actual_png, follow_link=False)
        return Verdict(path, "updated", reason, stored.corrections)
    return Verdict(path, "mismatch", f"{reason} {_save_mismatch(path, image, actual_png)}")


def _save_mismatch(path: Path, expected: Image.Image, actual_png: bytes) -> str:
    """Save the new picture and the difference beside `path`.

    Return a sentence that says where they are, or why they could not be saved.
    """
    actual_path = path.with_suffix(_ACTUAL_SUFFIX)
    difference_path = path.with_suffix(_DIFFERENCE_SUFFIX)
    actual = picture.open_picture(Source(actual_path, actual_png), picture.MAX_RUN_PICTURE_PIXELS)
    difference_png = difference_picture(expected, actual)
    try:
        write_file(actual_path, actual_png, follow_link=False)
        write_file(difference_path, difference_png, follow_link=False)
    except FileError as error:
        return str(error)
    return f"See {actual_path} and {difference_path}."


def _shows_frame(image: Image.Image, frame: Frame) -> bool:
    """Return whether all pixels with the same value in the frame have one colour in the picture.

    Any palette is accepted, since PNG optimisers renumber colours. Lettering is left out, since it
    differs with the version of the font library.
    """
    width, height = frame.size
    if image.width != width or image.height < height:
        return False
    values = rendering.unannotated_pixels(frame, frame.colours(palettes.load_built_in("bbc")))

    def bands() -> Iterator[tuple[NDArray[Any], NDArray[np.uint32]]]:
        """Yield the frame's values and the picture's packed colours, a band at a time."""
        for top in range(0, height, _BAND_ROWS):
            band = values[top : top + _BAND_ROWS]
            rgba = image.crop((0, top, width, top + len(band))).convert("RGBA")
            colours = np.asarray(rgba).view(np.uint32)[..., 0]
            if frame.captions:  # They are written on the background, which has the value 0.
                colours = colours * (band > 0)
            yield band, colours

    colour_by_value = np.zeros(256, np.uint32)
    for band, colours in bands():
        colour_by_value[band] = colours
    return all((colour_by_value[band] == colours).all() for band, colours in bands())


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. It counts as true if no picture failed.

    Attributes:
        ok: Whether every picture has the status "ok", "updated" or "skipped".
        pictures: For each picture, its "path", its "status", a "detail" that explains the status
            and, if its scene has been corrected, the "corrections". The statuses are:

            ok: The run gave the same picture.
            updated: It gave another picture, which has replaced the file.
            skipped: The file was found in a folder, and does not record a run.
            mismatch: The run gave another picture, or the file has been edited.
            corrected: The result differs because the scene has since been corrected.
            changed-input: An input file is no longer the one that the run used.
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


def verify(path: str | os.PathLike[str], update: bool = False) -> Verification:
    """Repeat the run that saved a PNG, and check that it still gives the same picture.

    After a mismatch, NAME.actual.png and NAME.difference.png are written beside the picture.

    Args:
        path: A PNG that a run saved, or a folder, in which case every PNG under it is checked.
        update: Whether to replace each picture that differs with the one that its run now gives.

    >>> import bbcmode
    >>> bbcmode.run("landuse", level=1).save("city.png")
    >>> verify("city.png").ok
    True
    """
    verdicts = verify_all([as_path(path)], update)
    ok = not any(verdict.failed for verdict in verdicts)
    return Verification(ok, [verdict.as_dict() for verdict in verdicts])
