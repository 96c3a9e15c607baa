"""`bbcmode scenes`."""

import click

from bbcmode.basics import console
from bbcmode.cli import common
from bbcmode.scenes.registry import SCENES


@click.command("scenes")
@common.json_option
def command(as_json: bool) -> None:
    """List the scenes.

    Example: bbcmode scenes
    """
    summaries = {name: listed.summary for name, listed in SCENES.items()}
    if as_json:
        common.print_json({"scenes": summaries})
    else:
        click.echo(console.table(summaries))
