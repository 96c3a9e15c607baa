"""`bbcmode verify`."""

from pathlib import Path

import click

from bbcmode.cli import common
from bbcmode.core.console import escape_control_codes
from bbcmode.core.progress import elapsed_time_display


@click.command("verify")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=common.PATH)
@click.option("--update", is_flag=True, help="Rewrite the pictures that no longer match.")
@common.json_option
def command(paths: tuple[Path, ...], update: bool, as_json: bool) -> int:
    """Run the recipes in saved PNGs again, and compare hashes.

    A folder stands for every PNG under it. A mismatch leaves NAME.actual.png and
    NAME.difference.png beside the picture.

    Example: bbcmode verify london.png
    """
    from bbcmode.runs.verification import verify_all

    common.announce_compiling()
    with elapsed_time_display("Verifying"):
        verdicts = verify_all(paths, update)
    failed = any(verdict.failed for verdict in verdicts)
    if as_json:
        pictures = [verdict.as_dict() for verdict in verdicts]
        common.print_json({"ok": not failed, "pictures": pictures})
    else:
        for verdict in verdicts:
            named = "" if verdict.status in ("error", "skipped") else f"{verdict.path}  "
            line = f"{verdict.status:8} {named}{verdict.detail}".rstrip()
            click.echo(escape_control_codes(line), err=verdict.failed)
    return int(failed)
