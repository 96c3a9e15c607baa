"""The plan of a sweep: which runs it has, in what order, and with what options."""

import functools
import hashlib
import itertools
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from bbcmode.core.errors import Error, OptionError, invalid_value_error
from bbcmode.core.folder import paths_read
from bbcmode.core.option_kinds import File, Integer
from bbcmode.core.options import Option, declared_options
from bbcmode.core.source import Source
from bbcmode.scenes.contract.scene import Scene

MAX_RUNS = 1_000_000
RUNS_OPTION = Option(
    "runs", Integer(1, MAX_RUNS), 1, "How many times to run each combination, with different seeds."
)
JOBS_OPTION = Option(
    "jobs", Integer(1, 1024), None, "How many processes to use. By default, one for each core."
)
_NUMBER = r"(-?\d{1,12}(?:\.\d{1,12})?)"
_RANGE = re.compile(rf"{_NUMBER}(?:\.\.|:){_NUMBER}(?::{_NUMBER})?")
_SEED_STRIDE = 1_327_217_885  # It is odd, so no seed is repeated within 2^31 replicas.
_MAX_COMBINATIONS_CHECKED = 100


def expand_values(text: str) -> list[str]:
    """Split the text of --vary into its values, expanding each range FROM..TO:STEP.

    Values are separated by commas, or by semicolons if there are any.

    >>> expand_values("0..1:0.5,3..4,max")
    ['0', '0.5', '1', '3', '4', 'max']
    """
    separator = ";" if ";" in text else ","
    values: list[str] = []
    for item in map(str.strip, text.split(separator)):
        if match := _RANGE.fullmatch(item):
            values += _expand_range(match, MAX_RUNS - len(values))
        else:
            values.append(item)
    return values


def _expand_range(match: re.Match[str], max_count: int) -> list[str]:
    """Return a range's values, with both its ends. Decimals keep steps such as 0.1 exact."""
    text = match[0]
    first, last, step = (Decimal(part or 1) for part in match.groups())
    steps = (last - first) / step if step else Decimal(-1)
    has_only_colons = ".." not in text
    # 1:1:5 would give only one value, and was surely meant as MATLAB's FROM:STEP:TO.
    is_matlab_style = has_only_colons and match[3] and not steps
    if steps < 0 or steps % 1 or is_matlab_style:
        raise OptionError(
            f"The range {text} cannot go from {first} to {last} in steps of {step}.\n"
            f"Write FROM..TO:STEP, such as {_suggest_range(first, last, step, has_only_colons)}."
        )
    if steps >= max_count:
        raise OptionError(f"The range {text} is too long. A sweep has up to {MAX_RUNS:,} runs.")
    return [f"{(first + n * step).normalize():f}" for n in range(int(steps) + 1)]


def _suggest_range(first: Decimal, last: Decimal, step: Decimal, has_only_colons: bool) -> str:
    """Return the valid range that was most likely meant by one whose steps miss its end."""
    if has_only_colons and last > 0 and step > first and not (step - first) % last:
        last, step = step, last  # MATLAB has the step in the middle.
    elif 0 < abs(step) <= abs(last - first):
        step = step.copy_sign(last - first)
        last -= (last - first) % step
    else:
        exponent = min(int(end.as_tuple().exponent) for end in (first, last))
        step = Decimal(1).scaleb(exponent).copy_sign(last - first)
    return f"{first}..{last}:{step:f}"


