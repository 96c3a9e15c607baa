"""The report of a fit, as text for a terminal or as HTML for a notebook."""

import math
import textwrap
from typing import Any

from bbcmode.analysis.fitting.estimation import Report
from bbcmode.core import console, markup
from bbcmode.core.errors import adapt_option_names
from bbcmode.core.tally import Tally

_LINE_WIDTH = 100
_Z_95 = 1.959964  # The standard normal distribution has 95% of its mass within this of 0.
_SCORE_MEANINGS = {
    "observations": "households",
    "log_likelihood": "log of the probability of their choices; nearer 0 is better",
    "rho2": "McFadden's R-squared: 0 is no better than guessing, 1 is perfect",
    "rho2_equal_shares": "the same, if guesses use equal chances and not the overall shares",
}
_INDEX_MEANINGS = {
    "eta": "of those who chose this, the share predicted to choose it; overall, the share right",
    "phi": "observed share minus predicted share; overall, the share that is misallocated",
    "sigma": "of the predictions of this, the share that are right, minus its predicted share",
    "normalised_sigma": "sigma as a share of its largest possible value",
}


def format_report(report: Report, units: str = "") -> str:
    """Return the whole printed report, given `Fit.as_dict()`.

    `units` is a sentence that gives the variables' units, if they are known.
    """
    tally = Tally("row", report["tally"]["total"], report["tally"]["left_out"])
    blocks = [f"{_wrap(_headline(report))}\n{_wrap(tally.format_with_reasons())}"]
    if units:
        blocks[0] += f"\n{units}"
    base = report["alternatives"][0]
    blocks += _model_blocks(report, base)
    blocks[-1] += "".join(f"\n  {index}: {meaning}" for index, meaning in _INDEX_MEANINGS.items())
    if "subsets" in report:
        blocks.append(_format_subsets(report["subsets"]))
    for name, group_report in report.get("split", {}).items():
        blocks.append(_wrap(f"Only the rows of {name}:\n{_describe_accuracy(group_report)}"))
        blocks += _model_blocks(group_report, base)
    if "clustering" in report:
        blocks.append(_format_clustering_scores(report["clustering"]))
    return "\n\n".join(blocks)


def format_html(title: str, report: Report) -> str:
    """Return the coefficients and the notes, under a title."""
    rows = _coefficient_table(report) if report["coefficients"] else []
    notes = "".join(markup.html_paragraph(adapt_option_names(note)) for note in report["notes"])
    heading = markup.html_paragraph(f"{title}. The base is {report['alternatives'][0]}.")
    return heading + markup.html_table(rows) + notes


def _wrap(text: str) -> str:
    lines = console.escape_control_codes(text).splitlines()
    return "\n".join(textwrap.fill(line, _LINE_WIDTH, break_on_hyphens=False) for line in lines)


def _headline(report: Report) -> str:
    """Return the report's answer: how well the model predicts, after any estimate of clustering."""
    accuracy = _describe_accuracy(report)
    if "clustering" not in report:
        return accuracy
    estimate = report["clustering"]
    return (
        f"Neighbours' choices are best matched by --clustering {estimate['clustering']:g}, at "
        f"level {estimate['level']}.\nOf {estimate['splits']} random halves of the zones, 80% give "
        f"{estimate['low']:g} to {estimate['high']:g}.\n{accuracy}"
    )


def _describe_accuracy(report: Report) -> str:
    """Compare the model's expected share of correct predictions with that of random guesses."""
    correct = report["success"]["eta"]
    if correct is None:
        return "There are too few households to score the model."
    chosen_totals = [sum(row) for row in report["success"]["matrix"]]
    by_chance = sum((total / sum(chosen_totals)) ** 2 for total in chosen_totals)
    return (
        f"The multinomial logit model is expected to predict {correct:.1%} of "
        f"{report['observations']:,.0f} households' choices correctly: that is the mean "
        "probability that it gives to the alternative actually chosen.\n"
        f"Guessing at random from the observed shares would give {by_chance:.1%}."
    )


def _model_blocks(report: Report, base: str) -> list[str]:
    """Return the tables for one model: its scores, coefficients and prediction success."""
    scores = {key: report[key] for key in _SCORE_MEANINGS}
    blocks = [console.format_key_values(scores, _SCORE_MEANINGS)]
    if report["coefficients"]:
        table = console.format_grid(_coefficient_table(report))
        blocks.append(f"{_wrap(_coefficients_caption(report, base))}\n{table}")

    success = report["success"]
    matrix: list[list[Any]] = [["chosen \\ predicted", *success["by_type"]]]
    for name, row in zip(success["by_type"], success["matrix"], strict=True):
        matrix.append([name, *map(round, row)])
    caption = "Households, by what they chose (rows) and what the model expects (columns):"
    blocks.append(f"{caption}\n{console.format_grid(matrix)}")

    overall = {index: success[index] for index in _INDEX_MEANINGS}
    table = console.format_rows("alternative", success["by_type"] | {"overall": overall})
    blocks.append(f"McFadden's indices of prediction success:\n{table}")
    return blocks


def _coefficients_caption(report: Report, base: str) -> str:
    caption = f"Coefficients, in log-odds against {base} for each unit of the variable"
    if report["errors"] == "clustered":
        caption += f", with standard errors clustered in {report['clusters']:,} groups"
    elif report["errors"] == "robust":
        caption += ", with robust standard errors"
    return f"{caption}:"


def _coefficient_table(report: Report) -> list[list[Any]]:
    """Return the cells of a table with a section for each alternative but the base."""
    standard_errors = report["standard_errors"]
    heading = ["", "coefficient"]
    if standard_errors:
        heading += ["std. error", "t", "p", "95% from", "to"]
    table = [heading]
    for alternative, terms in report["coefficients"].items():
        table.append([alternative] + [""] * (len(heading) - 1))
        for term, value in terms.items():
            row = [f"  {term}", f"{value:#.5g}"]
            if standard_errors:
                row += _inference_cells(value, standard_errors[alternative][term])
            table.append(row)
    return table


def _inference_cells(value: float, error: float) -> list[str]:
    """Return a coefficient's standard error, t, two-sided p, and 95% confidence interval."""
    t = value / error
    p = math.erfc(abs(t) / math.sqrt(2))
    low, high = value - _Z_95 * error, value + _Z_95 * error
    return [f"{error:#.4g}", f"{t:.2f}", f"{p:.3f}", f"{low:#.4g}", f"{high:#.4g}"]


def _format_subsets(subsets: list[Report]) -> str:
    rows = {
        ", ".join(subset["variables"]): {key: subset[key] for key in ("log_likelihood", "rho2")}
        for subset in subsets
    }
    return f"The fit of each subset of the variables:\n{console.format_rows('variables', rows)}"


def _format_clustering_scores(estimate: Report) -> str:
    columns = {
        "error, fitted half": estimate["fitted"]["error"],
        "error, held-out half": estimate["held_out"]["error"],
        f"times best, of {estimate['splits']}": estimate["held_out"]["nearest"],
    }
    caption = "How well each --choice reproduces neighbours' similarity (root mean square error):"
    return f"{caption}\n{console.format_columns('choice', columns)}"
