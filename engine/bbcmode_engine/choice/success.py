"""McFadden's prediction success: equations (11) to (22) and (26) of Batty and Longley (1986)."""

from dataclasses import dataclass

import numpy as np

from bbcmode_engine.choice.logit import batches, log_probabilities
from bbcmode_engine.record import Floats


def _ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    """Divide, giving NaN where the denominator is 0 because there is nobody to count."""
    return np.asarray(numerator / np.where(np.greater(denominator, 1e-12), denominator, np.nan))


@dataclass(frozen=True, eq=False)
class PredictionSuccess:
    """A logit's prediction success table, and the indices that come from it.

    `matrix` is equation (15). Of the households that chose a row's alternative, it has the expected
    number to which the model gives each column's. The tables of separate samples can be added.
    """

    matrix: Floats
    log_likelihood: float

    @classmethod
    def evaluate(
        cls, coefficients: Floats, variables: Floats, counts: Floats
    ) -> "PredictionSuccess":
        """Apply a model to observations. The arrays are laid out as in `logit`."""
        matrix, log_likelihood = np.zeros((len(counts), len(counts))), 0.0
        for batch in batches(variables, counts):
            logs = log_probabilities(coefficients, variables[:, batch])
            matrix += counts[:, batch] @ np.exp(logs).T
            log_likelihood += float(np.einsum("ij,ij->", counts[:, batch], logs))
        return cls(matrix, log_likelihood)

    def __add__(self, other: "PredictionSuccess") -> "PredictionSuccess":
        return PredictionSuccess(
            self.matrix + other.matrix, self.log_likelihood + other.log_likelihood
        )

    @property
    def observations(self) -> float:
        return float(self.matrix.sum())

    @property
    def observed(self) -> Floats:
        """The share of households that chose each alternative, from equation (16)."""
        return _ratio(self.matrix.sum(axis=1), self.observations)

    @property
    def predicted(self) -> Floats:
        """The share of households that the model gives each alternative, from equation (17)."""
        return _ratio(self.matrix.sum(axis=0), self.observations)

    @property
    def rho2(self) -> float:
        """McFadden's ρ² (12), against a model that knows only the overall shares (11)."""
        shares = self.observed[self.observed > 0]
        return 1 - float(_ratio(-self.log_likelihood, -self.observations * shares @ np.log(shares)))

    @property
    def rho2_equal_shares(self) -> float:
        """McFadden's ρ² against a model in which all alternatives are equally likely."""
        return 1 + self.log_likelihood / (self.observations * float(np.log(len(self.matrix))))

    def by_alternative(self) -> dict[str, Floats]:
        """Return the indices of success for each alternative.

        "eta" is the share of its households that are predicted correctly, and "phi" is its observed
        share less its predicted share. "sigma" is how far the share of its predictions that are
        correct exceeds chance, and "normalised_sigma" scales that to be at most 1.
        """
        correct = np.diag(self.matrix)
        sigma = _ratio(correct, self.matrix.sum(axis=0)) - self.predicted
        return {
            "eta": _ratio(correct, self.matrix.sum(axis=1)),  # (18)
            "phi": self.observed - self.predicted,  # (20)
            "sigma": sigma,
            "normalised_sigma": _ratio(sigma, 1 - self.predicted),
        }

    def overall(self) -> dict[str, float]:
        """Return the same indices as `by_alternative`, for all the alternatives together."""
        eta = float(_ratio(self.matrix.trace(), self.observations))  # (19)
        by_chance = float(self.predicted @ self.predicted)
        return {
            "eta": eta,
            # The signed values sum to 0, so this is the share that would have to change type.
            "phi": float(abs(self.observed - self.predicted).sum() / 2),
            "sigma": eta - by_chance,  # (21)
            "normalised_sigma": float(_ratio(eta - by_chance, 1 - by_chance)),  # with (22)
        }
