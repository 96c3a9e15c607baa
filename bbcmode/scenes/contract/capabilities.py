"""What only some scenes can do. A viewer or a command asks with `isinstance`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, Self, runtime_checkable

from bbcmode.core.source import Source

if TYPE_CHECKING:  # These bring numpy, which the command line starts without.
    from numpy.typing import NDArray

    from bbcmode.drawing.frame import Frame
    from bbcmode.scenes.contract.scene import Scene
    from bbcmode.scenes.contract.simulation import BasicProgram, Columns
    from bbcmode_engine.record import Bytes, Cells, Floats

Point = tuple[float, float]  # in screen units


@runtime_checkable
class HasDetails(Protocol):
    def details(self, x: float, y: float) -> dict[str, str]:
        """What the model knows of a point, given in screen units."""


@runtime_checkable
class HasMesh(Protocol):
    def mesh_triangles(self) -> "Floats | None":
        """Their corners, in screen units."""

    def fissures(self) -> "Bytes | None":
        """1 at each of the screen's pixels that the run will miss."""


@runtime_checkable
class HasListing(Protocol):
    def as_basic(self) -> "BasicProgram":
        """Ready to list, put on a disc or run."""


@runtime_checkable
class Interpretable(Protocol):
    def start_interpreted(self, triangles: int = 0) -> "BasicProgram":
        """Its listing, run by BASIC itself, as far as so many triangles."""


class Ablation(Protocol):
    """Its pictures are of the same points: a class at each, or a row of probabilities."""

    @property
    def limits(self) -> tuple[str, ...]: ...

    def reference_picture(self) -> "NDArray[Any]": ...

    def pictures(self) -> Iterator[tuple[frozenset[str], "NDArray[Any]"]]:
        """One for each set of limits lifted."""


@runtime_checkable
class HasAblation(Protocol):
    """More than the size of a pixel parts its two renderings, and each has its own level."""

    def ablation(self, modern: Self) -> Ablation:
        """The limits that part this emulated run from that one."""

    def renderings_differ_by_chance(self) -> bool:
        """Whether each rendering makes its own random choices, so that chance parts them."""


@runtime_checkable
class HasCatalogue(Protocol):
    @classmethod
    def catalogue(cls, options: Mapping[str, Any]) -> dict[str, str]:
        """A line on each built-in figure, or on each in a file that the options name."""


class Painter(Protocol):
    """A brush on what a scene starts from."""

    option: str  # the one that takes `source`
    replaced_options: tuple[str, ...]  # options that cannot go with it
    ink: int  # a value in the frame's legend
    radius: float
    frame: "Frame"

    @property
    def unsaved(self) -> bool: ...

    def begin_stroke(self) -> None: ...

    def brush(self, start: Point, end: Point) -> None: ...

    def undo(self) -> None: ...

    def source(self) -> Source:
        """The painting as a file, which until it is saved exists only in memory."""

    def save(self) -> Path: ...


@runtime_checkable
class HasPainter(Protocol):
    def painter(self) -> Painter: ...


# The rest are asked of a simulation.


@runtime_checkable
class HasTable(Protocol):
    def table(self) -> "Columns":
        """For .csv."""


@runtime_checkable
class HasGeoTiff(Protocol):
    def geotiff(self) -> bytes:
        """For .tif, where the input was on the ground."""


@runtime_checkable
class HasSvg(Protocol):
    def to_svg(self) -> bytes:
        """For .svg."""


@runtime_checkable
class HasCells(Protocol):
    def cells(self) -> "Cells":
        """Of a cluster that grows: x and y from its seed, in order of arrival."""


@runtime_checkable
class Interactive(Protocol):
    """A user's own program, which prints, reads keys and can go wrong."""

    def transcript(self) -> str: ...

    def notes(self) -> list[str]:
        """How it ended, and where it differs from the real machine."""

    def failure(self) -> str | None: ...

    @property
    def wants_keys(self) -> bool:
        """Whether it is waiting for one, or may look for one as it runs."""

    @property
    def unread_key_count(self) -> int: ...

    def press(self, key: int) -> "Scene":
        """Gives the scene that repeats the run with this key in it."""

    def estimate_length(self) -> None:
        """Look ahead, to learn how long the run is and how fast to show it."""
