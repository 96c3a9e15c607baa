"""Execute a sweep's runs: in this process, in a pool of processes, or on a Dask cluster."""

import base64
import contextlib
import logging
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from typing import Any

from bbcmode.analysis.sweeping import side_files
from bbcmode.core.console import print_notice
from bbcmode.core.errors import Error
from bbcmode.core.extras import import_optional
from bbcmode.core.folder import FileNotSentError
from bbcmode.drawing import rendering
from bbcmode.files.picture import encode_png
from bbcmode.runs.result import result_frame, result_side_files, result_stat_meanings
from bbcmode.runs.stepped_run import Run
from bbcmode.scenes.registry import make_scene

# A run's "options", "hash", "stats", "stat_meanings", "command", "revision", "side_files" and
# perhaps "picture" (a PNG in base64). If the run failed, there is only "error". A run that stopped
# for want of a side file has only "needs", which is the file's folder and name.
Outcome = dict[str, Any]
# The arguments of `execute_run`. Options hold their files' bytes, so workers need no shared disk.
Task = tuple[str, dict[str, Any], bool]
TaskFactory = Callable[[int], Task]  # It is given a run's index.
Outcomes = Generator[tuple[int, Outcome], None, None]  # Each run's index and outcome, as it ends.

_THUMBNAIL_SIZE = 640, 512
_CONNECT_TIMEOUT = 10  # seconds for a scheduler to answer
_POLL_INTERVAL = 0.5  # seconds between checks that the scheduler is still there
_IDLE_TIMEOUT = 5  # seconds. An idle worker exits, so that none outlives a parent that was killed.
_CONNECTION_ERRORS = CancelledError, OSError
_WORKER_DIED = {"error": "Its process died, perhaps because it ran out of memory."}


def execute_run(name: str, options: dict[str, Any], with_picture: bool) -> Outcome:
    """Run the named scene to its end. A failure is returned in the outcome, and is not raised."""
    try:
        scene = make_scene(name, options)
        result = Run(scene).finish()
    except FileNotSentError as error:
        return {"needs": (error.folder, error.name)}
    except (Error, MemoryError) as error:
        message = " ".join(getattr(error, "with_flags", "").split())
        return {"error": message or "It ran out of memory."}
    outcome = {"options": result.options, "hash": result.hash, "stats": result.stats}
    outcome["stat_meanings"] = result_stat_meanings(result)
    outcome["side_files"] = side_files.describe(result_side_files(result))
    if with_picture:
        picture = rendering.render(result_frame(result), scene.colours, scene.crt, _THUMBNAIL_SIZE)
        outcome["picture"] = base64.b64encode(encode_png(picture, {})).decode()
    return outcome | {"command": scene.command_line(), "revision": scene.revision()}


def _completed_futures(
    pool: Executor,
    make_task: TaskFactory,
    waiting: deque[int],
    pending: dict[Future[Outcome], int],
    max_pending: int,
    check_connection: Callable[[], None] = lambda: None,
) -> Iterator[Future[Outcome]]:
    """Submit the waiting runs, a few at a time, and yield each future as it completes.

    `pending` maps each submitted future to its run's index. The caller must remove from it each
    future that is yielded. A run that stops for want of a side file is submitted again with it.
    """
    while waiting or pending:
        check_connection()
        while waiting and len(pending) < max_pending:
            # A run leaves the queue only once it is submitted, since a broken pool raises here.
            name, options, with_picture = make_task(waiting[0])
            future = pool.submit(execute_run, name, side_files.for_worker(options), with_picture)
            pending[future] = waiting.popleft()
        for future in wait(pending, _POLL_INTERVAL, FIRST_COMPLETED).done:
            needs = None if future.exception() else future.result().get("needs")
            if needs:
                side_files.fetch(make_task(pending[future])[1], *needs)
                waiting.appendleft(pending.pop(future))
            else:
                yield future


