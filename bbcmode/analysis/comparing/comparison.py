"""`bbcmode.compare`, and what comes of it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

import bbcmode_palettes as palettes
from bbcmode.analysis.comparing.attribution import attribute_differences
from bbcmode.analysis.comparing.common_classes import FISSURE, Classes, Side
from bbcmode.core.errors import Error, OptionError, invalid_value_error
from bbcmode.core.source import Source, as_path
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, write_file
from bbcmode.runs import saved
from bbcmode.runs.result import Result
from bbcmode.scenes.contract.capabilities import HasAblation
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import shares
from bbcmode.scenes.registry import DEFAULT_SCENE, load_scene_class
from bbcmode_engine.agreement import agreement

Compared = Result | str | os.PathLike[str]


class Comparison:
    """Two results and how far they agree, over land that is built on in either.

    For a city, `fidelity` is how near the emulated run is to the model itself, `causes` has what
    each limit of 1986 cost, `remainder` what none explains, and `verdict` says so in words.

    >>> import bbcmode
    >>> compare(bbcmode.run(level=1), bbcmode.run(level=1)).agreement
    1.0
    """

    def __init__(self, title: str, sides: tuple[Side, Side], palette: palettes.Palette) -> None:
        self._title, self._sides, self._palette = title, sides, palette
        self._classes = Classes(palette, *(side.frame for side in sides))
        self._maps = [self._classes.of(side.frame) for side in sides]
        self._inputs: list[Path] = []
        found = agreement(*self._maps)
        self.agreement: float = found.observed
        self.kappa: float = found.kappa
        self.chance_agreement: float = found.by_chance
        self.agreement_between_seeds: float | None = None
        self.shares = {side.key: self._shares(side.frame) for side in sides}
        self.notes: list[str] = []
        self.causes: dict[str, dict[str, float]] = {}
        self.fidelity: float | None = None
        self.remainder: float | None = None
        self.verdict: str | None = None

    def _shares(self, frame: Frame) -> dict[str, float]:
        counts = self._classes.counts(frame)
        for key in FISSURE, "river":
            counts.pop(key, None)
        return shares(counts, counts.values())

    def as_dict(self) -> dict[str, Any]:
        """What `bbcmode compare --json` prints."""
        names = "agreement", "kappa", "chance_agreement", "agreement_between_seeds"
        return {
            **{name: getattr(self, name) for name in (*names, "shares", "causes")},
            **{name: getattr(self, name) for name in ("fidelity", "remainder", "verdict")},
            "hashes": {side.key: side.frame.hash for side in self._sides},
            **({"notes": self.notes} if self.notes else {}),
        }

    def _encode(self, path: Path) -> bytes:
        from bbcmode.analysis.comparing.figure import ComparisonFigure
        from bbcmode.drawing.plotting import encode_figure

        parts = self._title, self._sides, self._maps, self._classes, self._palette
        return encode_figure(ComparisonFigure(*parts, self.as_dict()).draw, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as .png, .svg or .pdf."""
        path = as_path(path)
        check_output(path, FIGURE_SUFFIXES, self._inputs)
        write_file(path, self._encode(path))

    def _repr_png_(self) -> bytes:
        return self._encode(Path("figure.png"))

    def __repr__(self) -> str:
        return f"<Comparison: agreement {self.agreement:.3f}, kappa {self.kappa:.3f}>"


def compare(
    first: Compared = DEFAULT_SCENE, second: Compared | None = None, **options: Any
) -> Comparison:
    """Compare a scene's two renderings, given its name and `run`'s keywords, or any two results.

    >>> found = compare("london", level=2, modern_level=2)
    >>> list(found.shares), found.causes["level"]["gain"]
    (['emulated', 'modern'], 0.0)
    """
    if second is not None:
        if options:
            raise OptionError(f"Two results take no options, such as {next(iter(options))}.")
        return compare_saved(first, second)
    if not isinstance(first, str):
        raise invalid_value_error("What is compared", "a scene's name, or two results", first)
    return compare_renderings(*make_renderings(load_scene_class(first), options))


def make_renderings(kind: type[Scene], options: Mapping[str, Any]) -> tuple[Scene, Scene]:
    options = dict(options)
    modern_level = options.pop("modern_level", None)
    emulated, modern = kind.both_renderings(options)
    if getattr(modern, "layer", "class") != "class":
        raise OptionError("compare sets classes side by side, so it takes no --layer.")
    return emulated, modern if modern_level is None else modern.with_changes(level=modern_level)


def compare_renderings(emulated: Scene, modern: Scene) -> Comparison:
    then, now = (
        Side(each.rendering, each.caption, each.last_frame()) for each in (emulated, modern)
    )
    comparison = Comparison(emulated.title, (then, now), modern.colours)
    comparison._inputs = modern.input_paths
    if not (isinstance(emulated, HasAblation) and isinstance(modern, HasAblation)):
        # The modern picture is the model's own lattice, and only the pixels part the two.
        lost = 1 - comparison.agreement
        comparison.causes = {"pixels": {"changed": lost, "agreement": 1.0, "gain": lost}}
        comparison.fidelity, comparison.remainder = comparison.agreement, 0.0
        return comparison
    found_causes = attribute_differences(emulated, modern)
    comparison.fidelity, comparison.remainder, comparison.causes = found_causes
    comparison.verdict = found_causes.verdict
    if modern.renderings_differ_by_chance():
        other = modern.with_changes(seed=modern.seed ^ 1).last_frame()
        found = agreement(comparison._classes.of(other), comparison._maps[1])
        comparison.agreement_between_seeds = found.observed
    return comparison


def compare_saved(first: Compared, second: Compared) -> Comparison:
    given = [
        each if isinstance(each, Result) else as_path(each, "What is compared")
        for each in (first, second)
    ]
    paths = [each for each in given if isinstance(each, Path)]
    results = [
        saved.load(Source.read(each))
        if isinstance(each, Path)
        else saved.SavedResult.from_result(each)
        for each in given
    ]
    frames = saved.frames_with_legends(results)
    keys = ["emulated" if isinstance(frame, ScreenFrame) else "modern" for frame in frames]
    keys = keys if keys[0] != keys[1] else ["first", "second"]
    titles = [each.name if isinstance(each, Path) else each.scene for each in given]
    palette = palettes.load_built_in("print")
    kinds = [set(Classes(palette, frame).labels) - {FISSURE} for frame in frames]
    if kinds[0].isdisjoint(kinds[1]):
        raise Error(f"{titles[0]} and {titles[1]} have no class in common. Give two of one scene.")
    scales = [frame.ground.units_per_km for frame in frames if frame.ground]
    if np.ptp(scales or [0]):
        raise Error(f"{titles[0]} and {titles[1]} are at different scales. Give two of one map.")
    one, other = map(Side, keys, titles, frames)
    comparison = Comparison("Two results", (one, other), palette)
    comparison._inputs = paths
    comparison.notes = [note for each in results for note in each.notes]
    return comparison
