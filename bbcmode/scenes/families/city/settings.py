"""The options that the two city scenes share, and what a rendering needs to know of a scene."""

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
_MAX_MODEL_B_LEVEL = 4
_LEVEL = Integer(0, MAX_MODERN_LEVEL)


@dataclass(frozen=True, kw_only=True)
class CitySettings(Scene):
    """The options and the model of a city scene, without the means to run it.

    It is separate from `CityScene` so that the renderings can import it without a cycle.
    """

    reads_the_screen: ClassVar[bool] = False  # whether the listing reads its data from the screen
    shared_land: ClassVar[str] = "the land in use"  # what a report's shares are shares of

    choice: str  # Each scene declares this option, with its own alternatives.
    clustering: float = option(
        DEFAULT_CLUSTERING,
        Number(0, 1),
        "With --choice hierarchical, how alike neighbours are: the probability that a triangle "
        "reuses its parent's random number.",
    )
    level: int = option(
        4,
        _LEVEL,
        "How finely the city is divided. Level 0 has 40 triangles, and each level has four times "
        "as many. Above 6 needs --modern.",
        modern_default=7,
    )
    roughness: float = option(
        1.0,
        Number(0, 3, step=0.25),
        "How far the triangles' corners are randomly displaced. 0 gives a regular mesh.",
    )
    budget: int = option(
        8192,
        Integer(1, 65_536),
        "Bytes of memory allowed for the program, its variables and its stack.",
        only="emulated",
    )
    machine: str = option(
        "auto",
        Choice(("auto", "model-b", "second-processor")),
        "The machine to emulate. auto is a Model B, with a second processor added above level 4, "
        "as in the 1986 paper.",
        only="emulated",
    )
    mesh: str = option(
        "glued",
        Choice(("glued", "round", "grid")),
        "With --modern: how the land is divided. glued: the 1986 triangles, without gaps. round: "
        "near-equilateral triangles over the whole map. grid: each pixel chooses for itself.",
        only="modern",
    )
    layer: str = option(
        "class",
        Choice(("class", "probability")),
        "With --modern: what to show. class: the class chosen at each place. probability: each "
        "class's probability.",
        only="modern",
    )
    threads: int | None = option(
        None,
        Integer(1, 256),
        "Number of threads for --modern. By default, one for each processor.",
        changes_result=False,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.modern and self.level > MAX_LEVEL:
            raise OptionError(
                f"--level must be 0 to {MAX_LEVEL} on the BBC Micro, since deeper triangles "
                f"are far smaller than its pixels.\nWith --modern it goes to {_LEVEL.high}."
            )
        if self.machine == "model-b" and self.level > _MAX_MODEL_B_LEVEL:
            raise OptionError(
                f"--level {self.level} needs a second processor: the paper records that its "
                f"program did above level {_MAX_MODEL_B_LEVEL}.\nThat is the paper's limit, not "
                "our listing's. Use --machine auto, or a lower level."
            )

    @classmethod
    def both_renderings(cls, options: Mapping[str, Any]) -> tuple[Self, Self]:
        """Return an emulated and a modern scene, giving `level` to only one of them.

        It goes to the emulated scene, unless it is too deep for that or comes with `modern`.
        """
        options = cls.expand_preset(options)
        emulated, modern = super().both_renderings({**options, "level": None})
        level = options.get("level")
        if options.get("modern") or modern.with_changes(level=level).level > MAX_LEVEL:
            return emulated, modern.with_changes(level=level)
        return emulated.with_changes(level=level), modern

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        hidden = []
        if self.active_clustering is None:
            hidden.append("clustering")
        if not self.modern:
            hidden.append("threads")
        return tuple(hidden)

    @property
    def resolved_machine(self) -> str:
        """The `machine` option, with "auto" replaced by the machine that it selects."""
        if self.machine != "auto":
            return self.machine
        return "second-processor" if self.level > _MAX_MODEL_B_LEVEL else "model-b"

    def notices(self) -> list[str]:
        notices = []
        if not self.modern and self.machine == "auto" and self.level > _MAX_MODEL_B_LEVEL:
            notices.append(
                f"Level {self.level} uses a 6502 second processor, as it did in the 1986 paper."
            )
        if "clustering" in self.given_options and self.active_clustering is None:
            notices.append("--clustering does nothing without --choice hierarchical.")
        return notices

    @property
    def playback_seconds(self) -> float:
        return 8.0 if self.modern else min(20.0, 4.0 + 4 * self.level)

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".tif", ".tiff"

    @property
    def caption(self) -> str:
        machine = "Modern" if self.modern else "On the BBC Micro"
        detail = "by pixel" if self.mesh == "grid" else f"level {self.level}"
        return f"{machine}, {detail}"

    @property
    @abstractmethod
    def ground(self) -> Georeference:
        """The picture's centre and scale and, if it is a real place, its map coordinates."""

    @property
    def has_random_choice(self) -> bool:
        return self.choice != "deterministic"

    @property
    def active_clustering(self) -> float | None:
        """The `clustering` option if the choice is hierarchical, and otherwise None."""
        return self.clustering if self.choice == "hierarchical" else None

    @property
    def listing_settings(self) -> ListingParameters:
        """What is needed to replay the listing's mesh. A clustering of -1 means none."""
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
        """The mesh of triangles that the modern rendering paints."""
        if self.mesh == "round":
            return self.round_mesh
        return GluedMesh(self.seed, self.level, self.roughness, self.active_clustering)

    @abstractmethod
    def charts(self) -> list[Chart]:
        """Return charts of the model's probabilities against distance from the centre."""

    @cached_property
    def choices(self) -> list[Entry]:
        """The legend entries of the classes that the model chooses among, in its own order."""
        count = self.chooser.probabilities(np.zeros((0, 3))).shape[1]
        return [entry for entry in self.legend[:count] if isinstance(entry, Entry)]

    def describe_shares(self, shares: Mapping[str, float]) -> str:
        """Return a sentence that names the class with the largest share, for a report."""
        largest = max(self.choices, key=lambda entry: shares[entry.key])
        if not shares[largest.key]:
            return "No land is in use."
        return (
            f'The commonest {largest.heading.lower()} is "{largest.label}", which covers '
            f"{shares[largest.key]:.1%} of {self.shared_land}."
        )

    @property
    @abstractmethod
    def chooser(self) -> Chooser:
        """The model that chooses a class for each site, using the data that this rendering has."""

    def fields_for_frame(self, frame: Frame) -> Fields:
        """Return the fields at each pixel of a frame.

        They are the class that was drawn (from 1, with 0 for none), each class's probability, the
        distance from the centre in km, and those of `mapped_fields`.
        """
        rows, columns = frame.pixels.shape
        x, y = frame.extent.pixel_centres((columns, rows))
        x, y = x - ORIGIN[0], y - ORIGIN[1]
        fields: Fields = {}
        if self.layer != "probability":
            class_numbers = np.zeros(256, np.uint8)  # by pixel value
            for number, entry in enumerate(self.choices, 1):
                class_numbers[entry.value] = number
            fields["class"] = class_numbers[frame.pixels]
        probabilities = np.empty((len(self.choices), rows, columns), np.float32)
        for row, row_y in enumerate(y):
            sites = np.column_stack([x, np.full((columns, 2), row_y)])
            probabilities[:, row] = self.chooser.probabilities(sites).T
        for entry, plane in zip(self.choices, probabilities, strict=True):
            fields[f"probability_{entry.key}"] = plane
        fields["distance"] = (np.hypot(x, y[:, None]) / self.ground.units_per_km).astype(np.float32)
        return fields | self.mapped_fields(x, y)

    def mapped_fields(self, x: Floats, y: Floats) -> Fields:
        """Return the model's input maps on a grid, given in screen units from the centre."""
        return {}

    def backdrop(self, size: tuple[int, int]) -> Bytes | None:
        """Return the age classes to show where a modern run has not yet painted, or None."""
        return None

    @property
    def has_river(self) -> bool:
        return False
