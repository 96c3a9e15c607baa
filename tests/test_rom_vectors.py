"""The engine against answers that the real ROMs gave, kept by `python -m tools.rom --store`."""

import json
import os
from pathlib import Path

import pytest

import bbcmode
from tools.rom import lines, programs, reals, runs, streams, systems
from tools.rom.machine import RealMachine

TESTS = Path(__file__).parent


def read_vectors(name):
    return [json.loads(row) for row in (TESTS / "vectors" / f"{name}.jsonl").open()]


@pytest.mark.parametrize("operation", reals.OPERATIONS)
def test_arithmetic_gives_the_roms_bits(operation):
    cases = [(case, answer) for name, case, answer in read_vectors("reals") if name == operation]
    assert len(cases) >= 500
    assert [(case, reals.engine_answer(operation, case)) for case, _ in cases] == cases


def test_vdu_streams_draw_the_roms_screens():
    for case, summary in read_vectors("streams"):
        assert streams.engine_outcome(case).summary() == summary, case


def test_random_programs_give_the_roms_results_and_times():
    pairs = [(programs.engine_outcome(source), rom) for source, rom in read_vectors("programs")]
    assert [fault for pair in pairs for fault in programs.faults(*pair)] == []
    assert programs.share_on_time(pairs) >= programs.MIN_SHARE_ON_TIME


@pytest.mark.parametrize("kind", ["os", "memory", "disc", "assembler", "6502"])
def test_random_uses_of_the_machine_give_the_roms_results(kind):
    cases = [(tuple(case), rom) for case, rom in read_vectors("systems") if case[0] == kind]
    assert len(cases) >= 30
    for case, rom in cases:
        assert programs.faults(systems.engine_outcome(case), rom) == [], case[1]


def test_random_lines_become_the_roms_tokens():
    pairs = read_vectors("lines")
    assert len(pairs) >= 500
    assert [[text, lines.engine_tokens(text)] for text, _ in pairs] == pairs


@pytest.mark.parametrize(("case", "measured"), read_vectors("runs"), ids=str)
def test_screen_memory_and_clock_of_whole_runs(case, measured):
    assert runs.faults(runs.finished_program(case), measured) == []


@pytest.mark.skipif("CI" not in os.environ, reason="it needs Node.js, and so runs only in CI")
@pytest.mark.parametrize("model", ["model-b", "second-processor"])
def test_pressing_s_saves_the_finished_screen_to_the_disc(model):
    with RealMachine(model) as beeb:
        beeb.boot(runs.scene_of({"scene": "london", "level": 0}).program().disc())
        beeb.run()
        beeb.press("S")
        beeb.press("MODE 2:*LOAD SCREEN\r")
        # The prompt has overwritten the first character.
        assert beeb.screen()[32:] == bbcmode.run("london", level=0).memory[32:]
