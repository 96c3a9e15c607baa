"""`map` from end to end: one made-up town as a table, a raster and a painted picture."""

from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
from PIL import Image

import bbcmode
from bbcmode.core.source import Source
from bbcmode.files import age_map
from bbcmode.scenes.london.scene import BUILT_IN_MAP, built_in_map
from tools import london_map

EAST, NORTH = 318_000, 176_000
X, Y = np.meshgrid(np.arange(-2950, 3000, 100), np.arange(2950, -3000, -100))
# Old in the middle, with a new wedge to the north-east, so that a flip would show.
AGE = np.select([(X > 1000) & (Y > 1000), np.hypot(X, Y) < 1500], [8, 150], 48)
CENTRE = f"--centre {EAST},{NORTH}"


def write_table(name, header, *columns):
    rows = np.column_stack([np.ravel(column) for column in columns])
    np.savetxt(name, rows, "%.10g", ",", header=header, comments="")


def load(name):
    return age_map.decode(Source.read(Path(name)))


def assert_is_the_town(ages):
    east, north = np.array([0.0, 2000, -2000, 9000]), np.array([0.0, 2000])
    assert ages.detail.sample(east, north).tolist() == [[2, 5, 5, 0], [5, 7, 5, 0]]
    assert ages.units_per_km == 125 or ages.units_per_km == 128
    assert [ages.screen[116, 80], ages.screen[50, 112], ages.screen[50, 48]] == [2, 7, 5]


@pytest.mark.parametrize(
    ("header", "columns", "more"),
    [
        ("x,y,age", [AGE], ""),
        ("Easting,Northing,Year built", [2000 - AGE], "--year 2000"),
        ("e,n,old", [AGE], "--x e --y n --age old"),
        ("x,y,1840-1859,1945-59,1985 to 1999", [AGE == 150, AGE == 48, AGE == 8], ""),
    ],
)
def test_a_town_from_a_table(command, header, columns, more):
    write_table("t.csv", header, X + EAST, Y + NORTH, *columns)
    outcome = command(f"map t.csv {CENTRE} {more} -o t.png --json")
    assert outcome.json["centre"] == [EAST, NORTH]
    assert "3,600 rows" in outcome.json["read"][0]
    assert_is_the_town(load("t.png"))


def test_degrees_give_the_same_town_and_a_tif_in_the_same_place(command):
    to_degrees = pyproj.Transformer.from_crs(32630, 4326, always_xy=True).transform
    write_table("t.csv", "lon,lat,age", *to_degrees(X + 500_000, Y + 5_700_000), AGE)
    centre = "{},{}".format(*to_degrees(500_000, 5_700_000))
    assert command(f"map t.csv -o t.png --centre={centre}").status == 0
    assert_is_the_town(load("t.png"))
    command("run london --modern --level 4 --size 640x512 --map t.png --headless -o t.tif")
    with rasterio.open("t.tif") as placed:
        back = pyproj.Transformer.from_crs(placed.crs.to_wkt(), 32630, always_xy=True).transform
        assert back(*placed.xy(232, 320, offset="ul")) == pytest.approx((500_000, 5_700_000), abs=1)


@pytest.mark.parametrize("name", ["t.asc", "t.tif"])
def test_a_town_from_a_raster_with_no_data(command, name):
    values = np.pad(AGE, 2, constant_values=255).astype(np.uint8)
    place = rasterio.Affine(100, 0, EAST - 3200, 0, -100, NORTH + 3200)
    with rasterio.open(name, "w", None, 64, 64, 1, "EPSG:27700", place, "uint8", 255) as raster:
        raster.write(values, 1)
    outcome = command(f"map {name} {CENTRE} -o t.png --json")
    assert "496 cells of no data." in outcome.json["left_out"]
    assert_is_the_town(load("t.png"))


def test_outliers_and_unknown_years_are_reported_and_do_not_shrink_the_town(command):
    write_table("t.csv", "x,y,built", X + EAST, Y + NORTH, 2000 - AGE)
    with Path("t.csv").open("a") as file:
        file.write(f"5,9,1950\n{EAST + 50},{NORTH + 50},9999\n,,1950\n")
    report = command("map t.csv --year 2000 -o t.png --json").json
    assert len(report["left_out"]) == 3
    assert report["centre"] == [EAST, NORTH]
    assert_is_the_town(load("t.png"))


