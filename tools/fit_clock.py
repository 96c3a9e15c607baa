"""Fits the prices in engine/beeb/clock.py to runs on the real ROMs: `python -m tools.fit_clock`.

Its seeds and maps are none of those on which `tools.rom` tests the clock.
"""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from bbcmode_engine.beeb.clock import SECONDS
from tools.rom import runs


def training_cases() -> list[runs.Case]:
    chance = random.Random(1)
    cases = []
    for index in range(60):
        case: runs.Case = {"scene": "landuse", "river": chance.random() < 0.5}
        if index % 3:
            case = {**chance.choice(runs.LONDON_MODES), "map": chance.choice([5, 35, 70, 95])}
        roughness = chance.choice([0, 0.5, 1, 1, 1, 2])
        cases.append({**case, "level": index % 4, "seed": 9000 + index, "roughness": roughness})
    return cases


def main() -> None:
    cases = training_cases()
    with ThreadPoolExecutor(2) as pool:
        seconds = np.array([rom.measured["seconds"] for rom in pool.map(runs.rom_outcome, cases)])
    works = [runs.finished_program(case).operation_counts() for case in cases]
    counts = np.array([[work.get(kind, 0) for kind in SECONDS] for work in works])
    relative = counts / seconds[:, None]  # so that a short run's error counts as a long one's
    prices = np.linalg.lstsq(relative, np.ones(len(cases)))[0]
    for kind, price in zip(SECONDS, prices, strict=True):
        print(f'    "{kind}": {price:.4g},')
    print(f"Largest error on these runs: {abs(relative @ prices - 1).max():.1%}")


if __name__ == "__main__":
    main()
