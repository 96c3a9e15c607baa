"""McFadden's prediction success, as in equations (11) to (22) and (26) of the 1986 paper."""

from dataclasses import dataclass

import numpy as np

from bbcmode_engine.choice.logit import batches, log_probabilities
from bbcmode_engine.record import Floats


def _ratio(above: Floats | float, below: Floats | float) -> Floats:
    """NaN where there is nobody to count."""
    return np.asarray(above / np.where(np.greater(below, 1e-12), below, np.nan))


@dataclass(frozen=True, eq=False)
class PredictionSuccess:
    matrix: Floats  # (15): of those who chose a row's alternative, how many are given a column's
    log_likelihood: float

    @classmethod
    def evaluate(
        cls, coefficients: Floats, variables: Floats, counts: Floats
    ) -> "PredictionSuccess":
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
        """Shares, from (16)."""
        return _ratio(self.matrix.sum(axis=1), self.observations)

    @property
    def predicted(self) -> Floats:
        """Shares, from (17)."""
        return _ratio(self.matrix.sum(axis=0), self.observations)

    @property
    def rho2(self) -> float:
        """(12), against the market shares of (11)."""
        shares = self.observed[self.observed > 0]
        return 1 - float(_ratio(-self.log_likelihood, -self.observations * shares @ np.log(shares)))

    @property
    def rho2_equal_shares(self) -> float:
        return 1 + self.log_likelihood / (self.observations * float(np.log(len(self.matrix))))

    def by_alternative(self) -> dict[str, Floats]:
        right = np.diag(self.matrix)
        sigma = _ratio(right, self.matrix.sum(axis=0)) - self.predicted
        return {
            "eta": _ratio(right, self.matrix.sum(axis=1)),  # (18)
            "phi": self.observed - self.predicted,  # (20)
            "sigma": sigma,
            "normalised_sigma": _ratio(sigma, 1 - self.predicted),
        }

    def overall(self) -> dict[str, float]:
        eta = float(_ratio(self.matrix.trace(), self.observations))  # (19)
        by_shares = float(self.predicted @ self.predicted)
        return {
            "eta": eta,
            # The signed values sum to 0, so this is the share that would have to change type.
            "phi": float(abs(self.observed - self.predicted).sum() / 2),
            "sigma": eta - by_shares,  # (21)
            "normalised_sigma": float(_ratio(eta - by_shares, 1 - by_shares)),  # with (22)
        }
