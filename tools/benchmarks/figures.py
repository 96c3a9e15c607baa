"""Times the chaos game against a Python loop, and measures its memory for few and many points."""

import random

import bbcmode
from bbcmode.scenes.ifs.scene import Ifs
from bbcmode_engine.figures.ifs import fit_maps_to_screen
from tools.benchmarks.timing import median_seconds, report, report_time_and_memory

POINTS = 10**7


def python_chaos_game() -> None:
    """Draw the fern on 2560 × 2048 pixels, in pure Python."""
    fern = Ifs().shape
    maps = fit_maps_to_screen(fern.maps, fern.probabilities).tolist()
    cumulative = fern.probabilities.cumsum().tolist()
    pixels = bytearray(2560 * 2048)
    x, y = 640.0, 512.0
    for _ in range(POINTS):
        draw, chosen = random.random(), 0
        while draw > cumulative[chosen]:
            chosen += 1
        a, b, c, d, e, f = maps[chosen]
        x, y = a * x + b * y + e, c * x + d * y + f
        pixels[int(2 * y) * 2560 + int(2 * x)] = 1


def main() -> None:
    ours = median_seconds(lambda: bbcmode.run("ifs", modern=True, points=POINTS), 9)
    report("The fern, 10^7 points", ours, "a Python loop", median_seconds(python_chaos_game))
    for points in 10**5, 10**9:
        report_time_and_memory(
            f"{points:,} points", f"bbcmode.run('ifs', modern=True, points={points})"
        )


if __name__ == "__main__":
    main()
