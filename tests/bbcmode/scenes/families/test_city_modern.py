import hashlib

import numpy as np
import pytest
import rasterio
from PIL import Image

import bbcmode
from bbcmode.scenes.london.scene import built_in_map
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.city.house_choice import AGES, HOUSE_TYPES
from tests.helpers import finished, started

SMALL = {"modern": True, "size": (640, 512)}


@pytest.mark.parametrize("scene", ["london", "landuse"])
@pytest.mark.parametrize(("level", "roughness"), [(0, 3), (3, 0), (6, 3)])
def test_no_pixel_is_missed(scene, level, roughness):
    result = bbcmode.run(scene, level=level, roughness=roughness, modern=True, size=(1001, 777))
    assert result.stats["fissure_pixels"] == 0
    assert result.stats["triangles"] == 10 * 4 ** (level + 1)
    assert result.pixels.max() <= 4


def test_threads_do_not_change_the_hash():
    hashes = {bbcmode.run("london", choice="random", threads=n, **SMALL).hash for n in (1, 2, 7)}
    assert len(hashes) == 1


def test_the_grid_is_equations_25_at_each_pixel_and_deep_meshes_approach_it():
    east, north = (np.arange(640) * 2 + 1 - 640) * 50.0, (1023 - np.arange(512) * 2 - 560) * 50.0
    classes = built_in_map().detail.sample(east, north)
    km, age = np.hypot(east, north[:, None]) / 1000, np.array([0, *AGES])[classes]
    log_odds = [
        0 * km,
        -4.862 + 0.034 * km + 0.067 * age,
        -3.605 + 0.177 * km + 0.052 * age,
        -5.737 + 0.354 * km + 0.046 * age,
    ]
    grid = bbcmode.run("london", mesh="grid", **SMALL).pixels
    assert np.array_equal(grid, (1 + np.argmax(log_odds, axis=0)) * (classes > 0))
    errors = [(bbcmode.run("london", level=n, **SMALL).pixels != grid).mean() for n in (3, 5, 7, 9)]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.005

    bbcmode.run("london", layer="probability", **SMALL).save("chances.npy")
    expected = np.exp(log_odds) / np.exp(log_odds).sum(axis=0) * (classes > 0)
    assert np.allclose(np.load("chances.npy"), expected, atol=1e-6)


@pytest.fixture(autouse=True)
def _in_a_folder(folder):
    return folder


def test_files_hold_the_classes_and_the_tif_lies_on_the_city(command):
    found = command(
        "run london --modern --size 640x512 --headless --json -o a.npy -o a.tif -o a.png"
    )
    classes = np.load("a.npy")
    assert hashlib.sha256(classes).hexdigest() == found.json["hash"]
    assert list(found.json["stats"]["shares"].values()) == pytest.approx(
        np.bincount(classes.ravel())[1:] / np.count_nonzero(classes)
    )
    with rasterio.open("a.tif") as placed:
        assert placed.crs.to_epsg() == 27700
        assert placed.res == (100, 100)
        assert placed.xy(232, 320, offset="ul") == (532_700, 181_100)
        assert np.array_equal(placed.read(1), classes)
    with Image.open("a.png") as picture:
        assert picture.width == 640
        assert len(picture.crop((0, 0, 640, 512)).getcolors()) > 20  # Edges are smoothed.
    assert command("verify a.png").status == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--modern --level 11", ["--level"]),
        ("--modern --size 20000x100", ["--size", "16384"]),
        ("--mesh grid", ["--modern"]),
        ("--modern -o a.bin", ["a.bin"]),
    ],
)
def test_wrong_options_are_refused(command, line, words):
    command(f"run london {line}").assert_refused(2, *words)


def test_vacant_land_has_no_probability_and_old_overviews_go(folder):
    result = bbcmode.run("london", layer="probability", **SMALL)
    for name in "a.tif.ovr", "a.tif.aux.xml":
        (folder / name).write_text("stale")
    result.save("a.tif")
    assert [path.name for path in folder.iterdir()] == ["a.tif"]
    with rasterio.open("a.tif") as placed:
        means = [band.mean for band in placed.stats()]
    assert means == pytest.approx(list(result.stats["shares"].values()), abs=0.003)


