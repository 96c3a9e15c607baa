"""The statistics of a cluster, against plain counts and a square worked by hand."""

import math

import numpy as np
import pytest

from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.measure.cluster import cluster_statistics, signature


def statistics(built):
    """About the middle of the array."""
    y, x = (np.argwhere(built) - np.array(built.shape) // 2).astype(np.int32).T
    return cluster_statistics(x, y, np.hypot(x, y))


@pytest.mark.parametrize("dimension", [1.0, 1.7, 2.0])
def test_the_signature_inverts_the_law_of_mass_and_radius(dimension):
    assert signature(math.pi * 30**dimension, 30.0) == pytest.approx(dimension)


def test_a_square_of_nine_cells():
    mean, edge_dimension = (4 + 4 * 2**0.5) / 9, math.log(9 / math.pi, 2**0.5)
    found = statistics(np.ones((3, 3), bool))
    assert "signature" in found.pop("dimension_estimator")
    assert found == pytest.approx(
        {
            "cells": 9,
            "max_radius": 2**0.5,
            "mean_radius": mean,
            "radius_sd": (12 / 9 - mean**2) ** 0.5,
            "density": 9 / (2 * math.pi),
            "neighbours": (8 + 4 * 5 + 4 * 3) / 9,
            "boundary_cells": 8,
            "interior_cells": 1,
            "boundary_ratio": 8 / 9,
            "boundary_length": 12,
            "tortuosity": 12 / (2 * math.pi * 2**0.5),
            "dimension": math.log(5 / math.pi, mean),
            "regression_dimension": None,
            "dimension_at_edge": edge_dimension,
            "mean_dimension": edge_dimension,
        }
    )


def test_one_cell_has_no_density_or_dimension():
    found = statistics(np.ones((1, 1), bool))
    undefined = {name for name, value in found.items() if value is None}
    dimensions = {"dimension", "regression_dimension", "dimension_at_edge", "mean_dimension"}
    assert undefined == {"density", "tortuosity", *dimensions}
    assert (found["neighbours"], found["boundary_length"]) == (0, 4)


def test_a_radius_of_one_gives_no_dimension():
    assert statistics(np.ones((1, 3), bool))["dimension_at_edge"] is None


@pytest.mark.parametrize(("shape", "density"), [((9, 13), 0.85), ((13, 2), 0.7), ((9, 9), 0.2)])
def test_contacts_are_those_counted_on_the_lattice(shape, density):
    built = np.random.default_rng(1).random(shape) < density
    found, counts = statistics(built), neighbour_counts(built)[built]
    assert found["neighbours"] == pytest.approx(counts.mean())
    assert found["interior_cells"] == (counts == 8).sum()
    assert found["boundary_length"] == (4 - neighbour_counts(built, 4)[built]).sum()


def test_the_dimensions_of_a_line_through_the_centre():
    found = statistics(np.ones((1, 51), bool))
    edges, radii = np.arange(2, 27) / 2, np.arange(2, 26)
    slope = np.polyfit(np.log(edges), np.log(2 * np.floor(edges) + 1), 1)[0]
    assert found["regression_dimension"] == pytest.approx(slope)
    dimensions = np.log((2 * radii + 1) / np.pi) / np.log(radii)
    assert found["mean_dimension"] == pytest.approx(dimensions.mean())


@pytest.mark.parametrize(("innermost", "slope"), [(24.0, 0), (25.0, None)])
def test_the_regression_needs_three_bands_with_cells(innermost, slope):
    x = np.array([innermost, 50], np.int32)
    found = cluster_statistics(x, 0 * x, x * 1.0)
    assert found["regression_dimension"] == pytest.approx(slope)
