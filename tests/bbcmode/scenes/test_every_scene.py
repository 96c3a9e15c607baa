"""Properties that every scene must have, whatever its model."""

import json
import shlex

import numpy as np
import pytest

import bbcmode
from bbcmode.core.options import declared_options
from bbcmode.runs.result import run_to_result
from bbcmode.scenes.registry import SCENES, load_scene_class, make_scene
from bbcmode.viewers.inspection import inspect_point
from bbcmode_engine.beeb.modes import SCREEN_BYTES

SMALL = {
    "level": 2,
    "steps": 30,
    "lattice": 71,
    "particles": 200,
    "points": 3000,
    "agents": 60,
    "size": "200x160",
}


def small(name, **overrides):
    """Return the scene with whichever options make it quick to run."""
    declared = {option.name for option in declared_options(load_scene_class(name))}
    options = {key: value for key, value in SMALL.items() if key in declared}
    if isinstance(getattr(load_scene_class(name)(), "lattice", 0), tuple):
        options["lattice"] = "60x40"
    return make_scene(name, options | overrides)


@pytest.mark.parametrize("modern", [False, True])
@pytest.mark.parametrize("name", SCENES)
def test_how_a_run_is_cut_into_steps_and_looked_at_changes_nothing(name, modern):
    scene = small(name, modern=modern)
    whole, stepped = bbcmode.run(name, **scene.options), scene.start()
    first = stepped.frame()
    first_pixels = first.pixels.copy()
    while not stepped.finished:
        stepped.frame()
        stepped.advance(1 + stepped.step // 2)
    assert (stepped.frame().hash, stepped.stats()) == (whole.hash, whole.stats)
    assert (first.pixels == first_pixels).all()
    assert modern or len(whole.memory) == SCREEN_BYTES
    assert set(whole.pixels.ravel()) <= {value for item in scene.legend for value in item.values}
    assert "Pixel" in inspect_point(scene, stepped.frame(), 640, 512)


@pytest.mark.parametrize("name", SCENES)
def test_every_format_is_written_and_the_command_repeats_the_run(command, folder, name):
    scene = small(name, seed=5)
    outputs = [word for suffix in scene.output_suffixes for word in ("-o", f"a{suffix}")]
    words = shlex.split(scene.command_line())[1:]
    outcome = command("", *words, *outputs, "--headless", "--json", "--plot", "plot.svg")
    assert json.loads(outcome.out, parse_constant=pytest.fail)["hash"] == scene.last_frame().hash
    assert len(list(folder.iterdir())) == len(scene.output_suffixes) + 1
    assert command("verify a.png").status == 0
    assert 0 < bbcmode.compare(name, **scene.given_options).agreement <= 1


@pytest.mark.parametrize("name", SCENES)
def test_each_option_runs_at_its_neighbouring_values_and_its_minimum(name):
    scene = small(name)
    for option in declared_options(scene):
        value = getattr(scene, option.name)
        values = [option.kind.next_value(value, 1), option.kind.next_value(value, -1)]
        for changed in {*values, getattr(option.kind, "low", None)} - {None}:
            try:
                result = bbcmode.run(name, **scene.given_options | {option.name: changed})
            except bbcmode.ProgramError as error:
                assert (option.name, str(error)) == ("budget", "No room")
            except bbcmode.Error as error:
                assert "`" in str(error)
            else:
                json.dumps(result.stats, allow_nan=False)


@pytest.mark.slow
def test_hashes_are_the_same_without_numbas_compiler(python):
    runs = [
        (name, small(name, modern=modern).options) for name in SCENES for modern in (False, True)
    ]
    runs = [(name, options | ({"lattice": 21} if name == "dbm" else {})) for name, options in runs]
    program = (
        f"import bbcmode\nfor name, options in {runs}: print(bbcmode.run(name, **options).hash)"
    )
    outcome = python("-c", program, NUMBA_DISABLE_JIT="1")
    assert outcome.out.split() == [bbcmode.run(name, **options).hash for name, options in runs], (
        outcome.err
    )


@pytest.mark.parametrize("name", SCENES)
def test_presets_are_listed_and_stand_for_their_options_in_either_rendering(command, name):
    listed = command(f"scenes {name} --json").json["presets"]
    assert listed
    for key, preset in listed.items():
        assert key in command(f"scenes {name}").out
        for modern in False, True:
            named = make_scene(name, {"preset": key, "modern": modern})
            assert named.options == make_scene(name, preset["options"] | {"modern": modern}).options


def test_other_options_override_a_preset_and_the_recipe_needs_none(command):
    report = command("run automaton --preset life --no-wrap --steps 3 --headless --json").json
    assert [report["options"][key] for key in ("rule", "wrap", "steps")] == ["life", False, 3]
    assert "preset" not in report["options"]
    assert command("run automaton --preset life --steps 3 --headless --json").json["options"][
        "wrap"
    ]
    command("run automaton --preset death").assert_refused(2, "figure-1a", "life")
    rows = bbcmode.sweep("landuse", {"preset": ["figure-3a", "figure-3b"]}, jobs=1).rows
    assert [row["triangles"] for row in rows] == [40, 160]


@pytest.mark.parametrize("name", SCENES)
def test_fields_are_saved_whole_and_later_steps_leave_them_alone(folder, name):
    simulation = small(name).start()
    simulation.advance(2)
    early = simulation.fields()
    copies = {key: field.copy() for key, field in early.items()}
    result = run_to_result(small(name), simulation)
    result.save("a.npz")
    np.testing.assert_equal(early, copies)
    with np.load("a.npz") as saved:
        np.testing.assert_equal(dict(saved), result.fields)
    assert len({field.shape for field in result.fields.values()}) == 1