def _ignore_interrupts() -> None:
    """Leave Ctrl-C to the parent process, which stops the workers itself."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def run_locally(make_task: TaskFactory, indices: Sequence[int], jobs: int) -> Outcomes:
    """Execute the runs in up to `jobs` processes. With one job, they run in this process."""
    if min(jobs, len(indices)) <= 1:
        for index in indices:
            yield index, execute_run(*make_task(index))
        return
    waiting = deque(indices)
    while waiting:
        lost_runs = yield from _run_until_crash(make_task, waiting, min(jobs, len(waiting)))
        # A process that dies takes every pending run with it. Each is tried again alone, to find
        # the one that was to blame.
        for index in lost_runs:
            lost_again = yield from _run_until_crash(make_task, deque([index]), 1)
            if lost_again:
                yield index, _WORKER_DIED


def _run_until_crash(
    make_task: TaskFactory, waiting: deque[int], jobs: int
) -> Generator[tuple[int, Outcome], None, list[int]]:
    """Yield outcomes from a new pool, and return the runs that were lost if a process died."""
    import loky

    pool = loky.ProcessPoolExecutor(jobs, timeout=_IDLE_TIMEOUT, initializer=_ignore_interrupts)
    pending: dict[Future[Outcome], int] = {}
    try:
        for future in _completed_futures(pool, make_task, waiting, pending, 2 * jobs):
            outcome = future.result()
            yield pending.pop(future), outcome
    except BrokenExecutor:
        pass
    finally:
        pool.shutdown(kill_workers=bool(pending))
    return list(pending.values())


@contextlib.contextmanager
def _silence_loggers(*names: str) -> Iterator[None]:
    with contextlib.ExitStack() as restore:
        for logger in map(logging.getLogger, names):
            restore.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield


def run_on_cluster(make_task: TaskFactory, indices: Sequence[int], address: str) -> Outcomes:
    """Execute the runs on the Dask cluster at `address`. Dask retries a lost worker's runs."""
    distributed = import_optional("cluster", "distributed", "--scheduler")
    # Dask logs a traceback for each of its attempts to reach a scheduler.
    with _silence_loggers("distributed", "distributed.client", "tornado.application"):
        try:
            client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            detail = "" if isinstance(error, OSError) else f" ({error!s:.100})"
            raise Error(
                f"There is no Dask scheduler at {address}{detail}.\n"
                "Start one with 'dask scheduler', or leave out --scheduler."
            ) from None
        try:
            yield from _run_on_client(client, distributed.KilledWorker, make_task, indices, address)
        finally:
            with contextlib.suppress(Exception):  # It may be waiting for a lost scheduler.
                client.close(timeout=2)


def _run_on_client(
    client: Any,
    killed_worker_error: type[Exception],
    make_task: TaskFactory,
    indices: Sequence[int],
    address: str,
) -> Outcomes:
    """Execute the runs through a connected Dask client, turning its failures into an Error."""
    scheduler_lost = Error(
        f"The connection to the Dask scheduler at {address} was lost.\n"
        "If the sweep has an output or a journal, run it again to resume it."
    )

    def check_connection() -> None:
        if client.status != "running":
            raise scheduler_lost

    try:
        threads = sum(client.nthreads().values())
        if not threads:
            print_notice(f"Waiting for a worker. Start one with: dask worker {address}")
        pending: dict[Future[Outcome], int] = {}
        pool = client.get_executor(pure=False)
        max_pending = max(64, 4 * threads)
        for future in _completed_futures(
            pool, make_task, deque(indices), pending, max_pending, check_connection
        ):
            fault = future.exception()
            if isinstance(fault, killed_worker_error):
                yield pending.pop(future), _WORKER_DIED
            elif fault and not isinstance(fault, CancelledError):
                check_connection()
                raise _worker_error(fault, pending[future], address)
            else:
                outcome = future.result()
                yield pending.pop(future), outcome
    except Error:
        raise
    except Exception as error:  # This comes from the client itself, and not from a run.
        if isinstance(error, _CONNECTION_ERRORS) or client.status != "running":
            raise scheduler_lost from None
        raise Error(f"The cluster at {address} failed: {error!r:.200}") from None


def _worker_error(fault: BaseException, index: int, address: str) -> Error:
    """Return the error to report for an exception that a run raised in a Dask worker."""
    message = (
        f"Run {index + 1} failed in a worker of {address}: {type(fault).__name__}: {fault!s:.200}"
    )
    if isinstance(fault, OSError):
        return Error(message)
    return Error(f"{message}\nCheck that every worker has this version of bbcmode.")
