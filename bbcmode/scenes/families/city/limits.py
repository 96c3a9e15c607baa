"""Lifts the limits of 1986 one at a time, each on top of those before it."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.drawing.legend import Entry
from bbcmode.scenes.families.city.modern import GluedCity, draw_river
from bbcmode.scenes.families.city.program import Program
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.city.plan import UNPAINTED
from bbcmode_engine.city.profiles import RIVER
from bbcmode_engine.city.replay import plot_triangles, replay_mesh
from bbcmode_engine.city.thames import draw_thames
from bbcmode_engine.record import Floats


def limits_lifted(program: Program, modern: CitySettings) -> Iterator[tuple[str, Frame]]:
    """Every picture has the emulated run's own triangles, so that no change is mere chance."""
    emulated, start = program.scene, program.frame()
    entries = [entry for entry in emulated.legend if isinstance(entry, Entry)]
    vacant = next(entry for entry in entries if entry.key == "vacant")
    colours = np.array([entry.value for entry in (vacant, *emulated.choices)], np.uint8)

    def triangles(glue: bool) -> tuple[Floats, Floats]:
        settings = emulated.seed, emulated.level, emulated.roughness
        return replay_mesh(*settings, emulated.draws_for_each_triangle, glue)

    def on_the_screen(data_of: CitySettings, corners: Floats, sites: Floats) -> Frame:
        machine = plot_triangles(start.memory, corners, colours[data_of.chooser.choose(sites)])
        if emulated.has_river:
            draw_thames(machine, RIVER)
        return screen_frame(machine.memory.tobytes(), start.legend)

    if program.data_files:
        unglued = triangles(glue=False)
        yield "overwritten_reads", on_the_screen(emulated, *unglued)
        yield "data", on_the_screen(modern, *unglued)
    corners, sites = triangles(glue=True)
    yield "unglued_edges", on_the_screen(modern, corners, sites)

    fine = GluedCity(modern)
    canvas = fine.canvas
    canvas.pixels[canvas.pixels == UNPAINTED] = 0
    canvas.fill(corners, modern.chooser.choose(sites))
    draw_river(modern, canvas)
    yield "pixels", dataclasses.replace(fine.frame(), pixels=canvas.pixels)
