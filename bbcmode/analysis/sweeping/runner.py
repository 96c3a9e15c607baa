"""Carry out a sweep's plan, resuming from its journal and recording each run there."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bbcmode.analysis.sweeping import execution, side_files
from bbcmode.analysis.sweeping.contact_sheet import runs_on_sheet
from bbcmode.analysis.sweeping.execution import Outcome, Task
from bbcmode.analysis.sweeping.journal import Journal
from bbcmode.analysis.sweeping.plan import JOBS_OPTION, Plan
from bbcmode.core.console import format_count, print_notice
from bbcmode.core.processors import usable_processors
from bbcmode.core.progress import progress_bar


def run_plan(
    plan: Plan,
    jobs: Any,
    scheduler: str | None,
    journal_path: Path | None,
    with_pictures: bool,
    show_progress: bool | None,
    on_new_input: Callable[[], None] = lambda: None,
) -> dict[int, Outcome]:
    """Return the outcome of every run by its index, executing those that the journal lacks.

    If `show_progress` is None, there is a progress bar only in a terminal. If it is False, there
    are no notices either. `on_new_input` is called when a run is found to read a further file.
    """
    jobs = JOBS_OPTION.check(jobs) or usable_processors()
    pictured = set(runs_on_sheet(plan)) if with_pictures else set()
    journal = Journal(journal_path, plan.fingerprint) if journal_path else None
    done: dict[int, Outcome] = {}
    input_count = len(plan.input_paths)
    if journal:
        done, notices = _resume(journal, plan, pictured)
        if show_progress is not False:
            for notice in notices:
                print_notice(notice)

    def make_task(index: int) -> Task:
        return plan.scene_class.name, plan.options(index), index in pictured

    remaining = [index for index in range(plan.size) if index not in done]
    if scheduler:
        outcomes = execution.run_on_cluster(make_task, remaining, scheduler)
    else:
        outcomes = execution.run_locally(make_task, remaining, jobs)
    with (
        contextlib.closing(outcomes),
        progress_bar(plan.size, "run", show_progress, initial=len(done)) as bar,
    ):
        for index, outcome in outcomes:
            if len(plan.input_paths) > input_count:
                input_count = len(plan.input_paths)
                on_new_input()
            done[index] = outcome
            if journal:
                journal.append(index, outcome)
            bar.update()
    return done


def _resume(
    journal: Journal, plan: Plan, pictured: set[int]
) -> tuple[dict[int, Outcome], list[str]]:
    """Return the journal's outcomes that can be used again, and notices for the user.

    `pictured` holds the indices of the runs that need a picture.
    """
    done = {}
    outdated_count = foreign_count = stale_count = 0
    for index, outcome in journal.resume().items():
        if not 0 <= index < plan.size or (index in pictured and "picture" not in outcome):
            continue
        if plan.is_outdated(index, outcome.get("revision", 1)):
            outdated_count += 1
        elif not plan.matches_options(index, outcome["options"]):
            foreign_count += 1
        elif not side_files.are_unchanged(plan.options(index), outcome.get("side_files")):
            stale_count += 1
        else:
            done[index] = outcome
    notices = []
    if outdated_count:
        runs = format_count(outdated_count, "run")
        notices.append(f"{plan.scene_class.name} has changed, so {runs} will be repeated.")
    if stale_count:
        runs = format_count(stale_count, "run")
        notices.append(
            f"A file that the program reads may have changed, so {runs} will be repeated."
        )
    if foreign_count:
        rows = format_count(foreign_count, "row")
        notices.append(f"Ignoring {rows} of another sweep in {journal.path}.")
    if done:
        notices.append(f"Resuming: {len(done):,} of {plan.size:,} runs are in {journal.path}.")
    return done, notices
