"""`bbcmode scenes`."""

import click

from bbcmode import console
from bbcmode.cli import common
from bbcmode.scenes import SCENES


@click.command("scenes")
@common.json_option
def command(as_json: bool) -> None:
    """List the scenes.

    Example: bbcmode scenes
    """
    summaries = {name: scene.summary() for name, scene in SCENES.items()}
    if as_json:
        common.print_json({"scenes": summaries})
    else:
        click.echo(console.table(summaries))
