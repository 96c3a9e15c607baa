"""The whole `fit` command against pandas.read_csv alone, and `map` on a national register."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow
from pyarrow import csv

from bbcmode_engine.city.house_choice import HOUSE_TYPES
from tools.households import coded_households

_ROWS = 10**6
_PLAIN = csv.WriteOptions(quoting_style="none")


def write_table(path: Path, millions: int) -> None:
    """Seven columns, with the places in a town of 100 km."""
    random, households = np.random.default_rng(1), coded_households(_ROWS)
    with path.open("wb") as file:
        for million in range(millions):
            x, y = random.normal(300_000, 20_000, (2, _ROWS)).round(1)
            columns = {
                "id": np.arange(_ROWS) + million * _ROWS,
                **{"x": x, "y": y, "year_built": random.integers(1850, 2020, _ROWS)},
                **{name: households[name].round(2) for name in ("distance", "age")},
                "choice": np.array(HOUSE_TYPES)[households["type"]],
            }
            _PLAIN.include_header = not million
            csv.write_csv(pyarrow.table(columns), file, _PLAIN)


def cost(*arguments: str) -> tuple[float, float]:
    """Seconds of processor time, and peak megabytes, on Linux."""
    # A child inherits its parent's peak, so a small process stands between.
    between = (
        "import resource, subprocess, sys; "
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1000)"
    )
    words = [sys.executable, "-c", between, sys.executable, *arguments]
    seconds, megabytes = subprocess.check_output(words, stderr=subprocess.DEVNULL).split()
    return float(seconds), float(megabytes)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "households.csv")
        write_table(path, 1)
        # pandas is quicker to import, and smaller, where it finds no pyarrow.
        alone = (
            "import sys; sys.modules['pyarrow'] = None; import pandas; pandas.read_csv(sys.argv[1])"
        )
        rounds = [
            (cost("-m", "bbcmode", "fit", str(path)), cost("-c", alone, str(path)))
            for _ in range(5)
        ]
        ours, theirs = np.min(rounds, axis=0)
        print("fit: {:.2f} s, {:.0f} MB; read_csv: {:.2f} s, {:.0f} MB".format(*ours, *theirs))
        print("{:.2f} times the time, and {:.2f} times the memory".format(*ours / theirs))
        for millions in (10, 30) if "--large" in sys.argv else ():
            write_table(path, millions)
            spent = cost("-m", "bbcmode", "map", str(path))
            print("map, {} million rows: {:.0f} s, {:.0f} MB".format(millions, *spent))


if __name__ == "__main__":
    main()
