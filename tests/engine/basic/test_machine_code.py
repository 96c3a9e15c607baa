"""How machine code shares a run with BASIC: its steps, its time limit, and its compilation."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import bbcmode

ENDLESS = "P%=&900:[OPT 0:.more INC &7C00:JMP more:]\nCALL &900\n"


@pytest.mark.parametrize(
    "program",
    [
        ENDLESS,
        "P%=&900:[OPT 0:.more LDA #65:JSR &FFEE:JMP more:]\nCALL &900",
        "P%=&900:[OPT 0:.more LDA #1:LDX #&70:LDY #0:JSR &FFF1:JMP more:]\nCALL &900",
        "?&20E=&EE:?&20F=&FF\nPRINT",
        "?&202=0:?&203=9\nPRINT 1/0",
    ],
    ids=["a loop", "printing", "OS calls", "a vector to itself", "an error handler that is a BRK"],
)
def test_endless_machine_code_stops_at_the_time_limit(run_basic, program):
    stats = run_basic(program, seconds=0.5).stats
    assert stats["ended"] == "time"
    assert stats["beeb_seconds"] == pytest.approx(0.5, abs=0.05)


def test_a_made_up_exec_channel_is_one_error_at_the_prompt(run_basic):
    assert run_basic("*FX 198,1").error == "Channel"


def test_a_step_is_a_two_hundredth_of_a_second_of_machine_code():
    run = bbcmode.start("basic", program=ENDLESS).advance(100)
    before = run.result().stats
    after = run.advance(200).result().stats
    assert after["beeb_seconds"] - before["beeb_seconds"] == pytest.approx(1, abs=0.011)
    assert after["statements"] == before["statements"] < 10


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_how_a_run_is_cut_into_steps_does_not_change_it(size):
    options = {"program": "dla-6502", "set": "walkers%=12"}
    whole, run = bbcmode.run("basic", **options), bbcmode.start("basic", **options)
    while not run.finished:
        run.advance(size)
    assert (run.result().hash, run.result().stats) == (whole.hash, whole.stats)


def test_a_run_can_be_copied_in_the_middle_of_machine_code():
    run = bbcmode.start("basic", program=ENDLESS).advance(50)
    copy = pickle.loads(pickle.dumps(run))
    assert copy.advance(30).result().hash == run.advance(30).result().hash


def test_machine_code_runs_on_a_second_processor_and_misses_the_screen(run_basic):
    program = "P%=&900:[OPT 0:LDA #65:STA &7C10:JMP &FFEE:]:CALL &900:PRINT ?&7C10"
    result = run_basic(program, machine="second-processor")
    assert (result.transcript.split(), result.memory[16]) == (["A", "65"], 32)


@pytest.mark.skipif("NUMBA_DISABLE_JIT" in os.environ, reason="nothing is compiled")
def test_the_6502_is_compiled_only_when_a_program_needs_it():
    script = (
        "import bbcmode\n"
        "from bbcmode_engine.beeb.os.calls import _run_machine_code as kernel\n"
        "for program in 'CALL &FFE7:*CAT', '?&900=96:CALL &900':\n"
        "    bbcmode.run(program + chr(10))\n"
        "    print('compiled' in vars(kernel))\n"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert output.stdout.split() == ["False", "True"], output.stderr


def test_the_walk_in_machine_code_is_much_quicker_on_a_model_b():
    plain, assembled = (
        bbcmode.run("basic", program=name, set="walkers%=300") for name in ("dla", "dla-6502")
    )
    assert plain.stats["pixels_drawn"] == assembled.stats["pixels_drawn"] == 301
    assert plain.stats["beeb_seconds"] > 2 * assembled.stats["beeb_seconds"]


@pytest.mark.slow
def test_uncompiled_kernels_give_the_roms_results_and_stay_within_their_arrays(python):
    script = (
        "from tests.test_rom_vectors import programs, read_vectors, systems\n"
        "from tools import fuzz_basic\n"
        "for case, rom in read_vectors('systems')[:20]:\n"
        "    print(*programs.faults(systems.engine_outcome(case), rom), end='')\n"
        "print(*fuzz_basic.faults(40, seed=1), end='')\n"
    )
    root = str(Path(__file__).parents[3])
    outcome = python(
        "-W", "error::RuntimeWarning", "-c", script, NUMBA_DISABLE_JIT="1", PYTHONPATH=root
    )
    assert outcome == (0, "", "")
