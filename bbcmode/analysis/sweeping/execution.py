"""Carries out a sweep's runs: here, in other processes, or on a Dask cluster."""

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

from bbcmode.core.console import print_notice
from bbcmode.core.errors import Error
from bbcmode.core.extras import import_optional
from bbcmode.drawing import rendering
from bbcmode.files.picture import encode_png
from bbcmode.runs.result import result_frame
from bbcmode.runs.stepped_run import Run
from bbcmode.scenes.registry import make_scene

Outcome = dict[str, Any]  # options, hash, stats, command and revision, or else error
Task = tuple[str, dict[str, Any], bool]  # Its options hold their files' bytes.
Outcomes = Generator[tuple[int, Outcome], None, None]
_THUMBNAIL = 640, 512
_CONNECT_TIMEOUT = 10  # seconds for a scheduler to answer
_BROKEN_OFF = CancelledError, OSError
_DIED = {"error": "Its process died, perhaps for want of memory."}


def execute_run(name: str, options: dict[str, Any], with_picture: bool) -> Outcome:
    try:
        scene = make_scene(name, options)
        result = Run(scene).finish()
    except (Error, MemoryError) as error:
        return {
            "error": " ".join(getattr(error, "with_flags", "").split()) or "It ran out of memory."
        }
    outcome = {"options": result.options, "hash": result.hash, "stats": result.stats}
    if with_picture:
        picture = rendering.render(result_frame(result), scene.colours, scene.crt, _THUMBNAIL)
        outcome["picture"] = base64.b64encode(encode_png(picture, {})).decode()
    return outcome | {"command": scene.command_line(), "revision": scene.revision()}


def _in_flight(
    pool: Executor,
    task: Callable[[int], Task],
    waiting: deque[int],
    flying: dict[Future[Outcome], int],
    most: int,
    check: Callable[[], None] = lambda: None,
) -> Iterator[Future[Outcome]]:
    """Each future as it ends. The caller takes it out of `flying`."""
    while waiting or flying:
        check()
        while waiting and len(flying) < most:
            flying[pool.submit(execute_run, *task(waiting[0]))] = waiting[0]
            waiting.popleft()
        yield from wait(flying, 0.5, FIRST_COMPLETED).done


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def in_processes(task: Callable[[int], Task], indices: Sequence[int], jobs: int) -> Outcomes:
    if min(jobs, len(indices)) <= 1:
        yield from ((index, execute_run(*task(index))) for index in indices)
        return
    waiting = deque(indices)
    while waiting:
        # A process that dies takes every run in flight with it, so each of those is tried alone.
        for suspect in (yield from _until_one_dies(task, waiting, min(jobs, len(waiting)))):
            if (yield from _until_one_dies(task, deque([suspect]), 1)):
                yield suspect, _DIED


def _until_one_dies(
    task: Callable[[int], Task], waiting: deque[int], jobs: int
) -> Generator[tuple[int, Outcome], None, list[int]]:
    import loky

    # Idle workers leave after a while, so that none outlives a parent that was killed.
    pool = loky.ProcessPoolExecutor(jobs, timeout=5, initializer=_leave_interrupts_to_the_parent)
    flying: dict[Future[Outcome], int] = {}
    try:
        for future in _in_flight(pool, task, waiting, flying, 2 * jobs):
            outcome = future.result()
            yield flying.pop(future), outcome
    except BrokenExecutor:
        pass
    finally:
        pool.shutdown(kill_workers=bool(flying))
    return list(flying.values())


@contextlib.contextmanager
def _hushed(*names: str) -> Iterator[None]:
    """Dask logs a traceback for each of its attempts to reach a scheduler."""
    with contextlib.ExitStack() as restore:
        for logger in map(logging.getLogger, names):
            restore.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield


def on_a_cluster(task: Callable[[int], Task], indices: Sequence[int], address: str) -> Outcomes:
    """Dask itself gives a lost worker's runs to another."""
    distributed = import_optional("cluster", "distributed", "--scheduler")
    with _hushed("distributed", "distributed.client", "tornado.application"):
        try:
            client = distributed.Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            why = "" if isinstance(error, OSError) else f" ({error!s:.100})"
            raise Error(
                f"There is no Dask scheduler at {address}{why}.\n"
                "Start one with 'dask scheduler', or leave out --scheduler."
            ) from None
        try:
            yield from _outcomes_from(client, distributed.KilledWorker, task, indices, address)
        finally:
            with contextlib.suppress(Exception):  # It may be waiting for a lost scheduler.
                client.close(timeout=2)


def _outcomes_from(
    client: Any,
    killed: type[Exception],
    task: Callable[[int], Task],
    indices: Sequence[int],
    address: str,
) -> Outcomes:
    lost = Error(
        f"The Dask scheduler at {address} was lost.\n"
        "A sweep with an output or a journal goes on from here if you run it again."
    )

    def check() -> None:
        if client.status != "running":
            raise lost

    try:
        threads = sum(client.nthreads().values())
        if not threads:
            print_notice(f"Waiting for a worker. Start one with: dask worker {address}")
        flying: dict[Future[Outcome], int] = {}
        pool, most = client.get_executor(pure=False), max(64, 4 * threads)
        for future in _in_flight(pool, task, deque(indices), flying, most, check):
            outcome = _DIED if isinstance(future.exception(), killed) else future.result()
            yield flying.pop(future), outcome
    except Exception as error:  # The workers' own faults come back as they were raised.
        if client.status != "running" or error is lost or isinstance(error, _BROKEN_OFF):
            raise lost from None
        raise Error(
            f"The cluster at {address} failed: {error!r:.200}\n"
            "Every worker needs this version of bbcmode."
        ) from None
