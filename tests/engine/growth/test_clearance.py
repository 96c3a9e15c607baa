"""The map of clear distances, against its definition applied to every cell of a cluster."""

import numpy as np

from bbcmode_engine.growth import clearance

CELLS = np.array([(2048, 2048), (2047, 2049), (2100, 1985), (2563, 2200)])


def codes_at(near, x, y):
    table = near.blocks[near.districts[y >> 6, x >> 6], y >> 3 & 7, x >> 3 & 7]
    return near.cells[table, y & 7, x & 7]


def expected_codes(x, y):
    """The least that any level gives. Cells give their ring, and each level of block two codes."""
    codes = np.full(len(x), 22)
    for cell_x, cell_y in CELLS:
        for level in range(10):
            across, down = (x >> level) - (cell_x >> level), (y >> level) - (cell_y >> level)
            ring = np.maximum(abs(across), abs(down))
            code = 2 + 2 * level + (ring == 3) if level else ring
            codes = np.where(ring <= 3, np.minimum(codes, code), codes)
    return codes


def test_every_cell_has_the_code_of_its_distance_even_when_the_tables_are_enlarged():
    near = clearance.new_clearance(8192, 10)
    for x, y in CELLS.tolist():
        clearance.occupy(near, x, y, clearance.LEVELS)
        larger = clearance.enlarge(near)
        assert len(larger.blocks) > len(near.blocks)
        assert len(larger.cells) > len(near.cells)
        near = larger
    random = np.random.default_rng(1)
    offsets = random.uniform(-1, 1, (5000, 1, 2)) * 2 ** random.uniform(0, 11, (5000, 1, 1))
    x, y = (CELLS + offsets.round().astype(int)).reshape(-1, 2).clip(0).T
    expected = expected_codes(x, y)
    assert set(expected) == set(range(23))
    assert np.array_equal(codes_at(near, x, y), expected)
