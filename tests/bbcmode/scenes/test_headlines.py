"""The figures in the sentences that open the reports of the city, figure and BASIC scenes."""

import re

import numpy as np
import pytest

from bbcmode.runs.result import format_report, run_to_result
from bbcmode.scenes.families.interpreted import format_machine_time
from bbcmode.scenes.registry import make_scene

MODERN = {"modern": True, "size": "64x48"}
ONLY_HOUSING = {"d": [0], "residential": [1]}
THREE_QUARTERS_OPEN = {"d": [0], "residential": [0.2], "open": [0.6]}


def headline(name, step=None, **options):
    simulation = make_scene(name, options).start()
    simulation.finish(step)
    return simulation.headline(simulation.stats())


def test_london_gives_its_triangles_its_time_and_its_commonest_house_type():
    pixels = make_scene("london", {}).last_frame().pixels
    counts = np.bincount(pixels.ravel())[9:13]
    labels = "Purpose-built flats", "Converted flats", "Terraced", "Detached or semi"
    text = headline("london")
    assert "10,240 triangles" in text
    assert "29 minutes" in text  # the time that the manual gives for a Model B
    assert text.startswith(
        f'The commonest house type is "{labels[counts.argmax()]}", which covers '
        f"{counts.max() / counts.sum():.1%} of the land that has housing."
    )


@pytest.mark.parametrize(
    ("options", "work"),
    [({}, "160 triangles"), (MODERN, "160 triangles"), (MODERN | {"mesh": "grid"}, "48 rows")],
)
def test_each_rendering_of_a_city_gives_its_work_and_its_largest_class(options, work):
    text = headline("landuse", level=1, profiles=ONLY_HOUSING, **options)
    assert work in text
    assert text.startswith(
        'The commonest land use is "Residential", which covers 100.0% of the land in use.'
    )


def test_probability_maps_give_the_largest_expected_share():
    options = MODERN | {"layer": "probability", "profiles": THREE_QUARTERS_OPEN}
    assert '"Open space", which covers 75.0%' in headline("landuse", **options)


def test_an_empty_city_has_no_largest_class():
    assert "commonest" not in headline("landuse", step=0)


def test_a_run_over_years_gives_the_years_that_have_passed():
    text = headline("london", step=2, years=3, level=0)
    assert "2 years" in text
    assert "40 triangles" in text


@pytest.mark.parametrize(
    ("name", "options", "phrases"),
    [
        ("curve", {"figure": "koch", "level": 3}, ["1.262", "level 3", "64 parts"]),
        ("tree", {"figure": "lung", "level": 2}, ["no similarity dimension", "7 parts"]),
        (
            "ifs",
            {"figure": "gasket", "points": 1500},
            ["1.585", "1,500 points", "3 transformations"],
        ),
        ("ifs", {"figure": "carpet", "method": "copies", "level": 2}, ["1.893", "64 parts"]),
        ("ifs", {"morph": "gasket", "points": 10, "step": 15}, ["frame 15 of 60"]),
        ("ifs", {"morph": "gasket", "points": 10}, ["frame 60 of 60", "1.585"]),
    ],
)
def test_a_figure_gives_its_dimension_and_its_size(name, options, phrases):
    text = headline(name, **options)
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize(
    ("program", "options", "phrase"),
    [
        ("10 A=1\n20 B=2\n30 C=3\n", {}, "ran to its end, after 3 statements"),
        ("10 A=1\n20 B=2\n30 C=3\n", {"step": 1}, "has reached line 20, after 1 statement."),
        ("10 A=1\n20 STOP\n", {}, "STOP in line 20"),
        ("10 A=1\n20 A=GET\n", {}, "as far as line 20, where it waits for a key"),
        ("10 A=1\n20 GOTO 20\n", {"seconds": 3}, "time limit in line 20"),
        ("10 A=1\n20 A=1/0\n", {}, "error in line 20"),
        ("10 A=1\n20 CALL 0\n", {}, "unsupported feature in line 20"),
    ],
)
def test_a_program_says_how_it_ended(program, options, phrase):
    assert phrase in headline(program, **options)


def test_a_program_gives_its_time_on_the_real_machine():
    text = headline("REPEAT UNTIL TIME>=300\n")  # TIME counts centiseconds.
    seconds = re.search(r"would take ([\d.]+) seconds", text)[1]
    assert float(seconds) == pytest.approx(3, abs=0.02)


def test_an_interpreted_listing_gives_its_statements():
    program = make_scene("london", {"level": 0}).start_interpreted()
    program.finish(1200)
    assert "1,200 statements" in program.headline(program.stats())


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(119, "119 seconds"), (120, "2 minutes"), (7140, "119 minutes"), (7200, "2.0 hours")],
)
def test_a_time_changes_unit_at_two_minutes_and_at_two_hours(seconds, text):
    assert format_machine_time(seconds) == text


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("london", {"years": 1, "level": 0}),
        ("london", {"years": 1, "level": 0, **MODERN}),
        ("london", {"layer": "probability", **MODERN}),
        ("ifs", {"morph": "gasket", "points": 10}),
        ("ifs", {"method": "copies", "level": 1}),
        ("tree", {"figure": "lung", "level": 1}),
    ],
)
def test_the_other_modes_of_a_scene_explain_each_statistic(name, options):
    scene = make_scene(name, options)
    simulation = scene.start()
    result = run_to_result(scene, simulation)
    assert set(result.stats) <= set(simulation.stat_meanings)
    assert max(map(len, format_report(result).splitlines())) <= 100


def test_a_program_that_ends_at_a_key_says_so_once(command, folder):
    (folder / "a.bas").write_text("10 SOUND 1,0,0,0\n20 A=GET\n")
    outcome = command("run a.bas --headless")
    assert (outcome.out + outcome.err).count("for a key") == 1
    assert outcome.err.startswith("SOUND")
    assert "past line 20, supply keys with --keys" in outcome.err
