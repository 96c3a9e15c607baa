"""`bbcmode measure`."""

from pathlib import Path
from typing import Any

import click

from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import Error, OptionError
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import check_output


@common.with_flags(MeasureOptions)
@click.command("measure")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=common.PATH)
@common.output_option(
    "Save the charts as .png, .svg or .pdf, or a row for each file as .csv.", ".csv"
)
@common.json_option
def command(
    files: tuple[Path, ...], outputs: tuple[Path, ...], as_json: bool, **options: Any
) -> int:
    """Measure the fractal dimension of a town, a picture or a result.

    A FILE is a picture, a raster, a table of points, or a layer of footprints or streets.

    Example: bbcmode measure town.png --method all -o charts.png
    """
    from bbcmode.analysis.measuring.measurement import OUTPUT_SUFFIXES, measure, save_measurements

    for path in outputs:
        check_output(path, OUTPUT_SUFFIXES, files)
    common.announce_compiling()
    found = []
    is_one_town = len(files) > 1 and MeasureOptions(**options).through_time
    towns = [files] if is_one_town else [*files]
    for town in towns:
        try:
            with elapsed_time_display("Measuring"):
                found.append(measure(town, progress=None, **options))
        except Error as error:  # One bad file does not lose the others' figures.
            if len(towns) == 1 or isinstance(error, OptionError):
                raise
            console.print_notice(f"Error: {error}")
    for path in outputs if found else ():
        save_measurements(found, path)
    if as_json:
        each = [measurement.as_dict() for measurement in found]
        common.print_json(each[0] if len(towns) == 1 else {"files": each})
    elif found:
        click.echo("\n\n".join(map(str, found)))
    return int(len(found) < len(towns))
