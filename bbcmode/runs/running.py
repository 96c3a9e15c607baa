"""`bbcmode.run` and `bbcmode.start`. Their keywords, for editors, are in running.pyi."""

from typing import Any

from bbcmode.runs.result import Result
from bbcmode.runs.stepped_run import Run
from bbcmode.scenes.registry import DEFAULT_SCENE, make_scene


def start(scene: Any = DEFAULT_SCENE, **options: Any) -> Run:
    """Begin a run, to take a step at a time. The keywords are as for `run`.

    >>> going = start("dla", particles=500)
    >>> going.advance(100).result().stats["cells"], going.finish().stats["cells"]
    (100, 500)
    """
    return Run(make_scene(scene, options))


def run(scene: Any = DEFAULT_SCENE, *, progress: bool = False, **options: Any) -> Result:
    """Run a scene to its end. The keywords are the flags of `bbcmode run SCENE`.

    Where a flag takes a file, its keyword takes the object too.

    >>> result = run("london", level=2, seed=7)
    >>> result.stats["triangles"], len(result.memory), result.pixels.shape
    (640, 20480, (256, 160))
    """
    return start(scene, **options).finish(progress)
