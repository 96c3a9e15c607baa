from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage, signal

import bbcmode
from bbcmode.result import simulation_of
from bbcmode.scenes import make_scene
from bbcmode_engine.agents import duem
from bbcmode_engine.lattice import neighbour_counts


def started(name, **options):
    return make_scene(name, {"modern": True, **options}).start()


def finished(name, **options):
    return simulation_of(bbcmode.run(name, modern=True, **options))


@pytest.mark.parametrize("noise", [0, 40])
def test_hansens_households_have_the_most_accessible_cells(noise):
    run = finished("hansen", noise=noise)
    x = np.arange(201) - 100
    plain = 101 - abs(x) - abs(x[:, None]) + 0.4 * np.hypot(x, x[:, None]) ** 0.1
    surface, housed = run.surfaces.accessibility, run.lattice() > 0
    assert (surface - plain).min() > -1e-9
    assert (surface - plain).max() == pytest.approx(noise, abs=0.01)
    assert housed.sum() == 4000
    assert surface[housed].min() >= surface[~housed].max()


def test_lowry_converges_to_equation_3_with_its_totals():
    run = finished("lowry", lattice=21, alpha=1.5, beta=2.5)
    places = np.indices((21, 21)).reshape(2, -1)
    apart = np.hypot(*(places[:, None] - places[:, :, None])).clip(0.5)
    homes, shops = apart**-1.5 @ run.jobs.ravel(), apart**-2.5 @ run.people.ravel()
    assert run.stats()["converged"]
    assert np.allclose(run.people.ravel(), homes / homes.sum())
    assert np.allclose((run.jobs - run._basic).ravel(), 0.6 * shops / shops.sum())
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


def test_figure_1a_has_ulam_and_warburtons_counts_and_1b_is_full():
    counts = 1 + np.cumsum([0, *(4 * 3 ** (n.bit_count() - 1) for n in range(1, 101))])
    assert list(finished("automaton").table()["developed"]) == counts.tolist()
    assert bbcmode.run("automaton", most=8, steps=30).stats["developed"] == 2 * 30 * 31 + 1
    assert 100 < bbcmode.run("automaton", most=8, steps=30, noise=0.5).stats["developed"] < 1500


@pytest.mark.parametrize(
    ("options", "births", "survivals"),
    [
        ({"rule": "life", "wrap": True}, [3], [2, 3]),
        ({"rule": "B36/S125"}, [3, 6], [1, 2, 5]),
        (
            {"least": 2, "most": 3, "reversible": True, "neighbourhood": "moore", "density": 0.2},
            [2, 3],
            [2, 3],
        ),
    ],
)
def test_a_rule_is_followed(options, births, survivals):
    run = started("automaton", lattice=31, steps=20, **options)
    cells = run.lattice() > 0
    for _ in range(20):
        edge = "wrap" if options.get("wrap") else "fill"
        counts = signal.convolve2d(cells, np.ones((3, 3)), "same", edge) - cells
        cells = np.where(cells, np.isin(counts, survivals), np.isin(counts, births))
    run.finish()
    assert cells.any()
    assert np.array_equal(run.lattice() > 0, cells)


def test_mild_preferences_segregate_and_nobody_is_lost():
    run = started("schelling", alike=0.375)
    before = np.bincount(run.lattice().ravel())
    run.finish()
    cells, index = run.lattice(), run.table()["segregation"]
    assert np.array_equal(np.bincount(cells.ravel()), before)
    assert abs(index[0]) < 0.02
    assert index[-1] > 0.5
    first, second = (signal.convolve2d(cells == n, np.ones((3, 3)), "same", "wrap") for n in (1, 2))
    alike, everyone = np.where(cells == 1, first, second) - 1, first + second - 1
    assert (alike >= 0.375 * everyone)[cells > 0].all()


def test_spacious_growth_takes_a_least_crowded_site_and_gives_the_papers_mean():
    built = np.zeros((21, 21), bool)
    for x, y in finished("spacious", lattice=21, cells=300).cells():
        counts = neighbour_counts(built)
        assert not built.any() or counts[10 - y, 10 + x] == counts[~built & (counts > 0)].min()
        built[10 - y, 10 + x] = True
    assert bbcmode.run("spacious").stats["neighbours_where_any"] == pytest.approx(2.78, abs=0.03)


