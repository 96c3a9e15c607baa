"""Times `fit` on a million households against statsmodels' MNLogit, and measures its memory."""

import tracemalloc

import numpy as np
import statsmodels.api as sm

import bbcmode
from tools.benchmarks.timing import median_seconds, report
from tools.households import synthetic_households


def main() -> None:
    data = synthetic_households(10**6)
    design = np.column_stack([np.ones(10**6), data["distance"], data["age"]])
    theirs = median_seconds(lambda: sm.MNLogit(data["type"], design).fit(disp=False).bse, 3)
    ours = median_seconds(lambda: bbcmode.fit(data), 5)
    report("A million rows", ours, "MNLogit", theirs)
    for rows in 10**6, 4 * 10**6:
        data = synthetic_households(rows)
        tracemalloc.start()
        bbcmode.fit(data)
        print(f"{rows:,} rows: a peak of {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
