"""The result of a run, at its end or at any step: its picture, statistics and files."""

import copy
import os
import textwrap
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import bbcmode_palettes as palettes
from bbcmode.core.console import format_key_values
from bbcmode.core.errors import adapt_option_names
from bbcmode.core.folder import SideFiles
from bbcmode.core.source import as_path
from bbcmode.drawing import rendering
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.files import spreadsheet
from bbcmode.files.crs import import_rasterio
from bbcmode.files.figures import draw_or_save_figure
from bbcmode.files.output import check_output, write_file
from bbcmode.runs import animation, formats
from bbcmode.runs.history import History, Position
from bbcmode.runs.recipe import oversized_inputs
from bbcmode.scenes.contract.capabilities import (
    HasCells,
    HasGeoTiff,
    HasSvg,
    HasTable,
    Interactive,
)
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import (
    BasicProgram,
    Fields,
    Simulation,
    Stats,
    flatten_stats,
)
from bbcmode_engine.record import Bytes, Cells

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Value = TypeVar("Value")


def check_outputs(paths: Iterable[Path], scene: Scene) -> None:
    """Raise an error now if a run of the scene could not be saved to any one of these paths."""
    for path in paths:
        check_output(path, scene.output_suffixes, scene.input_paths)
        if path.suffix.lower().startswith(".tif"):
            import_rasterio()


class _Messages(NamedTuple):
    """What a user's program has printed, and what there is to say about its run."""

    transcript: str | None = None
    notes: tuple[str, ...] = ()
    error: str | None = None

    @classmethod
    def of(cls, simulation: Simulation) -> "_Messages":
        if not isinstance(simulation, Interactive):
            return cls()
        return cls(simulation.transcript(), tuple(simulation.notes()), simulation.failure())


