"""`bbcmode listing`: prints or saves a scene's BASIC program."""

from collections.abc import Mapping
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
@common.output_option("Save the program as .bas or .txt, beside any files that it loads.", ".bas")
def listing(scene_class: type[Scene], options: dict[str, Any], outputs: tuple[Path, ...]) -> None:
    """Print a scene's BBC BASIC program.

    Example: bbcmode listing landuse --level 3
    """
    scene = scene_class(**options)
    assert isinstance(scene, HasListing)
    for path in outputs:
        check_output(path, [".bas", ".txt"], scene.input_paths)
    program = scene.as_basic()
    if not outputs:
        click.echo(escape_control_codes(program.listing), nl=False)
    for path in outputs:
        companions = {
            path.with_name(name): content for name, content in program.companion_files().items()
        }
        _check_companions(companions, scene)
        write_file(path, program.listing.encode())
        if companions:
            print_notice(f"Wrote the listing to {path}.")
        for companion, content in companions.items():
            write_file(companion, content, follow_link=False)
            print_notice(f"Also wrote {companion}, which the listing loads.")


def _check_companions(companions: Mapping[Path, bytes], scene: Scene) -> None:
    """Raise an error if writing the files that a listing loads would destroy an unrelated file.

    A file of the same size is taken to be left from an earlier listing, and may be replaced.
    """
    for path, content in companions.items():
        check_output(path, [path.suffix.lower()], scene.input_paths)
        existing = expand_user(path)
        if existing.exists() and existing.stat().st_size != len(content):
            raise FileError(
                f"The listing loads a file called {path}, but a different file has that name. "
                "Move that file, or save the listing in another folder."
            )


command = common.for_each_scene(listing, SCENES_WITH_LISTINGS, common.NOT_FOR_BASIC)
