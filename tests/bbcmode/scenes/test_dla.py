"""The dla scene: the book's statistics, and the view of a growing cluster."""

import numpy as np
import pytest

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import arrival_shades, legend_range, run_modern


def test_dla_gives_table_7_2():
    runs = [bbcmode.run("dla", seed=seed).stats for seed in range(10)]
    for key, printed in ("max_radius", 248.244), ("mean_radius", 124.620), ("neighbours", 2.394):
        values = [run[key] for run in runs]
        assert abs(np.mean(values) - printed) < 2 * np.std(values)


def test_the_finished_cluster_is_shaded_by_arrival_with_a_margin_of_two_cells():
    result = run_modern("dla", particles=151)
    reach = max(abs(result.series["x"]).max(), abs(result.series["y"]).max())
    assert result.pixels.shape == (2 * (reach + 2) + 1,) * 2
    assert np.array_equal(result.pixels, arrival_shades(result.fields["arrival"], 151))
    assert legend_range(result) == (1, 151)


@pytest.mark.parametrize("seed", range(6))
def test_the_view_fits_whichever_side_reaches_furthest(seed):
    result = run_modern("dla", particles=31, seed=seed)
    assert result.pixels.shape == result.fields["arrival"].shape


def test_while_it_grows_the_view_widens_in_stages_by_a_half():
    run, half_widths = bbcmode.start("dla", particles=1001, modern=True), set()
    for _ in range(20):
        result = run.advance(49).result()
        expected = arrival_shades(result.fields["arrival"], 1001)
        margin = (len(result.pixels) - len(expected)) // 2
        assert np.array_equal(result.pixels, np.pad(expected, margin))
        half_widths.add(len(result.pixels) // 2)
    assert sorted(half_widths)[:3] == [int(1.5**8), int(1.5**9), int(1.5**10)]


def test_cells_are_merged_for_a_small_picture_but_not_in_the_saved_array(folder):
    full_size = run_modern("dla", particles=151).pixels
    side = len(full_size)
    assert np.array_equal(run_modern("dla", particles=151, size=f"500x{side}").pixels, full_size)
    small = run_modern("dla", particles=151, size=f"500x{side - 1}")
    blocks = np.pad(full_size, (0, 1)).reshape(side // 2 + 1, 2, side // 2 + 1, 2)
    assert np.array_equal(small.pixels, blocks.max(axis=(1, 3)))
    small.save("cells.npy")
    assert np.array_equal(np.load("cells.npy"), full_size)


def test_an_emulated_run_saves_the_screen_as_its_array(folder):
    result = bbcmode.run("dla", particles=20)
    result.save("screen.npy")
    assert np.array_equal(np.load("screen.npy"), result.pixels)
