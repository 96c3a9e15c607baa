"""Running a scene, and what comes of it."""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import bbcmode_palettes as palettes
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode.files import spreadsheet
from bbcmode.files.crs import gdal
from bbcmode.files.output import FIGURE_ENDINGS, check_output, write_file
from bbcmode.runs import animation, formats
from bbcmode.scenes.contract.abilities import HasCells, HasLineDrawing, HasPlacedFields, HasTable
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.registry import DEFAULT_SCENE, make_scene
from bbcmode_engine.record import Bytes, Cells


def check_outputs(paths: Iterable[Path], scene: Scene) -> None:
    for path in paths:
        check_output(path, scene.endings, scene.input_paths)
        if path.suffix.lower().startswith(".tif"):
            gdal()


class Result:
    """A finished run. In a notebook it shows as its picture."""

    def __init__(self, scene: Scene, simulation: Simulation) -> None:
        simulation.finish()
        self._scene, self._simulation = scene, simulation
        self._frame = simulation.frame()
        self.stats: Stats = simulation.stats()

    @property
    def scene(self) -> str:
        return self._scene.name

    @property
    def options(self) -> dict[str, Any]:
        """Every option, defaults included, as `run` takes them."""
        return self._scene.options

    @property
    def memory(self) -> bytes | None:
        """The screen's 20,480 bytes, in the machine's layout. A modern run has none."""
        return self._frame.memory if isinstance(self._frame, ScreenFrame) else None

    @property
    def pixels(self) -> Bytes:
        """Top row first: 256 × 160 logical colours, or a modern run's classes."""
        return self._frame.pixels

    @property
    def hash(self) -> str:
        """The SHA-256 of `memory`, or of a modern run's `pixels`, in hexadecimal."""
        return self._frame.hash

    @cached_property
    def fields(self) -> Fields:
        """The model's own quantities by name, on its own lattice, as `-o FILE.npz` saves them."""
        return self._simulation.fields()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the ending names, as `-o` does."""
        path = Path(path)
        check_outputs([path], self._scene)
        write_file(path, self._encoded(path))

    def _encoded(self, path: Path) -> bytes:
        match path.suffix.lower():
            case ".csv":
                assert isinstance(self._simulation, HasTable)
                return spreadsheet.encode_columns(self._simulation.table())
            case ".npz":
                return formats.encode_fields(self.fields)
            case ".tif" | ".tiff" if isinstance(self._simulation, HasPlacedFields):
                return self._simulation.geotiff()
            case ".svg":
                assert isinstance(self._simulation, HasLineDrawing)
                return self._simulation.line_drawing()
            case ".gif":
                return animation.record(self._scene, self._simulation.total_steps)
            case _:
                return formats.encode_frame(path, self._frame, self._scene)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the run's charts as .png, .svg or .pdf, as `--plot` does."""
        from bbcmode.drawing.plotting import charts_drawing, encode_figure

        path = Path(path)
        check_output(path, FIGURE_ENDINGS, self._scene.input_paths)
        colours = self._frame.colours(palettes.built_in("print"))
        by_key = {
            item.key: palettes.hexadecimal(colours[item.values[-1]]) for item in self._frame.legend
        }
        write_file(path, encode_figure(charts_drawing(self._simulation.charts(), by_key), path))

    def _repr_png_(self) -> bytes:
        return formats.frame_png(self._frame, self._scene)

    def __repr__(self) -> str:
        return f"<Result {self.hash[:12]} of {self._scene.command_line()}>"


def frame_of(result: Result) -> Frame:
    return result._frame


def cells_of(result: Result) -> Cells | None:
    """Of a cluster, in order of arrival."""
    return result._simulation.cells() if isinstance(result._simulation, HasCells) else None


def run(scene: str = DEFAULT_SCENE, **options: Any) -> Result:
    """Run a scene to its end. The keywords are the flags of `bbcmode run SCENE`.

    >>> result = run("london", level=2, seed=7)
    >>> result.stats["triangles"], len(result.memory), result.pixels.shape
    (640, 20480, (256, 160))
    """
    configured = make_scene(scene, options)
    return Result(configured, configured.start())
