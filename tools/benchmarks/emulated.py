"""London at level 4 against jsbeeb, and the command's start against importing numba."""

import itertools
import os
import sys
import tempfile

import bbcmode
from tools.benchmarks.timing import command, report, seconds
from tools.rom import runs
from tools.rom.machine import RealMachine


def main() -> None:
    expected = bbcmode.run("london").memory
    with RealMachine() as beeb:
        beeb.boot(runs.scene_of({"scene": "london"}).program().disc())
        beeb.run(flag=runs.ORIGIN_X)
        emulator = seconds(beeb.run)
        assert beeb.screen() == expected
    seeds = itertools.count()  # A new seed each time leaves nothing to reuse.
    warm = seconds(lambda: bbcmode.run("london", seed=next(seeds)), repeats=200)
    report("London, level 4", warm, "jsbeeb", emulator)

    headless = sys.executable, "-m", "bbcmode", "--headless"
    import_numba = seconds(command(sys.executable, "-c", "import numba"), repeats=9)
    warm = seconds(command(*headless), repeats=9)
    report("A warm command", warm, "import numba", import_numba)
    with tempfile.TemporaryDirectory() as empty:
        cold = seconds(command(*headless, environment={**os.environ, "NUMBA_CACHE_DIR": empty}))
    report("The first command", cold, "a warm one", warm)


if __name__ == "__main__":
    main()
