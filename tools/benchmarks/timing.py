"""Timing, and the line that reports it."""

import statistics
import subprocess
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time by the wall clock."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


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