class Result:
    """The state of a run at its end, or at one of its steps. A notebook shows it as its picture.

    `run`, `load` and a `Run` return these. A result never changes. Each array, list or dictionary
    that it gives is a new copy, which is yours to alter. It can be read from several threads,
    pickled and copied. Two results are equal if they have the same options, step and screen.

    >>> import bbcmode
    >>> result = bbcmode.run("schelling", lattice=31)
    >>> result.fields["group"].shape, int(result.series["step"][0]), result.image.size
    ((31, 31), 0, (640, 512))
    """

    def __init__(self, history: History) -> None:
        self._history = history
        self._scene = history.scene
        with history.latest() as simulation:
            self._position = Position.of(simulation)
        self._cache: dict[str, Any] = {}

    def _simulation(self) -> AbstractContextManager[Simulation]:
        """Borrow a simulation that is at this result's step, for the length of a `with` block."""
        return self._history.at(self._position)

    def _read(self, name: str, compute: Callable[[Simulation], Value]) -> Value:
        """Return something that is computed from the simulation the first time it is needed."""
        if name not in self._cache:
            with self._simulation() as simulation:
                if name not in self._cache:  # Another thread may have got there first.
                    self._cache[name] = compute(simulation)
        return cast(Value, self._cache[name])

    @property
    def _frame(self) -> Frame:
        return self._read("frame", lambda simulation: simulation.frame())

    @property
    def _side_files(self) -> SideFiles:
        return self._read("side files", lambda simulation: simulation.side_files())

    @property
    def _messages(self) -> _Messages:
        return self._read("messages", _Messages.of)

    @property
    def step(self) -> int:
        """The number of steps that had been taken."""
        return self._position.step

    @property
    def finished(self) -> bool:
        """Whether the run had reached its end."""
        return self._position.finished

    @property
    def stats(self) -> Stats:
        """The run's statistics by name, as `bbcmode run --json` prints them."""
        return copy.deepcopy(self._read("stats", lambda simulation: simulation.stats()))

    @property
    def scene(self) -> str:
        """The name of the scene that was run."""
        return self._scene.name

    @property
    def options(self) -> dict[str, Any]:
        """The value of every option, including defaults, in the form that `run` takes."""
        return self._scene.options

    @property
    def notes(self) -> list[str]:
        """Messages on how the options and inputs were interpreted, and how a program ended."""
        return [
            adapt_option_names(note) for note in (*self._scene.notices(), *self._messages.notes)
        ]

    @property
    def transcript(self) -> str | None:
        """The text that your BASIC program has printed, or None for any other scene."""
        return self._messages.transcript

    @property
    def error(self) -> str | None:
        """The error that stopped your BASIC program, or None if there was none."""
        return self._messages.error

    @property
    def memory(self) -> bytes | None:
        """The screen memory, laid out as on a BBC Micro, or None for a modern run."""
        return self._frame.memory if isinstance(self._frame, ScreenFrame) else None

    @property
    def pixels(self) -> Bytes:
        """The picture as a 2D array of numbers, top row first.

        They are the screen's logical colours or, in a modern run, the classes of the legend.
        """
        return self._frame.pixels.copy()

    @property
    def hash(self) -> str:
        """The SHA-256 of `memory`, or of a modern run's `pixels`, in hexadecimal."""
        return self._frame.hash

    @property
    def display_hash(self) -> str:
        """A SHA-256 that covers `memory`, the mode, the palette and any hardware scrolling.

        It changes with a VDU 19, which `hash` does not. For a model's modern rendering, it is the
        same as `hash`.
        """
        return self._frame.display_hash

    @property
    def fields(self) -> Fields:
        """The model's quantities by name, as 2D arrays on its own grid, top row first.

        These are the arrays that a .npz file holds.
        """
        return copy.deepcopy(self._read("fields", lambda simulation: simulation.fields()))

    @property
    def series(self) -> dict[str, NDArray[Any]]:
        """The run's table, as named columns that `pandas.DataFrame` accepts.

        Most scenes have a row for each step or each built cell, as in their .csv file. A scene that
        keeps no table gives its statistics as one row.
        """
        return copy.deepcopy(self._read("series", self._make_series))

    def _make_series(self, simulation: Simulation) -> dict[str, NDArray[Any]]:
        if isinstance(simulation, HasTable):
            return {name: np.array(column) for name, column in simulation.table().items()}
        return {name: np.array([value]) for name, value in flatten_stats(self.stats)}

    @property
    def image(self) -> Image.Image:
        """The picture as a PNG would show it, as a Pillow image in RGB mode."""
        return rendering.render(self._frame, self._scene.colours, self._scene.crt).convert("RGB")

    def animation(self) -> animation.Animation:
        """Return an animation of the run up to this step.

        A notebook plays it, and its `gif` attribute holds the contents of a GIF file.
        """
        return animation.Animation(animation.record_gif(self._scene, self.step))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result to a file, as `bbcmode run -o` does.

        Args:
            path: The file, whose suffix chooses the format: .png (the picture, which `load` and
                `verify` can read), .gif (an animation), .npy (the picture's values) or .npz (the
                `fields`). Some runs also offer .bin (the `memory`), .csv, .svg, .tif, .ssd or .txt.

        Raises:
            Error: If this run has no such format, or the file cannot be written.
        """
        path = as_path(path)
        check_outputs([path], self._scene)
        content = self._encode(path)
        check_outputs([path], self._scene)  # Making a disc image may have read more files.
        if path.suffix.lower() == ".png":
            for source in oversized_inputs(self._scene):
                write_file(path.parent / source.path, source.content, follow_link=False)
        write_file(path, content)

    def _encode(self, path: Path) -> bytes:
        """Return the contents of the file, whose suffix must be one that the scene offers."""
        match path.suffix.lower():
            case ".png":
                return self._encode_png(path.parent)
            case ".txt":
                return str(self.transcript).encode()
            case ".npz":
                return formats.encode_fields(self.fields)
            case ".gif":
                return self.animation().gif
        with self._simulation() as simulation:
            return _encode_simulation(path, simulation, self._scene)

    def _encode_png(self, folder: Path) -> bytes:
        step = None if self.finished else self.step
        return formats.encode_run_png(self._frame, self._scene, self._side_files, folder, step)

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure | None":
        """Draw the run's charts with matplotlib.

        Args:
            path: A .png, .svg or .pdf file to write them to.

        Returns:
            The figure if no path is given, and otherwise None.
        """
        from bbcmode.drawing.plotting import charts_drawer

        colours = self._frame.colours(palettes.load_built_in("print"))
        colours_by_key = {
            item.key: palettes.to_hex(colours[item.values[-1]]) for item in self._frame.legend
        }
        with self._simulation() as simulation:
            charts = copy.deepcopy(simulation.charts())  # They may hold the model's live arrays.
        draw_charts = charts_drawer(charts, colours_by_key)
        return draw_or_save_figure(draw_charts, path, self._scene.input_paths)

    def _repr_png_(self) -> bytes:
        return self._encode_png(Path())

    def _identity(self) -> tuple[Any, ...]:
        return self.scene, self.options, self._position, self.display_hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash((self.scene, self._position))

    def __getstate__(self) -> dict[str, Any]:
        # A frame may hold functions, which cannot be pickled. The simulation can make it again.
        cache = {name: value for name, value in self._cache.copy().items() if name == "stats"}
        return self.__dict__ | {"_cache": cache}

    def __repr__(self) -> str:
        position = "" if self.finished else f" at {self._history.step_name} {self.step:,}"
        return f"<Result {self.hash[:12]}{position} of {self._scene.command_line()}>"


def _encode_simulation(path: Path, simulation: Simulation, scene: Scene) -> bytes:
    """Return the contents of a file in one of the formats that are read from the model itself."""
    match path.suffix.lower():
        case ".csv":
            assert isinstance(simulation, HasTable)
            return spreadsheet.encode_columns(simulation.table())
        case ".ssd":
            assert isinstance(simulation, BasicProgram)
            return simulation.disc()
        case ".tif" | ".tiff" if isinstance(simulation, HasGeoTiff):
            return simulation.geotiff()
        case ".svg":
            assert isinstance(simulation, HasSvg)
            return simulation.to_svg()
        case _:
            # This needs a new frame, since a frame reads its raw values from the live simulation.
            return formats.encode_frame(path, simulation.frame(), scene)


def run_to_result(
    scene: Scene, simulation: Simulation | None = None, step: int | None = None
) -> Result:
    """Run a scene, or continue its simulation, to `step` or the end, and return the result."""
    simulation = simulation or scene.start()
    simulation.finish(step)
    return Result(History(scene, simulation))


def format_report(result: Result) -> str:
    """Return what `bbcmode run` prints: a sentence, then the hash and the explained statistics."""
    stats = result.stats
    with result._simulation() as simulation:
        headline = textwrap.fill(simulation.headline(stats), 100)
    table = format_key_values({"hash": result.hash, **stats}, result_stat_meanings(result))
    return f"{headline}\n\n{table}"


def result_stat_meanings(result: Result) -> dict[str, str]:
    """Return the few words that explain each of a result's statistics."""
    with result._history.latest() as simulation:
        return dict(simulation.stat_meanings)


def result_frame(result: Result) -> Frame:
    """Return a result's frame, which is kept out of its public interface."""
    return result._frame


def result_cells(result: Result) -> Cells | None:
    """Return the x and y of a grown cluster's cells in order of arrival, or None if it has none."""
    with result._simulation() as simulation:
        return simulation.cells().copy() if isinstance(simulation, HasCells) else None


def result_scene(result: Result) -> Scene:
    """Return the scene that a result is from, with its options."""
    return result._scene


def result_side_files(result: Result) -> SideFiles:
    """Return the files that a result's run looked for beside its inputs."""
    return result._side_files


def result_png(result: Result, folder: Path) -> bytes:
    """Return a result as a PNG with its recipe, to be saved in this folder."""
    return result._encode_png(folder)
