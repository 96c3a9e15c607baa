"""Housing data as it is published gives the map that a clean table gives."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio.raw
import pyproj
import pytest
import rasterio
import shapely

from bbcmode.analysis.mapping import survey
from bbcmode.analysis.mapping.builder import make_map
from bbcmode.analysis.mapping.options import MapOptions
from bbcmode.files.tables import delimited, table

RANDOM = np.random.default_rng(1)
X, Y = RANDOM.normal([[318_000], [176_000]], 1000, (2, 400)).round()
YEARS = np.r_[2015, RANDOM.integers(1880, 2016, 399)]
TOWN = pd.DataFrame({"x": X, "y": Y, "year_built": YEARS})
COUNTS = pd.DataFrame(
    RANDOM.integers(5, 90, (400, 4)), columns=["before 1900", "1900-1949", "1950-1979", "1980-2009"]
)
AREAS = pd.concat([TOWN[["x", "y"]], COUNTS], axis=1)


@pytest.fixture
def mapped(command):
    """The report on a frame or a file, whose tallies must add up, with the map's bytes."""

    def run(data, flags=""):
        if isinstance(data, pd.DataFrame):
            data.to_csv("t.csv", index=False)
            data = "t.csv"
        outcome = command(f"map {data} -o m.png --json {flags}")
        assert outcome.status == 0, outcome.err
        report, tally = outcome.json, outcome.json["tally"]
        assert tally["used"] + sum(tally["left_out"].values()) == tally["total"]
        return report | {"map": Path("m.png").read_bytes(), "printed": outcome.out}

    return run


@pytest.mark.parametrize(
    ("years", "words"),
    [
        ([2106], "1 row built after 2015"),
        ([2027], "1 row built after 2015"),
        ([1005] * 80, "80 rows dated 1005"),
        ([1753] * 80, "80 rows dated 1753"),
        ([0, 9999, 9999], "3 rows with no year"),
        (["unknown", "", "19x5"], "3 rows with no date"),
    ],
)
def test_outliers_and_placeholders_are_counted_and_change_nothing(mapped, years, words):
    more = pd.DataFrame({"x": X[: len(years)], "y": Y[: len(years)], "year_built": years})
    report = mapped(pd.concat([TOWN, more]))
    assert report["map"] == mapped(TOWN)["map"]
    assert (report["tally"]["used"], words in report["printed"]) == (400, True)


def test_the_user_can_accept_an_early_heap_or_reject_a_late_one(mapped):
    early, late = (
        TOWN.assign(year_built=np.r_[YEARS[:300], [year] * 100]) for year in (1005, 1900)
    )
    assert mapped(early, "--earliest 1000")["shares"]["age_175"] > 0.15
    assert "--missing 1900" in mapped(late)["printed"]
    assert mapped(late, "--missing 1900")["tally"]["used"] == (YEARS[:300] != 1900).sum()


def test_years_of_two_digits_are_refused(command):
    TOWN.assign(year_built=[f"1/6/{year % 100:02}" for year in YEARS]).to_csv("t.csv")
    command("map t.csv").assert_refused(1, "400 cells", "four digits")


def test_bands_in_cells_make_the_map_of_bands_in_headings(mapped):
    long = AREAS.melt(["x", "y"], var_name="period", value_name="dwellings")
    sums = long.groupby(["x", "y"], as_index=False).dwellings.sum().assign(period="Total")
    wide, narrow = (
        mapped(each, "--centre 318000,176000") for each in (AREAS, pd.concat([sums, long]))
    )
    assert wide["map"] == narrow["map"]
    assert narrow["dwellings"]["total"] == COUNTS.sum().sum()


