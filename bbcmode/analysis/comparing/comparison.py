"""The function `bbcmode.compare`, and the `Comparison` that it returns."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

import bbcmode_palettes as palettes
from bbcmode.analysis.comparing.attribution import attribute_differences
from bbcmode.analysis.comparing.common_classes import FISSURE, CommonClasses, Side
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

ResultOrPath = Result | str | os.PathLike[str]


class Comparison:
    """How far two results agree, over the land that is built on in either. `compare` makes one.

    Attributes:
        agreement: The share of that land which has the same class in both, from 0 to 1.
        chance_agreement: The agreement if each picture's classes were placed at random.
        kappa: Cohen's kappa, which is 0 for agreement by chance and 1 for identical pictures.
        agreement_between_seeds: The agreement of two modern runs with different seeds. It is
            None unless the two renderings make their own random choices.
        shares: For each picture, the share of its built land that is in each class.
        fidelity: The share of built land where the emulated run matches the exact model.
        causes: For each limit of 1986: the `gain` in fidelity from lifting it, that gain's
            `spread` between seeds, the land that is `changed`, and the running total of
            fidelity, `agreement`.
        remainder: The share that would still differ with every limit lifted.
        verdict: The fidelity and its largest cause, in words. Only `london` and `landuse` have one.
        notes: Warnings about the saved results that were compared.

    When two results are compared, and not a scene's two renderings, `causes` is empty, and
    `fidelity`, `remainder` and `verdict` are None.

    >>> import bbcmode
    >>> compare(bbcmode.run(level=1), bbcmode.run(level=1)).agreement
    1.0
    """

    def __init__(self, title: str, sides: tuple[Side, Side], palette: palettes.Palette) -> None:
        self._title = title
        self._sides = sides
        self._palette = palette
        self._classes = CommonClasses(palette, *(side.frame for side in sides))
        self._class_maps = [self._classes.classify(side.frame) for side in sides]
        self._input_paths: list[Path] = []
        scores = agreement(*self._class_maps)
        self.agreement: float = scores.observed
        self.kappa: float = scores.kappa
        self.chance_agreement: float = scores.expected
        self.agreement_between_seeds: float | None = None
        self.shares = {side.key: self._class_shares(side.frame) for side in sides}
        self.notes: list[str] = []
        self.causes: dict[str, dict[str, float]] = {}
        self.fidelity: float | None = None
        self.remainder: float | None = None
        self.verdict: str | None = None

    def _class_shares(self, frame: Frame) -> dict[str, float]:
        counts = self._classes.count_pixels(frame)
        for key in FISSURE, "river":
            counts.pop(key, None)
        return shares(counts, counts.values())

    def as_dict(self) -> dict[str, Any]:
        """Return the attributes and both pictures' hashes, as `bbcmode compare --json` prints."""
        report: dict[str, Any] = {
            "agreement": self.agreement,
            "kappa": self.kappa,
            "chance_agreement": self.chance_agreement,
            "agreement_between_seeds": self.agreement_between_seeds,
            "shares": self.shares,
            "causes": self.causes,
            "fidelity": self.fidelity,
            "remainder": self.remainder,
            "verdict": self.verdict,
            "hashes": {side.key: side.frame.hash for side in self._sides},
        }
        if self.notes:
            report["notes"] = self.notes
        return report

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save a figure of both pictures and their differences, as .png, .svg or .pdf."""
        path = as_path(path)
        check_output(path, FIGURE_SUFFIXES, self._input_paths)
        write_file(path, self._encode_figure(path))

    def _encode_figure(self, path: Path) -> bytes:
        """Draw the figure, in the format that the path's suffix names."""
        from bbcmode.analysis.comparing.figure import ComparisonFigure
        from bbcmode.drawing.plotting import encode_figure

        figure = ComparisonFigure(
            self._title, self._sides, self._class_maps, self._classes, self._palette, self.as_dict()
        )
        return encode_figure(figure.draw, path)

    def _repr_png_(self) -> bytes:
        return self._encode_figure(Path("figure.png"))

    def __repr__(self) -> str:
        return f"<Comparison: agreement {self.agreement:.3f}, kappa {self.kappa:.3f}>"


