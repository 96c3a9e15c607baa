"""`bbcmode.load`, which turns a saved PNG back into the result of its run."""

import os
import warnings

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source, as_path
from bbcmode.files import picture
from bbcmode.runs.result import Result
from bbcmode.runs.saved import OldPicture, from_picture


def load(path: str | os.PathLike[str]) -> Result:
    """Return the result of the run that saved a PNG, by running its options again.

    If the scene has been corrected since, and now gives another picture, there is a warning. The
    result then has only the saved picture and its options, and no statistics or fields.

    Args:
        path: A PNG that was written by `Result.save` or `bbcmode run -o`.

    Raises:
        Error: If the file does not record its run, or the run cannot be repeated.

    >>> import bbcmode
    >>> bbcmode.run("landuse", level=1, seed=3).save("city.png")
    >>> bbcmode.load("city.png").options["seed"]
    3
    """
    source = Source.read(as_path(path))
    saved = from_picture(picture.open_picture(source, picture.MAX_RUN_PICTURE_PIXELS), source.path)
    if not saved:
        raise FileError(f"{path} has no recipe. Only a PNG that bbcmode saved from a run has one.")
    if saved.result:
        return saved.result
    warnings.warn(saved.notes[0], stacklevel=2)
    return OldPicture(saved)
