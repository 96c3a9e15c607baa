"""Optional features of scenes and simulations, as protocols.

To offer a feature, define the protocol's methods; there is no need to inherit from it. Viewers and
commands test for it with `isinstance`.

Screen units are the BBC Micro's graphics coordinates: 1280 across and 1024 up, from the bottom left
corner, whatever the size of the picture.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, Self, runtime_checkable

from bbcmode.core.source import Source

if TYPE_CHECKING:  # These import numpy, which the command line starts without.
    from numpy.typing import NDArray

    from bbcmode.drawing.frame import Frame
    from bbcmode.scenes.contract.scene import Scene
    from bbcmode.scenes.contract.simulation import BasicProgram, Columns
    from bbcmode_engine.record import Bytes, Cells, Floats

Point = tuple[float, float]  # x and y, in screen units

# Capabilities of a scene.


@runtime_checkable
class HasDetails(Protocol):
    """A scene that can describe the place under the window's pointer."""

    def details(self, x: float, y: float) -> dict[str, str]:
        """Return labels and formatted values that describe a point, given in screen units."""


@runtime_checkable
class HasMesh(Protocol):
    """A scene that is drawn with a mesh of triangles, which the window can overlay."""

    def mesh_triangles(self) -> "Floats | None":
        """Return the corners of every triangle in screen units, or None if there is no mesh.

        The array's shape is (triangles, 3, 2).
        """

    def fissures(self) -> "Bytes | None":
        """Return a mask of the screen that is 1 at each pixel that the triangles will miss.

        Returns None for a rendering that leaves no such gaps.
        """


@runtime_checkable
class HasListing(Protocol):
    """A scene that can be written as a BBC BASIC program."""

    def as_basic(self) -> "BasicProgram":
        """Return the program at its start, ready to be listed, put on a disc or run."""


@runtime_checkable
class Interpretable(Protocol):
    """A scene that normally runs as a kernel, but whose listing can be stepped through."""

    def start_interpreted(self, triangles: int = 0) -> "BasicProgram":
        """Start the listing in the BASIC interpreter, and run until it has drawn `triangles`."""


class Ablation(Protocol):
    """An experiment that removes the limits of the 1986 machine, to see what each one costs.

    Every picture samples the same points. It holds a class number for each point or, if the model
    chooses at random, a row of probabilities.
    """

    @property
    def limits(self) -> tuple[str, ...]:
        """The names of the limits that can be removed, such as "pixels"."""

    def reference_picture(self) -> "NDArray[Any]":
        """Return what the model itself gives at each point, free of any rendering."""

    def pictures(self) -> Iterator[tuple[frozenset[str], "NDArray[Any]"]]:
        """Yield every subset of `limits`, with the picture that results from removing them."""


@runtime_checkable
class HasAblation(Protocol):
    """A scene whose two renderings differ by more than pixel size, each with its own level.

    `bbcmode compare` uses this to explain the differences.
    """

    def ablation(self, modern: Self) -> Ablation:
        """Return the experiment that turns this emulated scene, by stages, into `modern`."""

    def renderings_differ_by_chance(self) -> bool:
        """Return whether the renderings make separate random choices, and so cannot match."""


@runtime_checkable
class HasCatalogue(Protocol):
    """A scene that has figures for `--list` to show."""

    @classmethod
    def catalogue(cls, options: Mapping[str, Any]) -> dict[str, str]:
        """Return a one-line description of each figure, by name.

        The figures are the built-in ones, or those in a file that the options name.
        """


class Painter(Protocol):
    """An editor with which the window's user paints a scene's input, such as its map."""

    option: str  # the name of the option that takes the painted file
    replaced_options: tuple[str, ...]  # options to drop, because they conflict with that file
    ink: int  # the value that the brush paints, from the frame's legend
    radius: float  # of the brush, in screen units
    frame: "Frame"  # the painting as it now looks

    @property
    def unsaved(self) -> bool:
        """Whether the painting has changes that would be lost on quitting."""

    def begin_stroke(self) -> None:
        """Start a new stroke, which is the unit that `undo` removes."""

    def brush(self, start: Point, end: Point) -> None:
        """Paint a straight line as part of the current stroke."""

    def undo(self) -> None:
        """Remove the last stroke, if there is one."""

    def source(self) -> Source:
        """Return the painting as an input file, which exists only in memory until it is saved."""

    def save(self) -> Path:
        """Write the painting to a new file in the current folder, and return its path."""


@runtime_checkable
class HasPainter(Protocol):
    """A scene whose input can be painted in the window."""

    def painter(self) -> Painter:
        """Return a new editor that starts from this scene's input."""


# Capabilities of a simulation. To offer a file format, also add its suffix to the scene's
# `output_suffixes`.


@runtime_checkable
class HasTable(Protocol):
    """A simulation that can be saved as a .csv file."""

    def table(self) -> "Columns":
        """Return the columns of the table, by heading."""


@runtime_checkable
class HasGeoTiff(Protocol):
    """A simulation that can be saved as a .tif file, if its input had map coordinates."""

    def geotiff(self) -> bytes:
        """Return the content of a GeoTIFF that covers the same ground as the input."""


@runtime_checkable
class HasSvg(Protocol):
    """A simulation that can be saved as an .svg file."""

    def to_svg(self) -> bytes:
        """Return the content of an SVG file of the drawing."""


@runtime_checkable
class HasCells(Protocol):
    """A simulation that grows a cluster of cells from a seed."""

    def cells(self) -> "Cells":
        """Return the x and y of each cell relative to the seed, in order of arrival."""


@runtime_checkable
class Interactive(Protocol):
    """A run of a user's own program, which can print, read keys and stop at an error."""

    def transcript(self) -> str:
        """Return all the text that the program has printed."""

    def notes(self) -> list[str]:
        """Return sentences on how the run ended, and how it differs from a real machine's."""

    def failure(self) -> str | None:
        """Return the message of the error that stopped the program, or None if none did."""

    @property
    def wants_keys(self) -> bool:
        """Whether the program is waiting for a key, or may poll the keyboard as it runs."""

    @property
    def unread_key_count(self) -> int:
        """The number of keys that have been queued but that the program has not yet read."""

    def press(self, key: int) -> "Scene":
        """Press the key with this character code, and return a scene that repeats the run.

        The new scene's options record every key so far, including this one.
        """

    def estimate_length(self) -> None:
        """Run a copy of the program ahead, to set `total_steps` and `default_speed`."""
