"""What a sweep does when its workers fail, with stand-ins for loky and Dask."""

import sys
from concurrent.futures import BrokenExecutor, CancelledError, Future
from types import SimpleNamespace

import pytest

import bbcmode


class KilledWorkerError(Exception):
    pass


class FakePool:
    """Runs each task at once, but raises `fault` for the one at level 2."""

    def __init__(self, fault):
        self.fault, self.is_closed = fault, False

    def submit(self, function, scene, options, *more):
        future = Future()
        if options["level"] == 2:
            future.set_exception(self.fault)
        else:
            future.set_result(function(scene, options, *more))
        return future

    def shutdown(self, **_):
        self.is_closed = True


def sweep(**options):
    return bbcmode.sweep("tree", {"level": [1, 2, 3]}, **options)


def assert_only_level_2_died(result):
    assert [row["parts"] for row in result.rows] == [3, None, 15]
    assert "died" in result.rows[1]["error"]


@pytest.fixture
def cluster(monkeypatch):
    """Install a fake Dask whose one faulty task raises the given error, and return its pool."""

    def install(fault, status="running", threads=1):
        pool = FakePool(fault)
        client = SimpleNamespace(
            status=status,
            nthreads=lambda: {"worker": threads},
            get_executor=lambda **_: pool,
            close=pool.shutdown,
        )
        dask = SimpleNamespace(Client=lambda *_, **__: client, KilledWorker=KilledWorkerError)
        monkeypatch.setitem(sys.modules, "distributed", dask)
        return pool

    return install


def test_only_the_run_that_kills_its_process_is_reported(monkeypatch):
    pools = []

    def make_pool(*_, **__):
        pools.append(FakePool(BrokenExecutor()))
        return pools[-1]

    monkeypatch.setitem(sys.modules, "loky", SimpleNamespace(ProcessPoolExecutor=make_pool))
    assert_only_level_2_died(sweep(jobs=2))
    assert all(pool.is_closed for pool in pools)
    assert not sweep(jobs=1).failed


@pytest.mark.parametrize("threads", [0, 1])
def test_only_the_run_that_kills_its_dask_worker_is_reported(cluster, capsys, threads):
    pool = cluster(KilledWorkerError(), threads=threads)
    assert_only_level_2_died(sweep(scheduler="fake"))
    assert pool.is_closed
    assert ("dask worker fake" in capsys.readouterr().err) == (threads == 0)


@pytest.mark.parametrize(
    ("fault", "status", "words"),
    [
        (KilledWorkerError(), "closed", "lost"),
        (CancelledError(), "running", "lost"),
        (OSError(), "closed", "lost"),
        (OSError("no space"), "running", "Run 2 failed in a worker of fake: OSError: no space$"),
        (ImportError("no numba"), "running", "ImportError: no numba\n.*version"),
    ],
)
def test_a_lost_scheduler_is_told_from_a_faulty_worker(cluster, fault, status, words):
    cluster(fault, status)
    with pytest.raises(bbcmode.Error, match=words):
        sweep(scheduler="fake")


@pytest.mark.parametrize("jobs", [0, 1025])
def test_an_impossible_number_of_processes_is_refused(jobs):
    with pytest.raises(bbcmode.Error, match="1024"):
        bbcmode.sweep("tree", jobs=jobs)
