"""Work in background threads gives its answer or its error, and is waited for at exit."""

import threading

import pytest

from bbcmode_engine import background


def test_the_answer_or_the_error_reaches_the_caller_from_another_thread():
    assert background.run_interruptibly(divmod, 7, 2) == (3, 1)
    assert background.run_interruptibly(threading.current_thread).daemon
    with pytest.raises(ZeroDivisionError):
        background.run_interruptibly(divmod, 7, 0)


def test_joining_says_whether_every_thread_has_ended(monkeypatch):
    monkeypatch.setattr(background, "_THREAD_NAME", "only this test's threads")
    release = threading.Event()
    background.start_background_thread(release.wait)
    assert not background.join_background_threads()
    monkeypatch.setattr(background, "_JOIN_SECONDS", 60)
    threading.Timer(0.05, release.set).start()
    assert background.join_background_threads()
