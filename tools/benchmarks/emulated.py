"""Times London's kernel and its BASIC listing against jsbeeb, and the command's start-up."""

import itertools
import sys
import tempfile
from pathlib import Path

import bbcmode
from tools.benchmarks.timing import best_seconds_interleaved, median_seconds, report, run_command
from tools.rom import runs
from tools.rom.machine import RealMachine

_BBCMODE = sys.executable, "-m", "bbcmode"


def main() -> None:
    expected = bbcmode.run("london").memory
    with RealMachine() as beeb:
        beeb.boot(runs.scene_of({"scene": "london"}).program().disc())
        beeb.run(flag=runs.ORIGIN_X)
        jsbeeb_seconds = median_seconds(beeb.run)
        assert beeb.screen() == expected
    seeds = itertools.count()  # A new seed each time leaves nothing to reuse.
    kernel_seconds = median_seconds(lambda: bbcmode.run("london", seed=next(seeds)), repeats=200)
    report("London, level 4", kernel_seconds, "jsbeeb", jsbeeb_seconds)

    with tempfile.TemporaryDirectory() as folder:
        listing = str(Path(folder, "london.bas"))
        run_command(*_BBCMODE, "listing", "london", "-o", listing)
        assert bbcmode.run(listing).memory == expected
        as_basic, as_kernel = best_seconds_interleaved(
            lambda: bbcmode.run(listing), bbcmode.run, repeats=50
        )
    report("London's BASIC listing", as_basic, "the dedicated kernel", as_kernel)
    report("London's BASIC listing", as_basic, "jsbeeb", jsbeeb_seconds)

    headless, import_numba = best_seconds_interleaved(
        lambda: run_command(*_BBCMODE, "--headless"),
        lambda: run_command(sys.executable, "-c", "import numba"),
        repeats=9,
    )
    report("The whole command, already compiled", headless, "import numba", import_numba)


if __name__ == "__main__":
    main()