@pytest.mark.parametrize("way", ["labelled", "unlabelled", "columns"])
def test_totals_are_not_counted_twice(mapped, way):
    if way == "labelled":  # They are rounded, and an area may have nothing else.
        areas = AREAS.assign(band="A")
        areas.loc[0, "band"] = "All"
        frame = pd.concat([AREAS[1:].add([0, 0, 1, 0, 1, 0]).assign(band="All"), areas])
    elif way == "unlabelled":
        wards = [AREAS[n : n + 100] for n in range(0, 400, 100)]
        sums = [each.sum().to_frame().T.assign(x=318_000, y=176_000) for each in (AREAS, *wards)]
        frame = pd.concat(
            [sums[0], *(e for pair in zip(wards, sums[1:], strict=True) for e in pair)]
        )
    else:
        frame = AREAS.assign(
            Total=COUNTS.sum(axis=1), **{"1900-1979": COUNTS.iloc[:, 1:3].sum(axis=1)}
        )
    report = mapped(frame)
    assert (report["dwellings"]["total"], report["tally"]["used"]) == (COUNTS.sum().sum(), 400)


def test_a_heading_that_is_not_understood_is_named_with_its_sum(mapped):
    report = mapped(AREAS.assign(**{"1850 előtt": 3}))
    assert any("1850 előtt, whose sum is 1,200" in text for text in report["left_out"])


def test_a_blank_count_is_left_out_and_counted(mapped):
    report = mapped(TOWN.assign(dwellings=[None, 2] * 200))
    assert (report["tally"]["left_out"]["with no count"], report["dwellings"]["total"]) == (
        200,
        400,
    )


FOOTPRINTS = shapely.box(X - 5, Y - 4, X + 5, Y + 4)


def write_layer(name, layer=None):
    pyogrio.raw.write(
        name, shapely.to_wkb(FOOTPRINTS), [YEARS], ["year_built"], layer=layer,
        geometry_type="Polygon", crs="EPSG:27700",
    )  # fmt: skip


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a/a.shp", "a", "a.zip", "a.csv", "a.pq"])
def test_footprints_make_the_map_of_their_middles(mapped, name):
    Path("a").mkdir()
    if name == "a.csv":
        shapes = shapely.to_wkt(FOOTPRINTS)
        shapes[0] = shapely.segmentize(FOOTPRINTS[0], 0.002).wkt  # a field of over 300 KB
        pd.DataFrame({"year_built": YEARS, "geom": "SRID=27700;" + shapes}).to_csv(
            name, index=False
        )
    elif name == "a.pq":
        import pyarrow.parquet

        geo = {"primary_column": "g", "columns": {"g": {"crs": pyproj.CRS(27700).to_json_dict()}}}
        columns = {"g": shapely.to_wkb(FOOTPRINTS), "year_built": YEARS}
        pyarrow.parquet.write_table(pyarrow.table(columns, metadata={"geo": json.dumps(geo)}), name)
    else:
        write_layer("a/a.shp" if name in ("a", "a.zip") else name)
        shutil.make_archive("a", "zip", base_dir="a")
    assert mapped(name)["map"] == mapped(TOWN, "--crs EPSG:27700")["map"]


def test_one_of_several_layers_must_be_named(command, mapped):
    write_layer("a.gpkg", "sheds")
    write_layer("a.gpkg", "houses")
    command("map a.gpkg").assert_refused(2, "sheds, houses", "--layer")
    assert mapped("a.gpkg", "--layer Houses")["tally"]["used"] == 400


