"""The command `bbcmode map`."""

from pathlib import Path
from typing import Any

import click

from bbcmode.analysis.mapping.options import MapOptions
from bbcmode.cli import common
from bbcmode.core.progress import elapsed_time_display
from bbcmode.files.output import check_output


@common.with_flags(MapOptions)
@click.command("map")
@click.argument("file", type=common.PATH)
@common.output_option("Save the map as .png. Without this, only the report is printed.")
@common.json_option
def command(file: Path, outputs: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Make a map of any city's housing age, for 'run london --map'.

    FILE is a table (CSV, xlsx, Parquet) or a layer (GeoJSON, GeoPackage, shapefile) of buildings
    or areas, a raster (ESRI ASCII, GeoTIFF), or a picture painted in the seven age colours.

    Example: bbcmode map houses.csv --centre 318100,176600 -o cardiff.png
    """
    from bbcmode.analysis.mapping import result

    for path in outputs:
        check_output(path, [".png"], [file])
    with elapsed_time_display("Mapping"):
        town = result.map(file, **options)
    for path in outputs:
        town.save(path)
    if as_json:
        common.print_json(town.as_dict())
    else:
        click.echo(town)
