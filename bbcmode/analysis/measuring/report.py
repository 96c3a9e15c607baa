"""The text that `bbcmode measure` prints. It opens with any match, and the dimension to quote."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbcmode.analysis.measuring.cities import format_rank
from bbcmode.analysis.measuring.diagnostics import Diagnostic
from bbcmode.analysis.measuring.estimators import CORRECTED, EXACT
from bbcmode.analysis.measuring.growth import Growth
from bbcmode.analysis.measuring.model_match import Match
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.core import console

_LINE_WIDTH = 100
_METHOD_NAMES = {
    "box": "box counting",
    "radial": "radial counting from the centre",
    "two-point": "two-point correlation",
    "signature": "the fractal signature",
    "perimeter-area": "the perimeter-area relation",
    "divider": "the divider method",
}
_ESTIMATOR_NOTES = {
    CORRECTED: "The estimate is corrected for the size of the cells and the edge of the pattern.",
    EXACT: "The shape is convex, so its dimension is exact.",
}
# The cluster statistics that are printed. The rest are only in the JSON report.
_SHAPE_MEANINGS = {
    "max_radius": "distance from the centre to the farthest built cell, in {units}",
    "mean_radius": "mean distance of the built cells from the centre, in {units}",
    "density": "share of the circle of max_radius that is built",
    "neighbours": "mean number of built neighbours of a built cell, out of 8",
    "boundary_ratio": "share of the built cells that have an empty neighbour",
}


@dataclass(frozen=True, kw_only=True)
class Report:
    """The results of measuring one pattern, ready to be put into words.

    `estimates` has the figures of each method. The first method's are the ones to quote.
    """

    path: Path | None
    pattern: Pattern
    options: MeasureOptions
    estimates: Mapping[str, Mapping[str, Any]]
    diagnostics: Sequence[Diagnostic]
    among_cities: dict[str, Any] | None
    cluster: Mapping[str, Any]
    match: Match | None
    growth: Growth | None

    @property
    def main_method(self) -> str:
        return next(iter(self.estimates))

    @property
    def main_estimate(self) -> Mapping[str, Any]:
        return self.estimates[self.main_method]

    def warning_count(self, method: str) -> int:
        """Return how many of the warnings cast doubt on this method's dimension."""
        return sum(method in diagnostic.methods for diagnostic in self.diagnostics)

    def headline(self) -> str:
        """Return the dimension to quote, with its interval, method, scales and any caution."""
        method, estimate = self.main_method, self.main_estimate
        subject = str(self.path or "the pattern")
        if self.options.measures_edge(method):
            subject = f"the edge of {subject}"
        if self.growth:
            date = self.growth.rows[-1]["date"]
            if date < 0:  # The input gave ages, and not years.
                subject += f", counting all housing at least {-date} years old,"
            else:
                subject += f" at its last date, {date},"
        if estimate["dimension"] is None:
            return f"The fractal dimension of {subject} is unknown, as {estimate['reason']}"
        if method == "signature":
            scales = f"at a radius of {console.format_significant(estimate['range'][1])}"
        else:
            scales = f"over scales of {_format_scales(estimate)}"
        sentence = (
            f"The fractal dimension of {subject} is {estimate['dimension']:.3f} "
            f"(95% interval {_format_interval(estimate)}), "
            f"by {_METHOD_NAMES[method]} {scales} {self.pattern.units}"
        )
        if count := self.warning_count(method):
            warnings = "warning" if count == 1 else "warnings"
            return f"{sentence}, but it is not reliable: read the {warnings} before quoting it."
        return f"{sentence}. This is the figure to quote."

    def format_text(self) -> str:
        """Return the whole report, as paragraphs with the answer first."""
        paragraphs = [
            [_wrap(self.match.format_summary(self.pattern.units))] if self.match else [],
            [_wrap(self.headline()), *self._warning_lines(about_main_method=True)],
            self.growth.format_lines() if self.growth else [],
            self._input_lines(),
            self._comparison_lines(),
            self._method_table_lines(),
            self._shape_lines(),
            ["--json adds standard errors, every regression, and more statistics of the shape."],
        ]
        text = "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
        return console.escape_control_codes(text)

    def _warning_lines(self, about_main_method: bool) -> list[str]:
        """Return the warnings that affect the dimension to quote, or else all the others."""
        return [
            _wrap(_format_warning(diagnostic.text))
            for diagnostic in self.diagnostics
            if (self.main_method in diagnostic.methods) == about_main_method
        ]

    def _input_lines(self) -> list[str]:
        """Return lines that say what was taken as built land, and what was left out."""
        pattern = self.pattern
        cells = console.format_count(pattern.cells, "built cell")
        if pattern.units != "cells":
            cells += f", each {pattern.cell_size:.4g} {pattern.units} across"
        return [
            _wrap(f"The pattern has {cells}. Built land is {pattern.description}."),
            pattern.tally.format_with_reasons(),
            *map(_wrap, pattern.notes),
        ]

    def _comparison_lines(self) -> list[str]:
        """Return lines that explain the main estimate, and compare it with published ones."""
        estimate = self.main_estimate
        sentences = ["A line has a dimension of 1, and a solid area has 2."]
        if estimate["estimator"] in _ESTIMATOR_NOTES:
            sentences.append(_ESTIMATOR_NOTES[estimate["estimator"]])
        if plain := estimate.get("plain"):
            sentences.append(
                f"A plain log-log regression gives {plain['dimension']:.3f}, over scales of "
                f"{_format_scales(plain)} {self.pattern.units}. Use that only to compare with "
                "published figures, which are mostly of that kind."
            )
        if self.among_cities:
            sentences.append(format_rank(self.among_cities))
        return [_wrap(" ".join(sentences))]

    def _method_table_lines(self) -> list[str]:
        """Return a table of every method's dimension, or nothing if only one method was used."""
        if len(self.estimates) == 1:
            return []
        scales = f"scales ({self.pattern.units})"
        rows: list[list[Any]] = [
            ["method", "measures", "dimension", "95% interval", scales, "warnings"]
        ]
        failures = []
        for method, estimate in self.estimates.items():
            if estimate["dimension"] is None:
                failures.append(f"No result: {estimate['reason']}")
                continue
            rows.append(
                [
                    method,
                    "the edge" if self.options.measures_edge(method) else "built land",
                    estimate["dimension"],
                    _format_interval(estimate),
                    _format_scales(estimate),
                    self.warning_count(method),
                ]
            )
        heading = "Each method, as a cross-check. An edge has its own dimension, usually lower."
        warnings = self._warning_lines(about_main_method=False)
        return [heading, console.format_grid(rows), *failures, *warnings]

    def _shape_lines(self) -> list[str]:
        statistics = {key: self.cluster[key] for key in _SHAPE_MEANINGS}
        for key in "max_radius", "mean_radius":
            statistics[key] *= self.pattern.cell_size
        units = self.pattern.units
        meanings = {key: text.format(units=units) for key, text in _SHAPE_MEANINGS.items()}
        return [console.format_key_values(statistics, meanings)]


