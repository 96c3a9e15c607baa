"""What can be seen and changed from outside a program: its variables and where it spends time."""

import pytest

import bbcmode
from bbcmode.scenes.registry import make_scene


def finished_simulation(program):
    simulation = make_scene("basic", {"program": program}).start()
    simulation.finish()
    return simulation


def test_variables_are_shown_without_arrays_routines_or_unused_resident_integers():
    program = 'a=1.5:b%=-2:c%=0:d$="hi":E%=3:F%=0:DIM g(1):PROCp:END\nDEF PROCp:ENDPROC\nlate=1\n'
    variables = finished_simulation(program).debug_state().variables
    assert variables == {"a": 1.5, "b%": -2, "c%": 0, "d$": "hi", "E%": 3}


def test_statements_are_counted_for_each_line():
    program = "FOR I%=1 TO 3\nA%=1:B%=2\nNEXT:END\nA%=3\n"
    [chart] = finished_simulation(program).charts()
    [series] = chart.series
    assert dict(zip(series.x, series.y, strict=True)) == {10: 1, 20: 6, 30: 4, 40: 0}


@pytest.mark.parametrize("constant", ["1", " -1.5E-2 ", "&1F", "-&1", "TRUE", "FALSE"])
@pytest.mark.parametrize("rest", ["\n", ":", " ELSE a=0\n"])
def test_set_replaces_only_the_first_constant_given_to_a_variable(run_basic, constant, rest):
    result = run_basic(f"IF 1 THEN a={constant}{rest}PRINT a:a=2:PRINT a", set="a=7")
    assert result.transcript.split() == ["7", "2"]


def test_set_replaces_a_string(run_basic):
    assert run_basic('a$="x:y":PRINT a$', set='a$="z"').transcript == "z\n"


@pytest.mark.parametrize("statement", ["a=1+2", "READ a", "FOR a=1 TO 2"])
def test_set_refuses_a_variable_that_is_never_given_a_constant(run_basic, statement):
    with pytest.raises(bbcmode.Error):
        run_basic(f"{statement}:PRINT a", set="a=7")
