"""Times this checkout against an earlier commit, and checks that both give the same hashes."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

import click

from tools.benchmarks.timing import median_seconds, report

ROOT = Path(__file__).parents[2]
FIRST_RELEASE = "cf32435"


class Call(NamedTuple):
    """A call of `bbcmode.run` to be timed."""

    scene: str
    keywords: str = ""  # as Python source
    repeats: int = 1  # in each process
    saves_picture: bool = False


class Timing(NamedTuple):
    """The best time of one process, and its result's hash, which is empty for a command."""

    seconds: float
    hash: str


CALLS = {
    "basic": Call("london.bas", repeats=30),
    "london": Call("london", repeats=200),
    "modern": Call("london", "modern=True, level=8, size='3840x3072'", 4, saves_picture=True),
    "dla": Call("dla", "modern=True, particles=300_000", repeats=3),
    "dbm": Call("dbm", "modern=True, lattice=300", repeats=3),
}
# These take minutes, so they run only when they are named.
LARGE_CALLS = {
    f"dbm-1000-eta-{eta}": Call("dbm", f"modern=True, lattice=1000, eta={eta}") for eta in (0, 1)
}
# The arguments of whole commands. "first" starts with an empty cache of compiled kernels.
COMMANDS = {"warm": "--headless", "first": "--headless", "compare": "compare london -o c.png"}
_TIMING_SCRIPT = """
import bbcmode, time
bbcmode.run({call.scene!r})
times = []
for _ in range({call.repeats}):
    started = time.perf_counter()
    result = bbcmode.run({call.scene!r}, {call.keywords})
    if {call.saves_picture}: result.save("m.png")
    times.append(time.perf_counter() - started)
print(min(times), result.hash)
"""


def _run_python(checkout: Path, folder: str, *arguments: str, **extra_environment: str) -> str:
    """Run Python in `folder` with a checkout's packages on its path, and return its output."""
    environment = {
        "PYTHONPATH": os.pathsep.join(str(checkout / part) for part in ("", "engine", "palettes")),
        # An installed package has cached bytecode, so each checkout gets it too.
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": f"{folder}/bytecode",
    }
    return subprocess.check_output(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | environment | extra_environment,
        stderr=subprocess.DEVNULL,
        text=True,
    )


def _time_once(checkout: Path, folder: str, benchmark: str) -> Timing:
    """Run one benchmark on one checkout, in a new process."""
    if benchmark in COMMANDS:
        environment = {}
        if benchmark == "first":
            environment["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=folder)
        arguments = "-m", "bbcmode", *COMMANDS[benchmark].split()
        elapsed = median_seconds(lambda: _run_python(checkout, folder, *arguments, **environment))
        return Timing(elapsed, "")

    call = (CALLS | LARGE_CALLS)[benchmark]
    if benchmark == "basic":
        if checkout == ROOT:
            _run_python(checkout, folder, "-m", "bbcmode", "listing", "london", "-o", call.scene)
        else:  # The interpreted listing is compared with the earlier commit's dedicated kernel.
            call = call._replace(scene="london")
    seconds, digest = _run_python(checkout, folder, "-c", _TIMING_SCRIPT.format(call=call)).split()
    return Timing(float(seconds), digest)


def _extract_commit(commit: str) -> Path:
    """Unpack a commit under build/, unless it is there already, and return its folder."""
    checkout = ROOT / "build" / commit
    if not checkout.exists():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(checkout, filter="data")
    return checkout


@click.command()
@click.argument("benchmarks", nargs=-1, type=click.Choice([*CALLS, *COMMANDS, *LARGE_CALLS]))
@click.option("--commit", default=FIRST_RELEASE, help="The earlier commit to compare with.")
def main(benchmarks: tuple[str, ...], commit: str) -> None:
    """Time the named benchmarks, or all the quick ones, here and at an earlier commit."""
    earlier = _extract_commit(commit)
    with tempfile.TemporaryDirectory() as folder:
        for benchmark in benchmarks or (*CALLS, *COMMANDS):
            rounds = 1 if benchmark in LARGE_CALLS else 4
            current_timings, earlier_timings = [], []
            for _ in range(rounds):  # Alternating evens out any drift in the machine's speed.
                current_timings.append(_time_once(ROOT, folder, benchmark))
                earlier_timings.append(_time_once(earlier, folder, benchmark))
            current_best, earlier_best = min(current_timings), min(earlier_timings)
            if current_best.hash != earlier_best.hash:
                raise click.ClickException(f"{benchmark} gives a different hash at {commit}.")
            report(benchmark, current_best.seconds, commit, earlier_best.seconds)


if __name__ == "__main__":
    main()
