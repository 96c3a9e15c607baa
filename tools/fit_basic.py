"""Fits the cost of each kind of BASIC's work to timings on the ROMs, and rewrites cycle_costs.py.

Run it as `python -m tools.fit_basic`. It needs Node.js 20 or newer.
"""

import itertools
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

import bbcmode
from bbcmode_engine.basic.instructions import CELLS
from bbcmode_engine.basic.state import WORK
from bbcmode_engine.beeb import cycle_costs
from bbcmode_engine.beeb.clock import OS_WORK
from bbcmode_engine.beeb.computer import HERTZ
from bbcmode_engine.record import Floats
from tools.rom import programs
from tools.rom.grammar import make_loops, make_programs

_TRAINING_LOOPS, _HELD_OUT_LOOPS, _RANDOM_PROGRAMS = 2500, 400, 400
_OWN_LISTING_WEIGHT = 10.0
_LINE_LENGTH = 100


def count_work(source: str) -> Counter[str]:
    """Run a program in the engine, and count each kind of work that it does.

    The count for "cycle" is the cycles that it spent waiting, and "run" is always 1.
    """
    interpreter = programs.run_in_engine(source)
    basic = interpreter.basic
    work = Counter(dict(zip(WORK, basic.work[: len(WORK)].tolist(), strict=True)))
    work.update({kind: int(getattr(basic, kind)) for kind in OS_WORK})
    for pc, tally in interpreter.language.cache.code.tallies.items():
        _, cycles, _, visits = basic.code[pc : pc + CELLS].tolist()
        work.update({kind: count * visits for kind, count in tally.items()})
        work["cycle"] -= cycles * visits
    work["run"] = 1
    return work


def _own_listings() -> list[str]:
    """Return bbcmode's listings, altered to need no disc and to end by themselves.

    They have long names, deep procedures and small triangles, which the random programs lack.
    """
    choices = "deterministic", "random", "hierarchical"
    listings = [bbcmode.listing("london", level=1, choice=choice) for choice in choices]
    listings += [bbcmode.listing("landuse", level=1, roughness=roughness) for roughness in (0, 1)]
    small = {"koch": "level%=3", "tree": "level%=6", "fern": "points%=500", "dla": "walkers%=20"}
    listings += [
        bbcmode.listing("basic", program=name, set=setting) for name, setting in small.items()
    ]
    without_a_disc = (re.sub(r"\*LOAD.*", "GCOL 0,131:CLG", text) for text in listings)
    return [re.sub(r"\*FX 15", "END", text) for text in without_a_disc]


def _time_on_roms(sources: list[str]) -> dict[str, float]:
    """Return the cycles that each program takes, leaving out any that does not end normally."""
    halves = [sources[::2], sources[1::2]]
    with ThreadPoolExecutor(len(halves)) as pool:
        batches = pool.map(programs.rom_outcomes, halves)
        outcomes = dict(zip(itertools.chain(*halves), itertools.chain(*batches), strict=True))
    return {
        source: outcome["seconds"] * HERTZ
        for source, outcome in outcomes.items()
        if outcome["ending"] == ["end"]
    }


def _relative_counts(sources: list[str], cycles: dict[str, float]) -> tuple[list[str], Floats]:
    """Return the kinds of work, and a programs × kinds matrix of counts per cycle of work.

    With perfect costs, the matrix times the costs would be 1 for every program.
    """
    works = [count_work(source) for source in sources]
    kinds = sorted({kind for work in works for kind, count in work.items() if count} - {"cycle"})
    counts = np.array([[work[kind] for kind in kinds] for work in works], float)
    busy_cycles = np.array(
        [cycles[source] - work["cycle"] for source, work in zip(sources, works, strict=True)]
    )
    return kinds, counts / busy_cycles[:, None]


def _write_costs(costs: dict[str, float]) -> None:
    """Rewrite cycle_costs.py, with as many entries on each line as fit."""
    lines = ["   "]
    for kind, cost in costs.items():
        entry = f' "{kind}": {cost:.12g},'
        if len(lines[-1] + entry) > _LINE_LENGTH:
            lines.append("   ")
        lines[-1] += entry
    table = "\n".join(lines)
    Path(cycle_costs.__file__).write_text(
        f'"""{cycle_costs.__doc__}"""\n\nCYCLES: dict[str, float] = {{\n{table}\n}}  # fmt: skip\n'
    )


def main() -> None:
    own_listings = _own_listings()
    loops = make_loops(_HELD_OUT_LOOPS + _TRAINING_LOOPS, seed=1)
    sources = loops + make_programs(_RANDOM_PROGRAMS, seed=1) + own_listings
    cycles = _time_on_roms(sources)
    sources = [source for source in sources if source in cycles]
    kinds, counts = _relative_counts(sources, cycles)

    held_out, training = counts[:_HELD_OUT_LOOPS], counts[_HELD_OUT_LOOPS:]
    # Only our own listings begin with a REM.
    weights = np.array(
        [
            _OWN_LISTING_WEIGHT if "REM" in source[:8] else 1.0
            for source in sources[_HELD_OUT_LOOPS:]
        ]
    )
    # Costs are rounded to quarters of a cycle, so that the clock's sum is exact.
    fitted = np.round(4 * nnls(training * weights[:, None], weights)[0]) / 4

    ratios = counts[-len(own_listings) :] @ fitted
    print("Estimated time divided by the ROMs' time, for our own listings:", ratios.round(2))
    errors = abs(held_out @ fitted - 1)
    print(f"Held out: mean error {errors.mean():.1%}, {np.mean(errors < 0.1):.1%} within 10%.")
    costs = dict(zip(kinds, fitted, strict=True))
    _write_costs({kind: cost for kind, cost in costs.items() if cost and kind != "run"})


if __name__ == "__main__":
    main()
