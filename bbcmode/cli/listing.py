"""`bbcmode listing`."""

from typing import Any

import click

from bbcmode.cli import common
from bbcmode.scenes import BASIC_SCENES
from bbcmode.scenes.city import CityScene


@click.command()
def listing(kind: type[CityScene], options: dict[str, Any]) -> None:
    """Print a scene's BBC BASIC program.

    Example: bbcmode listing landuse --level 3
    """
    click.echo(kind(**options).program().listing, nl=False)


command = common.for_each_scene(listing, BASIC_SCENES, common.NOT_FOR_BASIC)
