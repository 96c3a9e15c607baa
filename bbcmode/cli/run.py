"""`bbcmode run`."""

import math
from pathlib import Path
from typing import Any

import click

from bbcmode import console
from bbcmode.cli import common
from bbcmode.kinds import Number
from bbcmode.options import Option
from bbcmode.scenes import SCENES
from bbcmode.scenes.base import Scene


class _Speed(Number):
    metavar = "N|max"

    def check(self, value: str) -> float:
        try:
            return math.inf if value.lower() == "max" else super().check(value)
        except ValueError as wanted:
            raise ValueError(f"{wanted}, or max") from None


_SPEED = Option("speed", _Speed(0.01, 1e6), None, "Play at this many times a Model B's pace.")


@click.command()
@common.headless_option
@click.option(_SPEED.flag, metavar=_SPEED.kind.metavar, help=_SPEED.help)
@common.output_option("Save the finished run as .png, .bin or .npy. May be repeated.")
@common.json_option
def run(
    kind: type[Scene],
    options: dict[str, Any],
    headless: bool,
    speed: str | None,
    outputs: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Run a scene, in a window or headless.

    Example: bbcmode run london --level 3 --choice random --headless -o london.png
    """
    from bbcmode import viewing
    from bbcmode.files.output import unused_name
    from bbcmode.result import Result, check_outputs

    scene = kind(**options)
    pace = _SPEED.check(speed)
    check_outputs(outputs, scene)
    common.announce_compiling()
    simulation = scene.start()
    for text in scene.notices():
        console.notice(text)

    if not headless and viewing.has_display():
        from bbcmode import window

        window.watch(scene, simulation, pace)
        if not outputs and not as_json:
            return
    elif not headless:
        outputs = outputs or (unused_name(scene.name, ".png"),)
        check_outputs(outputs, scene)
        console.notice(f"There is no display, so the result goes to {outputs[0]}.")

    result = Result(scene, simulation)
    for path in outputs:
        result.save(path)
    if as_json:
        common.print_result(result)
    else:
        click.echo(console.table({"hash": result.hash, **result.stats}))


command = common.for_each_scene(run, SCENES.values())
