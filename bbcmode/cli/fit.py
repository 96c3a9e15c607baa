"""`bbcmode fit`."""

from pathlib import Path
from typing import Any

import click

from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import OptionError
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import FIGURE_SUFFIXES, unused_name


@common.with_flags(FitOptions)
@click.command("fit")
@click.argument("file", type=common.PATH)
@click.option("--boundaries", type=common.PATH, metavar="FILE", help="The zones' outlines, to map.")
@common.output_option("Save the model as .json, the zones as .csv, or their maps as .png.", ".json")
@common.json_option
def command(
    file: Path, boundaries: Path | None, outputs: tuple[Path, ...], as_json: bool, **options: Any
) -> None:
    """Estimate a house-choice model, or score one.

    FILE is a table, or 'london' for households by borough and age band in 2011.

    Example: bbcmode fit london --variables distance,age -o model.json
    """
    from bbcmode.analysis.fitting.fit import check_fit_output, encode_zones_csv, fit

    if boundaries and not options["zone"]:
        raise OptionError("--boundaries maps zones. Name their column with --zone.")
    unasked = boundaries and not any(path.suffix.lower() in FIGURE_SUFFIXES for path in outputs)
    outputs += (unused_name("zones", ".png"),) if unasked else ()
    for path in outputs:
        check_fit_output(
            path, bool(options["zone"]), bool(boundaries), options["clustering"], [file]
        )
    layer = options.pop("layer") if boundaries else None
    with elapsed_time_display("Fitting"):
        fitted = fit(file, **options)
    for text in fitted.notes:
        console.print_notice(text)
    for path in outputs:
        fitted.save(path, boundaries, layer)
    if unasked:
        console.print_notice(f"The maps are in {outputs[-1]}.")
    if as_json:
        common.print_json(fitted.as_dict())
    elif fitted.zones and not (outputs or fitted.clustering):
        click.echo(encode_zones_csv(fitted).decode(), nl=False)
    else:
        click.echo(fitted)
