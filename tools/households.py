"""Made-up households that choose by equations (25), for tests and benchmarks."""

import numpy as np

from bbcmode_engine.city.house_choice import EQUATIONS_25


def coded_households(count: int) -> dict[str, np.ndarray]:
    random = np.random.default_rng(1)
    distance, age = random.uniform(0, 25, count), random.uniform(0, 120, count)
    utilities = np.vstack([np.zeros(3), EQUATIONS_25]) @ [np.ones(count), distance, age]
    choice = (utilities + random.gumbel(size=utilities.shape)).argmax(axis=0)
    return {"distance": distance, "age": age, "type": choice}
