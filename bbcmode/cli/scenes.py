"""`bbcmode scenes`."""

import click

from bbcmode.basics import console
from bbcmode.cli import common
from bbcmode.scenes.registry import SCENES, scene_named


@click.command("scenes")
@click.argument("name", metavar="[SCENE]", required=False)
@common.json_option
def command(name: str | None, as_json: bool) -> None:
    """List the scenes, or describe one, with its presets.

    Example: bbcmode scenes automaton
    """
    if name:
        scene = scene_named(name)
        presets = {key: vars(preset) for key, preset in scene.presets.items()}
        found = {"scene": name, "summary": SCENES[name].summary, "presets": presets}
        lines = console.table({key: preset.notice for key, preset in scene.presets.items()})
        text = f"{SCENES[name].summary}\n\nPresets, for --preset\n{lines}"
    else:
        summaries = {name: listed.summary for name, listed in SCENES.items()}
        found, text = {"scenes": summaries}, console.table(summaries)
    if as_json:
        common.print_json(found)
    else:
        click.echo(text)
