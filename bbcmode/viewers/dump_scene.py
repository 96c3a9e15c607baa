"""Wraps a screen dump in a scene, so that the window can inspect it like any other."""

from dataclasses import dataclass

from bbcmode.core.errors import Error
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Legend
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats


class _DumpSimulation(Simulation):
    """A simulation with no steps, which always shows the same frame."""

    total_steps = 0

    def __init__(self, frame: Frame) -> None:
        self._frame = frame

    def _advance(self, steps: int) -> None:
        """A dump has no steps."""

    def frame(self) -> Frame:
        return self._frame

    def charts(self) -> list[Chart]:
        return []

    def stats(self) -> Stats:
        return {}

    def fields(self) -> Fields:
        return {"colour": self.frame().pixels}


def make_dump_scene(frame: Frame, window_title: str, command: str) -> Scene:
    """Return a scene that shows one frame. `command` is shown as the way to see it again."""

    @dataclass(frozen=True, kw_only=True)
    class Dump(Scene):
        """A screen dump, which has no model behind it."""

        name = "screen"
        title = window_title

        @property
        def hidden_in_window(self) -> tuple[str, ...]:
            return "seed", "modern", "size"

        @property
        def legend(self) -> Legend:
            return frame.legend

        @property
        def input_files_exist(self) -> bool:
            return False

        def command_line(self) -> str:
            return command

        def other_rendering(self) -> "Dump":
            raise Error("A screen dump has no modern rendering.")

        def start(self) -> Simulation:
            return _DumpSimulation(frame)

    return Dump()
