"""The sentence that opens each lattice scene's report has the right figures and units."""

import numpy as np
import pytest

import bbcmode
from bbcmode.runs.result import format_report
from tests.bbcmode.scenes.lattice_helpers import count_neighbours, write_geotiff


def headline(result):
    return " ".join(format_report(result).split("\n\n")[0].split())


def test_automaton_counts_the_cells_of_ulam_and_warburtons_pattern():
    result = bbcmode.run("automaton", lattice=11, steps=3)
    assert headline(result) == "After 3 steps, development covers 21 of the 121 cells."


def test_schelling_compares_like_neighbours_with_a_random_mixture():
    result = bbcmode.run("schelling", lattice=20, minority=0.3, steps=2)
    group = result.fields["group"]
    first, second = (count_neighbours(group == number, "wrap") for number in (1, 2))
    shares = np.where(group == 1, first, second)[group > 0] / (first + second)[group > 0]
    assert headline(result).startswith(f"After 2 steps, {shares.mean():.0%} of")
    assert "58% in a random mixture" in headline(result)  # 0.3² + 0.7²


@pytest.mark.parametrize(
    ("scene", "options"),
    [("dla", {"particles": 300}), ("dbm", {"lattice": 50}), ("walkers", {"lattice": 41})],
)
def test_a_cluster_gives_its_size_and_its_dimension_within_the_mean_radius(scene, options):
    result = bbcmode.run(scene, **options)
    radii = np.hypot(result.series["x"], result.series["y"])
    dimension = np.log((radii <= radii.mean()).sum() / np.pi) / np.log(radii.mean())
    assert (
        f"{len(radii)} cells and a fractal dimension of "
        f"{result.stats['regression_dimension']:.2f} by regression, or {dimension:.2f} by the "
        "density method"
    ) in headline(result)


def test_a_single_cell_has_no_dimension():
    assert "1 cell, which is too few" in headline(bbcmode.run("dla", particles=1))


def test_spacious_gives_the_mean_neighbours_of_developed_cells():
    result = bbcmode.run("spacious", lattice=41, cells=60, steps=5)
    built = result.fields["arrival"] > 0
    assert f"60 cells. On average, {count_neighbours(built)[built].mean():.2f} of" in headline(
        result
    )


def test_hansen_gives_the_mean_distance_of_the_centre_and_the_four_cells_beside_it():
    run = bbcmode.start("hansen", lattice=11, households=5, steps=1)
    assert headline(run.result()) == "No household has arrived yet."
    assert "5 households, at a mean distance of 0.8 cells" in headline(run.finish())


def test_hansen_gives_kilometres_on_a_real_map(folder):
    centres = np.zeros((11, 11))
    centres[5, 5] = 1
    result = bbcmode.run("hansen", centres=write_geotiff("a.tif", centres), households=5)
    assert "0.4 km" in headline(result)  # Four of the five are 500 m away.


def test_lowry_says_whether_it_converged_and_how_far_out_people_live():
    result = bbcmode.run("lowry", lattice=21, population=5000)
    distances = np.hypot(*(np.indices((21, 21)) - 10))
    mean = np.average(distances, weights=result.fields["population"])
    assert headline(result).startswith(f"The town reached equilibrium in {result.step} steps.")
    assert f"5,000 people live at a mean distance of {mean:.1f} cells" in headline(result)
    assert "not reached equilibrium in 1 step." in headline(
        bbcmode.run("lowry", lattice=21, steps=1)
    )


def test_pedestrians_names_the_busiest_room():
    result = bbcmode.run("pedestrians", agents=30, steps=300)
    rooms, visits = result.fields["room"], result.fields["visits"]
    means = {room: visits[rooms == room].sum() for room in range(1, rooms.max() + 1)}
    busiest = max(means, key=means.get)
    assert f"With {result.fields['visitors'].sum()} visitors inside" in headline(result)
    assert f"number {busiest}, which holds {means[busiest]:.1f} visitors on average" in headline(
        result
    )
    assert headline(bbcmode.run("pedestrians", steps=0)) == "No room has had a visitor yet."


def test_trails_gives_the_cells_with_tracks_and_the_percentage_searching():
    result = bbcmode.run("trails", lattice=31, agents=100, steps=60)
    track_cells = np.count_nonzero(result.fields["tracks"])
    searching = 100 - result.stats["on_a_track"] - result.stats["going_home"]
    assert f"60 steps, tracks cover {track_cells} cells, and {searching}% of" in headline(result)


def test_cities_counts_the_first_people_and_a_newcomer_for_each_step():
    options = {"lattice": 31, "agents": 200, "steps": 10}
    result = bbcmode.run("cities", resources=3, **options)
    largest = max(result.stats["city_sizes"])
    assert f"210 people live in 3 cities, and the largest has {largest} of" in headline(result)
    assert "210 lives in one city" in headline(bbcmode.run("cities", resources=1, **options))


def test_duem_counts_the_cells_of_each_land_use():
    result = bbcmode.run("duem", lattice="40x30", seeds=10, steps=20)
    _, housing, industry, services, *_ = np.bincount(result.fields["use"].ravel())
    assert headline(result) == (
        f"After 20 steps, the city has {housing} cells of housing, {industry} of industry and "
        f"{services} of services."
    )
