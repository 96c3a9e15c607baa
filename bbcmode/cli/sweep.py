"""The command `bbcmode sweep`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bbcmode.analysis.sweeping.journal import lock_journal
from bbcmode.analysis.sweeping.plan import JOBS_OPTION, RUNS_OPTION, Plan, split_jobs_option
from bbcmode.cli import common
from bbcmode.core import console
from bbcmode.core.errors import OptionError
from bbcmode.core.source import expand_user
from bbcmode.files.output import check_output
from bbcmode.scenes.contract.scene import Scene

if TYPE_CHECKING:
    from bbcmode.analysis.sweeping.sweep import Sweep

_MAX_FAILURES_LISTED = 5


@click.command(params=[common.flag_for(RUNS_OPTION), common.flag_for(JOBS_OPTION)])
@click.option(
    "--vary",
    multiple=True,
    metavar="NAME=VALUES",
    help="An option and the values to try: a list (eta=0,0.5,1), a range (level=0..5), or a range "
    "with a step (eta=0..2:0.25). Repeat it to try every combination.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@click.option(
    "--stats",
    metavar="A,B,...",
    help="The statistics to print and plot. By default, the first four that vary.",
)
@common.output_option("Save a row for each run as .csv, or a plot as .png, .svg or .pdf.", ".csv")
@click.option(
    "--summary",
    type=common.PATH,
    metavar="FILE",
    help="Save each combination's means and 95% confidence intervals as .csv.",
)
@click.option(
    "--sheet", type=common.PATH, metavar="FILE", help="Save the runs' pictures as one .png."
)
@common.json_option
def sweep(
    scene_class: type[Scene],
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
    """Run a scene many times, with different options and seeds.

    If a sweep with an output file is interrupted, the same command resumes it.

    Example: bbcmode sweep dbm --vary eta=0,0.5,1 --runs 30 -o runs.csv
    """
    from bbcmode.analysis.sweeping.runner import run_plan
    from bbcmode.analysis.sweeping.sweep import OUTPUT_SUFFIXES, Sweep

    varied = _parse_vary(vary)
    options, jobs = split_jobs_option(scene_class, options, jobs)
    plan = Plan(scene_class, options, varied, runs)
    files: list[tuple[Path, Sequence[str]]] = [(path, OUTPUT_SUFFIXES) for path in outputs]
    if summary:
        files.append((summary, [".csv"]))
    if sheet:
        files.append((sheet, [".png"]))
    _check_outputs(files, plan)

    for notice in plan.notices:
        console.print_notice(notice)
    journal = None
    if files:
        first_output, _ = files[0]
        journal = first_output.with_name(f"{first_output.name}.unfinished")
    common.announce_compiling()
    with lock_journal(journal):
        outcomes = run_plan(
            plan, jobs, scheduler, journal, bool(sheet), None, lambda: _check_outputs(files, plan)
        )
        result = Sweep(plan, outcomes, stats)
        _print_failures(result)
        report = str(result)  # This rejects a wrong --stats while the journal still has the runs.
        for path in outputs:
            result.save(path)
        if summary:
            result.save_summary(summary)
        if sheet:
            result.save_sheet(sheet)
        if journal:
            expand_user(journal).unlink(missing_ok=True)
    if as_json:
        common.print_json(result.as_dict())
    else:
        click.echo(report)
    return 1 if result.failed else 0


def _parse_vary(arguments: tuple[str, ...]) -> dict[str, str]:
    """Split each argument of --vary into an option's name and the text of its values."""
    varied = {}
    for argument in arguments:
        name, _, values = argument.partition("=")
        if not values:
            raise OptionError(
                f"--vary {name} needs values to try. Write NAME=VALUES, such as {name}=0,1,2."
            )
        if name in varied:
            raise OptionError(
                "Give --vary once for each option, as NAME=VALUES, such as level=0..4."
            )
        varied[name] = values
    return varied


def _check_outputs(files: list[tuple[Path, Sequence[str]]], plan: Plan) -> None:
    """Check that each path has one of its suffixes, and is not an input or another output."""
    for path, suffixes in files:
        check_output(path, suffixes, plan.input_paths)
    if len({path.resolve() for path, _ in files}) < len(files):
        raise OptionError("Two outputs have the same name. Give each a name of its own.")


def _print_failures(result: "Sweep") -> None:
    for row in result.failed[:_MAX_FAILURES_LISTED]:
        console.print_notice(f"Run {row['run']} of {len(result.rows)} failed: {row['error']}")
    unlisted = len(result.failed) - _MAX_FAILURES_LISTED
    if unlisted > 0:
        console.print_notice(f"{console.format_count(unlisted, 'more run')} also failed.")


command = common.for_each_scene(sweep)
