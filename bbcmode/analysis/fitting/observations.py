"""The data to which a model is fitted: what was chosen, and the variables that explain it."""

from dataclasses import dataclass, replace

import numpy as np

from bbcmode.analysis.fitting.variables import sort_labels
from bbcmode_engine.choice.logit import SampleDesign
from bbcmode_engine.record import Floats, Integers

Grouping = tuple[list[str], Integers]  # The groups' names, and each row's index into them.


@dataclass(frozen=True, eq=False)
class Observations:
    """The usable rows of a table, as arrays. A row is one household, or an area of many."""

    alternatives: list[str]  # The base comes first.
    variable_names: list[str]
    counts: Floats  # Households, with shape (alternatives, rows).
    variables: Floats  # Shape (variables, rows).
    groupings: dict[str, Grouping]  # Any of "split", "zone" and "cluster".
    rows_left_out: int = 0  # for missing values
    sampling_weights: Floats | None = None  # One for each row. `counts` already includes them.
    locations: Floats | None = None  # x and y in metres, with shape (2, rows).

    def select(self, rows: Integers) -> "Observations":
        """Return only the rows with these indices."""
        return replace(
            self,
            counts=self.counts.take(rows, axis=1),
            variables=self.variables.take(rows, axis=1),
            groupings={key: (names, codes[rows]) for key, (names, codes) in self.groupings.items()},
            sampling_weights=None if self.sampling_weights is None else self.sampling_weights[rows],
            locations=None if self.locations is None else self.locations[:, rows],
        )

    @property
    def design(self) -> SampleDesign | None:
        """The sample's weights and clusters, or None if each household is an independent draw."""
        weights = self.sampling_weights
        clusters = self.groupings["cluster"][1] if "cluster" in self.groupings else None
        if weights is None and clusters is None:
            return None
        if weights is None:
            weights = np.ones(self.counts.shape[1])
        return SampleDesign(weights, clusters)

    def groups(self, grouping: str) -> dict[str, "Observations"]:
        """Divide the rows by one of the `groupings`, and return its non-empty groups in order."""
        names, codes = self.groupings[grouping]
        order = np.argsort(codes, kind="stable")
        starts = np.searchsorted(codes[order], range(1, len(names)))
        rows = dict(zip(names, np.split(order, starts), strict=True))
        return {name: self.select(rows[name]) for name in sort_labels(names) if len(rows[name])}
