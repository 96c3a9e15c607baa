"""The mesh of jittered equilateral triangles, and the draws that its zones inherit."""

import math

import numpy as np
import pytest

from bbcmode_engine.city.round_mesh import RoundMesh, ancestor_ids, clip_to_mesh_extent
from bbcmode_engine.fill import fill_triangles
from bbcmode_engine.view import View

VIEW = View(-640.0, 464.0, 1280.0, 1024.0)
SECTOR_AREA = 660**2 * math.sin(math.radians(36)) / 2
HEIGHT = math.sqrt(3) / 2


def side_at(level):
    """Return the side of an equilateral triangle with the area of the glued mesh's triangles."""
    return math.sqrt(SECTOR_AREA / 4 ** (level + 1) * 2 / HEIGHT)


def triangles(level=2, roughness=0.0, clustering=0.0, seed=1, view=VIEW):
    mesh = RoundMesh(seed, level, roughness, clustering, view)
    return mesh.triangles(0, mesh.size)


def lattice_cell(points, side):
    """Return which strip each point is in, for each of the three families of lattice lines."""
    normals = np.array([[0, 1], [HEIGHT, -0.5], [HEIGHT, 0.5]])
    return np.floor(points @ normals.T / (side * HEIGHT))


def group_count(*labels):
    return len(np.unique(np.column_stack(labels), axis=0))


@pytest.mark.parametrize("level", [0, 3])
def test_smooth_triangles_are_equilateral_with_the_area_of_the_sectors_triangles(level):
    corners = triangles(level)[0] @ [1, 1j]
    assert np.allclose(abs(corners - np.roll(corners, 1, axis=1)), side_at(level))
    assert abs(corners).min() == 0


@pytest.mark.parametrize(("roughness", "limit"), [(0.5, 0.1), (1.0, 0.2), (3.0, 0.3)])
def test_corners_are_jittered_evenly_by_a_fifth_of_a_side_up_to_a_limit(roughness, limit):
    moves = (triangles(3, roughness)[0] - triangles(3)[0]).reshape(-1, 2) / (limit * side_at(3))
    for axis in moves.T:
        assert np.quantile(axis, [0, 0.5, 1]) == pytest.approx([-1, 0, 1], abs=0.06)
    assert abs(np.corrcoef(moves.T)[0, 1]) < 0.1


def test_neighbours_share_their_jittered_corners():
    rough, smooth = (triangles(2, amount)[0].reshape(-1, 2).round(6) for amount in (1.0, 0.0))
    assert group_count(rough) == group_count(smooth)


def test_a_site_is_a_centroid_and_any_part_can_be_made_alone():
    corners, sites = triangles(2, 1.0, 0.5)
    part = RoundMesh(1, 2, 1.0, 0.5, VIEW).triangles(101, 30)
    assert np.allclose(sites[:, :2], corners.mean(axis=1))
    assert np.array_equal(part[0], corners[101:131])
    assert np.array_equal(part[1], sites[101:131])


def test_the_roughest_mesh_covers_any_view_with_little_to_spare():
    for seed, (left, top) in enumerate(np.random.default_rng(1).uniform(-500, 500, (40, 2))):
        view, pixels = View(left, top, 300.0, 200.0), np.zeros((60, 90), np.uint8)
        corners, _ = triangles(2, 3.0, seed=seed, view=view)
        fill_triangles(pixels, view, corners, np.ones(len(corners), np.uint8))
        assert pixels.all()
        beyond = abs(corners - (left + 150, top - 100)).max(axis=(0, 1)) - (150, 100)
        assert (beyond < np.array([2.6, 1.5]) * side_at(2)).all()


def test_the_mesh_stops_2560_units_from_the_centre():
    assert clip_to_mesh_extent(VIEW) == VIEW
    assert clip_to_mesh_extent(View(-9000, 100, 10_000, 8000)) == (-2560, 100, 3560, 2660)
    assert clip_to_mesh_extent(View(-100, 9000, 8000, 10_000)) == (-100, 2560, 2660, 3560)


def test_without_clustering_every_triangle_has_its_own_draw():
    draws = triangles(3)[1][:, 2]
    assert len(set(draws)) == len(draws)
    assert np.sort(draws) == pytest.approx(np.linspace(0, 1, len(draws)), abs=0.03)


def test_with_full_clustering_a_smooth_mesh_has_a_draw_for_each_top_level_triangle():
    _, sites = triangles(2, clustering=1.0)
    top_level, draws = lattice_cell(sites[:, :2], side_at(-1)), sites[:, 2]
    assert group_count(top_level) == group_count(draws) == group_count(top_level, draws)


def test_siblings_share_a_draw_when_both_inherit_it():
    _, sites = triangles(4, clustering=0.6)
    order = np.lexsort(lattice_cell(sites[:, :2], side_at(3)).T)
    parents, draws = lattice_cell(sites[order, :2], side_at(3)), sites[order, 2]
    are_siblings = (parents[1:] == parents[:-1]).all(axis=1)
    assert (draws[1:] == draws[:-1])[are_siblings].mean() == pytest.approx(0.36, abs=0.02)


def test_a_site_takes_its_triangles_draw_or_else_keeps_its_own_rescaled():
    _, sites = triangles(2, clustering=0.75)
    for draw, expected in (0.74, sites[:, 2]), (0.75, 0), (0.875, 0.5):
        pixels = sites + np.array([5, -5, 0])
        pixels[:, 2] = draw
        RoundMesh(1, 2, 0.0, 0.75, VIEW).inherit_draws(pixels)
        assert (pixels[:, 2] == expected).all()


def test_ancestors_run_from_the_smallest_zone_to_the_one_whose_draw_is_inherited():
    sites = np.random.default_rng(1).uniform([-600, -500, 0], [600, 500, 1], (2000, 3))
    ids = ancestor_ids(3, 2, sites[:, :2])
    RoundMesh(3, 2, 1.0, 1.0, VIEW).inherit_draws(sites)
    smallest = lattice_cell(sites[:, :2], side_at(2))
    assert ids.shape == (2000, 4)
    assert group_count(ids) == group_count(smallest) == group_count(smallest, ids[:, 0] % 2**40)
    assert group_count(ids[:, 3]) == group_count(sites[:, 2])
    assert group_count(ids[:, 3]) == group_count(sites[:, 2], ids[:, 3] % 2**40)


def test_a_parent_is_the_zone_under_a_point_up_to_six_tenths_of_a_side_from_the_centroid():
    centroids = triangles(4)[1][:, :2]
    strayed = centroids + np.random.default_rng(1).uniform(-0.6, 0.6, centroids.shape) * side_at(4)
    actual, expected = ancestor_ids(1, 4, centroids)[:, 1:2], lattice_cell(strayed, side_at(3))
    # Successive triangles are neighbours, so compare how often neighbours share a parent.
    actual_share = (actual[1:] == actual[:-1]).all(axis=1).mean()
    expected_share = (expected[1:] == expected[:-1]).all(axis=1).mean()
    assert actual_share == pytest.approx(expected_share, abs=0.015)