def format_overview(reports: Sequence[Report]) -> str:
    """Return a table of the dimension to quote for each of several files."""
    rows: list[list[Any]] = [["file", "dimension", "95% interval", "scales", "reliable"]]
    for report in reports:
        estimate = report.main_estimate
        if estimate["dimension"] is None:
            rows.append([report.path, None, None, None, "no result"])
            continue
        rows.append(
            [
                report.path,
                estimate["dimension"],
                _format_interval(estimate),
                f"{_format_scales(estimate)} {report.pattern.units}",
                "no: see its warnings" if report.warning_count(report.main_method) else "yes",
            ]
        )
    method = _METHOD_NAMES[reports[0].main_method]
    heading = f"These are the fractal dimensions to quote, by {method}. Each file's report follows."
    return f"{heading}\n{console.format_grid(rows)}"


def _format_warning(text: str) -> str:
    """Return a warning as it is printed, with a prefix such as "box:" put into words."""
    method, _, problem = text.partition(": ")
    if method in _METHOD_NAMES:
        return f"Warning: for {_METHOD_NAMES[method]}, {problem}"
    return f"Warning: {text}"


def _format_interval(estimate: Mapping[str, Any]) -> str:
    return f"{estimate['low']:.3f} to {estimate['high']:.3f}"


def _format_scales(estimate: Mapping[str, Any]) -> str:
    return " to ".join(map(console.format_significant, estimate["range"]))


def _wrap(paragraph: str) -> str:
    # The codes are escaped first, because wrapping would turn some of them into spaces.
    text = console.escape_control_codes(paragraph)
    return textwrap.fill(text, _LINE_WIDTH, break_long_words=False, break_on_hyphens=False)
