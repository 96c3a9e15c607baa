"""`bbcmode.sweep`, and what comes of it."""

import contextlib
import math
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bbcmode.analysis.sweeping import execution
from bbcmode.analysis.sweeping.contact_sheet import contact_sheet, on_the_sheet
from bbcmode.analysis.sweeping.execution import Outcome, Task
from bbcmode.analysis.sweeping.journal import Journal, lock_journal
from bbcmode.analysis.sweeping.plan import JOBS_OPTION, Plan, split_jobs_option
from bbcmode.core import console, markup
from bbcmode.core.errors import OptionError, adapt_option_names
from bbcmode.core.option_kinds import NameList
from bbcmode.core.options import Option, declared_options
from bbcmode.core.processors import usable_processors
from bbcmode.core.progress import progress_bar
from bbcmode.core.source import as_path
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files import spreadsheet
from bbcmode.files.figures import draw_or_save_figure
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, write_file
from bbcmode.scenes.contract.simulation import flatten_stats
from bbcmode.scenes.registry import DEFAULT_SCENE, resolve_scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VERSION = 1
OUTPUT_SUFFIXES = ".csv", *FIGURE_SUFFIXES
_MOST_SHOWN = 4  # statistics, unless they are named
FilePath = str | os.PathLike[str]


class Sweep:
    """`rows` has a dictionary for each run, and `summary` one for each combination.

    >>> sweep("tree", {"level": [1, 2]}, jobs=1).summary[1]["stats"]["parts"]["mean"]
    7.0
    """

    def __init__(self, plan: Plan, outcomes: Mapping[int, Outcome], stats: Any = None) -> None:
        self._plan, self._outcomes = plan, outcomes
        self._asked: tuple[str, ...] | None = Option("stats", NameList(), None, "").check(stats)
        names = [option.name for option in declared_options(plan.scene_class)]
        found = [dict(flatten_stats(outcomes[n].get("stats", {}))) for n in range(plan.size)]
        # A statistic with an option's name, such as dla's neighbours, is told apart by a prefix.
        self._columns = {key: "stats." * (key in names) + key for each in found for key in each}
        self.rows: list[dict[str, Any]] = []
        for index, stats_found in enumerate(found):
            outcome = outcomes[index]
            options = outcome.get("options") or plan.plain(index)
            self.rows.append(
                {"scene": plan.scene_class.name, "run": index + 1, "replica": index % plan.runs + 1}
                | {name: options.get(name) for name in names}
                | {"hash": outcome.get("hash")}
                | {column: stats_found.get(key) for key, column in self._columns.items()}
                | {
                    "command": outcome.get("command"),
                    "error": outcome.get("error") and adapt_option_names(outcome["error"]),
                    "version": VERSION,
                }
            )
        self.failed: list[dict[str, Any]] = [row for row in self.rows if row["error"]]

    @cached_property
    def summary(self) -> list[dict[str, Any]]:
        """Each number's mean, and its 95% interval by Student's t."""
        from scipy.special import stdtrit

        plan, summary = self._plan, []
        for start in range(0, plan.size, plan.runs):
            rows = [row for row in self.rows[start : start + plan.runs] if not row["error"]]
            stats = {}
            for key, column in self._columns.items():
                values = np.array(
                    [row[column] for row in rows if type(row[column]) in (int, float)]
                )
                if count := len(values):
                    mean, sd = (
                        float(values.mean()),
                        float(values.std(ddof=1)) if count > 1 else None,
                    )
                    reach = (
                        None if sd is None else float(stdtrit(count - 1, 0.975) * sd / count**0.5)
                    )
                    ends = (None, None) if reach is None else (mean - reach, mean + reach)
                    stats[key] = {"mean": mean, "sd": sd, "low": ends[0], "high": ends[1]}
            varied = {name: plan.plain(start)[name] for name in plan.vary}
            summary.append({"options": varied, "runs": len(rows), "stats": stats})
        return summary

    def _shown(self) -> list[str]:
        known = list(dict.fromkeys(key for each in self.summary for key in each["stats"]))
        for key in self._asked or ():
            if key not in known:
                raise OptionError(f"--stats has no number {key!r}. It has {', '.join(known)}.")
        varying = [
            key for key in known if len({row[self._columns[key]] for row in self.rows} - {None}) > 1
        ]
        likely = sorted(varying or known, key=lambda key: key != "dimension")
        return list(self._asked or likely[:_MOST_SHOWN])

    def as_dict(self) -> dict[str, Any]:
        """What `bbcmode sweep --json` prints."""
        failed = [{"run": row["run"], "error": row["error"]} for row in self.failed]
        return {
            "scene": self._plan.scene_class.name,
            "runs": len(self.rows),
            "failed": failed,
            "summary": self.summary,
        }

    def _charts(self) -> list[Chart]:
        across, *others = self._plan.vary or ["replica"]
        charts = []
        for key in self._shown():
            lines: dict[str, list[tuple[Any, ...]]] = {}
            for each in self.summary:
                if found := each["stats"].get(key):
                    label = ", ".join(f"{name} {each['options'][name]}" for name in others)
                    ends = (
                        found["mean"] if found[end] is None else found[end]
                        for end in ("low", "high")
                    )
                    lines.setdefault(label, []).append(
                        (each["options"].get(across), found["mean"], *ends)
                    )
            series = [
                Series(
                    "",
                    range(1, len(self.rows) + 1),
                    [row[self._columns[key]] for row in self.rows],
                    0,
                    "points",
                )
            ]
            if self._plan.vary:
                series = [
                    Series(label, [_position(at) for at in x], mean, None, "marked", (low, high))
                    for label, points in lines.items()
                    for x, mean, low, high in [zip(*points, strict=True)]
                ]
            charts.append(Chart(key, across, self._estimator * (key == "dimension"), series))
        return charts

    def _write(self, path: FilePath, endings: tuple[str, ...], content: Any) -> None:
        check_output(as_path(path), endings, [source.path for source in self._plan.sources])
        write_file(Path(path), content())

    def save(self, path: FilePath) -> None:
        """Write the runs as .csv, or a plot of the summary as .png, .svg or .pdf."""

        def content() -> bytes:
            if Path(path).suffix.lower() == ".csv":
                return spreadsheet.encode_rows([self.rows[0], *(row.values() for row in self.rows)])
            from bbcmode.drawing.plotting import charts_drawer, encode_figure

            return encode_figure(charts_drawer(self._charts()), Path(path))

        self._write(path, OUTPUT_SUFFIXES, content)

    def save_summary(self, path: FilePath) -> None:
        """Write a .csv with a row for each combination and statistic."""
        rows = [[*self._plan.vary, "runs", "statistic", "mean", "sd", "low", "high"]]
        for each in self.summary:
            start = [*each["options"].values(), each["runs"]]
            rows += [[*start, key, *found.values()] for key, found in each["stats"].items()]
        self._write(path, (".csv",), lambda: spreadsheet.encode_rows(rows))

    def save_sheet(self, path: FilePath) -> None:
        """Write a .png of the runs' pictures. The sweep needs `pictures=True`."""
        self._write(path, (".png",), lambda: contact_sheet(self._plan, self._outcomes))

    def plot(self) -> "Figure | None":
        """The summary's charts, as a matplotlib figure."""
        from bbcmode.drawing.plotting import charts_drawer

        return draw_or_save_figure(charts_drawer(self._charts()), None, [])

    def __repr__(self) -> str:
        failed = f", {len(self.failed):,} failed" * bool(self.failed)
        return f"<Sweep of {self._plan.scene_class.name}: {console.format_count(len(self.rows), 'run')}{failed}>"

    def _repr_html_(self) -> str:
        return markup.html_table(self._lines()) + markup.html_paragraph(self._footnote)

    def __str__(self) -> str:
        return f"{console.format_grid(self._lines())}\n\n{self._footnote}".rstrip()

    @property
    def _footnote(self) -> str:
        return f"The dimension is {self._estimator}." * ("dimension" in self._shown())

    def _lines(self) -> list[list[Any]]:
        def cell(found: dict[str, Any] | None) -> str | None:
            if not found or found["high"] is None:
                return f"{found['mean']:.5g}" if found else None
            reach = found["high"] - found["mean"]
            places = min(max(0, 1 - math.floor(math.log10(reach))), 6) if reach > 1e-12 else 3
            return f"{found['mean']:,.{places}f} ± {reach:,.{places}f}"

        shown = self._shown()
        rows = (
            [
                *map(str, each["options"].values()),
                each["runs"],
                *(cell(each["stats"].get(key)) for key in shown),
            ]
            for each in self.summary
        )
        return [[*self._plan.vary, "runs", *shown], *rows]

    @property
    def _estimator(self) -> str:
        named = (row.get("dimension_estimator") for row in self.rows)
        return next(filter(None, named), "as the scene gives it")


