"""`bbcmode scenes`: lists the scenes, or describes one."""

import click

from bbcmode.cli import common
from bbcmode.core import console


@click.command("scenes")
@click.argument("name", metavar="[SCENE]", required=False)
@common.json_option
def command(name: str | None, as_json: bool) -> None:
    """List the scenes (the models), or explain one.

    Given a scene's name, it prints that model's rules, some things to try, and its presets.

    Example: bbcmode scenes automaton
    """
    from bbcmode.runs.catalogue import describe, list_scenes

    if as_json:
        common.print_json(vars(describe(name)) if name else {"scenes": list_scenes()})
    else:
        click.echo(describe(name) if name else console.format_key_values(list_scenes()))
