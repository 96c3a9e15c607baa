"""Runs that are long enough to fill the engine's own buffers."""

import pytest


@pytest.mark.slow
def test_transcript_keeps_its_last_mebibyte(run_basic):
    program = 'FOR I%=1 TO 4200:PRINT STRING$(249,"a"):NEXT:PRINT "end"'
    result = run_basic(program, seconds=10_000)
    assert len(result.transcript) == 2**20
    assert result.transcript.endswith("a\nend\n")
    assert any(f"{4200 * 250 + 4 - 2**20:,}" in note for note in result.notes)


@pytest.mark.slow
def test_eval_of_many_different_texts_never_runs_out_of_room(run_basic):
    program = """a$=STRING$(100,"+1")
FOR I%=1 TO 1500:RESTORE:READ B%:S%=S%+B%+EVAL(STR$I%+a$):NEXT:PRINT S%
DATA 2"""
    assert int(run_basic(program, seconds=10_000).transcript) == 1500 * 1501 // 2 + 1500 * 102
