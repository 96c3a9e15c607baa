"""The lowry scene: its equations, totals, inputs, charts and picture."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
from scipy import optimize

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import (
    NO_DATA,
    assert_refused,
    legend_range,
    log_shades,
    painted_as,
    ring_means,
    run_modern,
    scene_with,
    selected_ink,
    shown_as,
    write_geotiff,
)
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
    excluded = bbcmode.run("lowry", jobs="jobs.tif", excluded="lake.csv").fields["excluded"]
    assert np.array_equal(excluded, mask == 1)
    assert command("sweep lowry --jobs jobs.tif --vary alpha=1 --json").status == 0
    assert command("run lowry --jobs jobs.tif --capacity 1").err.count("room for 80") == 1


def test_a_run_that_diverges_says_so_and_what_to_change(command):
    line = "run lowry --form diffusion --lattice 21 --headless --retention"
    command(f"{line} 2 --attraction 2").assert_refused(1, "diverges", "3.55", "--retention")
    slowly = command(f"{line} 0.92 --json")
    assert (slowly.json["stats"]["diverges"], "never settle" in slowly.err) == (True, True)


JOBS = np.zeros((7, 10))
JOBS[1, 7], JOBS[5, 2] = 900, 300


def test_the_statistics_match_a_recount():
    run = bbcmode.start("lowry", lattice=13, population=5000, employment=700, basic=0.3)
    before, result = run.advance().result().fields["population"], run.advance().result()
    people = result.fields["population"]
    distances = np.hypot(*np.indices((13, 13)) - 6)
    assert result.stats == pytest.approx(
        {
            "steps": 2,
            "population": 5000,
            "employment": 700,
            "mean_distance": np.average(distances, weights=people),
            "change": abs(people - before).sum() / 5000,
            "converged": False,
            "diverges": False,
            "peak_density": people.max(),
            "distance_units": "cells",
        }
    )
    totals = [
        result.fields[name].sum() for name in ("population", "employment", "basic_employment")
    ]
    assert totals == pytest.approx([5000, 700, 210])


def test_the_mean_distance_is_per_person_when_the_total_changes():
    result = bbcmode.run("lowry", lattice=13, form="diffusion", retention=0.5, steps=2)
    distances = np.hypot(*np.indices((13, 13)) - 6)
    expected = np.average(distances, weights=result.fields["population"])
    assert result.stats["mean_distance"] == pytest.approx(expected)


def test_the_run_ends_once_under_a_billionth_of_the_people_move():
    *earlier, last = bbcmode.run("lowry", lattice=11).series["change"]
    assert last < 1e-9 <= min(earlier)


def test_the_run_ends_when_nobody_is_left():
    stats = bbcmode.run(
        "lowry", lattice=11, form="diffusion", retention=0, attraction=0, noise=0
    ).stats
    assert (stats["steps"], stats["population"], stats["mean_distance"]) == (1, 0, 0)


@pytest.mark.parametrize(
    ("options", "employment", "population"),
    [
        ({}, 3000, 7500),
        ({"basic": 0.6}, 2000, 5000),
        ({"employment": 1200}, 1200, 3000),
        ({"employment": 4800, "population": 9100}, 4800, 9100),
    ],
)
def test_the_totals_follow_from_the_users_basic_jobs(options, employment, population):
    result = bbcmode.run("lowry", jobs=JOBS, steps=1, **options)
    assert np.allclose(result.fields["basic_employment"], JOBS)
    assert result.fields["employment"].sum() == pytest.approx(employment)
    assert result.fields["population"].sum() == pytest.approx(population)
    numbers = "1,200", f"{employment:,}", f"{population:,}"
    assert any(all(number in note for number in numbers) for note in result.notes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"jobs": JOBS, "centres": 2}, ["centres", "jobs"]),
        ({"jobs": JOBS, "basic": 0.5, "employment": 5000}, ["basic", "employment"]),
        ({"jobs": JOBS, "basic": 0}, ["basic", "0"]),
        ({"jobs": JOBS, "employment": 1199}, ["1,200", "employment"]),
        ({"jobs": 0 * JOBS}, ["0 jobs"]),
        ({"jobs": JOBS, "lattice": 31}, ["lattice"]),
        ({"capacity": JOBS, "lattice": 31}, ["lattice"]),
        ({"excluded": JOBS, "lattice": 31}, ["lattice"]),
        ({"jobs": JOBS, "capacity": JOBS.T}, ["capacity", "jobs"]),
        ({"lattice": 11, "capacity": 10, "population": 1211}, ["1,210", "1,211"]),
        ({"excluded": JOBS, "capacity": 10, "population": 690}, ["680", "690"]),
    ],
)
def test_options_that_contradict_each_other_are_refused(options, words):
    assert_refused("lowry", options, *words)


def test_a_capacity_that_is_just_enough_fills_every_cell():
    result = bbcmode.run("lowry", lattice=11, capacity=10, population=1210)
    assert np.allclose(result.fields["population"], 10)


def test_a_raster_of_capacity_gives_the_grid_and_its_cells_of_no_data_are_excluded(folder):
    room = np.where(JOBS > 0, NO_DATA, 5000)
    room[0, 0] = 0
    fields = bbcmode.run("lowry", capacity=write_geotiff("room.tif", room), steps=1).fields
    assert np.array_equal(fields["excluded"], JOBS > 0)
    assert np.array_equal(fields["population"] > 0, room > 0)


def test_basic_jobs_on_excluded_land_stay_there_with_a_note():
    result = run_modern("lowry", jobs=JOBS, excluded=JOBS == 300, steps=1)
    assert result.fields["employment"][5, 2] == pytest.approx(300)
    assert sum("300" in note and "excluded" in note for note in result.notes) == 1
    assert np.array_equal(shown_as(result, "excluded"), JOBS == 300)


def test_distances_are_in_kilometres_from_the_cell_with_most_basic_jobs(folder):
    jobs = JOBS.copy()
    jobs[2, 7] = NO_DATA
    simulation = finished("lowry", jobs=write_geotiff("jobs.tif", jobs, 400, 310), steps=2)
    rows, columns = np.indices(JOBS.shape)
    kilometres = np.hypot(0.4 * (columns - 7), 0.31 * (rows - 1))
    fields, stats, (chart,) = simulation.fields(), simulation.stats(), simulation.charts()
    expected = np.average(kilometres, weights=fields["population"])
    assert (stats["mean_distance"], stats["distance_units"]) == (pytest.approx(expected), "km")
    for line, name in zip(chart.series, ("population", "employment"), strict=True):
        means = ring_means(fields[name][jobs >= 0], kilometres[jobs >= 0], 0.4)
        assert np.allclose([line.x, line.y], means)
    assert chart.log_y


@pytest.mark.parametrize(
    ("options", "diverges"),
    [
        ({"retention": 0.91, "attraction": 0.1}, False),  # 0.91 + 0.1 × √0.64 = 0.99
        ({"retention": 0.93, "attraction": 0.1}, True),
        ({"retention": 1, "attraction": 0}, True),
        ({"retention": 0.93, "attraction": 0.1, "capacity": 5000}, False),
        ({"retention": 2, "form": "equilibrium"}, False),
    ],
)
def test_a_run_diverges_when_its_growth_factor_reaches_one(options, diverges):
    result = bbcmode.run(
        "lowry", lattice=11, basic=0.36, steps=2, **{"form": "diffusion"} | options
    )
    assert result.stats["diverges"] == diverges
    assert len(result.notes) == diverges


def test_a_run_is_stopped_once_it_has_grown_a_thousandfold():
    doubling = {"lattice": 11, "form": "diffusion", "retention": 2, "attraction": 0, "noise": 0}
    result = bbcmode.run("lowry", steps=9, **doubling)
    assert result.stats["population"] == pytest.approx(512 * 100_000)
    assert len(result.notes) == 1
    assert scene_with("lowry", steps=10, **doubling).notices() == []
    with pytest.raises(bbcmode.Error, match="step 10"):
        bbcmode.run("lowry", steps=10, **doubling)


@pytest.mark.parametrize(
    ("layer", "field"), [("class", "population"), ("employment", "employment")]
)
def test_the_shades_span_a_tenth_of_the_mean_to_a_hundred_times_it(layer, field):
    result = run_modern("lowry", lattice=21, alpha=3.5, layer=layer, steps=2)
    amounts = result.fields[field]
    assert np.array_equal(result.pixels, log_shades(amounts, 3, top=100 * amounts.mean()))
    assert legend_range(result) == pytest.approx((amounts.mean() / 10, amounts.mean() * 100), 1e-3)


def test_the_shades_of_a_users_place_end_at_its_peak():
    result = run_modern("lowry", jobs=JOBS, steps=2)
    people = result.fields["population"]
    assert np.array_equal(result.pixels, log_shades(people, 3))
    assert legend_range(result) == pytest.approx((people.max() / 1000, people.max()), 1e-3)


@pytest.mark.parametrize(
    ("options", "hidden"),
    [
        ({}, {"retention", "attraction", "noise"}),
        ({"form": "diffusion", "jobs": JOBS}, {"centres", "lattice"}),
    ],
)
def test_the_window_hides_the_options_that_have_no_effect(options, hidden):
    candidates = {"retention", "attraction", "noise", "centres", "lattice"}
    assert candidates & set(scene_with("lowry", **options).hidden_in_window) == hidden


def test_the_painter_keeps_the_basic_jobs_and_paints_a_hundred_to_a_cell(folder):
    painter = scene_with("lowry", jobs=JOBS).painter()
    assert np.array_equal(painted_as(painter, "jobs_3"), JOBS > 0)  # from 100 to 1,000
    assert selected_ink(painter) == "jobs_2"
    assert {"centres", "lattice", "employment", "column"} <= set(painter.replaced_options)
    painter.begin_stroke()
    painter.brush((64, 896), (64, 896))  # the middle of the top left cell
    expected = JOBS.copy()
    expected[0, 0] = 100
    again = bbcmode.run("lowry", steps=0, **{painter.option: painter.save()})
    assert np.allclose(again.fields["basic_employment"], expected)
