"""The command `bbcmode compare`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import OptionError
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import FIGURE_SUFFIXES, check_output
from bbcmode.scenes.contract.capabilities import HasAblation
from bbcmode.scenes.contract.scene import Scene

if TYPE_CHECKING:
    from bbcmode.analysis.comparing.comparison import Comparison


def _output_options(command: Callable[..., None]) -> Any:
    """Add --headless, --output and --json to a command."""
    output = common.output_option("Save the figure as .png, .svg or .pdf, instead of showing it.")
    return common.headless_option(output(common.json_option(command)))


@click.command()
@_output_options
def compare(scene_class: type[Scene], options: dict[str, Any], **flags: Any) -> None:
    """Compare a scene's emulated run with its modern one, or compare two saved results.

    \b
    Example: bbcmode compare london -o then-and-now.png
    Example: bbcmode compare first.png second.png
    """
    from bbcmode.analysis.comparing.comparison import compare_renderings, make_renderings

    modern_level = flags.pop("modern_level", None)
    emulated, modern = make_renderings(scene_class, options | {"modern_level": modern_level})
    _run_and_report(lambda: compare_renderings(emulated, modern), modern.input_paths, **flags)


@click.command("files", hidden=True)
@click.argument("first", type=common.PATH)
@click.argument("second", type=common.PATH, required=False, metavar="SECOND")
@_output_options
def compare_files(first: Path, second: Path | None, **flags: Any) -> None:
    """Compare two results, each saved as .png, .bin, .npy or .tif."""
    from bbcmode.analysis.comparing.comparison import compare_results

    if second is None:
        raise OptionError(
            f"Give a second file to compare with {first}, or name a scene, as in "
            "'bbcmode compare london'."
        )
    _run_and_report(lambda: compare_results(first, second), [first, second], **flags)


def _run_and_report(
    make_comparison: Callable[[], "Comparison"],
    input_paths: list[Path],
    headless: bool,
    outputs: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Check the outputs, make the comparison, print its report, and save or show its figure."""
    from bbcmode.analysis.comparing.report_text import format_report
    from bbcmode.viewers.launcher import view_figure

    for path in outputs:
        check_output(path, FIGURE_SUFFIXES, input_paths)
    common.announce_compiling()
    with elapsed_time_display("Comparing"):
        comparison = make_comparison()
    for note in comparison.notes:
        console.print_notice(note)
    for path in outputs:
        comparison.save(path)
    if as_json:
        common.print_json(comparison.as_dict())
        return
    click.echo(format_report(comparison.as_dict()))
    if not (headless or outputs):
        view_figure(comparison._repr_png_(), "comparison")


def _extra_flags(scene_class: type[Scene]) -> list[click.Option]:
    """Return --modern-level, for a scene whose two renderings each have their own level."""
    if not issubclass(scene_class, HasAblation):
        return []
    help_text = "How many times the modern run subdivides its triangles."
    return [click.Option(["--modern-level"], metavar="0..10", help=help_text)]


command = common.for_each_scene(
    compare, leave_out=["modern", "crt", "layer"], for_files=compare_files, own_flags=_extra_flags
)
