"""GeoTIFFs that we write, as rasterio reads them back."""

import numpy as np
import pytest
import rasterio

import bbcmode_palettes
from bbcmode.drawing.frame import Frame, Georeference
from bbcmode.files import geotiff
from bbcmode.files.placement import Placement
from bbcmode.files.raster import read_raster
from bbcmode_engine.view import View
from tests.bbcmode.files.inputs import make_file

CLASSES = np.array([[1, 0, 2], [0, 0, 1]], np.uint8)
COLOURS = [(0, 0, 0), (255, 0, 0), (0, 128, 255)]
PLACEMENT = Placement(View(1000, 5000, 300, 40), "EPSG:27700")
PALETTE = bbcmode_palettes.load_built_in("bbc")


def test_classes_keep_their_place_order_and_colours():
    content = geotiff.encode_classes(CLASSES, COLOURS, PLACEMENT)
    with rasterio.MemoryFile(content) as file, file.open() as tiff:
        assert tiff.read().tolist() == [CLASSES.tolist()]
        assert tuple(tiff.bounds) == (1000, 4960, 1300, 5000)
        assert tiff.xy(0, 2) == (1250, 4990)
        assert (tiff.crs.to_epsg(), tiff.nodata) == (27700, 0)
        assert [tiff.colormap(1)[value][:3] for value in range(3)] == COLOURS


def test_vacant_land_is_known_again_when_we_read_our_own_file():
    found = read_raster(make_file(geotiff.encode_classes(CLASSES * 99, COLOURS, PLACEMENT)))
    assert found.known.all()
    assert np.array_equal(found.values, CLASSES * 99)


def test_fields_are_named_bands_in_which_zero_is_data():
    fields = {"jobs": CLASSES, "people": CLASSES / 4}
    content = geotiff.encode_fields(fields, PLACEMENT._replace(crs=None))
    with rasterio.MemoryFile(content) as file, file.open() as tiff:
        assert (tiff.descriptions, tiff.crs) == (("jobs", "people"), None)
        assert np.array_equal(tiff.read(), [CLASSES, CLASSES / 4])
        assert np.isnan(tiff.nodata)


@pytest.mark.parametrize(
    ("centre", "crs", "metres_per_unit"),
    [
        ((530_000, 180_000), "EPSG:27700", 1),
        ((3e5, 6e4), "EPSG:2263", 1200 / 3937),
        (None, None, 1),
    ],
)
def test_a_frame_is_placed_round_the_citys_centre(centre, crs, metres_per_unit):
    # At 20 units to a kilometre a unit is 50 m, and the screen is 1280 × 1024 units.
    frame = Frame(pixels=CLASSES, ground=Georeference((600, 400), 20, centre, crs))
    east, north = centre or (0, 0)
    metres = np.array([east - 30_000, north - 20_000, east + 34_000, north + 31_200])
    with rasterio.MemoryFile(geotiff.encode(frame, PALETTE)) as file, file.open() as tiff:
        assert tuple(tiff.bounds) == pytest.approx(metres / metres_per_unit, rel=1e-9)
        assert np.array_equal(tiff.read(1), CLASSES)


def test_planes_shown_at_half_size_each_cover_the_whole_city():
    planes = np.array([[[0.25, 0, 1]], [[0.75, 0, 0]]], np.float32)
    frame = Frame(
        pixels=CLASSES,
        ground=Georeference((640, 512), 10),
        raw_values=lambda: planes,
        captions=((0, 0, "flats"), (0, 0, "houses")),
    )
    with rasterio.MemoryFile(geotiff.encode(frame, PALETTE)) as file, file.open() as tiff:
        assert tuple(tiff.bounds) == (-32_000, -25_600, 32_000, 25_600)
        assert (tiff.descriptions, tiff.nodata) == (("flats", "houses"), -1)
        assert tiff.read().tolist() == [[[0.25, -1, 1]], [[0.75, -1, 0]]]
