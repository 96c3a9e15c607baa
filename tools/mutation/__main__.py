"""Tries a seeded sample of mutants against the tests, and lists those that no test catches.

    python -m tools.mutation --record --sample 100 --jobs 2
    python -m tools.mutation bbcmode/files/svg.py --tests tests/bbcmode/files/test_svg.py

Run it from the project's root. It never changes the checkout. A survivor is either a gap in the
tests or a change with no effect, so read each one.
"""

import argparse
import os
import sys
from pathlib import Path

from tools.mutation.mutants import sample_mutants
from tools.mutation.selection import RECORD_IS_COMPLETE, SOURCE_FOLDERS, RecordedSuite, record_suite
from tools.mutation.trial import run_trials


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("sources", nargs="*", default=SOURCE_FOLDERS, help="files or folders (default: all)")
    add("--tests", nargs="+", help="test files or folders to run, in place of the recorded choice")
    add("--record", action="store_true", help="record again which lines each test runs")
    add("--sample", type=int, default=100, help="how many mutants to try")
    add("--seed", type=int, default=0, help="chooses the sample")
    add("--seconds", type=float, default=40, help="recorded test time to spend on each mutant")
    add("--jobs", type=int, default=1, help="how many mutants to try at once")
    add("--no-jit", action="store_true", help="run kernels uncompiled; suits small tests")
    arguments = parser.parse_args()
    if missing := [source for source in arguments.sources if not Path(source).exists()]:
        parser.error(f"{missing[0]} does not exist.")
    if arguments.no_jit and not arguments.tests:
        parser.error("--no-jit needs --tests, since most tests are too slow uncompiled.")
    return arguments


def _python_files(sources: list[str]) -> list[Path]:
    paths = [Path(os.path.relpath(source)) for source in sources]
    files = [path for path in paths if path.is_file()]
    return files + [file for path in paths for file in sorted(path.rglob("*.py"))]


def main() -> None:
    arguments = _parse_arguments()
    mutants = sample_mutants(_python_files(arguments.sources), arguments.sample, arguments.seed)
    if not arguments.tests and (arguments.record or not RECORD_IS_COMPLETE.exists()):
        record_suite(arguments.jobs)
    if arguments.no_jit:
        os.environ["NUMBA_DISABLE_JIT"] = "1"
    if arguments.tests:
        [(_, failure)] = run_trials([(None, arguments.tests)], jobs=1)
        if failure:
            sys.exit(f"The tests fail with no mutant: {failure}")
        tests = dict.fromkeys(mutants, arguments.tests)
    else:
        suite = RecordedSuite()
        tests = {mutant: suite.tests_for(mutant, arguments.seconds) for mutant in mutants}

    for mutant in mutants:
        if not tests[mutant]:
            print(f"NO TEST RUNS {mutant.describe()}", flush=True)
    caught = 0
    trials = [(mutant, tests[mutant]) for mutant in mutants if tests[mutant]]
    for tried, failure in run_trials(trials, arguments.jobs):
        assert tried
        if failure:
            caught += 1
            print(f"caught {tried.path}:{tried.line}: {failure[:120]}", flush=True)
        else:
            print(f"SURVIVED {tried.describe()}", flush=True)
    print(f"{caught} of {len(mutants)} mutants were caught.")


if __name__ == "__main__":
    main()
