"""What comes of a run, at its end or at any step."""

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
    for path in paths:
        check_output(path, scene.output_suffixes, scene.input_paths)
        if path.suffix.lower().startswith(".tif"):
            import_rasterio()


class History:
    """A simulation at any step that it has reached. An earlier one is found by running it again."""

    def __init__(self, scene: Scene, simulation: Simulation) -> None:
        self.scene, self.latest = scene, simulation
        self._again: Simulation | None = None

    def at(self, step: int) -> Simulation:
        if self.latest.step == step:
            return self.latest
        if not self._again or self._again.step > step:
            self._again = self.scene.start()
        self._again.finish(step)
        return self._again


class Result:
    """A run at its end, or at one of its steps. In a notebook it shows as its picture.

    >>> import bbcmode
    >>> result = bbcmode.run("schelling", lattice=31)
    >>> result.fields["group"].shape, int(result.series["step"][0]), result.image.size
    ((31, 31), 0, (640, 512))
    """

    def __init__(self, history: History) -> None:
        self._history, self._scene = history, history.scene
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
        """The statistics, as `--json` prints them."""
        return self._simulation.stats()

    @property
    def scene(self) -> str:
        """Its name."""
        return self._scene.name

    @property
    def options(self) -> dict[str, Any]:
        """Every option, defaults included, as `run` takes them."""
        return self._scene.options

    @property
    def notes(self) -> list[str]:
        """What was assumed of the options and the inputs."""
        of_the_run = self._simulation.notes() if isinstance(self._simulation, Interactive) else []
        return [*map(adapt_option_names, self._scene.notices() + of_the_run)]

    @property
    def transcript(self) -> str | None:
        """All that a BASIC program has printed."""
        return self._simulation.transcript() if isinstance(self._simulation, Interactive) else None

    @property
    def error(self) -> str | None:
        """What stopped a BASIC program, if it went wrong."""
        return self._simulation.failure() if isinstance(self._simulation, Interactive) else None

    @property
    def memory(self) -> bytes | None:
        """The screen's bytes, in the machine's layout. A modern run has none."""
        return self._frame.memory if isinstance(self._frame, ScreenFrame) else None

    @property
    def pixels(self) -> Bytes:
        """Top row first: the screen's logical colours, or a modern run's classes."""
        return self._frame.pixels

    @property
    def hash(self) -> str:
        """The SHA-256 of `memory`, or of a modern run's `pixels`, in hexadecimal."""
        return self._frame.hash

    @cached_property
    def fields(self) -> Fields:
        """The model's own quantities by name, on its own lattice, as `-o FILE.npz` saves them."""
        return self._simulation.fields()

    @cached_property
    def series(self) -> dict[str, NDArray[Any]]:
        """Columns for a data frame. A scene that keeps no table gives its statistics as one row."""
        if isinstance(self._simulation, HasTable):
            return {name: np.array(column) for name, column in self._simulation.table().items()}
        return {name: np.array([value]) for name, value in flatten_stats(self.stats)}

    @property
    def image(self) -> Image.Image:
        """The picture as it is saved, in Pillow's RGB."""
        return rendering.render(self._frame, self._scene.colours, self._scene.crt).convert("RGB")

    def animation(self) -> animation.Animation:
        """The run up to here, which a notebook plays."""
        return animation.Animation(animation.record(self._scene, self.step))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the ending names, as `-o` does."""
        path = as_path(path)
        check_outputs([path], self._scene)
        content = self._encoded(path)
        if path.suffix.lower() == ".png":
            for source in Recipe(self._scene, self.hash).too_large:
                write_file(path.parent / source.path, source.content, follow_link=False)
        write_file(path, content)

    def _encoded(self, path: Path) -> bytes:
        simulation = self._simulation
        match path.suffix.lower():
            case ".png":
                return self._png(path.parent)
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
            case _:  # A frame's measures come from its simulation as it is now.
                frame = self._frame if self.finished else simulation.frame()
                return formats.encode_frame(path, frame, self._scene)

    def _png(self, folder: Path) -> bytes:
        step = None if self.finished else self.step
        return formats.encode_frame_png(self._frame, self._scene, folder, step)

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure | None":
        """Give the run's charts as a matplotlib figure, or write them as .png, .svg or .pdf."""
        from bbcmode.drawing.plotting import charts_drawer

        colours = self._frame.colours(palettes.load_built_in("print"))
        by_key = {
            item.key: palettes.to_hex(colours[item.values[-1]]) for item in self._frame.legend
        }
        drawing = charts_drawer(self._simulation.charts(), by_key)
        return draw_or_save_figure(drawing, path, self._scene.input_paths)

    def _repr_png_(self) -> bytes:
        return self._png(Path())

    def __repr__(self) -> str:
        where = "" if self.finished else f" at {self._history.latest.step_name} {self.step:,}"
        return f"<Result {self.hash[:12]}{where} of {self._scene.command_line()}>"


def run_to_result(
    scene: Scene, simulation: Simulation | None = None, step: int | None = None
) -> Result:
    """At its end, or at that step."""
    simulation = simulation or scene.start()
    simulation.finish(step)
    return Result(History(scene, simulation))


def format_report(result: Result) -> str:
    """Return what `bbcmode run` prints: a sentence, then the hash and the explained statistics."""
    simulation = result._simulation
    headline = textwrap.fill(simulation.headline(result.stats), 100)
    table = format_key_values({"hash": result.hash, **result.stats}, simulation.stat_meanings)
    return f"{headline}\n\n{table}"


def result_frame(result: Result) -> Frame:
    return result._frame


def result_cells(result: Result) -> Cells | None:
    """Of a cluster, in order of arrival."""
    return result._simulation.cells() if isinstance(result._simulation, HasCells) else None
