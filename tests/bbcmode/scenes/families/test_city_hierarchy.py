"""Hierarchical choice, and the round mesh."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bbcmode
from bbcmode.scenes.families.city.settings import DEFAULT_CLUSTERING
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.city.canvas import city_view
from bbcmode_engine.city.glued_mesh import GluedMesh
from bbcmode_engine.city.round_mesh import RoundMesh
from bbcmode_engine.view import SCREEN
from tools import london_likeness

VIEW = city_view((640, 512))
MODERN = {"modern": True, "size": "640x512"}


def mesh_draws(mesh):
    return mesh.triangles(0, mesh.size)[1][:, 2]


def emulated_draws(seed, clustering):
    options = {"level": 1, "seed": seed, "choice": "hierarchical", "clustering": clustering}
    program = make_scene("landuse", options).start()
    draws = []
    for _ in range(8):
        program.advance(1)
        draws.append(program.mesh.inherited_draws[3])
    return draws


@pytest.mark.parametrize("clustering", [0, 0.6, 1])
def test_draws_are_uniform_and_are_shared_more_often_by_closer_relatives(clustering):
    seeds = range(1, 4000, 10)
    for draws in (
        np.array([mesh_draws(GluedMesh(seed, 1, 1.0, float(clustering)))[:8] for seed in seeds]),
        np.array([emulated_draws(seed * 7919, clustering) for seed in seeds]),
    ):
        assert stats.kstest(draws[:, 5], "uniform").pvalue > 0.001
        # Siblings match if both keep their parent's draw. For cousins, both parents must too.
        assert (draws[:, 0] == draws[:, 1]).mean() == pytest.approx(clustering**2, abs=0.07)
        assert (draws[:, 0] == draws[:, 7]).mean() == pytest.approx(clustering**4, abs=0.07)
    draws = [mesh_draws(RoundMesh(seed, 1, 1.0, float(clustering), VIEW))[77] for seed in seeds]
    assert stats.kstest(draws, "uniform").pvalue > 0.001


@pytest.mark.parametrize("mesh", ["glued", "round", "grid"])
def test_neighbourhoods_form_and_a_deeper_level_refines_them(mesh):
    def types(**options):
        options = {"choice": "hierarchical", "level": 6, "clustering": 0.9} | options
        return bbcmode.run("london", mesh=mesh, **MODERN, **options).pixels

    def agreement(one, other):
        return (one == other)[(one > 0) & (other > 0)].mean()

    baseline = types()
    assert agreement(baseline, types(level=5)) > 0.8 > 0.6 > agreement(baseline, types(seed=2))
    near = [
        agreement(pixels[:, 4:], pixels[:, :-4])
        for pixels in (baseline, types(clustering=0), types(choice="random"))
    ]
    assert near[0] > near[1] + 0.1
    assert near[1] == pytest.approx(near[2], abs=0.01)


@pytest.mark.parametrize(("level", "roughness"), [(0, 3), (4, 3), (4, 0)])
@pytest.mark.parametrize("size", ["333x200", "100x400"])
def test_the_round_mesh_covers_the_picture_and_never_folds(level, roughness, size):
    options = {
        "mesh": "round",
        "level": level,
        "roughness": roughness,
        "modern": True,
        "size": size,
    }
    assert bbcmode.run("landuse", **options).stats["fissure_pixels"] == 0
    corners = make_scene("landuse", options).mesh_triangles().view(complex)[..., 0]
    turns = ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag
    assert (turns[::2] > 0).all()
    assert (turns[1::2] < 0).all()


def test_round_triangles_have_no_preferred_direction_but_glued_ones_are_radial():
    def radial_elongation(mesh):
        corners = mesh.triangles(0, mesh.size)[0].view(complex)[..., 0]
        outwards = corners.mean(axis=1, keepdims=True)
        edges = (corners - np.roll(corners, 1, axis=1)) * abs(outwards) / outwards
        return (edges.real**2).sum() / (edges.imag**2).sum()

    assert radial_elongation(RoundMesh(1, 4, 1.0, 0.0, VIEW)) == pytest.approx(1, abs=0.02)
    assert radial_elongation(GluedMesh(1, 4, 1.0, None)) > 2


@pytest.mark.parametrize("clustering", [0.0, 0.75])
@pytest.mark.slow
def test_fit_finds_the_clustering_that_made_a_city(command, clustering):
    options = {"choice": "hierarchical", "clustering": clustering, "mesh": "round", "level": 5}
    fields = bbcmode.run("london", **MODERN, **options).fields
    x, y = np.meshgrid(*SCREEN.pixel_centres((640, 512)))
    columns = {"x": 50 * x, "y": 50 * y, "type": fields["class"]}
    table = pd.DataFrame({k: v.ravel() for k, v in (columns | fields).items()})
    table[(table.type > 0) & (table.age > 0)].sample(4000, random_state=1).to_csv("homes.csv")
    outcome = command("fit homes.csv --choice type --clustering --level 5 --json -o chart.svg")
    fitted = outcome.json["clustering"]
    assert fitted["clustering"] == pytest.approx(clustering, abs=0.06 if clustering else 0.5)
    errors = fitted["held_out"]["error"]
    assert errors["deterministic"] > 3 * errors["hierarchical"]
    assert (errors["random"] > 1.3 * errors["hierarchical"]) == bool(clustering)


@pytest.mark.slow
def test_the_default_is_the_one_that_the_census_gives(public_data):
    fitted = london_likeness.fit_clustering(public_data / "london_squares.csv").clustering
    assert fitted["clustering"] == DEFAULT_CLUSTERING
