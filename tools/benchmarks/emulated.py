"""London at level 4, tuned and as BASIC, against jsbeeb; and the command's start."""

import itertools
import sys
import tempfile
from pathlib import Path

import bbcmode
from tools.benchmarks.timing import command, report, seconds, side_by_side
from tools.rom import runs
from tools.rom.machine import RealMachine

_BBCMODE = sys.executable, "-m", "bbcmode"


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

    with tempfile.TemporaryDirectory() as folder:
        listing = str(Path(folder, "london.bas"))
        command(*_BBCMODE, "listing", "london", "-o", listing)()
        assert bbcmode.run(listing).memory == expected
        as_basic, tuned = side_by_side(lambda: bbcmode.run(listing), bbcmode.run, repeats=50)
    report("Its listing, as BASIC", as_basic, "the tuned kernel", tuned)
    report("Its listing, as BASIC", as_basic, "jsbeeb", emulator)

    headless, import_numba = side_by_side(
        command(*_BBCMODE, "--headless"), command(sys.executable, "-c", "import numba"), repeats=9
    )
    report("A warm command", headless, "import numba", import_numba)


if __name__ == "__main__":
    main()
