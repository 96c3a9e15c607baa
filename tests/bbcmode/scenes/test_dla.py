import numpy as np

import bbcmode


def test_dla_gives_table_7_2():
    runs = [bbcmode.run("dla", seed=seed).stats for seed in range(10)]
    for key, printed in ("max_radius", 248.244), ("mean_radius", 124.620), ("neighbours", 2.394):
        values = [run[key] for run in runs]
        assert abs(np.mean(values) - printed) < 2 * np.std(values)
