"""Synthetic households for tests and benchmarks, which choose by the 1986 paper's model."""

import numpy as np

from bbcmode_engine.city.house_choice import EQUATIONS_25


def synthetic_households(count: int) -> dict[str, np.ndarray]:
    """Return columns of distance in km, age in years, and house type as an index from 0 to 3."""
    rng = np.random.default_rng(1)
    distance, age = rng.uniform(0, 25, count), rng.uniform(0, 120, count)
    utilities = np.vstack([np.zeros(3), EQUATIONS_25]) @ [np.ones(count), distance, age]
    # Adding Gumbel noise and taking the largest gives exactly the logit probabilities.
    choice = (utilities + rng.gumbel(size=utilities.shape)).argmax(axis=0)
    return {"distance": distance, "age": age, "type": choice}
