"""What the two programs share: the mesh, the memory budget and the clock."""

import dataclasses
from abc import abstractmethod
from pathlib import Path
from typing import ClassVar

import numpy as np

from bbcmode.core.errors import Error
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import ScreenFrame, screen_frame
from bbcmode.files.listings import tokenise_line
from bbcmode.scenes.contract.simulation import BasicProgram, DebugState, Fields, MemoryRegion, Stats
from bbcmode.scenes.families.city import listing
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode.scenes.families.interpreted import MACHINE_CONFIGURATIONS, InterpretedProgram
from bbcmode_engine.basic.filing import File, Filing
from bbcmode_engine.basic.interpreter import loaded
from bbcmode_engine.beeb.budget import stack_within
from bbcmode_engine.beeb.clock import beeb_seconds
from bbcmode_engine.beeb.graphics import set_origin
from bbcmode_engine.beeb.literal import write_literal
from bbcmode_engine.beeb.machine import screen_memory, switched_on
from bbcmode_engine.beeb.modes import SCREEN_START
from bbcmode_engine.beeb.rnd import seed_rnd
from bbcmode_engine.city import geometry
from bbcmode_engine.city.emulated_mesh import new_mesh
from bbcmode_engine.record import Bytes

_PAGE = 0x1900  # with a disc system


def _hierarchy_lines(scene: CitySettings) -> dict[str, str]:
    lines = {
        "clustering": f"DIM luck({scene.level + 2}):clustering={write_literal(scene.clustering)}",
        "sector_luck": "luck(level%+2)=RND(1)",
        "zone_luck": "PROCluck",
        "hierarchy": listing.fill(Path(__file__).with_name("hierarchy.bas")),
    }
    return dict.fromkeys(lines, "") if scene.active_clustering is None else lines


class CityProgram(BasicProgram):
    """A step is one triangle."""

    step_name, initial_batch_steps = "triangle", 1 << 18
    live_chart_stat = "shares"
    file_name: ClassVar[str]  # on a disc

    def __init__(self, scene: CitySettings, routines: str, afterwards: str = "") -> None:
        self.scene = scene
        self.total_steps = geometry.triangle_count(scene.level)
        self.data_files: dict[str, bytes] = {}  # screen dumps that the listing loads
        self.listing = listing.numbered(
            listing.fill(
                Path(__file__).with_name("mesh.bas"),
                title=scene.title,
                level=scene.level,
                # RND(0) would not seed. This is the one negative integer that no other seed gives.
                seed=scene.seed or "&80000000",
                roughness=scene.roughness,
                radius=geometry.RADIUS,
                slide=geometry.MIDPOINT_SHIFT_RANGE,
                swing=geometry.MIDPOINT_ANGLE_RANGE,
                origin_x=geometry.ORIGIN[0],
                origin_y=geometry.ORIGIN[1],
                **_hierarchy_lines(scene),
                afterwards=afterwards,
                routines=routines,
            )
        )
        self._lines, self.memory = listing.bodies_and_memory(self.listing, scene.level)
        if self.memory.total > scene.budget:
            raise Error(
                f"No room: level {scene.level} needs {self.memory.total} bytes (program "
                f"{self.memory.program}, variables {self.memory.variables}, stack "
                f"{self.memory.stack}) and the budget is {scene.budget}.\n"
                "Raise --budget, or lower --level to save stack."
            )

        self.mesh = new_mesh(scene.level, scene.roughness, scene.active_clustering)
        self.machine = switched_on()
        set_origin(self.machine, *geometry.ORIGIN)
        seed_rnd(self.machine, -(scene.seed or 2**31))

    def disc(self) -> bytes:
        from bbcmode.files import disc  # oaknut.dfs is slow to import.

        if self.memory.total > SCREEN_START - _PAGE and self.scene.resolved_machine == "model-b":
            raise Error(
                f"No room: this needs {self.memory.total} bytes, and a Model B with a disc system "
                f"has {SCREEN_START - _PAGE}.\nAdd --machine second-processor."
            )
        files = {
            name: File(content, disc.SCREEN_LOAD_ADDRESS)
            for name, content in self.data_files.items()
        }
        return disc.encode(self.file_name, self._tokens(), files)

    def _tokens(self) -> bytes:
        return b"".join(map(tokenise_line, self.listing.splitlines())) + b"\r\xff"

    def companion_files(self) -> dict[str, bytes]:
        return self.data_files

    def start_interpreted(self) -> InterpretedProgram:
        files = {name: File(content) for name, content in self.data_files.items()}
        machine = loaded(
            self._tokens(),
            Filing(files.get),
            seconds=1e9,
            **MACHINE_CONFIGURATIONS[self.scene.resolved_machine],
        )
        return InterpretedProgram(
            machine, self.scene.legend, size=self.scene.size, ground=self.scene.ground
        )

    def frame(self) -> ScreenFrame:
        scene, memory = self.scene, screen_memory(self.machine).tobytes()
        return screen_frame(memory, scene.legend, size=scene.size, ground=scene.ground)

    def operation_counts(self) -> dict[str, int]:
        """What has been done so far, in the clock's terms."""
        return {
            "sector": -(-self.step * geometry.SECTORS // self.total_steps),
            "turned_midpoint" if self.mesh.swing else "straight_midpoint": self.mesh.midpoints,
            "luck": self.mesh.zones_entered,
            "row": self.machine.rows_stepped,
            "pixel": self.machine.pixels_filled,
            **self._own_work(),
        }

    @property
    def beeb_seconds(self) -> float:
        return beeb_seconds(self.operation_counts())

    def debug_state(self) -> DebugState:
        zones = self.mesh.zones[: self.scene.level + 2 if self.step else 0, :3]
        return DebugState(zones + geometry.ORIGIN, self._memory_map())

    def _memory_map(self) -> list[MemoryRegion]:
        """Between two triangles, when the recursion has come back from every finished zone."""
        open_zones = sum(self.step % 4 ** (depth + 1) > 0 for depth in range(self.scene.level + 1))
        active = ["PROCsector", *["PROCzone", "PROCdivide"] * open_zones] if open_zones else []
        top = _PAGE + self.memory.program
        starts = _PAGE, top, top + self.memory.variables
        edges = *starts, SCREEN_START - stack_within(self._lines, active), SCREEN_START, 0x8000
        names = "Program", "Variables", "Free", "Stack", "Screen"
        return list(map(MemoryRegion, names, edges, edges[1:]))

    @abstractmethod
    def fissures(self) -> Bytes:
        """Runs to the end, and marks each pixel that should have been painted and was not."""

    def charts(self) -> list[Chart]:
        return self.scene.charts()

    def fields(self) -> Fields:
        return self.scene.fields_under(self.frame())

    def stats(self) -> Stats:
        pixels = np.bincount(self.frame().pixels.ravel(), minlength=16).tolist()
        return {
            "triangles": self.step,
            **self._own_stats(pixels),
            "memory": {**dataclasses.asdict(self.memory), "budget": self.scene.budget},
            "machine": self.scene.resolved_machine,
            "beeb_seconds": round(self.beeb_seconds, 1),
        }

    @abstractmethod
    def _own_work(self) -> dict[str, int]: ...

    @abstractmethod
    def _own_stats(self, pixels: list[int]) -> Stats:
        """`pixels` counts each logical colour."""
