"""When a progress bar is shown."""

import sys

import pytest

from bbcmode.core.progress import elapsed_time_display, progress_bar


def test_a_requested_bar_appears_at_once_and_stays(capsys):
    with progress_bar(10, "town", True) as bar:
        assert "0/10" in capsys.readouterr().err
        bar.update(7)
    last = capsys.readouterr().err.rpartition("\r")[2]
    assert "7/10" in last
    assert "town" in last


@pytest.mark.parametrize(("shown", "is_terminal"), [(False, True), (False, False), (None, False)])
def test_an_unwanted_bar_counts_and_prints_nothing(capsys, monkeypatch, shown, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with progress_bar(10, "town", shown, delay=0) as bar:
        bar.update(7)
    assert (bar.n, capsys.readouterr().err) == (0, "")


def test_on_a_terminal_a_bar_waits_before_it_appears_and_does_not_stay(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress_bar(10, "town", None) as bar, elapsed_time_display("Reading") as clock:
        assert 0 < bar.delay < clock.delay
        assert not bar.leave
        assert "Reading" in str(clock)


def test_a_hidden_bar_does_not_swallow_errors():
    with pytest.raises(KeyError), progress_bar(1, "town", False):
        raise KeyError
