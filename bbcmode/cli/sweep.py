"""`bbcmode sweep`."""

from pathlib import Path
from typing import Any

import click

from bbcmode.analysis.sweeping.journal import lock_journal
from bbcmode.analysis.sweeping.plan import JOBS_OPTION, RUNS_OPTION, Plan, split_jobs_option
from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import OptionError
from bbcmode.core.source import expand_user
from bbcmode.files.output import check_output
from bbcmode.scenes.contract.scene import Scene

_MOST_FAILURES_TOLD = 5


@click.command(params=[common.flag_for(RUNS_OPTION), common.flag_for(JOBS_OPTION)])
@click.option(
    "--vary",
    multiple=True,
    metavar="NAME=VALUES",
    help="Such as eta=0,0.5,1 or level=0..5 or eta=0..2:0.25.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--stats", metavar="A,B,...", help="Which statistics to print and plot.")
@common.output_option("Save a row for each run as .csv, or a plot as .png, .svg or .pdf.", ".csv")
@click.option("--summary", type=common.PATH, metavar="FILE", help="Save the means as .csv.")
@click.option("--sheet", type=common.PATH, metavar="FILE", help="Save the pictures as one .png.")
@common.json_option
def sweep(
    kind: type[Scene],
    options: dict[str, Any],
    vary: tuple[str, ...],
    runs: str | None,
    jobs: str | None,
    scheduler: str | None,
    stats: str | None,
    outputs: tuple[Path, ...],
    summary: Path | None,
    sheet: Path | None,
    as_json: bool,
) -> int:
    """Run a scene many times, over options and seeds.

    If it is stopped, the same command goes on from there.

    Example: bbcmode sweep dbm --vary eta=0,0.5,1 --runs 30 -o runs.csv
    """
    from bbcmode.analysis.sweeping.sweep import OUTPUT_SUFFIXES, Sweep, run_plan

    varied = dict(text.partition("=")[::2] for text in vary)
    if len(varied) < len(vary) or not all(varied.values()):
        raise OptionError("Give --vary once for each option, as NAME=VALUES, such as level=0..4.")
    options, jobs = split_jobs_option(kind, options, jobs)
    plan = Plan(kind, options, varied, runs)
    files = [*((path, OUTPUT_SUFFIXES) for path in outputs), (summary, [".csv"]), (sheet, [".png"])]
    paths = [path for path, _ in files if path]
    for path, endings in files:
        if path:
            check_output(path, endings, [source.path for source in plan.sources])
    if len({path.resolve() for path in paths}) < len(paths):
        raise OptionError("Give each output a name of its own.")

    for text in plan.notices:
        console.print_notice(text)
    journal = paths[0].with_name(f"{paths[0].name}.unfinished") if paths else None
    common.announce_compiling()
    with lock_journal(journal):
        found = Sweep(plan, run_plan(plan, jobs, scheduler, journal, bool(sheet), None), stats)
        for row in found.failed[:_MOST_FAILURES_TOLD]:
            console.print_notice(f"Run {row['run']} of {len(found.rows)} failed: {row['error']}")
        if more := found.failed[_MOST_FAILURES_TOLD:]:
            console.print_notice(f"So did {len(more):,} more.")
        table = str(found)
        for path in outputs:
            found.save(path)
        if summary:
            found.save_summary(summary)
        if sheet:
            found.save_sheet(sheet)
        if journal:
            expand_user(journal).unlink(missing_ok=True)
    if as_json:
        common.print_json(found.as_dict())
    else:
        click.echo(table)
    return int(bool(found.failed))


command = common.for_each_scene(sweep)
