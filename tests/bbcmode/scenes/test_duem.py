from pathlib import Path

import numpy as np
import rasterio
from scipy import ndimage

from bbcmode_engine.agents import duem
from tests.helpers import started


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


def test_a_placed_map_gives_a_placed_result_that_can_start_another(command):
    rows = "\n".join(" ".join("1" if 3 < x < 9 else "0" for x in range(20)) for _ in range(14))
    header = "ncols 20\nnrows 14\nxllcorner 1000\nyllcorner 5000\ncellsize 30\n"
    Path("town.asc").write_text(header + rows)
    assert command("run duem --map town.asc --steps 9 --headless -o a.tif -o a.npz").status == 0
    with rasterio.open("a.tif") as saved, np.load("a.npz") as fields:
        assert saved.bounds == (1000, 5000, 1600, 5420)
        assert np.array_equal(saved.read(1), fields["use"])
        assert np.array_equal(started("duem", map="a.tif").lattice(), fields["use"])
    command("run duem -o a.tif").assert_refused(2, "ending")
