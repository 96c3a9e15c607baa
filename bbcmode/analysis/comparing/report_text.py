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
    "remainder": "share that would still differ with every limit below lifted",
}
_CAUSE_MEANINGS = {
    "gain": "the rise in fidelity that comes from lifting this limit",
    "spread": "standard deviation of the gain between seeds",
    "changed": "land that changes class when this limit is lifted",
    "agreement": "the fidelity with this limit and those above it lifted",
}
_EXACT_MODEL = (
    "The next figure is a separate comparison, with the exact model: the model worked out at "
    "every point, with no triangles."
)


def format_report(report: dict[str, Any]) -> str:
    """Return the text that `bbcmode compare` prints, given `Comparison.as_dict()`."""
    first, second = report["shares"]
    answer = (
        f"The {first} and {second} pictures agree on {report['agreement']:.1%} of the land that "
        f"is built on in either. Chance alone would give {report['chance_agreement']:.1%}."
    )
    blocks = [textwrap.fill(answer, _LINE_WIDTH)]
    if report["verdict"]:
        verdict = f"{_EXACT_MODEL} {report['verdict']}"
        blocks.append(textwrap.fill(verdict, _LINE_WIDTH, break_on_hyphens=False))
    figures = {key: report[key] for key in _MEANINGS if report[key] is not None}
    blocks.append(console.format_key_values(figures, _MEANINGS))
    blocks.append(_format_shares(report["shares"]))
    if report["causes"]:
        blocks.append(_format_causes(report["causes"], is_1986_model=bool(report["verdict"])))
    return "\n\n".join(blocks)


def _format_shares(shares: dict[str, dict[str, float]]) -> str:
    """Return the table of each class's share, with a key to any bands of order of arrival."""
    table = console.format_columns("share of built land", shares)
    bands = [key for key in next(iter(shares.values())) if key.startswith("arrival_")]
    if bands:
        table += f"\n  {bands[0]} to {bands[-1]}: the land in order of building, earliest first"
    return table


def _format_causes(causes: dict[str, dict[str, float]], is_1986_model: bool) -> str:
    """Return the table of limits, with each row and column explained."""
    columns = [column for column in _CAUSE_MEANINGS if column in next(iter(causes.values()))]
    cells = [[limit, *(figures[column] for column in columns)] for limit, figures in causes.items()]
    heading, *rows = console.format_grid([["limit", *columns], *cells]).splitlines()
    limits = "each limit of 1986" if is_1986_model else "the limit of the emulated screen"
    lines = [f"Agreement gained by lifting {limits}, as a share of built land:", heading]
    lines += [f"{row}  {LIMITS[limit].phrase}" for limit, row in zip(causes, rows, strict=True)]
    lines += [f"  {column}: {_CAUSE_MEANINGS[column]}" for column in columns]
    return "\n".join(lines)
