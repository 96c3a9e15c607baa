import numpy as np


def test_cities_grow_by_one_a_step_into_a_hierarchy(command):
    stats = command("run cities --headless --json --plot ranks.png").json["stats"]
    assert stats["population"] == sum(stats["city_sizes"]) == 2100
    assert stats["city_sizes"][0] > 5 * np.median(stats["city_sizes"])
    assert -2 < stats["rank_size_slope"] < -0.7
