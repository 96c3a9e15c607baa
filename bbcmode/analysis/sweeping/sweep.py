"""The function `bbcmode.sweep`, and the `Sweep` that it returns."""

import os
import textwrap
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bbcmode.analysis.sweeping.contact_sheet import encode_contact_sheet
from bbcmode.analysis.sweeping.execution import Outcome
from bbcmode.analysis.sweeping.journal import lock_journal
from bbcmode.analysis.sweeping.plan import Plan, split_jobs_option
from bbcmode.analysis.sweeping.runner import run_plan
from bbcmode.analysis.sweeping.summary import estimate_mean, format_estimate
from bbcmode.core import console, markup
from bbcmode.core.errors import OptionError, adapt_option_names
from bbcmode.core.option_kinds import NameList
from bbcmode.core.options import Option, declared_options
from bbcmode.core.source import as_path
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files import spreadsheet
from bbcmode.files.figures import draw_or_save_figure
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, write_file
from bbcmode.scenes.contract.simulation import flatten_stats
from bbcmode.scenes.registry import DEFAULT_SCENE, resolve_scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CSV_VERSION = 1
OUTPUT_SUFFIXES = ".csv", *FIGURE_SUFFIXES
_DEFAULT_STAT_COUNT = 4  # How many statistics are shown, unless the user names them.
# These describe the work that a run did, and not what its model found.
_BOOKKEEPING_STATS = {
    "steps",
    "triangles",
    "statements",
    "line",
    "memory",
    "beeb_seconds",
    "fissure_pixels",
    "overwritten_reads",
}
FilePath = str | os.PathLike[str]


