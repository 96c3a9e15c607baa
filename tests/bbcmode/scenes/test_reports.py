"""Every scene's report opens with a sentence of its own, and explains each statistic."""

import re

import pytest

from bbcmode.runs.result import format_report, run_to_result
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.registry import SCENES
from tests.bbcmode.scenes.test_every_scene import small


@pytest.mark.parametrize("step", [0, None], ids=["start", "end"])
@pytest.mark.parametrize("modern", [False, True], ids=["emulated", "modern"])
@pytest.mark.parametrize("name", SCENES)
def test_a_report_leads_with_a_sentence_and_explains_each_statistic(name, modern, step):
    scene = small(name, modern=modern)
    simulation = scene.start()
    result = run_to_result(scene, simulation, step)
    headline, table = format_report(result).split("\n\n")
    assert type(simulation).headline is not Simulation.headline
    assert headline.endswith(".")
    # A meaning that follows a long value has its own line, which is indented past the names.
    first_line, *lines = re.sub(r"\n {10,}", " ", table).splitlines()
    assert first_line.split() == ["hash", result.hash]
    top_level = [line for line in lines if not line.startswith(" ")]
    for key, line in zip(result.stats, top_level, strict=True):
        assert line.startswith(key)
        assert line.endswith(simulation.stat_meanings[key])
