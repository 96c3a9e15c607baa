"""Writes the tables of accuracy in docs/dimensions.md: `python -m tools.dimensions`."""

import numpy as np

from tools.dimensions.shapes import HELD_OUT_FAMILIES
from tools.dimensions.trial import FAMILIES_BY_METHOD, Trial, pool_trials, run_trials
from tools.pages import markdown_table, write_part

_SHAPES_PER_FAMILY = 12
_SIZE_RANGE = 200, 2000  # in cells a side
_SEED = 1000  # The estimators' constants were tuned with other seeds.


def methods_table(results: dict[str, dict[str, Trial]]) -> str:
    """Return a table with a row for each method, which sums up its accuracy on all shapes."""
    headings = (
        "Method",
        "Shapes",
        "Mean absolute error",
        "Worst family's mean",
        "Interval holds",
        "Median half-width",
        "Warned",
    )
    return markdown_table(headings, [_method_row(method, results[method]) for method in results])


def _method_row(method: str, by_family: dict[str, Trial]) -> list[object]:
    overall = pool_trials(by_family.values())
    worst_family = max(by_family, key=lambda name: abs(by_family[name].errors.mean()))
    return [
        f"`{method}`",
        len(overall.errors),
        f"{abs(overall.errors).mean():.3f}",
        f"{by_family[worst_family].errors.mean():+.3f} ({worst_family})",
        f"{overall.covers_truth.mean():.0%}",
        f"{np.median(overall.half_widths):.3f}",
        f"{overall.has_warning.mean():.0%}",
    ]


def families_table(results: dict[str, dict[str, Trial]]) -> str:
    """Return a table with a row for each family of shapes, and each method's mean error on it."""
    other_methods = "two-point", "radial", "signature"
    rows = [
        [
            f"{family} †" if family in HELD_OUT_FAMILIES else family,
            f"{box.errors.mean():+z.3f} ± {box.errors.std(ddof=1):.3f}",
            f"{box.plain_errors.mean():+z.3f}",
            *(f"{results[method][family].errors.mean():+z.3f}" for method in other_methods),
        ]
        for family, box in results["box"].items()
    ]
    headings = ["Family", "`box`", "Its plain regression"]
    headings += [f"`{method}`" for method in other_methods]
    return markdown_table(headings, rows)


def main() -> None:
    results = run_trials(list(FAMILIES_BY_METHOD), _SHAPES_PER_FAMILY, _SIZE_RANGE, _SEED)
    write_part("dimensions.md", "methods", methods_table(results))
    write_part("dimensions.md", "families", families_table(results))


if __name__ == "__main__":
    main()
