"""`bbcmode listing`."""

from pathlib import Path
from typing import Any

import click

from bbcmode.basics.console import notice, printable
from bbcmode.basics.errors import FileError
from bbcmode.basics.source import at_home
from bbcmode.cli import common
from bbcmode.files.output import check_output, write_file
from bbcmode.scenes.contract.abilities import HasListing
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import WITH_LISTINGS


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
        click.echo(printable(program.listing), nl=False)
    for path in outputs:
        beside = {path.with_name(name): each for name, each in program.files_beside().items()}
        for other, content in beside.items():
            check_output(other, [other.suffix.lower()], scene.input_paths)
            if at_home(other).exists() and at_home(other).stat().st_size != len(content):
                raise FileError(
                    f"The listing needs {other}, and another sort of file has that name."
                )
        write_file(path, program.listing.encode())
        for other, content in beside.items():
            write_file(other, content, follow_link=False)
            notice(f"Wrote {other}, which the listing loads.")


command = common.for_each_scene(listing, WITH_LISTINGS, common.NOT_FOR_BASIC)