class Sweep:
    """The results of many runs of a scene. `sweep` makes one, and printing it gives its report.

    Attributes:
        rows: A dictionary for each run, with its options, hash and statistics, the command that
            repeats it, and its `error`, if any. `pandas.DataFrame(rows)` makes a table of them.
        failed: The rows of the runs that failed.

    >>> sweep("tree", {"level": [1, 2]}, jobs=1).summary[1]["stats"]["parts"]["mean"]
    7.0
    """

    def __init__(self, plan: Plan, outcomes: Mapping[int, Outcome], stats: Any = None) -> None:
        self._plan = plan
        self._outcomes = outcomes
        stats_option = Option("stats", NameList(), None, "")
        self._requested_stats: tuple[str, ...] | None = stats_option.check(stats)
        self._option_names = [option.name for option in declared_options(plan.scene_class)]
        run_stats = [dict(flatten_stats(outcomes[n].get("stats", {}))) for n in range(plan.size)]
        # A statistic with an option's name, such as dla's neighbours, is told apart by a prefix.
        self._stat_columns = {
            key: f"stats.{key}" if key in self._option_names else key
            for values in run_stats
            for key in values
        }
        self.rows: list[dict[str, Any]] = [
            self._make_row(index, values) for index, values in enumerate(run_stats)
        ]
        self.failed: list[dict[str, Any]] = [row for row in self.rows if row["error"]]

    def _make_row(self, index: int, stats: dict[str, Any]) -> dict[str, Any]:
        plan, outcome = self._plan, self._outcomes[index]
        options = outcome.get("options") or plan.json_options(index)
        error = outcome.get("error")
        return {
            "scene": plan.scene_class.name,
            "run": index + 1,
            "replica": index % plan.runs + 1,
            **{name: options.get(name) for name in self._option_names},
            "hash": outcome.get("hash"),
            **{column: stats.get(key) for key, column in self._stat_columns.items()},
            "command": outcome.get("command"),
            "error": adapt_option_names(error) if error else None,
            "version": CSV_VERSION,
        }

    @cached_property
    def summary(self) -> list[dict[str, Any]]:
        """A dictionary for each combination of the varied options.

        It holds those `options`, the number of `runs` that succeeded, and their `stats`. Each
        numeric statistic has its `mean` and `sd`, and the `low` and `high` ends of the mean's 95%
        confidence interval, by Student's t. With only one run, the last three are None.
        """
        return [self._summarise(start) for start in range(0, self._plan.size, self._plan.runs)]

    def _summarise(self, start: int) -> dict[str, Any]:
        """Summarise the combination whose first run has this index."""
        rows = [row for row in self.rows[start : start + self._plan.runs] if not row["error"]]
        stats = {}
        for key, column in self._stat_columns.items():
            values = [row[column] for row in rows if type(row[column]) in (int, float)]
            if values:
                stats[key] = estimate_mean(values)
        options = self._plan.json_options(start)
        varied = {name: options[name] for name in self._plan.vary}
        return {"options": varied, "runs": len(rows), "stats": stats}

    def _shown_stats(self) -> list[str]:
        """Return the statistics to print and plot: those requested, or a few that vary."""
        numeric = list(dict.fromkeys(key for entry in self.summary for key in entry["stats"]))
        if self._requested_stats:
            for key in self._requested_stats:
                if key not in numeric:
                    raise OptionError(
                        f"There is no numeric statistic {key!r}. Give --stats some of "
                        f"{', '.join(numeric)}."
                    )
            return list(self._requested_stats)
        varying = [key for key in numeric if len(set(self._stat_values(key)) - {None}) > 1]
        dimension_first = sorted(varying or numeric, key=lambda key: key != "dimension")
        return dimension_first[:_DEFAULT_STAT_COUNT]

    def _stat_values(self, key: str) -> list[Any]:
        return [row[self._stat_columns[key]] for row in self.rows]

    @property
    def _dimension_estimator(self) -> str:
        """The scene's own description of how it estimates the fractal dimension."""
        descriptions = (row.get("dimension_estimator") for row in self.rows)
        return next(filter(None, descriptions), "as the scene gives it")

    def as_dict(self) -> dict[str, Any]:
        """Return the summary and the failures, as `bbcmode sweep --json` prints them."""
        return {
            "scene": self._plan.scene_class.name,
            "runs": len(self.rows),
            "failed": [{"run": row["run"], "error": row["error"]} for row in self.failed],
            "summary": self.summary,
        }

    def save(self, path: FilePath) -> None:
        """Save `rows` as .csv, or a plot of `summary` as .png, .svg or .pdf."""

        def encode() -> bytes:
            if Path(path).suffix.lower() == ".csv":
                return spreadsheet.encode_rows([self.rows[0], *(row.values() for row in self.rows)])
            from bbcmode.drawing.plotting import charts_drawer, encode_figure

            return encode_figure(charts_drawer(self._charts()), Path(path))

        self._write(path, OUTPUT_SUFFIXES, encode)

    def save_summary(self, path: FilePath) -> None:
        """Save `summary` as .csv, with a row for each combination and statistic."""
        rows = [[*self._plan.vary, "runs", "statistic", "mean", "sd", "low", "high"]]
        for entry in self.summary:
            for key, estimate in entry["stats"].items():
                rows.append([*entry["options"].values(), entry["runs"], key, *estimate.values()])
        self._write(path, (".csv",), lambda: spreadsheet.encode_rows(rows))

    def save_sheet(self, path: FilePath) -> None:
        """Save up to 64 of the runs' pictures as one .png. The sweep needs `pictures=True`."""
        self._write(path, (".png",), lambda: encode_contact_sheet(self._plan, self._outcomes))

    def _write(
        self, path: FilePath, suffixes: tuple[str, ...], encode: Callable[[], bytes]
    ) -> None:
        """Check the path, and only then encode the file and write it."""
        check_output(as_path(path), suffixes, self._plan.input_paths)
        write_file(Path(path), encode())

    def plot(self) -> "Figure | None":
        """Return a matplotlib figure of each statistic against the first varied option."""
        from bbcmode.drawing.plotting import charts_drawer

        return draw_or_save_figure(charts_drawer(self._charts()), None, [])

    def _charts(self) -> list[Chart]:
        x_label = next(iter(self._plan.vary), "replica")
        charts = []
        for key in self._shown_stats():
            if self._plan.vary:
                series = self._mean_series(key)
            else:
                replicas = range(1, len(self.rows) + 1)
                series = [Series("", replicas, self._stat_values(key), 0, "points")]
            y_label = self._dimension_estimator if key == "dimension" else ""
            charts.append(Chart(key, x_label, y_label, series))
        return charts

    def _mean_series(self, key: str) -> list[Series]:
        """Return a statistic's means and intervals against the first varied option.

        There is a line for each combination of the other varied options.
        """
        x_option, *other_options = self._plan.vary
        points_by_label: dict[str, list[tuple[Any, ...]]] = {}
        for entry in self.summary:
            if key not in entry["stats"]:
                continue
            options, estimate = entry["options"], entry["stats"][key]
            mean, low, high = estimate["mean"], estimate["low"], estimate["high"]
            if low is None:
                low = high = mean
            label = ", ".join(f"{name} {options[name]}" for name in other_options)
            points_by_label.setdefault(label, []).append((options[x_option], mean, low, high))
        series = []
        for label, points in points_by_label.items():
            values, means, lows, highs = zip(*points, strict=True)
            x = [_axis_value(value) for value in values]
            series.append(Series(label, x, means, None, "marked", (lows, highs)))
        return series

    def __repr__(self) -> str:
        counts = console.format_count(len(self.rows), "run")
        if self.failed:
            counts += f", {len(self.failed):,} failed"
        return f"<Sweep of {self._plan.scene_class.name}: {counts}>"

    def _repr_html_(self) -> str:
        footnotes = "".join(map(markup.html_paragraph, self._footnotes()))
        return (
            markup.html_paragraph(self._headline()) + markup.html_table(self._table()) + footnotes
        )

    def __str__(self) -> str:
        headline = textwrap.fill(console.escape_control_codes(self._headline()), 100)
        footnotes = console.escape_control_codes("\n".join(self._footnotes()))
        return f"{headline}\n\n{console.format_grid(self._table())}\n\n{footnotes}".rstrip()

    def _headline(self) -> str:
        """Return a sentence on how the main statistic varied, and a count of any failures."""
        runs = f"{console.format_count(len(self.rows), 'run')} of {self._plan.scene_class.name}"
        shown = self._shown_stats()
        if shown:
            headline = f"In {runs}, {self._describe_range(self._main_stat(shown))}."
        else:
            headline = f"In {runs}, there was no numeric statistic to summarise."
        if self.failed:
            headline += f" The table leaves out {len(self.failed):,} that failed."
        return headline

    def _main_stat(self, shown: list[str]) -> str:
        """Return the first statistic that the user named, or else the first that is a result."""
        if self._requested_stats:
            return shown[0]
        results = (key for key in shown if key.partition(".")[0] not in _BOOKKEEPING_STATS)
        return next(results, shown[0])

    def _describe_range(self, key: str) -> str:
        """Return a clause that gives a statistic's lowest and highest means, and their options."""
        entries = [entry for entry in self.summary if key in entry["stats"]]
        lowest = min(entries, key=lambda entry: entry["stats"][key]["mean"])
        highest = max(entries, key=lambda entry: entry["stats"][key]["mean"])
        subject = f"the mean of {key}" if self._plan.runs > 1 else key
        if lowest is highest:
            return f"{subject} was {format_estimate(lowest['stats'][key])}"

        def describe(entry: dict[str, Any]) -> str:
            options = ", ".join(f"{name} {value}" for name, value in entry["options"].items())
            return f"{format_estimate(entry['stats'][key])} (at {options})"

        return f"{subject} ranged from {describe(lowest)} to {describe(highest)}"

    def _table(self) -> list[list[Any]]:
        """Return the report's cells: a heading, and then a row for each combination."""
        shown = self._shown_stats()
        table: list[list[Any]] = [[*self._plan.vary, "runs", *shown]]
        for entry in self.summary:
            stats = entry["stats"]
            cells = [format_estimate(stats[key]) if key in stats else None for key in shown]
            table.append([*map(str, entry["options"].values()), entry["runs"], *cells])
        return table

    def _footnotes(self) -> list[str]:
        """Return the lines that explain the table's figures."""
        shown = self._shown_stats()
        lines = []
        for key in shown:
            # A nested statistic, such as shares.terraced, is explained by its top-level name.
            meaning = self._stat_meanings.get(key.partition(".")[0])
            if meaning:
                lines.append(f"{key}: {meaning}")
        if shown and self._plan.runs > 1:
            lines.append("Each figure is a mean, ± the margin of its 95% confidence interval.")
        if "dimension" in shown:
            lines.append(f"The dimension is {self._dimension_estimator}.")
        return lines

    @cached_property
    def _stat_meanings(self) -> dict[str, str]:
        meanings: dict[str, str] = {}
        for outcome in self._outcomes.values():
            meanings.update(outcome.get("stat_meanings", {}))
        return meanings


