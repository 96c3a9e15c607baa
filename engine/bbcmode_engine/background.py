"""Runs kernels in background threads, because a running kernel does not respond to Ctrl-C."""

import atexit
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

Answer = TypeVar("Answer")
_THREAD_NAME = "bbcmode background"
_JOIN_SECONDS = 0.4
_POLL_SECONDS = 0.1


def start_background_thread(work: Callable[[], None]) -> threading.Thread:
    """Start a daemon thread that `join_background_threads` will wait for."""
    thread = threading.Thread(target=work, name=_THREAD_NAME, daemon=True)
    thread.start()
    return thread


@atexit.register
def join_background_threads() -> bool:
    """Wait briefly for the background threads, and return whether they have all ended.

    A thread that returns from a kernel while Python is exiting aborts the process.
    """
    deadline = time.monotonic() + _JOIN_SECONDS
    threads = [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]
    for thread in threads:
        thread.join(deadline - time.monotonic())
    return not any(thread.is_alive() for thread in threads)


def run_interruptibly(work: Callable[..., Answer], *arguments: Any) -> Answer:
    """Return `work(*arguments)`, computed in a background thread that Ctrl-C can abandon."""
    answer: Future[Answer] = Future()

    def run() -> None:
        try:
            answer.set_result(work(*arguments))
        except Exception as error:
            answer.set_exception(error)

    start_background_thread(run)
    while not wait([answer], _POLL_SECONDS).done:
        pass
    return answer.result()
