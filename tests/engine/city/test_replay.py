"""The listing's mesh as plain triangles, against the emulated program that draws it."""

import numpy as np
import pytest

from bbcmode.scenes.registry import make_scene
from bbcmode_engine.city.replay import ListingParameters, replay_mesh, subdivide, to_corner_array

LISTING = ListingParameters(7, 2, 1.0, True, -1.0)


def emulated_triangles(scene, **options):
    program = make_scene(scene, {"level": 1, **options}).start()
    triangles = []
    for _ in range(160):
        program.advance(1)
        triangles.append(program.mesh.zones[2, :3].copy())
    return np.array(triangles)


def vertex_count(triangles):
    return len(np.unique(triangles.round(6)))


def midpoint_offsets(children):
    """Return where the last subdivision put each edge's midpoint, if the edge ran from 0 to 1."""
    children = children.reshape(-1, 4, 3)
    starts = children[:, [0, 1, 2], [0, 1, 2]]
    return (children[:, 3] - starts) / (np.roll(starts, -1, axis=1) - starts)


@pytest.mark.parametrize(
    ("scene", "choice", "listing"),
    [
        ("london", "deterministic", ListingParameters(5, 1, 1.0, False, -1.0)),
        ("london", "random", ListingParameters(0, 1, 3.0, True, -1.0)),
        ("london", "hierarchical", ListingParameters(6, 1, 0.0, True, 0.5)),
        ("london", "hierarchical", ListingParameters(7, 1, 2.0, True, 0.0)),
        ("landuse", "hierarchical", ListingParameters(8, 1, 0.5, True, 0.5)),
    ],
)
def test_the_replay_has_the_programs_triangles_in_its_order(scene, choice, listing):
    options = {"seed": listing.seed, "roughness": listing.roughness, "choice": choice}
    if choice == "hierarchical":
        options["clustering"] = listing.clustering
    expected = emulated_triangles(scene, **options)
    assert np.allclose(to_corner_array(replay_mesh(listing, False, 1)), expected, 0, 1e-5)


@pytest.mark.parametrize("glue", [False, True])
def test_a_shallower_level_gives_the_parents_of_the_same_mesh(glue):
    children = replay_mesh(LISTING, glue, 2).reshape(-1, 4, 3)
    assert np.array_equal(children[:, [0, 1, 2], [0, 1, 2]], replay_mesh(LISTING, glue, 1))


def test_gluing_gives_each_edge_the_first_midpoint_drawn_for_it():
    glued, unglued = (replay_mesh(LISTING, glue, 0) for glue in (True, False))
    assert (vertex_count(glued), vertex_count(unglued)) == (11 + 20, 11 + 30)
    assert np.array_equal(glued[:4], unglued[:4])


def test_further_subdivision_leaves_cracks_only_when_unglued():
    start = replay_mesh(LISTING, True, 0)
    # Ten sectors of n rows have 1 + 5n(n + 1) vertices. With two rows, 50 of 70 edges are shared.
    assert vertex_count(subdivide(start, 2, True, 1.0)) == 1 + 5 * 8 * 9
    assert vertex_count(subdivide(start, 1, False, 1.0)) == 31 + 70 + 50


def test_further_subdivision_moves_midpoints_as_far_as_the_listing_does():
    offsets = midpoint_offsets(subdivide(replay_mesh(LISTING, False, 2), 1, False, 2.0)).ravel()
    along, turn = abs(offsets), np.angle(offsets)
    assert np.quantile(along, [0, 0.5, 1]) == pytest.approx([0.2, 0.5, 0.8], abs=0.02)
    assert np.quantile(turn, [0, 0.5, 1]) == pytest.approx([-0.08, 0, 0.08], abs=0.005)
    assert abs(np.corrcoef(along, turn)[0, 1]) < 0.1
    assert len(np.unique(offsets.round(9))) == len(offsets)
