"""A run that is taken a step at a time."""

import itertools
import threading
from types import SimpleNamespace

import pytest

import bbcmode
from bbcmode.runs import stepped_run
from tests.helpers import started


@pytest.fixture
def run():
    return bbcmode.start("automaton", lattice=21, steps=5)


def test_advance_takes_one_step_or_as_many_as_are_asked_for_and_left(run):
    assert (run.step, run.total_steps, run.finished) == (0, 5, False)
    assert [run.advance().step, run.advance(0).step, run.advance(3).step] == [1, 1, 4]
    assert not run.finished
    assert (run.advance(2**62).step, run.finished) == (5, True)


@pytest.mark.parametrize("steps", [-1, 1.5, "many", 2**62 + 1])
def test_a_bad_number_of_steps_is_refused(run, steps):
    with pytest.raises(bbcmode.Error, match="steps"):
        run.advance(steps)


def test_iterating_gives_a_result_for_each_remaining_step(run):
    results = list(run.advance(2))
    assert [(result.step, result.finished) for result in results] == [
        (3, False),
        (4, False),
        (5, True),
    ]
    assert list(run) == []


def test_a_run_shows_as_its_current_picture_and_says_how_far_it_has_gone(run):
    assert run.advance(2)._repr_png_() == run.result()._repr_png_()
    assert "step 2 of 5" in repr(run)
    assert "bbcmode run automaton" in repr(run)


def test_a_program_that_goes_wrong_raises_an_error_with_its_result():
    with pytest.raises(bbcmode.ProgramError, match="Division by zero at line 20") as failure:
        bbcmode.run('10 PRINT "First"\n20 PRINT 1/0')
    assert failure.value.result.transcript.startswith("First")
    assert failure.value.result.error == str(failure.value)


def test_a_progress_bar_is_shown_only_on_request_and_ends_at_the_true_total(run, capsys):
    run.finish()
    bbcmode.run("schelling", lattice=15, alike=0.3)
    assert capsys.readouterr().err == ""
    steps = bbcmode.run("schelling", lattice=15, alike=0.3, progress=True).step
    assert steps < 50
    last_line = capsys.readouterr().err.split("\r")[-1]
    assert "100%" in last_line


@pytest.mark.parametrize(
    ("seconds", "slices"),
    [(0.001, [16, 128]), (0.09, [16, 35, 77]), (0.3, [16, 10, 6, 3, 1, 1]), (9, [16, 1, 1])],
)
def test_slices_aim_at_a_fifth_of_a_second_and_grow_at_most_eightfold(monkeypatch, seconds, slices):
    clock = SimpleNamespace(perf_counter=itertools.count(100, seconds).__next__)
    monkeypatch.setattr(stepped_run, "time", clock)
    simulation, asked = started("automaton", lattice=11, steps=sum(slices)), []
    advance = simulation.advance
    monkeypatch.setattr(simulation, "advance", lambda steps: (asked.append(steps), advance(steps)))
    stepped_run.finish_with_progress(simulation, False)
    assert asked == slices


@pytest.mark.parametrize("options", [(), (True,)], ids=["by default", "on request"])
def test_steps_are_taken_in_another_thread_only_on_request(monkeypatch, options):
    simulation, threads = started("automaton", lattice=11, steps=1), []
    advance = simulation.advance

    def recording_advance(steps):
        threads.append(threading.current_thread())
        advance(steps)

    monkeypatch.setattr(simulation, "advance", recording_advance)
    stepped_run.finish_with_progress(simulation, False, *options)
    assert (threads != [threading.current_thread()]) == bool(options)
