"""Runs that are long enough to fill the engine's own buffers."""

import pytest


@pytest.mark.slow
def test_transcript_is_kept_whole(run_basic):
    program = 'PRINT "start":FOR I%=1 TO 4200:PRINT STRING$(249,"a"):NEXT:PRINT "end"'
    assert (
        run_basic(program, seconds=10_000).transcript
        == f"start\n{('a' * 249 + chr(10)) * 4200}end\n"
    )


@pytest.mark.slow
def test_a_program_can_change_itself_for_ever_inside_loops_and_calls(run_basic):
    program = (
        """FOR J%=1 TO 3:PROCa:NEXT:PRINT S%:END
DEF PROCa:FOR I%=1 TO 800:?(TOP-5)=48+I% MOD 10:GOSUB 30:NEXT:ENDPROC
S%=S%+"""
        + "0+" * 60
        + "0:RETURN"
    )
    assert int(run_basic(program, seconds=10_000).transcript) == 3 * 80 * 45


@pytest.mark.slow
def test_eval_of_many_different_texts_never_runs_out_of_room(run_basic):
    program = """a$=STRING$(100,"+1")
FOR I%=1 TO 1500:RESTORE:READ B%:S%=S%+B%+EVAL(STR$I%+a$):NEXT:PRINT S%
DATA 2"""
    assert int(run_basic(program, seconds=10_000).transcript) == 1500 * 1501 // 2 + 1500 * 102
