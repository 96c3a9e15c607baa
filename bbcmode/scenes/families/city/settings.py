"""The options that the two city scenes share, and what each must supply to be drawn."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from bbcmode.core.errors import OptionError
from bbcmode.core.option_kinds import Choice, Integer, Number
from bbcmode.core.options import option
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame, Georeference
from bbcmode.drawing.legend import Entry
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Fields
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.city.canvas import city_view
from bbcmode_engine.city.choosers import Chooser
from bbcmode_engine.city.geometry import MAX_LEVEL, MAX_MODERN_LEVEL, ORIGIN
from bbcmode_engine.city.glued_mesh import GluedMesh
from bbcmode_engine.city.replay import ListingParameters
from bbcmode_engine.city.round_mesh import RoundMesh
from bbcmode_engine.record import Bytes, Floats

DEFAULT_CLUSTERING = 0.8  # fitted to the 2011 census by `python -m tools.london_likeness`
_DEEPEST_ON_MODEL_B = 4
_LEVEL = Integer(0, MAX_MODERN_LEVEL)


@dataclass(frozen=True, kw_only=True)
class CitySettings(Scene):
    reads_the_screen: ClassVar[bool] = False  # for its data

    choice: str
    clustering: float = option(
        DEFAULT_CLUSTERING,
        Number(0, 1),
        "In hierarchical choice, the chance of keeping a parent's luck.",
    )
    level: int = option(
        4, _LEVEL, "Depth: 10 × 4^(level+1) triangles. Emulated, up to 6.", modern_default=7
    )
    roughness: float = option(
        1.0, Number(0, 3, step=0.25), "How far midpoints stray; 0 is a regular mesh."
    )
    budget: int = option(
        8192, Integer(1, 65_536), "Bytes for program, variables and stack.", only="emulated"
    )
    machine: str = option(
        "auto",
        Choice(("auto", "model-b", "second-processor")),
        "auto fits a second processor above level 4, as the paper did.",
        only="emulated",
    )
    mesh: str = option(
        "glued",
        Choice(("glued", "round", "grid")),
        "The ten sectors' triangles, round ones over the whole map, or every pixel in turn.",
        only="modern",
    )
    layer: str = option(
        "class",
        Choice(("class", "probability")),
        "What was chosen, or the chance of each choice.",
        only="modern",
    )
    threads: int | None = option(
        None, Integer(1, 256), "Threads for --modern; by default, one a core.", changes_result=False
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.modern and self.level > MAX_LEVEL:
            raise OptionError(
                f"--level must be 0 to {MAX_LEVEL} on the BBC Micro, since deeper triangles "
                f"are far smaller than its pixels.\nWith --modern it goes to {_LEVEL.high}."
            )
        if self.machine == "model-b" and self.level > _DEEPEST_ON_MODEL_B:
            raise OptionError(
                f"--level {self.level} needs a second processor: the paper records that its "
                f"program did above level {_DEEPEST_ON_MODEL_B}.\nThat is the paper's limit, not "
                "our listing's. Use --machine auto, or a lower level."
            )

    @classmethod
    def both_renderings(cls, options: Mapping[str, Any]) -> tuple[Self, Self]:
        """A level goes to the emulated run, unless it is too deep for it or comes with `modern`."""
        options = cls.expand_preset(options)
        emulated, modern = super().both_renderings({**options, "level": None})
        level = options.get("level")
        if options.get("modern") or modern.with_changes(level=level).level > MAX_LEVEL:
            return emulated, modern.with_changes(level=level)
        return emulated.with_changes(level=level), modern

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("clustering",) * (self.active_clustering is None) + ("threads",) * (not self.modern)

    @property
    def resolved_machine(self) -> str:
        if self.machine != "auto":
            return self.machine
        return "second-processor" if self.level > _DEEPEST_ON_MODEL_B else "model-b"

    def notices(self) -> list[str]:
        told = []
        if not self.modern and self.machine == "auto" and self.level > _DEEPEST_ON_MODEL_B:
            told.append(f"Fitted a 6502 second processor, as the paper did for level {self.level}.")
        if "clustering" in self.given_options and self.active_clustering is None:
            told.append("--clustering does nothing without --choice hierarchical.")
        return told

    @property
    def playback_seconds(self) -> float:
        return 8.0 if self.modern else min(20.0, 4.0 + 4 * self.level)

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".tif", ".tiff"

    @property
    def caption(self) -> str:
        machine = "Modern" if self.modern else "On the BBC Micro"
        return f"{machine}, " + ("by pixel" if self.mesh == "grid" else f"level {self.level}")

    @property
    @abstractmethod
    def ground(self) -> Georeference: ...

    @property
    def has_random_choice(self) -> bool:
        return self.choice != "deterministic"

    @property
    def active_clustering(self) -> float | None:
        return self.clustering if self.choice == "hierarchical" else None

    @property
    def listing_settings(self) -> ListingParameters:
        clustering = -1.0 if self.active_clustering is None else constant(self.clustering)
        return ListingParameters(
            self.seed, self.level, self.roughness, self.has_random_choice, clustering
        )

    @property
    def round_mesh(self) -> RoundMesh:
        clustering = self.active_clustering or 0.0
        return RoundMesh(self.seed, self.level, self.roughness, clustering, city_view(self.size))

    @property
    def modern_mesh(self) -> GluedMesh | RoundMesh:
        if self.mesh == "round":
            return self.round_mesh
        return GluedMesh(self.seed, self.level, self.roughness, self.active_clustering)

    @abstractmethod
    def charts(self) -> list[Chart]: ...

    @cached_property
    def choices(self) -> list[Entry]:
        """The classes that the model chooses among, in order."""
        count = self.chooser.probabilities(np.zeros((0, 3))).shape[1]
        return [entry for entry in self.legend[:count] if isinstance(entry, Entry)]

    @property
    @abstractmethod
    def chooser(self) -> Chooser:
        """The model, on the data that this rendering has."""

    def fields_under(self, frame: Frame) -> Fields:
        """At each of its pixels: the class from 1, and what the model knows there."""
        numbers, (rows, columns) = np.zeros(256, np.uint8), frame.pixels.shape
        numbers[[entry.value for entry in self.choices]] = range(1, len(self.choices) + 1)
        x, y = frame.extent.pixel_centres((columns, rows))
        x, y = x - ORIGIN[0], y - ORIGIN[1]
        chances = np.empty((len(self.choices), rows, columns), np.float32)
        for row, height in enumerate(y):
            sites = np.column_stack([x, np.full((columns, 2), height)])
            chances[:, row] = self.chooser.probabilities(sites).T
        km = (np.hypot(x, y[:, None]) / self.ground.units_per_km).astype(np.float32)
        found: Fields = {} if self.layer == "probability" else {"class": numbers[frame.pixels]}
        found |= {f"probability_{e.key}": p for e, p in zip(self.choices, chances, strict=True)}
        return found | {"distance": km, **self.mapped_fields(x, y)}

    def mapped_fields(self, x: Floats, y: Floats) -> Fields:
        """The model's data, at these columns and rows in screen units from the centre."""
        return {}

    def backdrop(self, size: tuple[int, int]) -> Bytes | None:
        """The age classes to show where a modern run has not yet painted."""
        return None

    @property
    def has_river(self) -> bool:
        return False
