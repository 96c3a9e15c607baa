"""Runs the recipe in a PNG again, and compares."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import bbcmode_palettes as palettes
from bbcmode.core.errors import Error, FileError, adapt_option_names
from bbcmode.core.source import Source, as_path, expand_user
from bbcmode.drawing import rendering
from bbcmode.drawing.frame import Frame
from bbcmode.files import picture
from bbcmode.files.output import write_file
from bbcmode.runs import formats, recipe

_RENEW = "Renew it with --update."
_ACTUAL, _DIFFERENCE = ".actual.png", ".difference.png"


@dataclass(frozen=True)
class Verdict:
    path: Path
    status: str  # ok, updated, skipped, corrected, mismatch, changed-input or error
    detail: str = ""
    corrections: tuple[str, ...] = ()

    @property
    def failed(self) -> bool:
        return self.status not in ("ok", "updated", "skipped")

    def as_dict(self) -> dict[str, Any]:
        why = {"corrections": self.corrections} if self.corrections else {}
        return {"path": str(self.path), "status": self.status, "detail": self.detail, **why}


def verify_all(paths: Iterable[Path], update: bool = False) -> list[Verdict]:
    """Pictures without a recipe are skipped in a folder, and are an error when named."""
    verdicts = []
    for path in map(expand_user, paths):
        if not path.is_dir():
            verdicts.append(_verdict(path, update, "error"))
            continue
        found = [
            _verdict(png, update, "skipped")
            for png in sorted(path.rglob("*"))
            if png.suffix.lower() == ".png" and not png.name.endswith((_ACTUAL, _DIFFERENCE))
        ]
        if all(verdict.status == "skipped" for verdict in found):
            found.append(Verdict(path, "error", f"{path} holds no PNG with a recipe."))
        verdicts += found
    return verdicts


def difference_picture(expected: Image.Image, actual: Image.Image) -> bytes:
    """The expected picture dimmed, with each differing pixel in magenta."""
    actual = actual.resize(expected.size, Image.Resampling.NEAREST)
    differs = (np.asarray(expected.convert("RGB")) != np.asarray(actual.convert("RGB"))).any(axis=2)
    if expected.mode == actual.mode == "P" and expected.getpalette() == actual.getpalette():
        differs |= np.asarray(expected) != np.asarray(actual)  # Two logical colours can look alike.
    dimmed = np.array(expected.convert("L").convert("RGB")) // 3
    dimmed[differs] = 255, 0, 255
    return picture.encode_png(Image.fromarray(dimmed), {})


def _verdict(path: Path, update: bool, without_recipe: str) -> Verdict:
    try:
        saved = picture.open_picture(Source.read(path), picture.MAX_RUN_PICTURE_PIXELS)
        if recipe.PNG_TEXT_KEY not in saved.info:
            reason = f"{path} has no recipe. Only a PNG that bbcmode saved from a run has one."
            return Verdict(path, without_recipe, reason)
        return _rerun(path, saved, update)
    except recipe.ChangedInputError as error:
        return Verdict(path, "changed-input", str(error))
    except Error as error:
        return Verdict(path, "error", str(error))


def _rerun(path: Path, saved: Image.Image, update: bool) -> Verdict:
    stored = recipe.Recipe.decode(saved.info[recipe.PNG_TEXT_KEY], path)
    try:
        frame = stored.scene.last_frame(stored.step)
    except Error as error:
        if not stored.corrections:
            raise
        # The correction may be that this run is now refused, and then nothing can renew it.
        return Verdict(path, "corrected", f"{stored.correction} {error}", stored.corrections)
    if frame.hash != stored.hash and stored.corrections:
        if not update:
            return Verdict(
                path,
                "corrected",
                f"{stored.correction} {adapt_option_names(_RENEW)}",
                stored.corrections,
            )
        reason = stored.correction
    elif frame.hash != stored.hash:
        reason = f"The recipe now gives {frame.hash[:12]}, not {stored.hash[:12]}."
    elif not stored.scene.crt and not _shows(saved, frame):
        reason = "The hash is right, but the picture has been edited."
    else:
        return Verdict(path, "ok")

    actual = formats.encode_frame_png(frame, stored.scene, path.parent, stored.step)
    if update:
        write_file(path, actual, follow_link=False)
        return Verdict(path, "updated", reason, stored.corrections)
    actual_path, difference_path = path.with_suffix(_ACTUAL), path.with_suffix(_DIFFERENCE)
    difference = difference_picture(
        saved, picture.open_picture(Source(actual_path, actual), picture.MAX_RUN_PICTURE_PIXELS)
    )
    try:
        write_file(actual_path, actual, follow_link=False)
        write_file(difference_path, difference, follow_link=False)
    except FileError as error:
        return Verdict(path, "mismatch", f"{reason} {error}")
    return Verdict(path, "mismatch", f"{reason} See {actual_path} and {difference_path}.")


def _shows(saved: Image.Image, frame: Frame) -> bool:
    """Whether the picture is the frame in some palette. Optimisers renumber a PNG's colours."""
    width, height = frame.size
    if saved.width != width or saved.height < height:
        return False
    # Lettering is left out, since it differs with the version of the font library.
    values = rendering.unannotated_pixels(frame, frame.colours(palettes.load_built_in("bbc")))
    colour_of = np.zeros(256, np.uint32)
    for check in False, True:
        for top in range(0, height, 256):
            band = values[top : top + 256]
            shown = saved.crop((0, top, width, top + len(band))).convert("RGBA")
            colours = np.asarray(shown).view(np.uint32)[..., 0] * (
                (band > 0) | (not frame.captions)
            )
            if not check:
                colour_of[band] = colours
            elif (colour_of[band] != colours).any():
                return False
    return True


@dataclass(frozen=True)
class Verification:
    """True if every picture holds. `rendering` has the `path`, `status` and `detail` of each.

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
    """Run the recipe of a saved PNG again, or of each in a folder. `update` renews any that differ.

    >>> import bbcmode
    >>> bbcmode.run("landuse", level=1).save("city.png")
    >>> verify("city.png").ok
    True
    """
    verdicts = verify_all([as_path(path)], update)
    return Verification(not any(v.failed for v in verdicts), [v.as_dict() for v in verdicts])
