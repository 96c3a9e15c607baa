"""A million households against statsmodels' MNLogit, and the memory for one and four million."""

import tracemalloc

import numpy as np
import statsmodels.api as sm

import bbcmode
from bbcmode_engine.city.house_choice import EQUATIONS_25
from tools.benchmarks.timing import report, seconds


def households(count: int) -> dict[str, np.ndarray]:
    random = np.random.default_rng(1)
    distance, age = random.uniform(0, 25, count), random.uniform(0, 120, count)
    utilities = np.vstack([np.zeros(3), EQUATIONS_25]) @ [np.ones(count), distance, age]
    choice = (utilities + random.gumbel(size=utilities.shape)).argmax(axis=0)
    return {"distance": distance, "age": age, "choice": choice}


def main() -> None:
    data = households(10**6)
    design = np.column_stack([np.ones(10**6), data["distance"], data["age"]])
    theirs = seconds(lambda: sm.MNLogit(data["choice"], design).fit(disp=False).bse, 3)
    report("A million rows", seconds(lambda: bbcmode.fit(data), 5), "MNLogit", theirs)
    for rows in 10**6, 4 * 10**6:
        data = households(rows)
        tracemalloc.start()
        bbcmode.fit(data)
        print(f"{rows:,} rows: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