@pytest.mark.parametrize(
    "options",
    [{"level": 6}, {"level": 3, "choice": "random"}, {"level": 6, "mesh": "round", "roughness": 2}],
)
def test_smoothing_near_edges_alone_gives_the_picture_of_twice_the_size(options):
    doubled = finished("london", size="500x330", **options).frame().supersampled()
    assert np.array_equal(doubled, finished("london", size="1000x660", **options).frame().pixels)


def test_an_unfinished_run_shows_the_age_map_where_it_has_not_painted():
    simulation = started("london", level=1, size="64x52")
    first = simulation.frame()
    x, y = first.extent.pixel_centres((64, 52))
    ages = built_in_map().detail.sample((x - 640) * 50, (y - 560) * 50)
    labels = {entry.value: entry.key for entry in first.legend}
    for age_class, key in (3, "age_110"), (7, "age_8"):
        assert {labels[value] for value in first.pixels[ages == age_class]} == {key}
    assert first.supersampled is None
    simulation.advance(16)
    assert 0 < simulation.stats()["fissure_pixels"] == (simulation.frame().pixels >= 8).sum()
    simulation.finish()
    assert [entry.value for entry in simulation.frame().legend] == [1, 2, 3, 4, 0]


def test_a_grid_is_smoothed_only_if_its_choices_are_not_random():
    grid = finished("london", mesh="grid", size="40x30")
    assert (grid.step, grid.stats()["triangles"]) == (30, 0)
    twice = finished("london", mesh="grid", size="80x60")
    assert np.array_equal(grid.frame().supersampled(), twice.frame().pixels)
    assert (
        finished("london", mesh="grid", size="40x30", choice="random").frame().supersampled is None
    )


@pytest.mark.parametrize("mesh", ["glued", "grid"])
def test_the_river_is_drawn_last_in_its_own_class(mesh):
    options = {"level": 1, "mesh": mesh, "size": "320x256"}
    simulation = started("landuse", **options)
    simulation.advance(simulation.total_steps - 1)
    assert not (simulation.frame().pixels == 4).any()
    simulation.finish()
    wet, dry = simulation.frame(), finished("landuse", river=False, **options).frame()
    assert set(wet.pixels[wet.pixels != dry.pixels]) == {4}
    assert {entry.value: entry.key for entry in wet.legend}[4] == "river"


def test_probability_panels_are_in_reading_order_at_half_scale():
    simulation = finished("london", layer="probability", size="80x64")
    frame, half = simulation.frame(), finished("london", mesh="grid", size="40x32").fields()
    chances = np.array([half[f"probability_{key}"] for key in simulation.stats()["shares"]])
    shades = (1 + 199 * chances) * (half["age"] > 0)
    assert abs(frame.pixels - np.block([[*shades[:2]], [*shades[2:]]])).max() < 0.501
    assert [(x, y, label[:4]) for x, y, label in frame.captions] == [
        (0, 1024, "Purp"),
        (640, 1024, "Conv"),
        (0, 512, "Terr"),
        (640, 512, "Deta"),
    ]
    assert frame.ground.units_per_km == 10
    assert "class" not in simulation.fields()
    assert simulation.stats() == {
        "triangles": 0,
        "fissure_pixels": 0,
        "shares": pytest.approx(
            dict(zip(HOUSE_TYPES, chances.sum(axis=(1, 2)) / chances.sum(), strict=True)), rel=1e-5
        ),
    }


def test_a_grid_has_no_mesh_and_a_deep_mesh_is_not_shown():
    assert make_scene("london", {"modern": True, "mesh": "grid"}).mesh_triangles() is None
    with pytest.raises(bbcmode.Error, match="level 7"):
        make_scene("london", {"modern": True, "level": 8}).mesh_triangles()
