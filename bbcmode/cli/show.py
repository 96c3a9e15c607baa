"""`bbcmode show`: views or converts a dump of a BBC Micro's screen memory."""

from pathlib import Path

import click

from bbcmode.cli import common
from bbcmode.core.console import print_notice
from bbcmode.core.shell import join_command
from bbcmode.files.output import check_output
from bbcmode.scenes.registry import SCENES_OF_1986

_DEFAULT_MODE = 2


@click.command("show")
@click.argument("file", type=common.PATH)
@click.option(
    "--name",
    metavar="NAME",
    help="The file to show from a disc image, if the disc holds several screens.",
)
@click.option(
    "--colours",
    type=click.Choice(["auto", "default", *SCENES_OF_1986]),
    default="auto",
    help="The colours to use, since a dump does not record them: a scene's, or the BBC Micro's "
    "default colours. auto guesses from the dump's contents.",
)
@click.option(
    "--mode",
    type=click.IntRange(0, 7),
    default=_DEFAULT_MODE,
    help=f"The screen MODE that the dump was saved in.  [default: {_DEFAULT_MODE}]",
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
    """View or convert a dump of a BBC Micro's screen memory.

    FILE is the dump itself, or an .ssd or .dsd disc image that holds it.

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
        # The sentence goes to standard error, so that a script can capture the hash alone.
        outcome = f"Read a MODE {mode} screen from {file}"
        if outputs:
            outcome += " and converted it"
        print_notice(f"{outcome}. The SHA-256 hash of its memory is:")
        click.echo(frame.hash)
    if not (headless or outputs or as_json):
        command_words = ["bbcmode", "show", str(file)]
        if mode != _DEFAULT_MODE:
            command_words.append(f"--mode={mode}")
        view_screen(frame, file.name, join_command(command_words))
