"""This checkout against an earlier commit, taking turns. Both must give the same hashes."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import click

from tools.benchmarks.timing import report, seconds

ROOT = Path(__file__).parents[2]
FIRST_RELEASE = "cf32435"
_MODERN = "'london', modern=True, level=8, size='3840x3072'"
# What is run, whether it is saved, and how many times in each turn.
CALLS = {
    "basic": ("'london.bas'", False, 30),
    "london": ("'london'", False, 200),
    "modern": (_MODERN, True, 4),
    "dla": ("'dla', modern=True, particles=300_000", False, 3),
    "dbm": ("'dbm', modern=True, lattice=300", False, 3),
}
LARGE = {
    f"dbm-1000-eta-{eta}": (f"'dbm', modern=True, lattice=1000, eta={eta}", False, 1)
    for eta in (0, 1)
}
COMMANDS = {"warm": "--headless", "first": "--headless", "compare": "compare london -o c.png"}
_TIMED = """
import bbcmode, time
bbcmode.run({name})
times = []
for _ in range({repeats}):
    started = time.perf_counter()
    result = bbcmode.run({arguments})
    if {saves}: result.save("m.png")
    times.append(time.perf_counter() - started)
print(min(times), result.hash)
"""


def _python(root: Path, folder: str, *words: str, **more: str) -> str:
    roots = os.pathsep.join(str(root / part) for part in ("", "engine", "palettes"))
    # An installed package has its bytecode, so these get theirs too.
    settings = {
        "PYTHONPATH": roots,
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": f"{folder}/bytecode",
    }
    return subprocess.check_output(
        [sys.executable, *words],
        cwd=folder,
        env=os.environ | settings | more,
        stderr=subprocess.DEVNULL,
        text=True,
    )


def _turn(root: Path, folder: str, work: str) -> tuple[float, str]:
    if work in COMMANDS:
        cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)} if work == "first" else {}
        words = "-m", "bbcmode", *COMMANDS[work].split()
        return seconds(lambda: _python(root, folder, *words, **cache)), ""
    arguments, saves, repeats = (CALLS | LARGE)[work]
    if work == "basic" and root == ROOT:
        _python(root, folder, "-m", "bbcmode", "listing", "london", "-o", "london.bas")
    elif work == "basic":  # The listing is set against the first release's tuned kernel.
        arguments = "'london'"
    name = arguments.split(",")[0]
    program = _TIMED.format(name=name, arguments=arguments, saves=saves, repeats=repeats)
    taken, digest = _python(root, folder, "-c", program).split()
    return float(taken), digest


@click.command()
@click.argument("works", nargs=-1, type=click.Choice([*CALLS, *COMMANDS, *LARGE]))
@click.option("--commit", default=FIRST_RELEASE)
def main(works: tuple[str, ...], commit: str) -> None:
    earlier = ROOT / "build" / commit
    if not earlier.exists():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
    with tempfile.TemporaryDirectory() as folder:
        for work in works or (*CALLS, *COMMANDS):
            turns = 1 if work in LARGE else 4
            rounds = [[_turn(root, folder, work) for root in (ROOT, earlier)] for _ in range(turns)]
            (ours, our_hash), (theirs, their_hash) = map(min, zip(*rounds, strict=True))
            if our_hash != their_hash:
                raise click.ClickException(f"{work} gives another hash.")
            report(work, ours, commit, theirs)


if __name__ == "__main__":
    main()
