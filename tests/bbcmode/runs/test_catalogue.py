"""The list of scenes, their descriptions, and their BASIC listings and discs."""

import html
from pathlib import Path

import pytest

import bbcmode


def test_the_list_gives_each_scene_with_its_summary():
    scenes = bbcmode.list_scenes()
    assert "Schelling" in scenes["schelling"]
    assert bbcmode.describe("schelling").summary == scenes["schelling"]
    assert bbcmode.describe().scene == "london"


@pytest.mark.parametrize(
    ("option", "default", "values"),
    [
        ("neighbourhood", "von-neumann", "von-neumann|moore"),
        ("wrap", False, "true|false"),
        ("rule", None, "life|B3/S23"),
    ],
)
def test_an_option_is_described_by_its_default_values_and_help(option, default, values):
    described = bbcmode.describe("automaton").options[option]
    assert described.pop("help")
    assert described == {"default": default, "values": values}


def test_a_default_is_given_as_a_run_would_report_it():
    assert bbcmode.describe("duem").options["lattice"]["default"] == "350x250"


def test_each_thing_to_try_has_its_command():
    tries = bbcmode.describe("schelling").page["tries"]
    assert tries[0]["options"] == {"alike": 0.33}
    assert tries[0]["command"] == "bbcmode run schelling --alike 0.33"


def test_changing_a_description_does_not_change_the_scene():
    changed = bbcmode.describe("schelling")
    changed.presets["mild"]["options"].clear()
    changed.page["tries"][0]["options"].clear()
    fresh = bbcmode.describe("schelling")
    assert fresh.presets["mild"]["options"] == fresh.page["tries"][0]["options"] == {"alike": 0.33}


def test_the_text_has_the_whole_page_and_the_presets():
    description = bbcmode.describe("schelling")
    page, text = description.page, " ".join(str(description).split())
    tries = [experiment[key] for experiment in page["tries"] for key in ("notice", "command")]
    presets = [f"{name} {preset['notice']}" for name, preset in description.presets.items()]
    parts = [description.summary, *page["rules"], page["notice"], *tries, *presets, page["source"]]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


def test_a_notebook_shows_the_rules_options_and_presets():
    description = bbcmode.describe("schelling")
    text = html.unescape(description._repr_html_())
    options = description.options
    expected = [description.summary, *description.page["rules"], description.page["notice"]]
    expected += [options["alike"]["help"], description.presets["mild"]["notice"]]
    assert [part for part in expected if part not in text] == []
    assert f"schelling: {len(options)} " in repr(description)


@pytest.mark.parametrize("function", [bbcmode.listing, bbcmode.disc])
@pytest.mark.parametrize("options", [{"scene": "dla"}, {"scene": "landuse", "modern": True}])
def test_only_an_emulated_basic_scene_has_a_listing_or_a_disc(function, options):
    with pytest.raises(bbcmode.Error, match="london, landuse, basic"):
        function(**options)


def test_a_listing_has_the_options_that_were_given():
    assert "4321" in bbcmode.listing("landuse", seed=4321)
    assert "4321" not in bbcmode.listing("landuse")


def test_a_disc_is_written_only_where_a_path_is_given(folder):
    image = bbcmode.disc("landuse")
    assert list(folder.iterdir()) == []
    assert bbcmode.disc("landuse", "a.ssd") == Path("a.ssd").read_bytes() == image
    with pytest.raises(bbcmode.Error, match=r"\.ssd"):
        bbcmode.disc("landuse", "a.png")
