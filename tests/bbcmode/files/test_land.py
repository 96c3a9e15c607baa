"""Built land, from files as a GIS saves them."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely
from PIL import Image

import bbcmode
from bbcmode.files.data_file import DataFile
from bbcmode.files.land.land_reader import read_land
from bbcmode.files.options import LandOptions
from bbcmode.files.raster import read_raster

pytestmark = pytest.mark.usefixtures("folder")
MASK = np.pad(np.random.default_rng(1).random((40, 50)) < 0.3, 5).astype(np.uint8)
HEADER = "ncols 60\nnrows 50\nxllcorner 400000\nyllcorner 3940000\ncellsize 100"


def land(name, **options):
    return read_land(DataFile(Path(name)), LandOptions(**options))


def write_tiff(values, name="a.tif", crs=5070, corner=(0, 2e6), side=30, nodata=None):
    bands = values.reshape(-1, *MASK.shape)
    transform = rasterio.Affine(side, 0, corner[0], 0, -side, corner[1])
    with rasterio.open(
        name, "w", None, 60, 50, len(bands), crs, transform, bands.dtype, nodata
    ) as file:
        file.write(bands)
    return name


def mask_with_border(fill, dtype):
    return np.pad(MASK[2:-2, 2:-2].astype(dtype), 2, constant_values=fill)


@pytest.mark.parametrize(
    ("fill", "dtype"), [(255, "u1"), (65_535, "u2"), (-32_768, "i2"), (-128, "i1"), (-3.4e38, "f4")]
)
def test_an_undeclared_fill_is_no_data_and_is_counted(fill, dtype):
    result = land(write_tiff(mask_with_border(fill, dtype)))
    assert np.array_equal(result.built, MASK)
    assert result.tally.left_out == {"of no data": 60 * 50 - 56 * 46}
    assert "--missing" in result.notes[0]


def test_255_is_built_in_a_mask_or_when_the_user_says_so():
    assert np.array_equal(land(write_tiff(255 * MASK)).built, MASK)
    assert land(write_tiff(mask_with_border(255, "u1")), value=255).built.sum() == 60 * 50 - 56 * 46


def test_a_grid_with_no_declared_value_has_the_formats_own_and_arcinfos_prj():
    np.savetxt("a.asc", mask_with_border(-9999, int), "%d", header=HEADER, comments="")
    Path("a.prj").write_text("Projection UTM\nZone 13\nDatum NAD83\nUnits METERS\nParameters\n")
    result = read_raster(DataFile(Path("a.asc")))
    assert (result.crs, result.known.sum()) == ("EPSG:26913", 56 * 46)


def test_a_mask_whose_0_is_no_data_leaves_duem_room_to_grow(command):
    plain = bbcmode.run("duem", map=write_tiff(MASK), steps=9).hash
    outcome = command("run duem --steps 9 --headless --json --map", write_tiff(MASK, nodata=0))
    assert (outcome.json["hash"], "taken as unbuilt" in outcome.err) == (plain, True)


def test_land_cover_needs_a_value_though_its_border_is_0(command):
    write_tiff(np.pad(np.where(MASK, 22, 41)[1:-1, 1:-1], 1).astype(np.uint8))
    command("measure a.tif").assert_refused(1, "22, 41", "--value")
    command("run duem --map a.tif").assert_refused(1, "--value")
    assert bbcmode.measure("a.tif", value=22).cells == MASK.sum()
    plain = bbcmode.run("duem", map=write_tiff(MASK, "b.tif"), steps=0)
    assert bbcmode.run("duem", map="a.tif", value=22, steps=0).hash == plain.hash


@pytest.mark.parametrize(
    "name", ["a.png", "a.bmp", "a.tif", "a.gif", "a.pgm", "a.webp", "deep.png"]
)
@pytest.mark.parametrize("ones", [MASK, 1 - MASK])
def test_in_a_mask_of_0_and_1_it_is_1_that_is_built(name, ones):
    Image.fromarray(ones.astype(np.uint16) if "deep" in name else ones).save(name, lossless=True)
    assert np.array_equal(land(name).built, ones)


@pytest.mark.parametrize(
    "text",
    [
        *(pd.DataFrame(MASK).to_csv(sep=sep, header=False, index=False) for sep in " ,;\t"),
        pd.DataFrame(MASK).to_csv(),
        pd.DataFrame(MASK, range(1, 51), [f"V{n}" for n in range(1, 61)]).to_csv(),
        "\n".join("".join(map(str, row)) for row in MASK),
    ],
    ids=range(7),
)
def test_a_plain_grid_of_text_is_a_raster(text):
    Path("a.txt.gz").write_bytes(gzip.compress(text.encode()))
    assert np.array_equal(land("a.txt.gz").built, MASK)


@pytest.mark.parametrize("name", ["bands.tif", "pages.tif", "pages.gif", "bands.npy"])
def test_one_of_several_bands_or_pages_must_be_picked(command, name):
    planes = np.array([np.eye(*MASK.shape), MASK], np.uint8) * 255
    if "pages" in name:
        first, second = map(Image.fromarray, planes)
        first.save(name, save_all=True, append_images=[second])
    elif name.endswith(".tif"):
        write_tiff(planes, name)
    else:
        np.save(name, planes)
    command(f"measure {name}").assert_refused(2, "has 2", "--band")
    assert np.array_equal(land(name, band=2).built, MASK)


def test_overviews_are_not_pages():
    with rasterio.open(write_tiff(MASK), "r+") as file:
        file.build_overviews([2])
    assert np.array_equal(land("a.tif").built, MASK)


@pytest.mark.parametrize(
    ("crs", "corner", "side"),
    [(2263, (990_000, 190_000), 100), (3857, (1e6, 8.4e6), 100), (4326, (10, 60), 0.001)],
)
def test_a_cells_sides_are_those_on_the_ground(crs, corner, side):
    x, y = np.array(corner)[:, None] + side * np.array([[30, 31, 30], [-25, -25, -24]])
    east, north = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    lengths = pyproj.Geod(ellps="WGS84").inv(east[[0, 0]], north[[0, 0]], east[1:], north[1:])[2]
    assert land(write_tiff(MASK, "a.tif", crs, corner, side)).cell_size == pytest.approx(
        lengths, rel=1e-3
    )
    result = bbcmode.measure("a.tif").as_dict()
    assert (result["cells"], result["cell"]) == (MASK.sum(), pytest.approx(min(lengths), rel=3e-3))


def test_a_table_with_a_row_for_every_cell_is_read_by_its_values():
    rows, columns = np.indices(MASK.shape).reshape(2, -1)
    grid = pd.DataFrame({"x": 100 * columns, "y": -100 * rows, "z": MASK.ravel()})
    grid.to_csv("a.csv", index=False)
    assert np.array_equal(land("a.csv").built, MASK[5:-5, 5:-5])
    assert land("a.csv", value=0).built.sum() == (MASK == 0).sum()
    grid.assign(kind=np.where(grid.z, "Urban", "farm")).to_csv("a.csv", index=False)
    with pytest.raises(bbcmode.Error, match="`column`"):
        land("a.csv", value="urban")
    assert land("a.csv", value="urban", column="kind").tally.used == MASK.sum()


def test_shapes_are_rasterised(command):
    court = shapely.box(0, 0, 400, 400) - shapely.box(100, 100, 300, 300)
    street, shed = shapely.LineString([(505, 5), (505, 395)]), shapely.box(451, 11, 452, 12)
    pd.DataFrame({"WKT": [court.wkt, street.wkt, shed.wkt, "POLYGON EMPTY"]}).to_csv(
        "a.csv", index=False
    )
    expected = np.zeros((40, 51), bool)
    expected[:, :40] = expected[:, 50] = expected[38, 45] = True
    expected[10:30, 10:30] = False
    result = land("a.csv", cell=10)
    assert np.array_equal(result.built, expected)
    assert result.tally.left_out == {"with no place": 1}
    started = bbcmode.run("duem", map="a.csv", cell=10, steps=0, modern=True)
    assert np.array_equal(started.pixels > 0, expected)


@pytest.mark.parametrize("flag", ["--cell 5", "--x a", "--layer a", "--column a", "--units feet"])
def test_an_option_that_a_raster_overrules_is_an_error(command, flag):
    command(f"measure {write_tiff(MASK)} {flag}").assert_refused(2, flag.split()[0])


@pytest.mark.parametrize(("fill", "dtype"), [(254, "u1"), (127, "i1"), (-1, "i2"), (-200, "f4")])
def test_a_rarer_fill_is_not_built_land(fill, dtype):
    assert np.array_equal(land(write_tiff(mask_with_border(fill, dtype))).built, MASK)


def test_a_code_for_cloud_beside_the_fill_is_no_data_too():
    values = mask_with_border(255, "u1")
    values[0] = 254
    assert np.array_equal(land(write_tiff(values)).built, MASK)


def test_the_top_of_a_scale_is_not_a_fill_value():
    values = MASK * np.random.default_rng(0).integers(240, 256, MASK.shape, np.uint8)
    assert np.array_equal(land(write_tiff(values)).built, MASK)


def test_years_of_settlement_whose_0_is_no_data_are_built_land():
    years = MASK * np.random.default_rng(0).integers(1985, 2016, MASK.shape, np.int32)
    assert np.array_equal(land(write_tiff(years, nodata=0)).built, MASK)


def cell_coordinates():
    rows, columns = np.indices(MASK.shape).reshape(2, -1)
    return pd.DataFrame({"x": 30 * columns, "y": -30 * rows})


@pytest.mark.parametrize(
    "columns",
    [
        {"pointid": range(MASK.size), "grid_code": MASK.ravel(), "note": "a"},
        {"town": MASK.ravel() > 0},
    ],
)
def test_a_table_with_a_row_for_every_cell_is_not_all_built(columns):
    cell_coordinates().assign(**columns).to_csv("t.csv", index=False)
    assert land("t.csv").built.sum() == MASK.sum()


def test_a_grid_with_two_columns_of_classes_needs_one_named():
    cell_coordinates().assign(then=MASK.ravel(), now=1 - MASK.ravel()).to_csv("t.csv", index=False)
    with pytest.raises(bbcmode.Error, match="`column`: then, now"):
        land("t.csv")


@pytest.mark.parametrize(("name", "is_used"), [("listed", False), ("is_built", True)])
def test_a_flag_column_leaves_rows_out_only_if_its_name_suggests_building(name, is_used):
    places = cell_coordinates()[MASK.ravel() > 0][:500]
    places.assign(**{name: np.arange(500) % 2}).to_csv("t.csv", index=False)
    result = land("t.csv")
    assert result.tally.used == (250 if is_used else 500)
    assert name in " ".join(result.notes)


def test_a_grid_may_be_of_true_and_false():
    pd.DataFrame(MASK > 0).to_csv("t.csv", index=False, header=False)
    assert np.array_equal(land("t.csv").built, MASK)


@pytest.mark.parametrize(
    "text",
    [
        '{"geometryType": "esriGeometryPoint", "features": [{"geometry": {"x": 1, "y": 2}}]}',
        '{"type": "Topology", "objects": {"a": {"type": "Point", "coordinates": [1, 2]}}}',
        "north: 2\nsouth: 0\neast: 2\nwest: 0\nrows: 2\ncols: 2\n0 1\n1 0\n",
    ],
)
def test_a_format_that_resembles_a_supported_one_is_refused_with_advice(text):
    Path("a.txt").write_text(text)
    with pytest.raises(bbcmode.Error, match="Convert it with"):
        land("a.txt")


def test_a_place_at_zero_is_kept_when_the_rest_lie_round_it(folder):
    Path("jobs.csv").write_text("x,y,jobs\n0,0,9\n4200,1500,3\n-2500,3800,1\n")
    assert bbcmode.run("lowry", jobs="jobs.csv", cell=500).fields["basic_employment"].max() == 9
