"""Fits the costs in beeb/clock.py to runs on the real ROMs: `python -m tools.fit_clock`.

It prints the new table. Its seeds and maps differ from those on which `tools.rom` tests the clock.
"""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from bbcmode_engine.city.clock import SECONDS
from tools.rom import runs


def training_cases() -> list[runs.Case]:
    rng = random.Random(1)
    cases = []
    for index in range(60):
        case: runs.Case = {"scene": "landuse", "river": rng.random() < 0.5}
        if index % 3:
            case = {**rng.choice(runs.LONDON_MODES), "map": rng.choice([5, 35, 70, 95])}
        roughness = rng.choice([0, 0.5, 1, 1, 1, 2])
        cases.append({**case, "level": index % 4, "seed": 9000 + index, "roughness": roughness})
    return cases


def main() -> None:
    cases = training_cases()
    with ThreadPoolExecutor(2) as pool:
        seconds = np.array([rom.measured["seconds"] for rom in pool.map(runs.rom_outcome, cases)])
    operation_counts = [runs.finished_program(case).operation_counts() for case in cases]
    counts = np.array(
        [[work.get(operation, 0) for operation in SECONDS] for work in operation_counts]
    )
    relative = counts / seconds[:, None]  # Fit relative errors, so that short runs count too.
    costs = np.linalg.lstsq(relative, np.ones(len(cases)))[0]
    for operation, cost in zip(SECONDS, costs, strict=True):
        print(f'    "{operation}": {cost:.4g},')
    print(f"Largest error on these runs: {abs(relative @ costs - 1).max():.1%}")


if __name__ == "__main__":
    main()
