"""The duem scene: its starting maps, rules files, counts and layers."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
from scipy import ndimage

import bbcmode
from bbcmode.core.source import Source
from bbcmode.scenes.duem.files import read_rules
from bbcmode_engine.agents import duem
from tests.bbcmode.scenes.lattice_helpers import (
    NO_DATA,
    assert_refused,
    legend_items,
    painted_as,
    run_modern,
    scene_with,
    selected_ink,
    shown_as,
    write_geotiff,
    write_picture,
)
from tests.helpers import started


def test_duem_needs_streets_and_keeps_off_excluded_land(folder):
    start = np.zeros((60, 60))
    start[28:33, 5:10], start[:, 30:45] = 1, np.nan
    np.save("start.npy", start)
    run = started("duem", map="start.npy", steps=80)
    run.finish()
    uses = run.draw_lattice()
    assert (uses[:, 30:45] == duem.EXCLUDED).all()
    assert not uses[:, 45:].any()
    assert (uses == duem.HOUSING).sum() > 500
    assert (
        ndimage.distance_transform_cdt(uses != duem.STREET)[(uses > 0) & (uses < duem.STREET)].max()
        <= 3
    )


def test_rules_replace_the_defaults(command):
    Path("r.toml").write_text(
        "".join(f"[{use}]\nspawns = {{ industry = 0 }}\n" for use in duem.USES)
    )
    assert (
        command("run duem --rules r.toml --steps 40 --headless --json").json["stats"]["industry"]
        <= 100
    )
    Path("r.toml").write_text("[housing]\nspawns = { housing = 2 }\n")
    command("run duem --rules r.toml").assert_refused(1, "r.toml", "[housing]", "0 to 1")


def test_a_placed_map_gives_a_placed_result_that_can_start_another(command):
    rows = "\n".join(" ".join("1" if 3 < x < 9 else "0" for x in range(20)) for _ in range(14))
    header = "ncols 20\nnrows 14\nxllcorner 1000\nyllcorner 5000\ncellsize 30\n"
    Path("town.asc").write_text(header + rows)
    assert command("run duem --map town.asc --steps 9 --headless -o a.tif -o a.npz").status == 0
    with rasterio.open("a.tif") as saved, np.load("a.npz") as fields:
        assert saved.bounds == (1000, 5000, 1600, 5420)
        assert np.array_equal(saved.read(1), fields["use"])
        assert np.array_equal(started("duem", map="a.tif").draw_lattice(), fields["use"])
    command("run duem -o a.tif").assert_refused(2, "ending")


CODES = ["vacant", "housing", "industry", "services", "streets", "excluded"]
TOWN = np.random.default_rng(1).integers(0, 6, (12, 15))


def rules_from(text):
    return read_rules(Source(Path("rules.toml"), text.encode()))


def starting_uses(**options):
    return bbcmode.run("duem", steps=0, **options).fields["use"]


def test_the_counts_and_the_picture_follow_the_field_of_uses():
    result = run_modern("duem", map=TOWN, steps=15)
    uses = result.fields["use"]
    counts = {key: (uses == code).sum() for code, key in enumerate(CODES[:5])}
    assert result.stats == {"steps": 15, **counts}
    for code, key in enumerate(CODES):
        assert np.array_equal(shown_as(result, key), uses == code)


def test_without_a_map_each_use_starts_from_its_seeds_at_age_zero():
    run = bbcmode.start("duem", lattice="90x70", seeds=3, steps=2)
    first = run.result()
    assert first.fields["use"].shape == (70, 90)
    assert [first.stats[key] for key in CODES[1:5]] == [3, 3, 3, 3]
    assert not first.fields["age"].any()
    assert "excluded" not in legend_items(first)
    assert (run.finish().fields["age"][first.fields["use"] > 0] == 2).all()


def test_the_stage_layer_shows_a_maps_housing_at_every_stage_of_life():
    result = run_modern("duem", map=np.pad(np.ones((30, 30)), 1), steps=0, layer="stage")
    young, mature, old = (
        result.fields["age"][shown_as(result, key)] for key in ("initiating", "mature", "declining")
    )
    # The first two stages end at the ages of 12 and 92, give or take 15%.
    assert (young.max(), mature.min()) == pytest.approx((12, 12), abs=2)
    assert (mature.max(), old.min()) == pytest.approx((92, 92), abs=16)
    assert np.array_equal(shown_as(result, "streets"), result.fields["use"] == 4)


def test_a_raster_of_codes_is_taken_as_it_is_with_no_data_excluded(folder):
    raster = write_geotiff("town.tif", np.where(TOWN == 5, NO_DATA, TOWN))
    result = bbcmode.run("duem", map=raster, steps=0)
    assert np.array_equal(result.fields["use"], TOWN)
    assert any(f"{(TOWN == 5).sum()} cells" in note for note in result.notes)


def test_no_data_is_vacant_in_a_raster_of_codes_that_has_no_zero():
    result = bbcmode.run("duem", map=np.ma.masked_equal(TOWN, 0), steps=0)
    assert np.array_equal(result.fields["use"], TOWN)
    assert any("no data" in note for note in result.notes)


def test_three_values_are_codes_but_two_are_a_mask_of_housing():
    cells = np.zeros((5, 5))
    cells[1, 2] = 3
    assert np.array_equal(starting_uses(map=cells), cells > 0)
    cells[2, 2] = 2
    assert np.array_equal(starting_uses(map=cells), cells)


def test_the_values_that_are_named_become_housing():
    cells = np.zeros((5, 5))
    cells[1, 1:4] = 2, 3, 9
    assert np.array_equal(starting_uses(map=cells, value="3,9"), cells > 2)


def test_a_pictures_ink_becomes_housing_with_a_street_every_six_cells(folder):
    built = np.pad(np.ones((10, 13), bool), [(2, 5), (3, 9)])
    rows, columns = np.indices(built.shape)
    expected = np.where((rows % 6 == 0) | (columns % 6 == 0), 4, 1) * built
    result = bbcmode.run("duem", map=write_picture("town.png", 255 * ~built), steps=0)
    assert np.array_equal(result.fields["use"], expected)
    assert "housing" in result.notes[0].lower()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"map": TOWN + 1}, ["6 values", "up to 6", "value"]),
        ({"map": TOWN, "cell": 30}, ["cell", "raster"]),
        ({"map": TOWN, "value": "9"}, ["built"]),
        ({"map": np.array([[0, 1, np.nan]]), "value": "9"}, ["built"]),
        ({"map": TOWN, "seeds": 5}, ["seeds", "map"]),
        ({"map": TOWN, "lattice": "20x20"}, ["lattice", "map"]),
        ({"value": "1"}, ["value", "map"]),
    ],
)
def test_a_map_that_cannot_be_used_is_refused(options, words):
    assert_refused("duem", options, *words)


def test_the_window_offers_seeds_only_without_a_map():
    assert {"seeds", "value"} <= set(scene_with("duem", map=TOWN).hidden_in_window)
    assert "seeds" not in scene_with("duem").hidden_in_window


def test_the_painter_shows_the_map_and_saves_it_unchanged(folder):
    painter = scene_with("duem", map=TOWN).painter()
    for code, key in enumerate(CODES):
        assert np.array_equal(painted_as(painter, key), np.equal(TOWN, code))
    assert selected_ink(painter) == "excluded"
    assert {"seeds", "lattice", "value", "band"} <= set(painter.replaced_options)
    assert np.array_equal(starting_uses(**{painter.option: painter.save()}), TOWN)


def test_the_built_in_rules_are_those_of_the_manual():
    rules = read_rules(None)
    assert (rules.neighbourhood, rules.street_within, rules.renewal) == (2, 3, 0.01)
    assert rules.stage_ends.tolist() == [[12, 92, 107], [12, 82, 97], [12, 77, 89], [10, 10, 10]]
    assert rules.spawn_probabilities.tolist() == [
        [0.9, 0.04, 0.04, 0.5],
        [0.35, 0.55, 0.02, 0.5],
        [0.3, 0, 0.4, 0.5],
        [0.02, 0, 0, 0.3],
    ]
    assert rules.max_shares.tolist() == [
        [0.7, 0.15, 1, 1],
        [0.5, 0.5, 1, 1],
        [1, 1, 0.3, 1],
        [1] * 4,
    ]
    assert abs(rules.offsets).max(axis=(1, 2)).tolist() == [6, 5, 4, 10]


def test_a_rules_file_replaces_only_what_it_names():
    rules = rules_from("""
        title = "Mine"
        neighbourhood = 10
        street_within = 1
        renewal = 1
        industry = { mature = 5, spawns = { services = 1 }, most = { streets = 0 } }
    """)
    assert (rules.neighbourhood, rules.street_within, rules.renewal) == (10, 1, 1)
    assert rules.stage_ends[:2].tolist() == [[12, 92, 107], [12, 17, 32]]
    assert rules.spawn_probabilities[1].tolist() == [0.35, 0.55, 1, 0.5]
    assert rules.max_shares[1].tolist() == [0.5, 0.5, 1, 0]


@pytest.mark.parametrize(
    ("directions", "offset"),
    [([1, 0, 0, 0], [1, 0]), ([0, 9, 0, 0], [0, -1]), ([0, 0, 0, 1000], [0, 1])],
)
def test_the_directions_are_east_north_west_and_south(directions, offset):
    rules = rules_from(f"housing = {{ field = 1, directions = {directions} }}")
    assert np.unique(rules.offsets[0], axis=0).tolist() == [offset]  # columns, then rows


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("parks = 1", ["parks"]),
        ("version = 2", ["version 2"]),
        ("neighbourhood = 11", ["neighbourhood", "1 to 10,"]),
        ("renewal = 1.1", ["renewal", "0 to 1,"]),
        ("services = 3", ["[services]", "table"]),
        ("streets = { mature = 3 }", ["[streets]", "mature"]),
        ("housing = { spawns = 3 }", ["spawns", "table"]),
        ("housing = { most = { parks = 1 } }", ["parks"]),
        ("housing = { most = { housing = 1.1 } }", ["0 to 1,"]),
        ("housing = { spawns = { housing = -1 } }", ["0 to 1,"]),
        ("housing = { mature = -1 }", ["mature", "0 to 100000,"]),
        ("housing = { field = 0 }", ["field", "1 to 50,"]),
        ("housing = { decay = 11 }", ["decay", "0 to 10,"]),
        ("housing = { directions = 1 }", ["directions"]),
        ("housing = { directions = [1, 1, 1] }", ["directions"]),
        ("housing = { directions = [0, 0, 0, 0] }", ["directions"]),
        ("housing = { directions = [1, 1, 1, -1] }", ["direction", "0 to 1000,"]),
    ],
)
def test_a_fault_in_a_rules_file_is_named(text, words):
    with pytest.raises(bbcmode.Error, match=r"rules\.toml") as refusal:
        rules_from(text)
    for word in words:
        assert word in str(refusal.value)
