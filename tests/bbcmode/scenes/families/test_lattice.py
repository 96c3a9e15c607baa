import numpy as np
import pytest

from bbcmode_engine.lattice import neighbour_counts


@pytest.mark.parametrize("scene", ["dla --particles 900", "dbm --lattice 60 --eta 0.3"])
def test_the_csv_the_lattice_and_the_stats_agree(command, scene):
    stats = command(f"run {scene} --modern --headless --json -o a.csv -o a.npy").json["stats"]
    order, x, y = np.loadtxt("a.csv", int, delimiter=",", skiprows=1).T
    built = np.load("a.npy") > 0
    counts = neighbour_counts(built)[built]
    assert order.tolist() == list(range(1, built.sum() + 1))
    assert built[len(built) // 2 - y, len(built) // 2 + x].all()
    radii = np.hypot(x, y)
    assert stats["neighbours"] == pytest.approx(counts.mean())
    assert stats["boundary_ratio"] == pytest.approx((counts < 8).mean())
    assert stats["boundary_length"] == (4 - neighbour_counts(built, 4)[built]).sum()
    assert stats["dimension"] == pytest.approx(
        np.log((radii <= radii.mean()).sum() / np.pi) / np.log(radii.mean())
    )
