"""Writes the tables of docs/dimensions.md: `python -m tools.dimensions`."""

import itertools

import numpy as np

from tools.dimensions.shapes import HELD_OUT
from tools.dimensions.trial import METHODS, Trial, pooled, trials
from tools.pages import markdown_table, write_part

_SHAPES, _SIZES, _SEED = 12, (200, 2000), 1000  # The constants were chosen with other seeds.


def _summary(method: str, by_family: dict[str, Trial]) -> list[object]:
    every = pooled(by_family.values())
    worst = max(by_family, key=lambda name: abs(by_family[name].errors.mean()))
    return [
        f"`{method}`",
        len(every.errors),
        f"{abs(every.errors).mean():.3f}",
        f"{by_family[worst].errors.mean():+.3f} ({worst})",
        f"{every.holds_the_truth.mean():.0%}",
        f"{np.median(every.half_widths):.3f}",
        f"{every.is_warned_of.mean():.0%}",
    ]


def main() -> None:
    found = trials(list(METHODS), _SHAPES, _SIZES, _SEED)
    heading = (
        "Method",
        "Shapes",
        "Mean absolute error",
        "Worst family's mean",
        "Interval holds",
        "Median half-width",
        "Warned",
    )
    write_part(
        "dimensions.md",
        "methods",
        markdown_table(heading, itertools.starmap(_summary, found.items())),
    )
    others = "two-point", "radial", "signature"
    rows = (
        [
            name + " †" * (name in HELD_OUT),
            f"{box.errors.mean():+z.3f} ± {box.errors.std(ddof=1):.3f}",
            f"{box.plain_errors.mean():+z.3f}",
            *(f"{found[method][name].errors.mean():+z.3f}" for method in others),
        ]
        for name, box in found["box"].items()
    )
    columns = "Family", "`box`", "Its plain regression", *(f"`{method}`" for method in others)
    write_part("dimensions.md", "families", markdown_table(columns, rows))


if __name__ == "__main__":
    main()
