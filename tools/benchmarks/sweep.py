"""Times a sweep on two workers against one, in local processes and on a Dask cluster."""

from typing import Any

from distributed import LocalCluster

import bbcmode
from tools.benchmarks.timing import median_seconds, report


def sweep_seconds(**executor: Any) -> float:
    """Time 50 runs of DBM. The keywords tell `sweep` where to run them."""
    return median_seconds(
        lambda: bbcmode.sweep("dbm", {"eta": [0.5, 1]}, runs=25, lattice=300, **executor)
    )


def dask_seconds(workers: int) -> float:
    """Time the sweep on a local Dask cluster with this many workers."""
    cluster_class: Any = LocalCluster  # Its constructor has no type annotations.
    with cluster_class(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        return sweep_seconds(scheduler=cluster.scheduler_address)


def main() -> None:
    bbcmode.run("dbm")  # Compile the kernels before anything is timed.
    report("Two processes", sweep_seconds(jobs=2), "one", sweep_seconds(jobs=1))
    report("Two Dask workers", dask_seconds(2), "one", dask_seconds(1))


if __name__ == "__main__":
    main()
