"""Timing, memory, peers, and the line that reports a comparison."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

_PEERS = Path(__file__).parents[2] / "build" / "peers"


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time by the wall clock."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def side_by_side(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each one's best time, taking turns, since a shared machine's speed drifts."""
    rounds = [[seconds(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def command(*words: str, environment: dict[str, str] | None = None) -> Callable[[], str]:
    return lambda: subprocess.check_output(
        words, env=environment, stderr=subprocess.DEVNULL, text=True
    )


def report(subject: str, ours: float, baseline: str, theirs: float) -> None:
    ratio = (
        f"{theirs / ours:,.1f} times faster"
        if ours < theirs
        else f"{ours / theirs:.1f} times as long"
    )
    print(f"{subject}: {ours:.4g} s; {baseline}: {theirs:.4g} s; {ratio}", flush=True)


def report_alone(subject: str, statement: str) -> None:
    """The time and peak memory of a new process, on Linux."""
    program = (
        f"import bbcmode; {statement}; print(open('/proc/self/status').read().split('VmHWM:')[1])"
    )
    started = time.perf_counter()
    kilobytes = int(command(sys.executable, "-c", program)().split()[0])
    print(
        f"{subject}: {time.perf_counter() - started:.3g} s, {kilobytes / 1000:,.0f} MB", flush=True
    )


def peer_seconds(requirement: str, setup: str, statement: str, repeats: int) -> float:
    """Times a peer in an environment of its own. PEER_PYTHON names a Python of 3.12 or newer."""
    python = str(_PEERS / "bin" / "python")
    if not _PEERS.exists():
        subprocess.check_call([os.environ.get("PEER_PYTHON", sys.executable), "-m", "venv", _PEERS])
    command(python, "-m", "pip", "install", "--quiet", requirement)()
    times = f"timeit.repeat({statement!r}, {setup!r}, number=1, repeat={repeats})"
    return float(
        command(python, "-c", f"import statistics, timeit; print(statistics.median({times}))")()
    )