def test_walkers_make_one_dendrite():
    result = bbcmode.run("walkers", modern=True)
    assert ndimage.label(result.pixels, np.ones((3, 3)))[1] == 1
    assert np.count_nonzero(result.pixels) == result.stats["cells"]
    assert result.stats["neighbours"] == pytest.approx(2.3, abs=0.15)
    assert result.stats["density"] < 0.1


def test_pedestrians_keep_off_walls_and_within_the_crowding_limit():
    scene = make_scene("pedestrians", {"crowding": 1, "steps": 700})
    run, floor = scene.start(), scene.floor_plan.rooms > 0
    for _ in range(700):
        rows, columns = (each.copy() for each in run.visitors.places)
        run.advance(1)
        to_rows, to_columns = (each[: len(rows)] for each in run.visitors.places)
        assert (
            floor[to_rows, to_columns] & floor[rows, to_columns] & floor[to_rows, columns]
        ).all()
        assert abs(np.r_[to_rows - rows, to_columns - columns]).max(initial=0) <= 1
        assert len(set(zip(*run.visitors.places, strict=True))) == run.visitors.inside


def test_the_steady_state_holds_everyone_and_a_closed_room_nobody(command):
    one, other = (bbcmode.run("pedestrians", seed=seed).stats["rooms"] for seed in (1, 2))
    assert sum(one.values()) == pytest.approx(550)
    assert np.corrcoef([*one.values()], [*other.values()])[0, 1] > 0.98
    assert min(one.values()) > 5
    closed = command("run pedestrians --close 7 --layer visits --modern --headless --json -o v.npy")
    assert closed.json["stats"]["rooms"]["room_7"] == 0
    assert np.load("v.npy").sum() == pytest.approx(550)
    command("run pedestrians --close 16").assert_refused(1, "entrance")
    command("run pedestrians --close 99").assert_refused(1, "1 to 19")


@pytest.mark.parametrize("flocking", [0, 1])
def test_nobody_stays_stuck_behind_a_wall(folder, flocking):
    plan = np.full((40, 60, 3), 255, np.uint8)
    plan[5:35, 40] = plan[5, 15:40] = plan[34, 15:40] = 0  # a trap that opens to the entrance
    plan[18:22, 0], plan[18:22, 50] = (0, 255, 0), (255, 0, 0)
    Image.fromarray(plan).save("plan.png")
    run, arrived = (
        started("pedestrians", plan="plan.png", agents=40, flocking=flocking),
        np.zeros(40, bool),
    )
    for _ in range(500):
        run.advance(1)
        arrived[: run.visitors.inside] |= run.visitors.places[1] > 45
    assert arrived.all()


def test_trails_gather_the_walkers_onto_straight_tracks():
    run = finished("trails")
    series, land = run.table(), run.model.land
    assert (series["searching"][0], series["searching"][-1] < 150) == (1000, True)
    assert run.model.network_potential.sum() == pytest.approx(1000)
    assert (land.capacity > 0).sum() < (land.paths > 0).sum() / 5
    pair = finished("trails", origins=1, resources=1, lattice=61, agents=200)
    home, found = pair.origins[0] @ [1, 1j], pair.model.resources[0] @ [1, 1j]
    places = np.argwhere(pair.model.land.capacity) @ [1j, 1]
    assert abs(((places - home) / (found - home)).imag * abs(found - home)).max() < 4


def test_cities_grow_by_one_a_step_into_a_hierarchy(command):
    stats = command("run cities --headless --json --plot ranks.png").json["stats"]
    assert stats["population"] == sum(stats["city_sizes"]) == 2100
    assert stats["city_sizes"][0] > 5 * np.median(stats["city_sizes"])
    assert -2 < stats["rank_size_slope"] < -0.7


def test_duem_grows_logistically_and_then_oscillates():
    built = 350 * 250 - np.array(finished("duem").table()["vacant"])
    full = built[:100].max()
    steepest = np.diff(built[:100]).argmax()
    assert full > 0.85 * 350 * 250
    assert 0.3 < built[steepest] / full < 0.7
    troughs, _ = signal.find_peaks(-built, prominence=0.05 * full)
    assert len(troughs) >= 2


def test_duem_needs_streets_and_keeps_off_excluded_land(folder):
    start = np.zeros((60, 60))
    start[28:33, 5:10], start[:, 30:45] = 1, np.nan
    np.save("start.npy", start)
    run = started("duem", map="start.npy", steps=80)
    run.finish()
    uses = run.lattice()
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
