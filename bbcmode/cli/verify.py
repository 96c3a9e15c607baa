"""`bbcmode verify`: checks that saved pictures can still be reproduced."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bbcmode.cli import common
from bbcmode.core.console import escape_control_codes, format_count
from bbcmode.core.progress import elapsed_time_display

if TYPE_CHECKING:
    from bbcmode.runs.verification import Verdict


@click.command("verify")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=common.PATH)
@click.option("--update", is_flag=True, help="Rewrite the pictures that no longer match.")
@click.option(
    "--strict",
    is_flag=True,
    help="Also fail if an input file has changed but the screen has not, or if a PNG in a folder "
    "has no recipe.",
)
@common.json_option
def command(paths: tuple[Path, ...], update: bool, strict: bool, as_json: bool) -> int:
    """Check that saved pictures can still be reproduced.

    A PNG saved from a run records its recipe: the scene, the options and the screen's hash. Other
    PNGs, such as charts and age maps, have none. This runs each recipe again, on the input files as
    they are now, and compares the screens. If they differ, it says how, and writes NAME.actual.png
    and NAME.difference.png beside the picture. Give a folder to check every PNG under it.

    Example: bbcmode verify london.png
    """
    from bbcmode.runs.verification import verify_all

    common.announce_compiling()
    with elapsed_time_display("Verifying"):
        verdicts = verify_all(paths, update, strict)
    failed = any(verdict.failed for verdict in verdicts)
    if as_json:
        pictures = [verdict.as_dict() for verdict in verdicts]
        common.print_json({"ok": not failed, "pictures": pictures})
    else:
        for verdict in verdicts:
            click.echo(_format_verdict(verdict), err=verdict.failed)
        click.echo(_summarise(verdicts), err=failed)
    return 1 if failed else 0


def _format_verdict(verdict: "Verdict") -> str:
    """Return one picture's line of the report, which starts with its status."""
    if verdict.status in ("error", "skipped"):
        description = verdict.detail  # It already names the file.
    else:
        description = f"{verdict.path}  {verdict.detail}"
    return escape_control_codes(f"{verdict.status:8} {description}".rstrip())


def _summarise(verdicts: list["Verdict"]) -> str:
    """Return the sentence that ends the report, with the number of pictures of each outcome."""
    counts = Counter("failed" if verdict.failed else verdict.status for verdict in verdicts)
    summary = f"{counts['ok']:,} of {format_count(len(verdicts), 'picture')} matched"
    for status, outcome in (
        ("updated", "updated"),
        ("skipped", "skipped for lack of a recipe"),
        ("failed", "failed"),
    ):
        if counts[status]:
            summary += f", {counts[status]:,} {outcome}"
    if counts["failed"]:
        return f"Verification failed: {summary}."
    return f"{'Update finished' if counts['updated'] else 'Verification passed'}: {summary}."