def test_a_painted_picture_is_a_map_and_an_edited_map_keeps_its_place(command):
    with Image.open(BUILT_IN_MAP) as london:
        london.convert("RGB").save("plain.bmp")
    command("map plain.bmp -o plain.png")
    assert np.array_equal(load("plain.png").screen, built_in_map().screen)

    edited = built_in_map().repainted(
        np.where(np.arange(160) < 80, built_in_map().screen, 3).astype(np.uint8)
    )
    east, north = np.arange(-20_100, 20_000, 200.0), np.arange(-9900, 9900, 200.0)
    expected = np.where(east < 0, built_in_map().detail.sample(east, north), 3)
    changed = (east < 0) | (edited.detail.sample(east, north) == 3)
    assert np.array_equal(edited.detail.sample(east, north)[changed], expected[changed])
    assert changed[:, east > 0].mean() > 0.85


def test_verify_tells_a_changed_map_from_a_changed_program(command):
    write_table("t.csv", "x,y,age", X, Y, AGE)
    command("map t.csv -o t.png")
    command("run london --level 2 --map t.png --headless -o run.png")
    assert command("verify run.png").status == 0
    assert command("disc london --map t.png -o t.ssd").status == 0
    command("map t.csv --square 500 -o t.png")
    assert "t.png has changed" in command("verify run.png").err


@pytest.mark.parametrize(
    ("text", "more", "status", "words"),
    [
        ("a,b,age\n1,2,3\n", "", 1, ["--x and --y", "a, b, age"]),
        ("x,y,height\n1,2,3\n", "", 1, ["--age"]),
        ("x,y,age\n1,2,1950\n", "", 1, ["years", "--built"]),
        ("lon,lat,age\n1,200,30\n", "", 1, ["row 2", "'lat'"]),
        ("x,y,1900-1950,1920-1930\n1,2,3,4\n", "", 1, ["overlap"]),
        ("x,y,1900-1919,1920-1930\n1,2,3,-4\n", "", 1, ["row 2", "negative"]),
        ("x,y,built\n1,2,1990\n", "--year 1900", 1, ["No housing", "after 1900"]),
        ("x,y,age\n1,2,30\n", "--centre 500000,0", 2, ["--centre"]),
        ("x,y,age\n1,2,30\n", "--crs EPSG:1", 1, ["EPSG:1"]),
        ("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 5\n1 2 3\n", "", 1, ["3 values"]),
    ],
)
def test_a_file_that_makes_no_map_is_refused(command, folder, text, more, status, words):
    Path("t.csv").write_text(text)
    command(f"map t.csv -o t.png {more}").assert_refused(status, *words)
    assert not (folder / "t.png").exists()


def test_raw_data_given_as_a_map_points_to_the_command(command):
    Path("t.csv").write_text("x,y,age\n1,2,3\n")
    command("run london --map t.csv").assert_refused(1, "bbcmode map t.csv")


def test_the_built_in_london_comes_from_its_table(command, public_data):
    options = london_map.LONDON.options
    flags = [f"--{name}={options[name]}" for name in ("centre", "year", "crs")]
    command("map -o made.png", public_data / "london_squares.csv", *flags)
    assert np.array_equal(load("made.png").detail.classes, built_in_map().detail.classes)
    assert bbcmode.run("london", map="made.png").hash == bbcmode.run("london").hash


def test_feet_failed_geocodes_and_single_years(command):
    x, y = ((axis + at) * (np.arange(60) > 3) / 0.3048 for axis, at in ((X, EAST), (Y, NORTH)))
    header = "X (ft),Y (ft),BP_1840_1859,BP_1945_1959,BP_1999,BP_UNKNOWN"
    write_table("t.csv", header, x, y, AGE == 150, AGE == 48, AGE == 8, AGE)
    outcome = command(f"map t.csv --centre {EAST / 0.3048},{NORTH / 0.3048} -o t.png")
    assert all(
        words in outcome.out for words in ("in feet", "240 rows with no place", "BP_UNKNOWN")
    )
    assert_is_the_town(load("t.png"))


def test_a_raster_of_amounts_is_not_taken_for_years(command):
    np.save("area.npy", np.random.default_rng(1).integers(0, 10_000, (40, 40)))
    command("map area.npy").assert_refused(1, "neither ages nor years", "--values")
