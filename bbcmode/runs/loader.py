"""`bbcmode.load`."""

import os
import warnings

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source, as_path
from bbcmode.files import picture
from bbcmode.runs.result import Result
from bbcmode.runs.saved import OldPicture, from_picture


def load(path: str | os.PathLike[str]) -> Result:
    """A PNG that a run saved, as that run's result, with its options.

    >>> import bbcmode
    >>> bbcmode.run("landuse", level=1, seed=3).save("city.png")
    >>> bbcmode.load("city.png").options["seed"]
    3
    """
    source = Source.read(as_path(path))
    found = from_picture(picture.open_picture(source, picture.MAX_RUN_PICTURE_PIXELS), source.path)
    if not found:
        raise FileError(f"{path} has no recipe. Only a PNG that bbcmode saved from a run has one.")
    if not found.result:
        warnings.warn(found.notes[0], stacklevel=2)
    return found.result or OldPicture(found)
