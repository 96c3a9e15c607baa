"""A fit as tables of text."""

import math
from typing import Any

from bbcmode.analysis.fitting import clustering
from bbcmode.analysis.fitting.estimation import Report
from bbcmode.core import console, markup
from bbcmode.core.errors import adapt_option_names
from bbcmode.core.tally import Tally


def described(report: Report) -> str:
    base = report["alternatives"][0]
    blocks = _blocks(f"Multinomial logit, against {console.escape_control_codes(base)}", report)
    if subsets := report.get("subsets"):
        by_name = {", ".join(row["variables"]): row for row in subsets}
        rows = {
            name: {k: row[k] for k in ("log_likelihood", "rho2")} for name, row in by_name.items()
        }
        blocks.append(console.format_rows("variables", rows))
    for name, part in report.get("split", {}).items():
        blocks += _blocks(f"Only {console.escape_control_codes(name)}", part)
    if "clustering" in report:
        blocks.append(clustering.format_summary(report["clustering"]))
    return "\n\n".join(blocks)


def _blocks(title: str, report: Report) -> list[str]:
    if report["errors"] not in (None, "classical"):
        groups = f" in {report['clusters']:,} groups" if report["clusters"] else ""
        title += f", with {report['errors']} errors{groups}"
    if tally := report.get("tally"):
        title += f"\n{Tally('row', tally['total'], tally['left_out']).format_with_reasons()}"
    keys = "observations", "log_likelihood", "rho2", "rho2_equal_shares"
    blocks = [f"{title}\n{console.format_key_values({key: report[key] for key in keys})}"]
    if report["coefficients"]:
        blocks.append(console.format_grid(_coefficient_lines(report)))
    success = report["success"]
    names, indices = list(success["by_type"]), list(next(iter(success["by_type"].values())))
    matrix = ([name, *map(round, row)] for name, row in zip(names, success["matrix"], strict=True))
    blocks.append(console.format_grid([["chosen \\ predicted", *names], *matrix]))
    overall = {"overall": {index: success[index] for index in indices}}
    return [*blocks, console.format_rows("success", success["by_type"] | overall)]


def _coefficient_lines(report: Report) -> list[list[Any]]:
    errors = report["standard_errors"]
    lines = [["", "coefficient", *(["std. error", "t", "p", "95% from", "to"] if errors else [])]]
    for alternative, terms in report["coefficients"].items():
        lines.append([alternative, *[""] * (len(lines[0]) - 1)])
        for term, value in terms.items():
            lines.append([f"  {term}", f"{value:#.5g}"])
            if errors:
                error = errors[alternative][term]
                t, reach = value / error, 1.959964 * error
                lines[-1] += f"{error:#.4g}", f"{t:.2f}", f"{math.erfc(abs(t) / math.sqrt(2)):.3f}"
                lines[-1] += f"{value - reach:#.4g}", f"{value + reach:#.4g}"
    return lines


def as_html(title: str, report: Report) -> str:
    lines = _coefficient_lines(report) if report["coefficients"] else []
    notes = "".join(markup.html_paragraph(adapt_option_names(note)) for note in report["notes"])
    return (
        markup.html_paragraph(f"{title}, against {report['alternatives'][0]}")
        + markup.html_table(lines)
        + notes
    )
