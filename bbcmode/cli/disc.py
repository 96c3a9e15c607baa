"""`bbcmode disc`."""

from pathlib import Path
from typing import Any

import click

from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.files.output import check_output, write_file
from bbcmode.scenes.contract.capabilities import HasListing
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES_WITH_LISTINGS


@click.command()
@common.output_option("The disc image to write, ending in .ssd.", ".ssd", required=True)
@common.json_option
def disc(
    kind: type[Scene], options: dict[str, Any], outputs: tuple[Path, ...], as_json: bool
) -> None:
    """Write a DFS disc that computes a scene on a BBC Micro.

    Example: bbcmode disc london --level 2 -o london.ssd
    """
    from bbcmode.runs.result import run_to_result

    scene = kind(**options)
    assert isinstance(scene, HasListing)
    for path in outputs:
        check_output(path, [".ssd"], scene.input_paths)
    common.announce_compiling()
    program = scene.as_basic()
    for path in outputs:
        write_file(path, program.disc())
    result = run_to_result(scene, program)
    if as_json:
        common.print_result(result)
    elif result.error:
        console.print_notice(f"The disc is written, but the program will stop. {result.error}")
    else:
        wait = console.format_duration(program.beeb_seconds)
        click.echo(f"Shift+Break starts it. After {wait} on a Model B, the screen's hash will be")
        click.echo(result.hash)


command = common.for_each_scene(disc, SCENES_WITH_LISTINGS, common.NOT_FOR_BASIC)
