import numpy as np
import pytest

import bbcmode
from tests.helpers import finished


def test_lowry_converges_to_equation_3_with_its_totals():
    run = finished("lowry", lattice=21, alpha=1.5, beta=2.5)
    places = np.indices((21, 21)).reshape(2, -1)
    apart = np.hypot(*(places[:, None] - places[:, :, None])).clip(0.5)
    homes, shops = apart**-1.5 @ run.model.jobs.ravel(), apart**-2.5 @ run.model.people.ravel()
    assert run.stats()["converged"]
    assert np.allclose(run.model.people.ravel(), homes / homes.sum())
    assert np.allclose((run.model.jobs - run.model.basic_jobs).ravel(), 0.6 * shops / shops.sum())
    assert np.allclose(run.table()["population"], 100_000)
    assert np.allclose(run.table()["employment"], 40_000)


def test_lowrys_diffusion_settles_where_equation_4_balances():
    stats = bbcmode.run(
        "lowry", lattice=21, form="diffusion", noise=0, retention=0.5, attraction=0.4
    ).stats
    jobs = 0.8 * 0.4 / (1 - 0.8 * 0.8 * 0.6)
    assert (stats["employment"], stats["population"]) == pytest.approx(
        (40_000 * jobs, 80_000 * jobs)
    )
