"""`bbcmode compare`."""

import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import FIGURE_SUFFIXES, check_output
from bbcmode.scenes.contract.capabilities import HasAblation
from bbcmode.scenes.contract.scene import Scene

if TYPE_CHECKING:
    from bbcmode.analysis.comparing.comparison import Comparison


def _output_options(command: Callable[..., None]) -> Any:
    output = common.output_option("Save the figure as .png, .svg or .pdf, instead of showing it.")
    return common.headless_option(output(common.json_option(command)))


@click.command()
@_output_options
def compare(kind: type[Scene], options: dict[str, Any], **more: Any) -> None:
    """Set a scene's emulated run beside its modern one, or compare two saved results.

    \b
    Example: bbcmode compare london -o then-and-now.png
    Example: bbcmode compare first.png second.png
    """
    from bbcmode.analysis.comparing.comparison import compare_renderings, make_renderings

    scenes = make_renderings(kind, options | {"modern_level": more.pop("modern_level", None)})
    _report(lambda: compare_renderings(*scenes), scenes[1].input_paths, **more)


@click.command("files", hidden=True)
@click.argument("first", type=common.PATH)
@click.argument("second", type=common.PATH)
@_output_options
def compare_files(first: Path, second: Path, **more: Any) -> None:
    """Compare two results, each saved as .png, .bin, .npy or .tif."""
    from bbcmode.analysis.comparing.comparison import compare_saved

    _report(lambda: compare_saved(first, second), [first, second], **more)


def _report(
    work: Callable[[], "Comparison"],
    inputs: list[Path],
    headless: bool,
    outputs: tuple[Path, ...],
    as_json: bool,
) -> None:
    from bbcmode.viewers.launcher import view_figure

    for path in outputs:
        check_output(path, FIGURE_SUFFIXES, inputs)
    common.announce_compiling()
    with elapsed_time_display("Comparing"):
        comparison = work()
    for text in comparison.notes:
        console.print_notice(text)
    for path in outputs:
        comparison.save(path)
    found = comparison.as_dict()
    if as_json:
        common.print_json(found)
        return
    click.echo(
        console.format_key_values({key: v for key, v in found.items() if isinstance(v, float)})
    )
    click.echo("\n" + console.format_columns("shares", found["shares"]))
    if found["causes"]:
        click.echo("\n" + console.format_rows("limit lifted", found["causes"]))
    if found["verdict"]:
        click.echo("\n" + textwrap.fill(found["verdict"], 100))
    if not (headless or outputs):
        view_figure(comparison._repr_png_(), "comparison")


def _modern_level(kind: type[Scene]) -> list[click.Option]:
    flag = click.Option(["--modern-level"], metavar="0..10", help="The modern run's own level.")
    return [flag] * issubclass(kind, HasAblation)


command = common.for_each_scene(
    compare, leave_out=["modern", "crt", "layer"], for_files=compare_files, own_flags=_modern_level
)