def _axis_value(value: Any) -> Any:
    """Return an option's value as a number, or else as the label of a category."""
    return value if type(value) in (int, float) else console.escape_control_codes(str(value))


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
    """Run a scene for every combination of some options' values.

    Args:
        scene: A scene's name, or the path of a BASIC program.
        vary: The values to try for each option: a list, or text such as "0..2:0.5".
        runs: How many times to run each combination, each time with a different seed.
        jobs: How many processes to use. By default, there is one for each processor core.
        scheduler: The address of a Dask scheduler, to run on a cluster.
        journal: A file that records each run as it ends. If the sweep is interrupted, the same
            call resumes it.
        pictures: Whether to keep the runs' pictures, for `Sweep.save_sheet`.
        stats: The names of the statistics to print and plot. By default, up to four that vary.
        progress: Whether to show a progress bar and notices.
        **options: The options that all the runs share, as for `run`.

    >>> result = sweep("landuse", {"level": [0, 1]}, runs=2, jobs=1)
    >>> [row["triangles"] for row in result.rows]
    [40, 40, 160, 160]
    """
    scene_class, options = resolve_scene(scene, options)
    options, jobs = split_jobs_option(scene_class, options, jobs)
    plan = Plan(scene_class, options, {} if vary is None else vary, runs)
    path = as_path(journal) if journal else None
    with lock_journal(path):
        return Sweep(plan, run_plan(plan, jobs, scheduler, path, pictures, progress), stats)
