"""The `bbcmode measure` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import Error, OptionError
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import check_output

if TYPE_CHECKING:
    from bbcmode.analysis.measuring.measurement import Measurement


@common.with_flags(MeasureOptions)
@click.command("measure")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=common.PATH)
@common.output_option(
    "Save the charts as .png, .svg or .pdf, or a table of the figures as .csv.", ".csv"
)
@common.json_option
def command(
    files: tuple[Path, ...], outputs: tuple[Path, ...], as_json: bool, **options: Any
) -> int:
    """Measure the fractal dimension of a town, a picture or a result.

    A FILE is a picture, a raster, a table of points, or a layer of footprints or streets. The
    report opens with the dimension to quote, its 95% interval, and the scales that it holds for.

    Example: bbcmode measure town.png --method all -o charts.png
    """
    from bbcmode.analysis.measuring.measurement import (
        OUTPUT_SUFFIXES,
        format_measurements,
        save_measurements,
    )

    for path in outputs:
        check_output(path, OUTPUT_SUFFIXES, files)
    common.announce_compiling()
    # With --growth, several files are the dates of one town.
    is_one_town = len(files) > 1 and MeasureOptions(**options).measures_growth
    towns = [files] if is_one_town else list(files)
    measurements = _measure_towns(towns, options)
    if measurements:
        for path in outputs:
            save_measurements(measurements, path)
    if as_json:
        reports = [measurement.as_dict() for measurement in measurements]
        common.print_json(reports[0] if len(towns) == 1 else {"files": reports})
    elif measurements:
        click.echo(format_measurements(measurements))
    return 0 if len(measurements) == len(towns) else 1


def _measure_towns(towns: Sequence[Any], options: dict[str, Any]) -> list["Measurement"]:
    """Measure each town. Among several, a bad file is reported and the others are still done."""
    from bbcmode.analysis.measuring.measurement import measure

    measurements = []
    for town in towns:
        try:
            with elapsed_time_display("Measuring"):
                measurements.append(measure(town, progress=None, **options))
        except Error as error:
            if len(towns) == 1 or isinstance(error, OptionError):
                raise
            console.print_notice(f"Error: {error}")
    return measurements