def _position(value: Any) -> Any:
    return value if type(value) in (int, float) else console.escape_control_codes(str(value))


def run_plan(
    plan: Plan,
    jobs: Any,
    scheduler: str | None,
    journal: Path | None,
    pictures: bool,
    shown: bool | None,
) -> dict[int, Outcome]:
    notice = console.print_notice if shown is not False else lambda text: None
    jobs = JOBS_OPTION.check(jobs) or usable_processors()
    pictured = set(on_the_sheet(plan)) if pictures else set()
    record = Journal(journal, plan.fingerprint) if journal else None
    done = record.resume() if record else {}
    done = {
        n: each
        for n, each in done.items()
        if 0 <= n < plan.size and (n not in pictured or "picture" in each)
    }
    if stale := [n for n, each in done.items() if plan.is_outdated(n, each.get("revision", 1))]:
        notice(f"{plan.scene_class.name} has changed, so {len(stale):,} runs are made again.")
        done = {n: done[n] for n in done.keys() - stale}
    if strange := [n for n, each in done.items() if not plan.has_made(n, each["options"])]:
        notice(
            f"{journal} has {console.format_count(len(strange), 'row')} of another sweep, left out."
        )
        done = {n: done[n] for n in done.keys() - strange}
    if done:
        notice(f"Going on from {len(done):,} of {plan.size:,} runs, in {journal}.")

    def task(index: int) -> Task:
        return plan.scene_class.name, plan.options(index), index in pictured

    left = [index for index in range(plan.size) if index not in done]
    outcomes = (
        execution.on_a_cluster(task, left, scheduler)
        if scheduler
        else execution.in_processes(task, left, jobs)
    )
    with (
        contextlib.closing(outcomes),
        progress_bar(plan.size, "run", shown, initial=len(done)) as bar,
    ):
        for index, outcome in outcomes:
            done[index] = outcome
            if record:
                record.add(index, outcome)
            bar.update()
    return done


def sweep(
    scene: str = DEFAULT_SCENE,
    vary: Mapping[str, Any] | None = None,
    runs: int = 1,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: FilePath | None = None,
    pictures: bool = False,
    stats: Any = None,
    progress: bool = False,
    **options: Any,
) -> Sweep:
    """Run a scene for every combination of the values in `vary`. Other keywords are as for `run`.

    With a `journal` file, the same call goes on from wherever an earlier one stopped.

    >>> found = sweep("landuse", {"level": [0, 1]}, runs=2, jobs=1)
    >>> [row["triangles"] for row in found.rows]
    [40, 40, 160, 160]
    """
    kind, options = resolve_scene(scene, options)
    options, jobs = split_jobs_option(kind, options, jobs)
    plan = Plan(kind, options, {} if vary is None else vary, runs)
    path = as_path(journal) if journal else None
    with lock_journal(path):
        return Sweep(plan, run_plan(plan, jobs, scheduler, path, pictures, progress), stats)
