"""The chaos game against a plain Python loop, and its memory for few points and for many."""

import random

import bbcmode
from bbcmode.scenes.ifs.scene import Ifs
from bbcmode_engine.figures.ifs import fit_maps_to_screen
from tools.benchmarks.timing import report, report_alone, seconds

POINTS = 10**7


def plain_loop() -> None:
    fern, pixels, x, y = Ifs().shape, bytearray(2560 * 2048), 640.0, 512.0
    maps, marks = (
        fit_maps_to_screen(fern.maps, fern.chances).tolist(),
        fern.chances.cumsum().tolist(),
    )
    for _ in range(POINTS):
        draw, chosen = random.random(), 0
        while draw > marks[chosen]:
            chosen += 1
        a, b, c, d, e, f = maps[chosen]
        x, y = a * x + b * y + e, c * x + d * y + f
        pixels[int(2 * y) * 2560 + int(2 * x)] = 1


def main() -> None:
    ours = seconds(lambda: bbcmode.run("ifs", modern=True, points=POINTS), 9)
    report("The fern, 10^7 points", ours, "a Python loop", seconds(plain_loop))
    for points in 10**5, 10**9:
        report_alone(f"{points:,} points", f"bbcmode.run('ifs', modern=True, points={points})")


if __name__ == "__main__":
    main()
