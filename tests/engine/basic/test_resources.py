"""Each kind of machine, the memory budget, and the disc's size and speed."""

import pytest

import bbcmode


@pytest.mark.parametrize(
    ("machine", "expected"),
    [
        ("model-b", ["1900", "7C00", "3000"]),
        ("tape", ["E00", "7C00", "3000"]),
        ("second-processor", ["800", "8000", "8000"]),
    ],
)
def test_page_and_himem_of_each_machine(run_basic, machine, expected):
    result = run_basic("PRINT ~PAGE,~HIMEM:MODE 2:PRINT ~HIMEM", machine=machine)
    assert result.transcript.split() == expected


def test_second_processor_reaches_the_screen_only_by_a_host_address(run_basic):
    program = "MODE 4:?&5800=1\n*LOAD ABC 5808\n*LOAD ABC FFFF5810\nPRINT TAB(0,9);?&5808,?&5810"
    result = run_basic(program, files={"ABC": "abc"}, machine="second-processor")
    assert result.transcript.split() == ["97", "0"]
    assert result.memory[:20] == bytes(16) + b"abc\0"


def test_load_stops_at_the_end_of_the_ram(run_basic):
    result = run_basic("MODE 4\n*LOAD ABC 7FFE", files={"ABC": "abc"})
    assert result.memory[-3:] == b"\0ab"


def test_load_takes_a_second_and_then_10000_bytes_a_second(run_basic):
    result = run_basic("*LOAD BIG 3000\nPRINT TIME", files={"BIG": bytes(15_000)})
    assert int(result.transcript) == 250


def test_chain_takes_a_second(run_basic):
    assert int(run_basic('CHAIN "NEXT"', files={"NEXT.bas": "PRINT TIME"}).transcript) == 100


@pytest.mark.parametrize(("spare", "ended"), [(0, "end"), (-1, "error")])
def test_program_must_fit_in_the_budget(run_basic, spare, ended):
    # Each line has a header of 4 bytes and a keyword of 1, and the program ends with 2 bytes.
    size = 2 * (4 + 1 + 200) + 2
    result = run_basic(f"REM{'x' * 200}\n" * 2, budget=size + spare)
    assert result.stats["ended"] == ended
    assert (result.error or "No room").startswith("No room")


@pytest.mark.parametrize(("spare", "ended"), [(0, "end"), (-1, "error")])
def test_variables_and_stack_must_fit_in_the_budget(run_basic, spare, ended):
    program = "DIM a(99):IF 1+(2+(3+(4+5))) END"
    size = 4 + len(program) - 5 + 2  # DIM, IF and END shrink to one byte each.
    array, stack = 7 + 100 * 5, 4 * 4
    result = run_basic(program, budget=size + array + stack + spare)
    assert result.stats["ended"] == ended


@pytest.mark.parametrize("clearing", ["CLEAR", "LOMEM=TOP", "A%=1:RUN"])
def test_size_of_the_variables_is_their_greatest(run_basic, clearing):
    result = run_basic(f"IF A% END\nDIM B% 99\n{clearing}")
    assert result.stats["memory"]["variables"] == 100


def test_run_advances_by_statements():
    run = bbcmode.start("basic", program='PRINT "a":PRINT "b"\nPRINT "c"\n')
    seen = [run.advance(1).result().transcript.split() for _ in range(3)]
    assert seen == [["a"], ["a", "b"], ["a", "b", "c"]]


def test_file_that_is_left_open_counts_as_written(run_basic):
    program = 'A%=OPENOUT"LEFT":B%=OPENIN"ABC":BPUT#A%,1'
    [note] = run_basic(program, files={"ABC": "abc"}).notes
    assert "LEFT" in note
    assert "ABC" not in note


@pytest.mark.parametrize(("position", "error"), [(204_287, None), (204_288, "Can't extend")])
def test_file_can_grow_to_the_size_of_a_disc(run_basic, position, error):
    """A disc has 800 sectors of 256 bytes, and its catalogue takes two."""
    result = run_basic(f'A%=OPENOUT"A":PTR#A%={position}:BPUT#A%,1')
    assert (result.error and result.error.partition(" at line")[0]) == error


def test_32nd_file_is_an_error(run_basic):
    result = run_basic('FOR I%=1 TO 40:CLOSE#OPENOUT("F"+STR$I%):PRINT I%:NEXT')
    assert result.transcript.split()[-1] == "31"
    assert "full" in result.error