class Plan:
    """The runs of a sweep, numbered from 0.

    The replicas of a combination are consecutive, and the last varied option changes fastest.
    Replica n has the same seed in every combination, so that only the options differ.

    Attributes:
        scene_class: The scene to run.
        vary: The checked values of each varied option.
        runs: The number of replicas of each combination.
        size: The total number of runs.
        notices: What the scene has to tell the user about these options.
    """

    def __init__(
        self, scene_class: type[Scene], fixed: Mapping[str, Any], vary: Mapping[str, Any], runs: Any
    ) -> None:
        self.scene_class = scene_class
        self.runs = int(RUNS_OPTION.check(runs))
        if not (isinstance(vary, Mapping) and all(isinstance(name, str) for name in vary)):
            raise invalid_value_error("vary", "a dict of options, each with its values", vary)
        vary = {name.strip().lstrip("-").replace("-", "_"): values for name, values in vary.items()}
        fixed = scene_class.expand_preset(fixed)
        self._declared = _find_options(scene_class, [*fixed, *vary])
        self._fixed = {
            name: self._declared[name].check(value)
            for name, value in fixed.items()
            if value is not None
        }
        self.vary = {name: _check_values(self._declared[name], vary[name]) for name in vary}
        self.size = self.runs * math.prod(map(len, self.vary.values()))
        if not 0 < self.size <= MAX_RUNS:
            raise OptionError(
                f"This sweep would have {self.size:,} runs, but must have 1 to {MAX_RUNS:,}."
            )
        self.notices = self._check_some_run_is_valid()

    def _check_some_run_is_valid(self) -> list[str]:
        """Return the notices of some valid combination, or raise the first error if none is found.

        The search starts from the end, since the first combination may be all defaults.
        """
        errors: list[Error] = []
        for index in range(self.size - 1, -1, -self.runs)[:_MAX_COMBINATIONS_CHECKED]:
            try:
                return self.scene_class.from_options(self.options(index)).notices()
            except Error as error:
                errors.append(error)
        raise errors[0]

    def options(self, index: int) -> dict[str, Any]:
        """Return a run's options, including its seed."""
        combination, replica = divmod(index, self.runs)
        options = dict(self._fixed)
        for name, values in reversed(self.vary.items()):
            combination, position = divmod(combination, len(values))
            options[name] = values[position]
        seed = options.get("seed", self._declared["seed"].default)
        return options | {"seed": (seed + replica * _SEED_STRIDE) % 2**31}

    def json_options(self, index: int) -> dict[str, Any]:
        """Return a run's options in the form that JSON can hold."""
        return {
            name: None if value is None else self._declared[name].kind.to_json(value)
            for name, value in self.options(index).items()
        }

    def is_outdated(self, index: int, revision: Any) -> bool:
        """Return whether a run made at that revision of the scene may give another result now."""
        latest = self.scene_class.revision()
        if revision == latest:
            return False
        if type(revision) is not int or not 0 < revision < latest:
            return True
        scene = self.scene_class.from_options(self.options(index))
        is_migrated = self.scene_class.migrate_options(scene.options, revision) != scene.options
        return is_migrated or bool(scene.corrections_since(revision))

    def matches_options(self, index: int, stored: Mapping[str, Any]) -> bool:
        """Return whether the options stored in a journal are those of this run.

        Options that are not varied may be absent, since an earlier release may have had fewer.
        """
        try:
            scene = self.scene_class.from_options(self.options(index))
            expected = json.loads(json.dumps(scene.options))
        except Error:
            return False
        varied = {"seed", *self.vary} & expected.keys()
        return varied <= stored.keys() and bool(stored.items() <= expected.items())

    @functools.cached_property
    def sources(self) -> list[Source]:
        """The input files of all the runs."""
        values = itertools.chain(self._fixed.values(), *self.vary.values())
        return [value for value in values if isinstance(value, Source)]

    @property
    def input_paths(self) -> list[Path]:
        """The paths of those files, and of the side files that have been read so far."""
        return paths_read(self.sources)

    @property
    def fingerprint(self) -> str:
        """A hash that identifies the plan and the contents of its input files.

        Defaults are left out, so that a later release's new options do not change it.
        """
        fixed = {
            name: value
            for name, value in self._fixed.items()
            if value != self._declared[name].default
        }
        parts = [self.scene_class.name, sorted(fixed.items()), self.vary, self.runs]
        text = json.dumps(parts, default=lambda source: [str(source.path), source.sha256])
        return hashlib.sha256(text.encode()).hexdigest()


def _find_options(scene_class: type[Scene], names: list[str]) -> dict[str, Option]:
    """Return the scene's options by name, and raise an error if any of `names` is unknown."""
    dynamic = filter(None, map(scene_class.dynamic_option, names))
    options = [*dynamic, *declared_options(scene_class), scene_class.preset_option()]
    by_name = {option.name: option for option in options}
    scene_class.check_names(name for name in names if name not in by_name)
    return by_name


def _check_values(option: Option, values: Any) -> list[Any]:
    """Return an option's distinct, checked values, given an iterable, text or a single value."""
    is_file_content = isinstance(values, Mapping) and isinstance(option.kind, File)
    if is_file_content or isinstance(values, os.PathLike) or hasattr(values, "as_dict"):
        values = [values]
    elif isinstance(values, str) or not isinstance(values, Iterable):
        values = expand_values(str(values))
    limited = itertools.islice(values, MAX_RUNS + 1)  # An iterator may be endless.
    return list(dict.fromkeys(map(option.check, limited)))


def split_jobs_option(
    scene_class: type[Scene], options: Mapping[str, Any], jobs: Any
) -> tuple[Any, Any]:
    """Decide what `jobs` means, and return the scene's options and the number of processes.

    A scene such as `lowry` has its own option `jobs`, which is a file of employment. A value that
    is not a number is passed on to such a scene.
    """
    is_count = jobs is None or re.fullmatch(r"-?[\d.]+", str(jobs))
    if is_count or "jobs" not in (option.name for option in declared_options(scene_class)):
        return options, jobs
    return {**options, "jobs": jobs}, None
