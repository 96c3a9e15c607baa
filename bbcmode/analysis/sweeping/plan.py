"""Which runs a sweep is made of, in their one order."""

import hashlib
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from bbcmode.core.errors import Error, OptionError, invalid_value_error
from bbcmode.core.option_kinds import File, Integer
from bbcmode.core.options import Option, declared_options
from bbcmode.core.source import Source
from bbcmode.scenes.contract.scene import Scene

MAX_RUNS = 1_000_000
RUNS_OPTION = Option(
    "runs", Integer(1, MAX_RUNS), 1, "Replicas of each combination, each with its seed."
)
JOBS_OPTION = Option("jobs", Integer(1, 1024), None, "How many processes; by default, one a core.")
_NUMBER = r"(-?\d{1,12}(?:\.\d{1,12})?)"
_SEED_STRIDE = 1_327_217_885  # odd, so 2^31 replicas pass before a seed comes round again


def expand_values(text: str) -> list[str]:
    """
    >>> expand_values("0..1:0.5,3..4,max")
    ['0', '0.5', '1', '3', '4', 'max']
    """
    values = []
    for item in map(str.strip, text.split(";" if ";" in text else ",")):
        span = re.fullmatch(rf"{_NUMBER}(?:\.\.|:){_NUMBER}(?::{_NUMBER})?", item)
        if not span:
            values.append(item)
            continue
        first, last, step = (Decimal(part or 1) for part in span.groups())
        steps = (last - first) / step if step else Decimal(-1)
        if steps < 0 or steps % 1 or (span[3] and not steps and ".." not in item):
            raise OptionError(
                f"The range {item} cannot go from {first} to {last} in steps of {step}.\n"
                f"Write FROM..TO:STEP, such as {_mended(first, last, step, '..' not in item)}."
            )
        if steps >= MAX_RUNS - len(values):
            raise OptionError(f"The range {item} must have 1 to {MAX_RUNS:,} values.")
        values += [f"{(first + n * step).normalize():f}" for n in range(int(steps) + 1)]
    return values


def _mended(first: Decimal, last: Decimal, step: Decimal, has_only_colons: bool) -> str:
    """The likeliest meaning of a range that misses its far end."""
    if has_only_colons and last > 0 and step > first and not (step - first) % last:
        last, step = step, last  # MATLAB has the step in the middle.
    elif 0 < abs(step) <= abs(last - first):
        step = step.copy_sign(last - first)
        last -= (last - first) % step
    else:
        place = min(int(end.as_tuple().exponent) for end in (first, last))
        step = Decimal(1).scaleb(place).copy_sign(last - first)
    return f"{first}..{last}:{step:f}"


class Plan:
    """Replica n has the same seed in every combination, so that only the options part them."""

    def __init__(
        self, kind: type[Scene], fixed: Mapping[str, Any], vary: Mapping[str, Any], runs: Any
    ) -> None:
        self.scene_class, self.runs = kind, int(RUNS_OPTION.check(runs))
        if not (isinstance(vary, Mapping) and all(isinstance(name, str) for name in vary)):
            raise invalid_value_error("vary", "a dict of options, each with its values", vary)
        vary = {name.strip().lstrip("-").replace("-", "_"): values for name, values in vary.items()}
        fixed = kind.expand_preset(fixed)
        further = filter(None, map(kind.dynamic_option, (*fixed, *vary)))
        declared = {
            each.name: each for each in (*further, *declared_options(kind), kind.preset_option())
        }
        kind.check_names(name for name in (*fixed, *vary) if name not in declared)
        self._fixed = {name: declared[name].check(v) for name, v in fixed.items() if v is not None}
        self.vary: dict[str, list[Any]] = {}
        for name, values in vary.items():
            is_a_document = isinstance(values, Mapping) and isinstance(declared[name].kind, File)
            if is_a_document or isinstance(values, os.PathLike) or hasattr(values, "as_dict"):
                values = [values]
            listed = (
                values
                if isinstance(values, Iterable) and not isinstance(values, str)
                else expand_values(str(values))
            )
            checked = (
                declared[name].check(value)
                for value, _ in zip(listed, range(MAX_RUNS + 1), strict=False)
            )
            self.vary[name] = list(dict.fromkeys(checked))
        self._declared = declared
        self.size = self.runs * math.prod(map(len, self.vary.values()))
        if not 0 < self.size <= MAX_RUNS:
            raise OptionError(f"That is {self.size:,} runs, and a sweep has 1 to {MAX_RUNS:,}.")
        self.notices: list[str] = []
        self._check_one_can_run()

    def _check_one_can_run(self) -> None:
        faults: list[Error] = []
        for index in range(self.size - 1, -1, -self.runs)[:100]:  # The first may be all defaults.
            try:
                self.notices = self.scene_class.from_options(self.options(index)).notices()
            except Error as error:
                faults.append(error)
            else:
                return
        raise faults[0]

    def options(self, index: int) -> dict[str, Any]:
        combination, replica = divmod(index, self.runs)
        options = dict(self._fixed)
        for name, values in reversed(self.vary.items()):
            combination, place = divmod(combination, len(values))
            options[name] = values[place]
        seed = options.get("seed", self._declared["seed"].default)
        return options | {"seed": (seed + replica * _SEED_STRIDE) % 2**31}

    def is_outdated(self, index: int, revision: Any) -> bool:
        """Whether a run that was made at that revision of the scene may come out otherwise now."""
        latest = self.scene_class.revision()
        if revision == latest:
            return False
        if type(revision) is not int or not 0 < revision < latest:
            return True
        scene = self.scene_class.from_options(self.options(index))
        is_migrated = self.scene_class.migrate_options(scene.options, revision) != scene.options
        return is_migrated or bool(scene.corrections_since(revision))

    def has_made(self, index: int, options: Mapping[str, Any]) -> bool:
        """Whether these, as JSON held them, are that run's. An earlier release had fewer."""
        try:
            own = json.loads(json.dumps(self.scene_class.from_options(self.options(index)).options))
        except Error:
            return False
        varied = {"seed", *self.vary} & own.keys()
        return varied <= options.keys() and bool(options.items() <= own.items())

    def plain(self, index: int) -> dict[str, Any]:
        """The run's options, as JSON holds them."""
        options = self.options(index).items()
        return {
            name: None if v is None else self._declared[name].kind.to_json(v) for name, v in options
        }

    @property
    def sources(self) -> list[Source]:
        values = [*self._fixed.values(), *(v for values in self.vary.values() for v in values)]
        return [value for value in values if isinstance(value, Source)]

    @property
    def fingerprint(self) -> str:
        """Defaults are left out, so that a later release's new options do not change it."""
        fixed = {name: v for name, v in self._fixed.items() if v != self._declared[name].default}
        parts = [self.scene_class.name, sorted(fixed.items()), self.vary, self.runs]
        text = json.dumps(parts, default=lambda source: [str(source.path), source.sha256])
        return hashlib.sha256(text.encode()).hexdigest()


def split_jobs_option(kind: type[Scene], options: Mapping[str, Any], jobs: Any) -> tuple[Any, Any]:
    """The options, and the processes. A scene may have a file of `jobs`, which is not a number."""
    is_a_count = jobs is None or re.fullmatch(r"-?[\d.]+", str(jobs))
    if is_a_count or "jobs" not in (option.name for option in declared_options(kind)):
        return options, jobs
    return {**options, "jobs": jobs}, None
