"""Stepping through the emulated city programs."""

from hypothesis import given
from hypothesis import strategies as st

import bbcmode
from bbcmode.scenes.registry import make_scene


@given(st.sampled_from(["london", "landuse"]), st.lists(st.integers(0, 300), max_size=6))
def test_how_a_run_is_cut_into_steps_changes_nothing(name, cuts):
    simulation = make_scene(name, {"level": 2}).start()
    for steps in [*cuts, 640, 5]:
        simulation.advance(steps)
    whole = bbcmode.run(name, level=2)
    assert (simulation.frame().hash, simulation.stats()) == (whole.hash, whole.stats)


def test_the_stack_falls_when_a_zone_is_finished():
    program, stacks = make_scene("london", {"level": 2}).start(), []
    for _ in range(64):
        program.advance(1)
        regions = {region.name: region for region in program.debug_state().memory}
        stacks.append(regions["Stack"].end - regions["Stack"].start)
    assert program.memory.stack > stacks[0] == stacks[2] > stacks[3] > stacks[15] > stacks[63] == 0
