"""`bbcmode listing`."""

from pathlib import Path
from typing import Any

import click

from bbcmode.cli import common
from bbcmode.core.console import escape_control_codes, print_notice
from bbcmode.core.errors import FileError
from bbcmode.core.source import expand_user
from bbcmode.files.output import check_output, write_file
from bbcmode.scenes.contract.capabilities import HasListing
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import SCENES_WITH_LISTINGS


@click.command()
@common.output_option("Save it as .bas or .txt, with the files that it loads.", ".bas")
def listing(kind: type[Scene], options: dict[str, Any], outputs: tuple[Path, ...]) -> None:
    """Print a scene's BBC BASIC program.

    Example: bbcmode listing landuse --level 3
    """
    scene = kind(**options)
    assert isinstance(scene, HasListing)
    for path in outputs:
        check_output(path, [".bas", ".txt"], scene.input_paths)
    program = scene.as_basic()
    if not outputs:
        click.echo(escape_control_codes(program.listing), nl=False)
    for path in outputs:
        beside = {path.with_name(name): each for name, each in program.companion_files().items()}
        for other, content in beside.items():
            check_output(other, [other.suffix.lower()], scene.input_paths)
            if expand_user(other).exists() and expand_user(other).stat().st_size != len(content):
                raise FileError(
                    f"The listing needs {other}, and another sort of file has that name."
                )
        write_file(path, program.listing.encode())
        for other, content in beside.items():
            write_file(other, content, follow_link=False)
            print_notice(f"Wrote {other}, which the listing loads.")


command = common.for_each_scene(listing, SCENES_WITH_LISTINGS, common.NOT_FOR_BASIC)
