"""The command `bbcmode fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import OptionError
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import FIGURE_SUFFIXES, unused_name

if TYPE_CHECKING:
    from bbcmode.analysis.fitting.fit import Fit


@common.with_flags(FitOptions)
@click.command("fit")
@click.argument("file", type=common.PATH)
@click.option(
    "--boundaries",
    type=common.PATH,
    metavar="FILE",
    help="With --zone: a file of the zones' outlines, on which to map their scores.",
)
@common.output_option(
    "Save the model as .json, the zones' scores as .csv, or a figure as .png, .svg or .pdf.",
    ".json",
)
@common.json_option
def command(
    file: Path, boundaries: Path | None, outputs: tuple[Path, ...], as_json: bool, **options: Any
) -> None:
    """Estimate a model of house choice (a multinomial logit), or score one.

    FILE is a table, or 'london' for the 2011 census's households, by borough and age of housing.

    Example: bbcmode fit london --variables distance,age -o model.json
    """
    from bbcmode.analysis.fitting.fit import check_fit_output, fit

    if boundaries and not options["zone"]:
        raise OptionError("--boundaries is for mapping zones. Name their column with --zone.")
    default_figure = None
    if boundaries and not any(path.suffix.lower() in FIGURE_SUFFIXES for path in outputs):
        default_figure = unused_name("zones", ".png")
        outputs += (default_figure,)
    for path in outputs:
        check_fit_output(
            path,
            [file],
            has_zones=bool(options["zone"]),
            has_boundaries=bool(boundaries),
            has_clustering=options["clustering"],
        )
    # With --boundaries, --layer refers to that file and not to the table.
    boundaries_layer = options.pop("layer") if boundaries else None
    with elapsed_time_display("Fitting"):
        result = fit(file, **options)
    for path in outputs:
        result.save(path, boundaries, boundaries_layer)
    _print_result(result, as_json, has_outputs=bool(outputs))
    for note in result.notes:
        console.print_notice(note)
    if default_figure:
        console.print_notice(f"The maps are in {default_figure}.")


def _print_result(result: "Fit", as_json: bool, has_outputs: bool) -> None:
    """Print JSON or the report. Zones' scores that have no file to go to are printed as CSV."""
    from bbcmode.analysis.fitting.fit import encode_zones_csv

    if as_json:
        common.print_json(result.as_dict())
    elif result.zones and not (has_outputs or result.clustering):
        click.echo(encode_zones_csv(result).decode(), nl=False)
    else:
        click.echo(result)
