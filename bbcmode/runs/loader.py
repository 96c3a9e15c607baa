"""`bbcmode.load`, which turns a saved PNG back into the result of its run."""

import os
import warnings

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source, as_path
from bbcmode.files import picture
from bbcmode.runs.recipe import read_recipe
from bbcmode.runs.result import Result
from bbcmode.runs.saved import from_picture
from bbcmode.runs.stored_result import StoredResult


def load(path: str | os.PathLike[str]) -> Result:
    """Return the result of the run that saved a PNG, by running its options again.

    The run may no longer give that picture, because an input file has changed or gone, or because
    the scene has been corrected. There is then a warning, and the result has the saved picture, its
    hashes and its options, but no statistics or fields.

    Args:
        path: A PNG that was written by `Result.save` or `bbcmode run -o`.

    Raises:
        Error: If the file does not record its run, or its run gives another picture for no
            known reason.

    >>> import bbcmode
    >>> bbcmode.run("landuse", level=1, seed=3).save("city.png")
    >>> bbcmode.load("city.png").options["seed"]
    3
    """
    source = Source.read(as_path(path))
    image = picture.open_run_picture(source)
    recipe, saved = read_recipe(image, source.path), from_picture(image, source.path)
    if not (recipe and saved):
        raise FileError(f"{path} has no recipe. Only a PNG that bbcmode saved from a run has one.")
    if saved.result:
        return saved.result
    warnings.warn(saved.notes[0], stacklevel=2)
    return StoredResult(saved.frame, image, recipe, saved.notes[0])
