from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from bbcmode_engine.agents import duem
from tests.helpers import finished, started


def test_duem_grows_logistically_and_then_oscillates():
    built = 350 * 250 - np.array(finished("duem").table()["vacant"])
    full = built[:100].max()
    steepest = np.diff(built[:100]).argmax()
    assert full > 0.85 * 350 * 250
    assert 0.3 < built[steepest] / full < 0.7
    troughs, _ = signal.find_peaks(-built, prominence=0.05 * full)
    assert len(troughs) >= 2


def test_duem_needs_streets_and_keeps_off_excluded_land(folder):
    start = np.zeros((60, 60))
    start[28:33, 5:10], start[:, 30:45] = 1, np.nan
    np.save("start.npy", start)
    run = started("duem", map="start.npy", steps=80)
    run.finish()
    uses = run.lattice()
    assert (uses[:, 30:45] == duem.EXCLUDED).all()
    assert not uses[:, 45:].any()
    assert (uses == duem.HOUSING).sum() > 500
    assert (
        ndimage.distance_transform_cdt(uses != duem.STREET)[(uses > 0) & (uses < duem.STREET)].max()
        <= 3
    )


def test_rules_replace_the_defaults(command):
    Path("r.toml").write_text(
        "".join(f"[{use}]\nspawns = {{ industry = 0 }}\n" for use in duem.USES)
    )
    assert (
        command("run duem --rules r.toml --steps 40 --headless --json").json["stats"]["industry"]
        <= 100
    )
    Path("r.toml").write_text("[housing]\nspawns = { housing = 2 }\n")
    command("run duem --rules r.toml").assert_refused(1, "r.toml", "[housing]", "0 to 1")
