"""Fits the cycles that each piece of BASIC's work takes to timings on the ROMs, and stores them."""

import itertools
import re
import textwrap
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

import bbcmode
from bbcmode_engine.basic import prices
from bbcmode_engine.basic.clock import OS_WORK
from bbcmode_engine.basic.instructions import CELLS
from bbcmode_engine.basic.state import HERTZ, WORK
from tools.rom import programs
from tools.rom.grammar import make_loops, make_programs

_TO_FIT, _HELD_OUT = 2500, 400


def work_of(source: str) -> Counter[str]:
    """Under "cycle" is what the program spent waiting."""
    interpreter = programs.finished(source)
    basic = interpreter.basic
    work = Counter(dict(zip(WORK, basic.work.tolist(), strict=True)))
    work.update({kind: int(getattr(basic, kind)) for kind in OS_WORK})
    for at, tally in interpreter.translation.code.tallies.items():
        _, cycles, _, visits = basic.code[at : at + CELLS].tolist()
        work.update({kind: count * visits for kind, count in tally.items()})
        work["cycle"] -= cycles * visits
    work["run"] = 1
    return work


def _written_by_us() -> list[str]:
    """Long names, deep procedures and small triangles, which the random programs lack."""
    choices = "deterministic", "random", "hierarchical"
    listings = [bbcmode.listing("london", level=1, choice=choice) for choice in choices]
    listings += [bbcmode.listing("landuse", level=1, roughness=each) for each in (0, 1)]
    small = {"koch": "level%=3", "tree": "level%=6", "fern": "points%=500", "dla": "walkers%=20"}
    listings += [bbcmode.listing("basic", program=name, set=to) for name, to in small.items()]
    without_a_disc = (re.sub(r"\*LOAD.*", "GCOL 0,131:CLG", text) for text in listings)
    return [re.sub(r"\*FX 15", "END", text) for text in without_a_disc]


def main() -> None:
    sources = make_loops(_TO_FIT + _HELD_OUT, 1) + make_programs(400, 1) + _written_by_us()
    with ThreadPoolExecutor(2) as pool:
        batches = pool.map(programs.rom_outcomes, [sources[::2], sources[1::2]])
        timed = dict(zip(sources[::2] + sources[1::2], itertools.chain(*batches), strict=True))
    sources = [source for source in sources if timed[source]["ending"] == ["end"]]
    works = [work_of(source) for source in sources]
    kinds = sorted({kind for work in works for kind, count in work.items() if count} - {"cycle"})
    counts = np.array([[work[kind] for kind in kinds] for work in works], float)
    cycles = np.array(
        [timed[s]["seconds"] * HERTZ - w["cycle"] for s, w in zip(sources, works, strict=True)]
    )
    shares = counts / cycles[:, None]
    weights = np.array([10.0 if "REM" in source[:8] else 1.0 for source in sources[_HELD_OUT:]])
    fitted = np.round(4 * nnls(shares[_HELD_OUT:] * weights[:, None], weights)[0]) / 4
    print("Our own programs, over the ROMs' time:", (shares[-9:] @ fitted).round(2))
    errors = abs(shares[:_HELD_OUT] @ fitted - 1)
    print(f"Held out: mean error {errors.mean():.1%}, {np.mean(errors < 0.1):.1%} within 10%.")
    table = (
        f'"{k}":{price:.12g},'
        for k, price in zip(kinds, fitted, strict=True)
        if price and k != "run"
    )
    lines = textwrap.fill(
        " ".join(each.replace(" ", "~") for each in table),
        86,
        initial_indent="    ",
        subsequent_indent="    ",
    )
    body = lines.replace("~", " ").replace('":', '": ')
    Path(prices.__file__).write_text(
        f'"""{prices.__doc__}"""\n\nCYCLES: dict[str, float] = {{\n{body}\n}}  # fmt: skip\n'
    )


if __name__ == "__main__":
    main()
