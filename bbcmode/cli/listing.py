"""`bbcmode listing`."""

from typing import Any

import click

from bbcmode.cli import common
from bbcmode.scenes.contract.abilities import HasListing
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import WITH_LISTINGS


@click.command()
def listing(kind: type[Scene], options: dict[str, Any]) -> None:
    """Print a scene's BBC BASIC program.

    Example: bbcmode listing landuse --level 3
    """
    scene = kind(**options)
    assert isinstance(scene, HasListing)
    click.echo(scene.program().listing, nl=False)


command = common.for_each_scene(listing, WITH_LISTINGS, common.NOT_FOR_BASIC)