@pytest.mark.parametrize(
    ("system", "more"),
    [
        (2263, "--crs EPSG:2263"),
        (2263, "--crs EPSG:2263 --units feet"),
        (3857, "--crs EPSG:3857"),
        (4326, "--crs EPSG:2263"),
        (4267, "--crs EPSG:4267"),
        (4326, "--crs EPSG:3857"),
    ],
)
def test_a_geotiff_lies_where_the_data_was(command, mapped, system, more):
    """A town of 6 km in Brooklyn, whose one vacant square is found again by GDAL and pyproj."""
    east, north = (axis.ravel() for axis in np.mgrid[-3000:3000:20, -3000:3000:20] + 10.0)
    built = np.maximum(abs(east - 1600), abs(north + 800)) > 400
    local = "+proj=aeqd +lon_0=-73.98 +lat_0=40.68 +datum=WGS84"
    x, y = pyproj.Transformer.from_crs(local, system, always_xy=True).transform(east, north)
    mapped(pd.DataFrame({"x": x, "y": y, "age": 30})[built], more)
    command("run london --map m.png --modern --mesh grid --size 640x512 --headless -o m.tif")
    with rasterio.open("m.tif") as placed:
        back = pyproj.Transformer.from_crs(placed.crs.to_wkt(), local, always_xy=True).transform
        at = np.array(back(*placed.xy(*np.nonzero(placed.read(1) == 0))))
    hole = at[:, abs(at).max(axis=0) < 2700]
    assert hole.mean(axis=1) == pytest.approx([1600, -800], abs=20)
    assert np.ptp(hole, axis=1) == pytest.approx([800, 800], abs=130)


def test_a_register_too_large_to_hold_gives_nearly_the_same_map(folder, monkeypatch):
    x, y = RANDOM.normal(0, 5000, (2, 150_000)).round(1)
    pd.DataFrame({"x": x, "y": y, "built": 1850 + np.hypot(x, y) // 150}).to_csv("t.csv")
    exact, _ = make_map(Path("t.csv"), MapOptions(centre=(0, 0)))
    monkeypatch.setattr(survey, "_MAX_PLACES", 60_000)
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", 2**19)
    monkeypatch.setattr(table, "_CHUNK_ROWS", 20_000)
    merged, report = make_map(Path("t.csv"), MapOptions(centre=(0, 0)))
    assert report.dwellings.total == 150_000
    assert any("rounded" in text for text in report.assumed)
    assert (merged.screen == exact.screen)[exact.screen > 0].mean() > 0.85


@pytest.mark.parametrize("flag", ["--values year", "--band 1", "--layer a", "--sheet a"])
def test_an_option_that_cannot_apply_is_an_error(command, flag):
    TOWN.to_csv("t.csv")
    command(f"map t.csv {flag}").assert_refused(2, flag.split()[0], "cannot apply")


def test_a_code_in_most_rows_does_not_make_years_into_ages(mapped):
    coded = TOWN.assign(year_built=999)
    assert mapped(pd.concat([coded, TOWN, coded]))["tally"]["used"] == 400


def test_a_missing_year_covers_its_dates(mapped):
    dates = [f"{year}-06-01" for year in YEARS[:300]] + ["1799-12-30"] * 100
    report = mapped(TOWN.assign(year_built=dates), "--missing 1799 --earliest 1000")
    assert report["tally"]["used"] == 300


def test_a_mistyped_band_does_not_set_the_year(mapped):
    bands = ["1967-2075", *["1900-1929", "1930-1949", "1950-1966"] * 133]
    assert "The year is 1967" in mapped(TOWN.assign(year_built=bands))["printed"]


@pytest.mark.parametrize(
    ("names", "more"),
    [
        ("bouwjaar_voor_1945 bouwjaar_45_tot_69 bouwjaar_70_tot_90 bouwjaar_vanaf_1991", ""),
        (
            "Log_av45 Log_45_69 Log_70_90 Log_ap90",
            "--periods Log_av45,Log_45_69,Log_70_90,Log_ap90",
        ),
    ],
)
def test_headings_may_give_years_in_two_digits(mapped, names, more):
    plain = AREAS.set_axis(["x", "y", "pre 1945", "1945-1969", "1970-1990", "1991+"], axis=1)
    assert (
        mapped(AREAS.set_axis(["x", "y", *names.split()], axis=1), more)["map"]
        == mapped(plain)["map"]
    )


def test_a_column_of_counts_beside_the_periods_is_named(mapped):
    assert "Neubau, whose sum is 800" in " ".join(mapped(AREAS.assign(Neubau=2))["printed"].split())
