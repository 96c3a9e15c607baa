"""Times DLA, DBM and box counting against baselines. `--large` adds runs that take minutes."""

import sys

import numpy as np

import bbcmode
from bbcmode.runs.result import result_cells
from bbcmode_engine.growth.domain import wedge_domain
from tools.benchmarks.baselines import relax, simple_walker
from tools.benchmarks.timing import (
    best_seconds_interleaved,
    median_seconds,
    peer_seconds,
    report,
    report_time_and_memory,
)

# This makes the same pattern as `_time_box_counting` does, in the peer's own environment.
_PATTERN_SOURCE = "np.kron(*[np.random.default_rng(1).random((64, 64)) < 0.6] * 2)"


def _time_dla() -> None:
    ours, tenfold, short_jumps, long_jumps = best_seconds_interleaved(
        lambda: bbcmode.run("dla", particles=10**5),
        lambda: bbcmode.run("dla", particles=10**6),
        lambda: simple_walker(10**5, 8, 1.0, 1, 16),
        lambda: simple_walker(10**5, 8, 1.0, 1, 32),
    )
    report("DLA, 10^5 particles", ours, "a simple walker that jumps up to 16 cells", short_jumps)
    report("DLA, 10^5 particles", ours, "a simple walker that jumps up to 32 cells", long_jumps)
    report("DLA, 10^6 particles", tenfold, "10^5 particles", ours)


def _time_dbm(lattice: int) -> None:
    cells = result_cells(bbcmode.run("dbm", lattice=lattice))
    assert cells is not None
    domain = wedge_domain(lattice, 360)
    relax(np.ones((3, 3)), np.zeros((3, 3), bool), 1e-6)  # Compile it before it is timed.

    def by_relaxation() -> None:
        """Add the same cells in the same order, so that only solving for the field is timed."""
        potential = np.ones(domain.free.shape)
        free = domain.free.copy()
        middle = domain.seeds[0][0]
        for x, y in cells:
            potential[middle - y, middle + x] = 0
            free[middle - y, middle + x] = False
            relax(potential, free, 1e-6)

    ours = median_seconds(lambda: bbcmode.run("dbm", lattice=lattice), 5)
    report(f"DBM, {lattice} a side", ours, "over-relaxation to 1e-6", median_seconds(by_relaxation))


def _time_box_counting() -> None:
    pattern = np.kron(*[np.random.default_rng(1).random((64, 64)) < 0.6] * 2)
    setup = f"import numpy as np, porespy; pattern = {_PATTERN_SOURCE}"
    theirs = peer_seconds("porespy", setup, "porespy.metrics.boxcount(pattern)", 3)
    report(
        "Box counting, 4096 a side",
        median_seconds(lambda: bbcmode.measure(pattern), 9),
        "porespy",
        theirs,
    )


def main() -> None:
    _time_dla()
    for lattice in 150, 300:
        _time_dbm(lattice)
    _time_box_counting()
    if "--large" in sys.argv:
        report_time_and_memory("DLA, 10^7 particles", "bbcmode.run('dla', particles=10**7)")
        for eta in 0, 0.5, 1, 5:
            report_time_and_memory(
                f"DBM, 1000 a side, eta {eta}", f"bbcmode.run('dbm', lattice=1000, eta={eta})"
            )


if __name__ == "__main__":
    main()
