"""`bbcmode listing`."""

import click

from bbcmode.cli import common
from bbcmode.scenes import BASIC_SCENES
from bbcmode.scenes.city import CityScene


@click.command()
def listing(scene: CityScene) -> None:
    """Print a scene's BBC BASIC program.

    Example: bbcmode listing landuse --level 3
    """
    click.echo(scene.program().listing, nl=False)


command = common.for_each_scene(listing, BASIC_SCENES)
