"""The factored Laplacian and its updates, against a dense solution of Laplace's equation."""

import numpy as np
import pytest

from bbcmode_engine.growth import potential
from bbcmode_engine.growth.dissection import BARRIER, factorise

FREE = np.pad(np.ones((11, 14), bool), 1)
SOURCE = ~FREE
SOURCE[0] = False  # The top edge reflects.
FREE[4, 3:7] = FREE[8, 10] = False


def laplacian(nodes):
    """By node. The last stands for the whole source."""
    matrix = np.zeros((nodes.max() + 1,) * 2)
    for row, column in np.argwhere(FREE):
        for other in nodes[row + np.array([0, 0, 1, -1]), column + np.array([1, -1, 0, 0])]:
            if other != BARRIER:
                matrix[nodes[row, column], nodes[row, column]] += 1
                matrix[nodes[row, column], other] -= 1
    return matrix


def test_each_free_cell_has_its_own_node_and_the_source_shares_the_last():
    _, nodes = factorise(FREE, SOURCE)
    assert sorted(nodes[FREE]) == list(range(FREE.sum()))
    assert (nodes[SOURCE] == FREE.sum()).all()
    assert (nodes[~FREE & ~SOURCE] == BARRIER).all()


def test_the_pivots_are_those_of_a_dense_cholesky_factorisation():
    factor, nodes = factorise(FREE, SOURCE)
    pivots = np.diag(np.linalg.cholesky(laplacian(nodes)[:-1, :-1])) ** 2
    assert factor.inverse_pivots == pytest.approx(1 / pivots)


def test_nested_dissection_keeps_the_factor_smaller_than_a_band_matrix():
    free = np.pad(np.ones((30, 30), bool), 1)
    factor, _ = factorise(free, ~free)
    assert len(factor.values) < 30 * 900  # the bandwidth times the nodes


def test_potentials_stay_exact_as_nodes_are_earthed():
    factor, nodes = factorise(FREE, SOURCE)
    matrix, paths = laplacian(nodes), potential.new_paths(factor)
    expected, unknown = np.ones(len(matrix)), list(range(len(matrix) - 1))
    for count, node in enumerate(np.random.default_rng(1).permutation(unknown)[:30].tolist(), 1):
        assert potential.potential_at(factor, paths, node) == pytest.approx(expected[node])
        if count % 4 == 0:
            continue  # A node that is only read must leave the field as it was.
        potential.earth_node(factor, paths, node)
        unknown.remove(node)
        expected[node] = 0
        expected[unknown] = np.linalg.solve(matrix[np.ix_(unknown, unknown)], -matrix[unknown, -1])
        if count % 15 == 0:
            field = np.empty(len(matrix))
            potential.solve(factor, paths, field)
            assert field[unknown] == pytest.approx(expected[unknown])
