"""`bbcmode.run` and `bbcmode.start`. running.pyi lists each scene's keywords, for editors."""

from typing import Any

from bbcmode.runs.result import Result
from bbcmode.runs.stepped_run import Run
from bbcmode.scenes.registry import DEFAULT_SCENE, make_scene


def start(scene: Any = DEFAULT_SCENE, **options: Any) -> Run:
    """Start a scene, and return a `Run` that you can advance step by step.

    Args:
        scene: The scene's name, as for `run`.
        **options: The scene's options, as for `run`.

    >>> growth = start("dla", particles=500)
    >>> growth.advance(100).result().stats["cells"], growth.finish().stats["cells"]
    (100, 500)
    """
    return Run(make_scene(scene, options))


def run(scene: Any = DEFAULT_SCENE, *, progress: bool = False, **options: Any) -> Result:
    """Run a scene to its end, and return its `Result`.

    Args:
        scene: One of the names from `list_scenes`, or the path of a BBC BASIC program.
        progress: Whether to show a progress bar.
        **options: The flags of `bbcmode run SCENE`, with underscores for hyphens. `describe` lists
            them. An option that takes a file also takes its contents as an object, such as an
            array, an image or a dictionary.

    Raises:
        Error: If an option or an input file is not valid.
        ProgramError: If a BASIC program stops with an error. Its `result` is the run until then.

    >>> result = run("london", level=2, seed=7)
    >>> result.stats["triangles"], len(result.memory), result.pixels.shape
    (640, 20480, (256, 160))
    """
    return start(scene, **options).finish(progress)
