"""The emulated rendering of the city scenes: their shared listing, memory budget and clock.

A run does not interpret its listing. It calls kernels that give the same screen much faster.
"""

import dataclasses
from abc import abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.errors import Error
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import ScreenFrame, screen_frame
from bbcmode.files.listings import tokenise_line
from bbcmode.scenes.contract.simulation import BasicProgram, DebugState, Fields, MemoryRegion, Stats
from bbcmode.scenes.families.city import listing
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode.scenes.families.interpreted import (
    MACHINE_CONFIGURATIONS,
    MEMORY_REGION_NAMES,
    RAM_END,
    InterpretedProgram,
    format_machine_time,
)
from bbcmode_engine.basic.interpreter import run_script, start_basic
from bbcmode_engine.beeb.budget import stack_within
from bbcmode_engine.beeb.literal import write_literal
from bbcmode_engine.beeb.machine import screen_memory, switched_on
from bbcmode_engine.beeb.modes import SCREEN_START
from bbcmode_engine.beeb.os.dfs.disc import ROOT, Entry, File, Side
from bbcmode_engine.beeb.os.graphics import set_origin
from bbcmode_engine.beeb.rnd import seed_rnd
from bbcmode_engine.city import geometry
from bbcmode_engine.city.clock import beeb_seconds
from bbcmode_engine.city.emulated_mesh import new_mesh
from bbcmode_engine.record import Bytes

_PAGE = 0x1900  # where a program starts, on a Model B with a disc filing system


def _hierarchy_lines(scene: CitySettings) -> dict[str, str]:
    """Return the parts of the listing that hierarchical choice adds, or else empty strings."""
    lines = {
        "clustering": f"DIM luck({scene.level + 2}):clustering={write_literal(scene.clustering)}",
        "sector_luck": "luck(level%+2)=RND(1)",
        "zone_luck": "PROCluck",
        "hierarchy": listing.fill_template(Path(__file__).with_name("hierarchy.bas")),
    }
    return dict.fromkeys(lines, "") if scene.active_clustering is None else lines


class CityProgram(BasicProgram):
    """A city as the 1986 program draws it in the BBC Micro's screen memory. A step is a triangle.

    A subclass supplies its model twice: as the BASIC `routines` of the listing, and as a kernel
    that `_advance` calls. `afterwards` is a BASIC statement to run once the mesh is drawn. Raises
    Error if the listing does not fit the scene's memory budget.
    """

    step_name = "triangle"
    initial_batch_steps = 1 << 18
    live_chart_stat = "shares"
    stat_meanings: ClassVar[Mapping[str, str]] = {
        "triangles": "triangles drawn",
        "shares": "each class's fraction of the land in use",
        "memory": "bytes needed; by default, the budget is the paper's 8K",
        "machine": "the one emulated (1986 used a second processor above level 4)",
        "beeb_seconds": "an estimate of the seconds that a real BBC Micro would take",
    }
    file_name: ClassVar[str]  # the program's name on a disc

    def __init__(self, scene: CitySettings, routines: str, afterwards: str = "") -> None:
        self.scene = scene
        self.total_steps = geometry.triangle_count(scene.level)
        self.data_files: dict[str, bytes] = {}  # screen dumps that the listing loads
        self.listing = listing.number_lines(
            listing.fill_template(
                Path(__file__).with_name("mesh.bas"),
                title=scene.title,
                level=scene.level,
                # RND(0) does not reseed, so seed 0 uses the one negative integer left over.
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
        self._lines, self.memory = listing.tokenise_and_measure(self.listing, scene.level)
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
        """Return a new run of the same listing in the BASIC interpreter."""
        files = [Entry.of(ROOT, name, File(content)) for name, content in self.data_files.items()]
        interpreter = start_basic(
            run_script(self._tokens()),
            {0: Side(files)},
            seconds=1e9,
            **MACHINE_CONFIGURATIONS[self.scene.resolved_machine],
        )
        return InterpretedProgram(
            interpreter, self.scene.legend, size=self.scene.size, ground=self.scene.ground
        )

    def frame(self) -> ScreenFrame:
        scene, memory = self.scene, screen_memory(self.machine).tobytes()
        return screen_frame(memory, scene.legend, size=scene.size, ground=scene.ground)

    def operation_counts(self) -> dict[str, int]:
        """Count the operations done so far, by the names that the timing model gives them."""
        return {
            "sector": -(-self.step * geometry.SECTORS // self.total_steps),  # rounded up
            "turned_midpoint"
            if self.mesh.angle_range
            else "straight_midpoint": self.mesh.midpoint_count,
            "inherited_draw": self.mesh.zones_entered,
            "row": self.machine.rows_stepped,
            "pixel": self.machine.pixels_filled,
            **self._model_operation_counts(),
        }

    @property
    def beeb_seconds(self) -> float:
        return beeb_seconds(self.operation_counts())

    def debug_state(self) -> DebugState:
        zones = self.mesh.zones[: self.scene.level + 2 if self.step else 0, :3]
        return DebugState(zones + geometry.ORIGIN, self._memory_map())

    def _memory_map(self) -> list[MemoryRegion]:
        """Return the memory layout between two triangles, once finished calls have returned."""
        # A zone is unfinished unless the step is a multiple of the number of triangles in it.
        open_zones = sum(self.step % 4 ** (depth + 1) > 0 for depth in range(self.scene.level + 1))
        calls = ["PROCsector", *["PROCzone", "PROCdivide"] * open_zones] if open_zones else []
        program_end = _PAGE + self.memory.program
        heap_end = program_end + self.memory.variables
        stack_pointer = SCREEN_START - stack_within(self._lines, calls)
        edges = _PAGE, program_end, heap_end, stack_pointer, SCREEN_START, RAM_END
        return list(map(MemoryRegion, MEMORY_REGION_NAMES, edges, edges[1:]))

    @abstractmethod
    def fissures(self) -> Bytes:
        """Run to the end, and return a mask of the pixels that the triangles missed."""

    def charts(self) -> list[Chart]:
        return self.scene.charts()

    def fields(self) -> Fields:
        return self.scene.fields_for_frame(self.frame())

    def stats(self) -> Stats:
        pixel_counts = np.bincount(self.frame().pixels.ravel(), minlength=16).tolist()
        return {
            "triangles": self.step,
            **self._model_stats(pixel_counts),
            "memory": {**dataclasses.asdict(self.memory), "budget": self.scene.budget},
            "machine": self.scene.resolved_machine,
            "beeb_seconds": round(self.beeb_seconds, 1),
        }

    def headline(self, stats: Stats) -> str:
        return (
            f"{self.scene.describe_shares(stats['shares'])} "
            f"The run drew {format_count(stats['triangles'], 'triangle')}, which would take a BBC "
            f"Micro about {format_machine_time(stats['beeb_seconds'])}."
        )

    @abstractmethod
    def _model_operation_counts(self) -> dict[str, int]:
        """Return the model's own part of `operation_counts`."""

    @abstractmethod
    def _model_stats(self, pixel_counts: list[int]) -> Stats:
        """Return the model's own statistics, given the number of pixels in each logical colour."""
