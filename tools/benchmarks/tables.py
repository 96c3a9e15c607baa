"""Compares the time and memory of the whole `fit` command with those of pandas.read_csv alone.

`--large` also runs `map` on tables of 10 and 30 million homes.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow
from pyarrow import csv

from bbcmode_engine.city.house_choice import HOUSE_TYPES
from tools.households import synthetic_households

_ROWS_PER_BATCH = 10**6


def write_table(path: Path, millions: int) -> None:
    """Write a CSV of made-up homes, with seven columns, in a town about 100 km across."""
    rng = np.random.default_rng(1)
    households = synthetic_households(_ROWS_PER_BATCH)
    with path.open("wb") as file:
        for batch in range(millions):
            x, y = rng.normal(300_000, 20_000, (2, _ROWS_PER_BATCH)).round(1)
            columns = {
                "id": np.arange(_ROWS_PER_BATCH) + batch * _ROWS_PER_BATCH,
                "x": x,
                "y": y,
                "year_built": rng.integers(1850, 2020, _ROWS_PER_BATCH),
                "distance": households["distance"].round(2),
                "age": households["age"].round(2),
                "choice": np.array(HOUSE_TYPES)[households["type"]],
            }
            options = csv.WriteOptions(include_header=batch == 0, quoting_style="none")
            csv.write_csv(pyarrow.table(columns), file, options)


def time_and_memory(*arguments: str) -> tuple[float, float]:
    """Run Python, and return its processor time in seconds and peak memory in MB. Linux only."""
    # A child inherits its parent's peak memory, so a small process starts it and measures it.
    launcher = (
        "import resource, subprocess, sys; "
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1000)"
    )
    command = [sys.executable, "-c", launcher, sys.executable, *arguments]
    seconds, megabytes = subprocess.check_output(command, stderr=subprocess.DEVNULL).split()
    return float(seconds), float(megabytes)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "households.csv")
        write_table(path, 1)
        # pandas is quicker to import, and smaller, where it finds no pyarrow.
        read_csv_script = (
            "import sys; sys.modules['pyarrow'] = None; import pandas; pandas.read_csv(sys.argv[1])"
        )
        rounds = [
            (
                time_and_memory("-m", "bbcmode", "fit", str(path)),
                time_and_memory("-c", read_csv_script, str(path)),
            )
            for _ in range(5)
        ]
        ours, theirs = np.min(rounds, axis=0)
        print("fit: {:.2f} s, {:.0f} MB; read_csv: {:.2f} s, {:.0f} MB".format(*ours, *theirs))
        print("{:.2f} times the time, and {:.2f} times the memory".format(*ours / theirs))
        if "--large" in sys.argv:
            for millions in 10, 30:
                write_table(path, millions)
                seconds, megabytes = time_and_memory("-m", "bbcmode", "map", str(path))
                print(f"map, {millions} million rows: {seconds:.0f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
