"""`bbcmode run --expect` and `--step`."""

from pathlib import Path

import pytest

import bbcmode
from bbcmode.scenes.registry import SCENES
from bbcmode.viewers import launcher

RUN = "run landuse --level 0 --headless"


def test_either_hash_or_its_start_is_accepted_in_either_case(command):
    result = bbcmode.run("landuse", level=0)
    for expected in result.hash, result.display_hash, result.hash[:12].upper():
        assert command(RUN, "--expect", expected).status == 0


def test_another_hash_fails_after_the_picture_is_saved_and_the_json_printed(command):
    outcome = command(RUN, "--expect", "0" * 64, "-o", "a.png", "--json")
    assert (outcome.status, Path("a.png").exists()) == (1, True)
    assert outcome.json["hash"] in outcome.err


def test_too_short_a_hash_fails_and_an_empty_shell_variable_is_a_usage_error(command):
    outcome = command(RUN, "--expect", bbcmode.run("landuse", level=0).hash[:11])
    assert (outcome.status, "12 digits" in outcome.err) == (1, True)
    command(RUN, "--expect", "").assert_refused(2, "--expect")


@pytest.mark.parametrize("step", [0, 3])
@pytest.mark.parametrize("name", SCENES)
def test_every_scene_stops_at_a_step_and_its_picture_verifies(command, name, step):
    report = command(f"run {name} --step {step} --headless --json -o a.png").json
    expected = bbcmode.start(name).advance(step).result()
    assert (report["step"], report["finished"], report["hash"]) == (step, False, expected.hash)
    assert command("verify a.png").status == 0


def test_a_step_past_the_end_gives_the_finished_run_and_says_so(command):
    outcome = command(RUN, "--step", 41, "--json")
    assert (outcome.json["step"], outcome.json["finished"]) == (40, True)
    assert "after 40 triangles" in outcome.err
    assert command(RUN, "--step", 40).err == ""


def test_the_step_is_saved_even_if_the_viewer_played_on(command, monkeypatch):
    def watch_to_the_end(scene, speed, in_terminal, step):
        assert step == 7
        simulation = scene.start()
        simulation.finish()
        return scene, simulation

    monkeypatch.setattr(launcher, "has_display", lambda: True)
    monkeypatch.setattr(launcher, "watch", watch_to_the_end)
    assert command("run landuse --step 7 --json").json["stats"]["triangles"] == 7


def test_the_terminal_draws_that_step(command):
    pictures = [command(f"run landuse --level 0 --terminal --step {n}").out for n in (5, 40)]
    assert pictures[0] != pictures[1] == command("run landuse --level 0 --terminal").out
