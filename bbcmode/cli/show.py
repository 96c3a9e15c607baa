"""`bbcmode show`."""

from pathlib import Path

import click

from bbcmode.cli import common
from bbcmode.core.shell import join_command
from bbcmode.files.output import check_output
from bbcmode.scenes.registry import SCENES_OF_1986


@click.command("show")
@click.argument("file", type=common.PATH)
@click.option("--name", metavar="NAME", help="Which file on a disc, if it has several screens.")
@click.option(
    "--colours",
    type=click.Choice(["auto", "default", *SCENES_OF_1986]),
    default="auto",
    help="A dump holds no palette. Use a scene's, or the machine's default.",
)
@click.option(
    "--mode",
    type=click.IntRange(0, 7),
    default=2,
    help="The MODE that it was saved in; by default, 2.",
)
@common.headless_option
@common.output_option("Convert to .png, .bin or .npy instead of opening a window.")
@common.json_option
def command(
    file: Path,
    name: str | None,
    colours: str,
    mode: int,
    headless: bool,
    outputs: tuple[Path, ...],
    as_json: bool,
) -> None:
    """View or convert a screen dump, alone or on an .ssd or .dsd disc.

    Example: bbcmode show london.ssd --name AGES -o ages.png
    """
    from bbcmode.runs import formats
    from bbcmode.runs.dumps import load_dump
    from bbcmode.viewers.launcher import view_screen

    for path in outputs:
        check_output(path, formats.SCREEN_SUFFIXES, [file])
    frame = load_dump(file, name, colours, mode)
    for path in outputs:
        formats.save_screen(path, frame)
    if as_json:
        common.print_json({"hash": frame.hash})
    else:
        click.echo(frame.hash)
    if not (headless or outputs or as_json):
        view_screen(
            frame,
            file.name,
            join_command(["bbcmode", "show", str(file), *[f"--mode={mode}"] * (mode != 2)]),
        )
