"""The glued mesh, in which neighbouring triangles share their midpoints."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbcmode_engine.city.geometry import triangle_count
from bbcmode_engine.city.glued_mesh import (
    SECTOR_CORNERS,
    GluedMesh,
    glued_triangles,
    within_sectors,
)
from bbcmode_engine.fill import fill_triangles
from bbcmode_engine.view import View

seeds, roughnesses = st.integers(0, 2**31 - 1), st.floats(0, 3)


def mesh(seed, level, roughness):
    return glued_triangles(seed, level, roughness, 0, triangle_count(level))[0]


def areas(corners):
    one, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return (one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2


@given(seeds, st.integers(0, 5), roughnesses)
def test_no_triangle_folds_over_and_together_they_are_the_decagon(seed, level, roughness):
    signed_areas = areas(mesh(seed, level, roughness))
    assert signed_areas.min() > 0
    assert np.isclose(signed_areas.sum(), areas(SECTOR_CORNERS).sum())


@given(seeds, st.integers(0, 4), roughnesses)
def test_a_deeper_level_keeps_every_corner(seed, level, roughness):
    children = mesh(seed, level + 1, roughness).reshape(-1, 4, 3, 2)
    assert np.array_equal(children[:, [0, 1, 2], [0, 1, 2]], mesh(seed, level, roughness))


@given(seeds, st.integers(0, 2500))
def test_any_part_can_be_made_alone(seed, first):
    assert np.array_equal(glued_triangles(seed, 3, 2, first, 60)[0], mesh(seed, 3, 2)[first:][:60])


@settings(max_examples=15)
@given(seeds, roughnesses)
def test_no_pixel_belongs_to_two_triangles(seed, roughness):
    corners = mesh(seed, 3, roughness)
    values = np.random.default_rng(seed).integers(1, 256, len(corners), np.uint8)
    forwards, backwards = np.zeros((2, 400, 400), np.uint8)
    view = View(-700, 700, 1400, 1400)
    fill_triangles(forwards, view, corners, values)
    fill_triangles(backwards, view, corners[::-1], values[::-1].copy())
    assert np.array_equal(forwards, backwards)


def as_complex(points):
    return points @ [1, 1j]


def midpoint_offsets(seed, level, roughness):
    """Return where the last subdivision put each edge's midpoint, if the edge ran from 0 to 1."""
    children = as_complex(mesh(seed, level, roughness)).reshape(-1, 4, 3)
    starts = children[:, [0, 1, 2], [0, 1, 2]]
    return (children[:, 3] - starts) / (np.roll(starts, -1, axis=1) - starts)


def test_ten_sectors_of_radius_660_go_anticlockwise_from_the_east():
    rim = 660 * np.exp(2j * np.pi * np.arange(11) / 10)
    assert np.allclose(
        as_complex(SECTOR_CORNERS), np.column_stack([0 * rim[1:], rim[:-1], rim[1:]])
    )


def test_with_no_roughness_every_edge_is_halved():
    assert np.allclose(midpoint_offsets(1, 2, 0.0), 0.5)


@pytest.mark.parametrize("roughness", [0.25, 1.0])
def test_a_midpoint_moves_up_to_15_percent_along_its_edge_for_each_unit_of_roughness(roughness):
    along = midpoint_offsets(1, 3, roughness).real - 0.5
    assert np.quantile(along / roughness, [0, 0.25, 0.75, 1]) == pytest.approx(
        [-0.15, -0.075, 0.075, 0.15], abs=0.008
    )


def test_a_gentle_mesh_turns_a_spoke_by_up_to_4_hundredths_of_a_radian_per_unit_of_roughness():
    offsets = np.array([midpoint_offsets(seed, 0, 0.1) for seed in range(30)])
    turns = np.angle(offsets[..., 0]) / 0.1
    assert [turns.min(), turns.max()] == pytest.approx([-0.04, 0.04], abs=0.003)
    assert np.allclose(offsets[..., 1].imag, 0), "the rim stays straight"


def test_a_rough_mesh_limits_a_midpoint_by_the_heights_of_the_triangles_beside_it():
    # At roughness 3 a midpoint may be 0.05 of the way along, and may leave by an eighth of that.
    allowed = 0.05 / 8
    for seed in range(3):
        parents = mesh(seed, 2, 3.0)
        lengths = abs(as_complex(np.roll(parents, -1, axis=1) - parents))
        heights = 2 * areas(parents) / lengths.max(axis=1)
        used = abs(midpoint_offsets(seed, 3, 3.0).imag) * lengths / (allowed * heights[:, None])
        assert 0.9 < used.max() <= 1 + 1e-6


def test_a_site_is_a_triangles_centroid_and_a_uniform_draw():
    glued = GluedMesh(1, 3, 1.0, None)
    corners, sites = glued.triangles(0, glued.size)
    assert len(sites) == 2560
    assert np.allclose(sites[:, :2], corners.mean(axis=1))
    assert np.sort(sites[:, 2]) == pytest.approx(np.linspace(0, 1, 2560), abs=0.03)


@pytest.mark.parametrize(("clustering", "distinct"), [(None, 160), (0.0, 160), (1.0, 10)])
def test_clustering_goes_from_a_draw_for_each_triangle_to_one_for_each_sector(clustering, distinct):
    glued = GluedMesh(1, 1, 1.0, clustering)
    draws = glued.triangles(0, 160)[1][:, 2]
    assert len(set(draws)) == distinct
    assert not np.ptp(draws.reshape(distinct, -1), axis=1).any()
    assert np.array_equal(glued.triangles(37, 50)[1][:, 2], draws[37:87])


@pytest.mark.parametrize(("scale", "is_inside"), [(0.999, True), (1.001, False)])
def test_the_sectors_end_at_the_decagons_edge(scale, is_inside):
    rim = np.concatenate([SECTOR_CORNERS[:, 1], SECTOR_CORNERS[:, 1:].mean(axis=1)])
    assert within_sectors(scale * rim).tolist() == [is_inside] * 20
