"""The printed report of a comparison."""

import textwrap
from typing import Any

from bbcmode.analysis.comparing.attribution import LIMITS
from bbcmode.core import console

_LINE_WIDTH = 100
_MEANINGS = {
    "agreement": "share of built land that has the same class in both pictures",
    "kappa": "Cohen's kappa: 0 is no better than chance, and 1 is identical",
    "chance_agreement": "the agreement if each picture's classes were placed at random",
    "agreement_between_seeds": "the agreement of two modern runs with different seeds",
    "fidelity": "share where the emulated run matches the model's exact answer",
    "remainder": "share that would still differ with none of the limits of 1986",
}
_CAUSE_MEANINGS = {
    "changed": "land that changes class when this limit is lifted",
    "agreement": "the match with the exact model, with this limit and those above it lifted",
    "gain": "the part of that match that comes from lifting this limit",
    "spread": "standard deviation of the gain between seeds",
}


def format_report(report: dict[str, Any]) -> str:
    """Return the text that `bbcmode compare` prints, given `Comparison.as_dict()`."""
    first, second = report["shares"]
    answer = (
        f"The {first} and {second} pictures agree on {report['agreement']:.1%} of the land that "
        f"is built on in either. Chance alone would give {report['chance_agreement']:.1%}."
    )
    blocks = [textwrap.fill(answer, _LINE_WIDTH)]
    if report["verdict"]:
        blocks.append(textwrap.fill(report["verdict"], _LINE_WIDTH, break_on_hyphens=False))
    figures = {key: report[key] for key in _MEANINGS if report[key] is not None}
    blocks.append(console.format_key_values(figures, _MEANINGS))
    blocks.append(console.format_columns("share of built land", report["shares"]))
    if report["causes"]:
        blocks.append(_format_causes(report["causes"]))
    return "\n\n".join(blocks)


def _format_causes(causes: dict[str, dict[str, float]]) -> str:
    """Return the table of limits, with each row and column explained."""
    heading, *rows = console.format_rows("limit", causes).splitlines()
    lines = ["What each limit of 1986 costs, as a share of built land:", heading]
    lines += [f"{row}  {LIMITS[limit].phrase}" for limit, row in zip(causes, rows, strict=True)]
    columns = next(iter(causes.values()))
    lines += [f"  {column}: {_CAUSE_MEANINGS[column]}" for column in columns]
    return "\n".join(lines)
