"""The options that london and landuse share, and the limits of the machine."""

import pytest

from bbcmode.core.errors import Error, OptionError
from bbcmode.core.options import declared_options
from bbcmode.scenes.london.scene import London
from bbcmode.scenes.registry import make_scene


def test_the_defaults_are_the_papers_and_modern_goes_deeper():
    scene = London()
    assert (scene.level, scene.roughness, scene.budget, scene.clustering) == (4, 1, 8192, 0.8)
    assert London(modern=True).level == 7


@pytest.mark.parametrize(
    ("options", "name", "last_allowed", "first_refused"),
    [
        ({}, "level", 0, -1),
        ({}, "level", 6, 7),
        ({"machine": "model-b"}, "level", 4, 5),
        ({"modern": True}, "level", 10, 11),
        ({}, "roughness", 0, -0.01),
        ({}, "roughness", 3, 3.01),
        ({}, "clustering", 1, 1.01),
        ({}, "budget", 1, 0),
        ({}, "budget", 65_536, 65_537),
        ({}, "threads", 1, 0),
        ({}, "threads", 256, 257),
        ({}, "years", 500, 501),
        ({}, "rate", 0, -0.1),
        ({}, "rate", 100, 100.1),
        ({}, "ring", (0, 0.5), (-0.1, 0.5)),
        ({}, "ring", (5, 5.1), (5, 5)),
    ],
)
def test_each_limit_from_both_sides(options, name, last_allowed, first_refused):
    assert London(**options, **{name: last_allowed}).options[name] is not None
    with pytest.raises(OptionError, match=name):
        London(**options, **{name: first_refused})


@pytest.mark.parametrize(
    ("options", "machine", "is_announced"),
    [
        ({"level": 4}, "model-b", False),
        ({"level": 5}, "second-processor", True),
        ({"level": 5, "machine": "second-processor"}, "second-processor", False),
        ({"level": 0, "machine": "second-processor"}, "second-processor", False),
    ],
)
def test_a_second_processor_is_fitted_above_level_4(options, machine, is_announced):
    scene = London(**options)
    assert scene.start().stats()["machine"] == machine
    assert any("second processor" in notice for notice in scene.notices()) == is_announced


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"modern": True}, []),
        ({"clustering": 0.5}, ["--clustering", "--choice"]),
        ({"clustering": 0, "choice": "hierarchical"}, []),
        ({"rate": 2}, ["--rate", "--years"]),
        ({"renewal": "ring", "ring": "1,2"}, ["--renewal", "--years"]),
        ({"ring": "1,2", "years": 1}, ["--ring", "--renewal"]),
        ({"rate": 2, "renewal": "rate", "years": 1}, []),
    ],
)
def test_an_option_that_does_nothing_is_noted_with_the_one_it_needs(options, flags):
    words = " ".join(London(**options).notices()).split()
    assert [word.strip(".,") for word in words if word.startswith("--")] == flags


@pytest.mark.parametrize(
    ("options", "levels"),
    [({}, [4, 7]), ({"level": 6}, [6, 7]), ({"level": 8}, [4, 8]), ({"level": 7}, [4, 7])],
)
def test_a_level_goes_to_the_emulated_run_unless_it_is_too_deep(options, levels):
    assert [scene.level for scene in London.both_renderings(options)] == levels


def test_a_level_given_with_modern_goes_to_the_modern_run():
    assert [scene.level for scene in London.both_renderings({"level": 2, "modern": True})] == [4, 2]


def test_the_window_hides_options_that_would_do_nothing():
    assert set(London().hidden_in_window) == {"clustering", "threads", "renewal", "rate"}
    assert London(modern=True, choice="hierarchical", years=1).hidden_in_window == ()


def test_the_caption_names_the_machine_and_the_level():
    assert all(word in London(level=3).caption for word in ("BBC", "3"))
    assert all(word in London(modern=True, mesh="grid").caption for word in ("Modern", "pixel"))


def test_deeper_levels_are_shown_for_longer_up_to_20_seconds():
    assert [London(level=level).playback_seconds for level in (0, 2, 6)] == [4, 12, 20]
    assert London(modern=True).playback_seconds == 8


def test_a_city_saves_as_geotiff_and_as_a_table_only_over_years():
    assert {".tif", ".tiff", ".csv"} & set(London().output_suffixes) == {".tif", ".tiff"}
    assert ".csv" in London(years=1).output_suffixes


def test_a_run_fits_a_budget_of_exactly_what_it_uses():
    memory = make_scene("landuse", {}).start().stats()["memory"]
    needed = memory["program"] + memory["variables"] + memory["stack"]
    assert make_scene("landuse", {"budget": needed}).start().stats()["memory"]["budget"] == needed
    with pytest.raises(Error, match=f"No room.*{needed}.*{needed - 1}"):
        make_scene("landuse", {"budget": needed - 1}).start()


def test_a_listing_too_large_for_a_disc_system_needs_a_second_processor():
    pieces = [{"up_to": 5 + 5 * n, "intercept": 0.5, "slope": -0.001} for n in range(50)]
    options = {"profiles": {"commercial": pieces}, "budget": 20_000}
    with pytest.raises(Error, match=r"(?s)5888.*second-processor"):
        make_scene("landuse", options).start().disc()
    assert b"LANDUSE" in make_scene("landuse", options | {"level": 5}).start().disc()[:256]


def test_renewal_defaults_to_one_percent_a_year_within_8_km():
    assert (London().years, London().rate, London().ring) == (0, 1, (0, 8))


def test_threads_are_not_part_of_the_result():
    cosmetic = {option.name for option in declared_options(London) if not option.changes_result}
    assert cosmetic == {"threads", "palette", "crt"}
