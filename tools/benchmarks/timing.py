"""Helpers that measure time and memory, and print comparisons."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

_PEER_ENVIRONMENT = Path(__file__).parents[2] / "build" / "peers"


def median_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Return the median wall-clock time of calling `work`."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def best_seconds_interleaved(*tasks: Callable[[], object], repeats: int = 5) -> list[float]:
    """Return each task's best time. The tasks take turns, since a shared machine's speed drifts."""
    rounds = [[median_seconds(task) for task in tasks] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def run_command(*arguments: str) -> str:
    """Run a program, and return its standard output."""
    return subprocess.check_output(arguments, stderr=subprocess.DEVNULL, text=True)


def report(subject: str, seconds: float, baseline: str, baseline_seconds: float) -> None:
    """Print two times and their ratio."""
    if seconds < baseline_seconds:
        ratio = f"{baseline_seconds / seconds:,.1f} times as fast"
    else:
        ratio = f"{seconds / baseline_seconds:.1f} times as long"
    print(f"{subject}: {seconds:.4g} s; {baseline}: {baseline_seconds:.4g} s; {ratio}", flush=True)


def report_time_and_memory(subject: str, statement: str) -> None:
    """Run a statement in a new Python process, and print its time and peak memory. Linux only."""
    print_peak_memory = "print(open('/proc/self/status').read().split('VmHWM:')[1])"
    started = time.perf_counter()
    output = run_command(sys.executable, "-c", f"import bbcmode; {statement}; {print_peak_memory}")
    elapsed = time.perf_counter() - started
    kilobytes = int(output.split()[0])
    print(f"{subject}: {elapsed:.3g} s, {kilobytes / 1000:,.0f} MB", flush=True)


def peer_seconds(requirement: str, setup: str, statement: str, repeats: int) -> float:
    """Install another library in a separate environment, and return a statement's median time.

    Set PEER_PYTHON to the path of a Python of 3.12 or newer, if this one is older.
    """
    if not _PEER_ENVIRONMENT.exists():
        base_python = os.environ.get("PEER_PYTHON", sys.executable)
        subprocess.check_call([base_python, "-m", "venv", _PEER_ENVIRONMENT])
    python = str(_PEER_ENVIRONMENT / "bin" / "python")
    run_command(python, "-m", "pip", "install", "--quiet", requirement)
    times = f"timeit.repeat({statement!r}, {setup!r}, number=1, repeat={repeats})"
    script = f"import statistics, timeit; print(statistics.median({times}))"
    return float(run_command(python, "-c", script))
