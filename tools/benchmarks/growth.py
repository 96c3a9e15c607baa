"""DLA, DBM and box counting against their baselines. `--large` adds the runs that take minutes."""

import sys

import numpy as np

import bbcmode
from bbcmode.runs.result import result_cells
from bbcmode_engine.growth.domain import wedge_domain
from tools.benchmarks.baselines import relax, simple_walker
from tools.benchmarks.timing import peer_seconds, report, report_alone, seconds, side_by_side

_PATTERN = "np.kron(*[np.random.default_rng(1).random((64, 64)) < 0.6] * 2)"


def _aggregation() -> None:
    ours, tenfold, simple, longer = side_by_side(
        lambda: bbcmode.run("dla", particles=10**5),
        lambda: bbcmode.run("dla", particles=10**6),
        lambda: simple_walker(10**5, 8, 1.0, 1, 16),
        lambda: simple_walker(10**5, 8, 1.0, 1, 32),
    )
    report("DLA, 10^5", ours, "the simple walker, with leaps to 16", simple)
    report("DLA, 10^5", ours, "with leaps to 32", longer)
    report("DLA, 10^6", tenfold, "10^5", ours)


def _breakdown(lattice: int) -> None:
    cells, site = result_cells(bbcmode.run("dbm", lattice=lattice)), wedge_domain(lattice, 360)
    assert cells is not None
    relax(np.ones((3, 3)), np.zeros((3, 3), bool), 1e-6)

    def by_relaxation() -> None:
        """The same cells in the same order, so only the field is charged for."""
        potential, free, middle = np.ones(site.free.shape), site.free.copy(), site.seeds[0][0]
        for x, y in cells:
            potential[middle - y, middle + x], free[middle - y, middle + x] = 0, False
            relax(potential, free, 1e-6)

    ours = seconds(lambda: bbcmode.run("dbm", lattice=lattice), 5)
    report(f"DBM, {lattice} a side", ours, "SOR to 1e-6", seconds(by_relaxation))


def main() -> None:
    _aggregation()
    for lattice in 150, 300:
        _breakdown(lattice)
    pattern = np.kron(*[np.random.default_rng(1).random((64, 64)) < 0.6] * 2)
    setup = f"import numpy as np, porespy; pattern = {_PATTERN}"
    theirs = peer_seconds("porespy", setup, "porespy.metrics.boxcount(pattern)", 3)
    report("Boxes, 4096 a side", seconds(lambda: bbcmode.measure(pattern), 9), "porespy", theirs)
    if "--large" in sys.argv:
        report_alone("DLA, 10^7", "bbcmode.run('dla', particles=10**7)")
        for eta in 0, 0.5, 1, 5:
            report_alone(
                f"DBM, 1000 a side, eta {eta}", f"bbcmode.run('dbm', lattice=1000, eta={eta})"
            )


if __name__ == "__main__":
    main()
