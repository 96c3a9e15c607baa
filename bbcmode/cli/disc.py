"""`bbcmode disc`: writes a scene's BASIC program to a disc image."""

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
    scene_class: type[Scene], options: dict[str, Any], outputs: tuple[Path, ...], as_json: bool
) -> None:
    """Write a disc image that runs a scene on a BBC Micro.

    The image is in Acorn's DFS format, for a real machine or another emulator.

    Example: bbcmode disc london --level 2 -o london.ssd
    """
    from bbcmode.runs.result import run_to_result

    scene = scene_class(**options)
    assert isinstance(scene, HasListing)
    for path in outputs:
        check_output(path, [".ssd"], scene.input_paths)
    common.announce_compiling()
    program = scene.as_basic()
    image = program.disc()
    for path in outputs:
        check_output(path, [".ssd"], scene.input_paths)  # These now include the program's files.
    for path in outputs:
        write_file(path, image)
    result = run_to_result(scene, program)
    if as_json:
        common.print_result(result)
    elif result.error:
        console.print_notice(
            f"The disc image was written, but its program will stop with an error. {result.error}"
        )
    else:
        duration = console.format_duration(program.beeb_seconds)
        click.echo("Wrote the disc image. To start it on a BBC Micro, press Shift+Break.")
        click.echo(f"A Model B will take {duration} (h:mm:ss), and its screen will have this hash:")
        click.echo(result.hash)


command = common.for_each_scene(disc, SCENES_WITH_LISTINGS, common.NOT_FOR_BASIC)
