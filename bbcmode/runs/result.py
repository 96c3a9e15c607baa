"""The result of a run, at its end or at any step: its picture, statistics and files."""

import os
import textwrap
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import bbcmode_palettes as palettes
from bbcmode.core.console import format_key_values
from bbcmode.core.errors import adapt_option_names
from bbcmode.core.source import as_path
from bbcmode.drawing import rendering
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.files import spreadsheet
from bbcmode.files.crs import import_rasterio
from bbcmode.files.figures import draw_or_save_figure
from bbcmode.files.output import check_output, write_file
from bbcmode.runs import animation, formats
from bbcmode.runs.recipe import Recipe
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


def check_outputs(paths: Iterable[Path], scene: Scene) -> None:
    """Raise an error now if a run of the scene could not be saved to any one of these paths."""
    for path in paths:
        check_output(path, scene.output_suffixes, scene.input_paths)
        if path.suffix.lower().startswith(".tif"):
            import_rasterio()


class History:
    """Gives a simulation's state at any step that it has reached.

    No snapshots are kept. An earlier step is reached by running the scene again.
    """

    def __init__(self, scene: Scene, simulation: Simulation) -> None:
        self.scene = scene
        self.latest = simulation
        self._replay: Simulation | None = None

    def at(self, step: int) -> Simulation:
        """Return a simulation that is at this step. A later call may advance it."""
        if self.latest.step == step:
            return self.latest
        if not self._replay or self._replay.step > step:
            self._replay = self.scene.start()
        self._replay.finish(step)
        return self._replay


class Result:
    """The state of a run at its end, or at one of its steps. A notebook shows it as its picture.

    `run`, `load` and a `Run` return these. A result stays as it is when its run goes on.

    Attributes:
        step: The number of steps that had been taken.
        finished: Whether the run had reached its end.

    >>> import bbcmode
    >>> result = bbcmode.run("schelling", lattice=31)
    >>> result.fields["group"].shape, int(result.series["step"][0]), result.image.size
    ((31, 31), 0, (640, 512))
    """

    def __init__(self, history: History) -> None:
        self._history = history
        self._scene = history.scene
        self.step: int = history.latest.step
        self.finished: bool = history.latest.finished

    @property
    def _simulation(self) -> Simulation:
        return self._history.at(self.step)

    @cached_property
    def _frame(self) -> Frame:
        return self._simulation.frame()

    @cached_property
    def stats(self) -> Stats:
        """The run's statistics by name, as `bbcmode run --json` prints them."""
        return self._simulation.stats()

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
        run_notes = self._simulation.notes() if isinstance(self._simulation, Interactive) else []
        return [adapt_option_names(note) for note in self._scene.notices() + run_notes]

    @property
    def transcript(self) -> str | None:
        """The text that your BASIC program has printed, or None for any other scene."""
        return self._simulation.transcript() if isinstance(self._simulation, Interactive) else None

    @property
    def error(self) -> str | None:
        """The error that stopped your BASIC program, or None if there was none."""
        return self._simulation.failure() if isinstance(self._simulation, Interactive) else None

    @property
    def memory(self) -> bytes | None:
        """The screen memory, laid out as on a BBC Micro, or None for a modern run."""
        return self._frame.memory if isinstance(self._frame, ScreenFrame) else None

    @property
    def pixels(self) -> Bytes:
        """The picture as a 2D array of numbers, top row first.

        They are the screen's logical colours or, in a modern run, the classes of the legend.
        """
        return self._frame.pixels

    @property
    def hash(self) -> str:
        """The SHA-256 of `memory`, or of a modern run's `pixels`, in hexadecimal."""
        return self._frame.hash

    @cached_property
    def fields(self) -> Fields:
        """The model's quantities by name, as 2D arrays on its own grid, top row first.

        These are the arrays that a .npz file holds.
        """
        return self._simulation.fields()

    @cached_property
    def series(self) -> dict[str, NDArray[Any]]:
        """The run's table, as named columns that `pandas.DataFrame` accepts.

        Most scenes have a row for each step or each built cell, as in their .csv file. A scene that
        keeps no table gives its statistics as one row.
        """
        if isinstance(self._simulation, HasTable):
            return {name: np.array(column) for name, column in self._simulation.table().items()}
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
        if path.suffix.lower() == ".png":
            for source in Recipe(self._scene, self.hash).oversized_inputs:
                write_file(path.parent / source.path, source.content, follow_link=False)
        write_file(path, content)

    def _encode(self, path: Path) -> bytes:
        """Return the contents of the file, whose suffix must be one that the scene offers."""
        simulation = self._simulation
        match path.suffix.lower():
            case ".png":
                return self._encode_png(path.parent)
            case ".csv":
                assert isinstance(simulation, HasTable)
                return spreadsheet.encode_columns(simulation.table())
            case ".txt":
                return str(self.transcript).encode()
            case ".ssd":
                assert isinstance(simulation, BasicProgram)
                return simulation.disc()
            case ".npz":
                return formats.encode_fields(self.fields)
            case ".tif" | ".tiff" if isinstance(simulation, HasGeoTiff):
                return simulation.geotiff()
            case ".svg":
                assert isinstance(simulation, HasSvg)
                return simulation.to_svg()
            case ".gif":
                return self.animation().gif
            case _:
                # A frame reads its raw values from its simulation only when they are needed, and an
                # unfinished one may have moved on since the cached frame was made.
                frame = self._frame if self.finished else simulation.frame()
                return formats.encode_frame(path, frame, self._scene)

    def _encode_png(self, folder: Path) -> bytes:
        step = None if self.finished else self.step
        return formats.encode_frame_png(self._frame, self._scene, folder, step)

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
        draw_charts = charts_drawer(self._simulation.charts(), colours_by_key)
        return draw_or_save_figure(draw_charts, path, self._scene.input_paths)

    def _repr_png_(self) -> bytes:
        return self._encode_png(Path())

    def __repr__(self) -> str:
        position = "" if self.finished else f" at {self._history.latest.step_name} {self.step:,}"
        return f"<Result {self.hash[:12]}{position} of {self._scene.command_line()}>"


def run_to_result(
    scene: Scene, simulation: Simulation | None = None, step: int | None = None
) -> Result:
    """Run a scene, or continue its simulation, to `step` or the end, and return the result."""
    simulation = simulation or scene.start()
    simulation.finish(step)
    return Result(History(scene, simulation))


def format_report(result: Result) -> str:
    """Return what `bbcmode run` prints: a sentence, then the hash and the explained statistics."""
    simulation = result._simulation
    headline = textwrap.fill(simulation.headline(result.stats), 100)
    table = format_key_values({"hash": result.hash, **result.stats}, simulation.stat_meanings)
    return f"{headline}\n\n{table}"


def result_stat_meanings(result: Result) -> dict[str, str]:
    """Return the few words that explain each of a result's statistics."""
    return dict(result._simulation.stat_meanings)


def result_frame(result: Result) -> Frame:
    """Return a result's frame, which is kept out of its public interface."""
    return result._frame


def result_cells(result: Result) -> Cells | None:
    """Return the x and y of a grown cluster's cells in order of arrival, or None if it has none."""
    return result._simulation.cells() if isinstance(result._simulation, HasCells) else None
