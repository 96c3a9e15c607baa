from pathlib import Path

import numpy as np
import pytest
import rasterio
from scipy import optimize

import bbcmode
from tests.helpers import finished


def test_lowry_converges_to_equation_3_with_its_totals():
    run = finished("lowry", lattice=21, alpha=1.5, beta=2.5)
    places = np.indices((21, 21)).reshape(2, -1)
    apart = np.hypot(*(places[:, None] - places[:, :, None])).clip(0.5)
    homes, shops = apart**-1.5 @ run.model.jobs.ravel(), apart**-2.5 @ run.model.people.ravel()
    assert run.stats()["converged"]
    assert np.allclose(run.model.people.ravel(), homes / homes.sum())
    assert np.allclose((run.model.jobs - run.model.basic_jobs).ravel(), 0.6 * shops / shops.sum())
    assert np.allclose(run.table()["population"], 100_000)
    assert np.allclose(run.table()["employment"], 40_000)


def test_lowrys_diffusion_settles_where_equation_4_balances():
    stats = bbcmode.run(
        "lowry", lattice=21, form="diffusion", noise=0, retention=0.5, attraction=0.4
    ).stats
    jobs = 0.8 * 0.4 / (1 - 0.8 * 0.8 * 0.6)
    assert (stats["employment"], stats["population"]) == pytest.approx(
        (40_000 * jobs, 80_000 * jobs)
    )


def write_raster(name, values, wide=500, high=250):
    place = rasterio.Affine(wide, 0, 530_000, 0, -high, 181_000)
    shape = {"height": len(values), "width": values.shape[1], "count": 1, "dtype": "float64"}
    with rasterio.open(name, "w", crs="EPSG:27700", transform=place, nodata=-1, **shape) as file:
        file.write(values * 1.0, 1)
    return place


@pytest.mark.parametrize("capacity", [None, 170, "room.tif"])
def test_a_users_grid_gives_the_direct_matrix_solution(command, capacity):
    jobs, room = np.zeros((7, 9)), np.random.default_rng(1).uniform(100, 400, (7, 9))
    jobs[2, 3], jobs[5, 7], jobs[:, 5] = 900, 300, -1
    place, _ = write_raster("jobs.tif", jobs), write_raster("room.tif", room)
    more = f"--capacity {capacity}" if capacity else ""
    line = f"run lowry --jobs jobs.tif --alpha 1.5 {more} --headless -o a.tif -o a.npz -o a.png"
    assert command(line).status == command("verify a.png").status == 0

    is_open, basic = (jobs >= 0).ravel(), jobs.clip(0).ravel()
    y, x = np.indices(jobs.shape).reshape(2, -1) * [[250], [500]]
    apart = np.hypot(x - x[:, None], y - y[:, None]) + np.eye(63) * np.sqrt(500 * 250) / 2
    most = {None: np.inf, 170: 170, "room.tif": room.ravel()}[capacity]
    work = basic
    for _ in range(100):
        pull = is_open * (apart**-1.5 @ work)
        scale = optimize.brentq(
            lambda k, pull=pull: np.minimum(k * pull, most).sum() - 7500, 0, 1e9
        )
        people = np.minimum(scale * pull, most)
        trade = is_open * (apart**-2 @ people)
        work = basic + 1800 * trade / trade.sum()
    with np.load("a.npz") as fields, rasterio.open("a.tif") as saved:
        assert np.allclose(fields["population"].ravel(), people)
        assert np.allclose(fields["employment"].ravel(), work)
        assert (saved.transform, saved.crs, saved.descriptions[0]) == (place, 27700, "population")
        assert np.array_equal(saved.read(1), fields["population"])


def test_points_shapes_and_a_mask_meet_on_one_grid(command):
    mask = np.zeros((8, 10))
    mask[:, 6] = 1
    write_raster("mask.tif", mask, 500, 500)
    Path("j.csv").write_text(
        "x,y,jobs\n530700,180300,50\n530800,180400,30\n0,5,7\n534900,177100,\n"
    )
    outcome = command("run lowry --jobs j.csv --excluded mask.tif --headless -o a.npz")
    assert "off the grid" in outcome.err
    assert "no amount" in outcome.err
    with np.load("a.npz") as fields:
        assert fields["basic_employment"][1, 1] == pytest.approx(80)
        assert np.array_equal(fields["population"] == 0, mask == 1)
    write_raster("jobs.tif", 1 - mask, 500, 500)
    lake = "POLYGON ((533000 177000, 533500 177000, 533500 181000, 533000 181000, 533000 177000))"
    Path("lake.csv").write_text(f'wkt\n"SRID=27700;{lake}"\n')
    found = bbcmode.run("lowry", jobs="jobs.tif", excluded="lake.csv").fields["excluded"]
    assert np.array_equal(found, mask == 1)
    assert command("sweep lowry --jobs jobs.tif --vary alpha=1 --json").status == 0
    assert command("run lowry --jobs jobs.tif --capacity 1").err.count("room for 80") == 1


def test_a_run_that_diverges_says_so_and_what_to_change(command):
    line = "run lowry --form diffusion --lattice 21 --headless --retention"
    command(f"{line} 2 --attraction 2").assert_refused(1, "diverges", "3.55", "--retention")
    slowly = command(f"{line} 0.92 --json")
    assert (slowly.json["stats"]["diverges"], "never settle" in slowly.err) == (True, True)
