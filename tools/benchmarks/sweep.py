"""A sweep on two workers against one, in local processes and on a Dask cluster."""

from typing import Any

from distributed import LocalCluster

import bbcmode
from tools.benchmarks.timing import report, seconds


def sweep_seconds(**where: Any) -> float:
    return seconds(lambda: bbcmode.sweep("dbm", {"eta": [0.5, 1]}, runs=25, lattice=300, **where))


def on_dask(workers: int) -> float:
    cluster: Any = LocalCluster
    with cluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as local:
        return sweep_seconds(scheduler=local.scheduler_address)


def main() -> None:
    bbcmode.run("dbm")
    report("Two processes", sweep_seconds(jobs=2), "one", sweep_seconds(jobs=1))
    report("Two Dask workers", on_dask(2), "one", on_dask(1))


if __name__ == "__main__":
    main()