def compare(
    first: ResultOrPath = DEFAULT_SCENE, second: ResultOrPath | None = None, **options: Any
) -> Comparison:
    """Compare a scene's emulated and modern renderings, or compare any two results.

    Args:
        first: A scene's name. If `second` is given, a `Result` or the path of a saved one.
        second: The `Result` to compare with `first`, or the path of a saved one.
        **options: With a scene's name, the keywords of `run`. For `london` and `landuse`,
            `modern_level` sets the level of subdivision of the modern run alone.

    >>> comparison = compare("london", level=2, modern_level=2)
    >>> list(comparison.shares), comparison.causes["level"]["gain"]
    (['emulated', 'modern'], 0.0)
    """
    if second is not None:
        if options:
            raise OptionError(
                f"Two finished results are compared as they are. Leave out {next(iter(options))}."
            )
        return compare_results(first, second)
    if not isinstance(first, str):
        raise invalid_value_error("What is compared", "a scene's name, or two results", first)
    return compare_renderings(*make_renderings(load_scene_class(first), options))


def make_renderings(scene_class: type[Scene], options: Mapping[str, Any]) -> tuple[Scene, Scene]:
    """Return the emulated scene and the modern one that these options describe."""
    options = dict(options)
    modern_level = options.pop("modern_level", None)
    emulated, modern = scene_class.both_renderings(options)
    if getattr(modern, "layer", "class") != "class":
        raise OptionError("compare only works on the map of classes. Leave out --layer.")
    if modern_level is not None:
        modern = modern.with_changes(level=modern_level)
    return emulated, modern


def compare_renderings(emulated: Scene, modern: Scene) -> Comparison:
    """Run both scenes, compare their last frames, and work out why they differ."""
    sides = (
        Side(emulated.rendering, emulated.caption, emulated.last_frame()),
        Side(modern.rendering, modern.caption, modern.last_frame()),
    )
    comparison = Comparison(emulated.title, sides, modern.colours)
    comparison._input_paths = modern.input_paths
    if not (isinstance(emulated, HasAblation) and isinstance(modern, HasAblation)):
        # The modern picture is the model's own lattice, so coarse pixels are the only limit.
        lost = 1 - comparison.agreement
        comparison.causes = {"pixels": {"changed": lost, "agreement": 1.0, "gain": lost}}
        comparison.fidelity = comparison.agreement
        comparison.remainder = 0.0
        return comparison
    attribution = attribute_differences(emulated, modern)
    comparison.fidelity = attribution.fidelity
    comparison.remainder = attribution.remainder
    comparison.causes = attribution.limits
    comparison.verdict = attribution.verdict
    if modern.renderings_differ_by_chance():
        reseeded = modern.with_changes(seed=modern.seed ^ 1).last_frame()
        scores = agreement(comparison._classes.classify(reseeded), comparison._class_maps[1])
        comparison.agreement_between_seeds = scores.observed
    return comparison


def compare_results(first: ResultOrPath, second: ResultOrPath) -> Comparison:
    """Compare two finished runs, each of which is a `Result` or the path of a saved one."""
    inputs = [
        item if isinstance(item, Result) else as_path(item, "What is compared")
        for item in (first, second)
    ]
    results = [_load(item) for item in inputs]
    frames = saved.frames_with_legends(results)
    titles = [item.name if isinstance(item, Path) else item.scene for item in inputs]
    palette = palettes.load_built_in("print")
    _check_comparable(frames, titles, palette)

    keys = ["emulated" if isinstance(frame, ScreenFrame) else "modern" for frame in frames]
    if keys[0] == keys[1]:
        keys = ["first", "second"]
    left, right = map(Side, keys, titles, frames)
    comparison = Comparison("Two results", (left, right), palette)
    comparison._input_paths = [item for item in inputs if isinstance(item, Path)]
    comparison.notes = [note for result in results for note in result.notes]
    return comparison


def _load(item: Result | Path) -> saved.SavedResult:
    if isinstance(item, Path):
        return saved.load(Source.read(item))
    return saved.SavedResult.from_result(item)


def _check_comparable(frames: list[Frame], titles: list[str], palette: palettes.Palette) -> None:
    """Raise an Error unless the two frames have a class in common, and are at the same scale."""
    names = " and ".join(titles)
    first, second = (set(CommonClasses(palette, frame).labels) - {FISSURE} for frame in frames)
    if first.isdisjoint(second):
        raise Error(f"{names} have no class in common. Compare two results of the same scene.")
    scales = [frame.ground.units_per_km for frame in frames if frame.ground]
    if scales and np.ptp(scales):
        raise Error(f"{names} are at different scales. Compare two results from the same map.")
