"""The program that draws the demonstration city."""

import math
from pathlib import Path

import numpy as np

from bbcmode.scenes.contract.simulation import Stats, shares
from bbcmode.scenes.families.city.listing import fill, plus
from bbcmode.scenes.families.city.program import CityProgram
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.beeb.literal import write_literal
from bbcmode_engine.beeb.machine import screen_memory
from bbcmode_engine.beeb.modes import COLUMNS, ROWS
from bbcmode_engine.city.geometry import ORIGIN, RADIUS
from bbcmode_engine.city.landuse import paint_land_use, profiles_to_basic_reals
from bbcmode_engine.city.profiles import LAND_USES, RIVER, USE_COLOURS, Piece, Profiles
from bbcmode_engine.city.thames import BENDS, draw_thames
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN

_HERE = Path(__file__).parent
_BENDS_TO_A_LINE = 6
_PIECES_AT_NO_COST = 9  # as measured: so many short lines take as long as the paper's five


def _profile_lines(name: str, pieces: tuple[Piece, ...]) -> list[str]:
    lines, beyond = [], ""
    for piece in pieces:
        distance = f"(d{plus(-piece.start)})" if piece.start else "d"
        line = f"{name}={write_literal(piece.intercept)}{plus(piece.slope, distance)}"
        if piece.slope or piece.intercept < piece.floor:
            floor = write_literal(piece.floor)
            line += f":IF {name}<{floor} THEN {name}={floor}"
        within = "" if math.isinf(piece.up_to) else f"IF d<={write_literal(piece.up_to)} THEN "
        lines.append(beyond + within + line)
        beyond = within.replace("<=", ">")
    return lines


def _river_routine() -> str:
    pairs = [f"{x},{y}" for x, y in BENDS]
    starts = range(0, len(pairs), _BENDS_TO_A_LINE)
    data = ["DATA " + ", ".join(pairs[start : start + _BENDS_TO_A_LINE]) for start in starts]
    return fill(_HERE / "river.bas", bends=len(BENDS), data="\n".join(data))


class LandUseProgram(CityProgram):
    file_name = "LANDUSE"

    def __init__(self, scene: CitySettings, profiles: Profiles) -> None:
        names = "commercial", "residential", "open"
        lines = map(_profile_lines, names, profiles)
        routines = fill(
            _HERE / "landuse.bas",
            draw="RND(1000)" if scene.active_clustering is None else "INT(luck(0)*1000)+1",
            profiles="\n  ".join(line for use in lines for line in use),
        )
        if scene.has_river:
            super().__init__(scene, routines + _river_routine(), afterwards="PROCriver")
        else:
            super().__init__(scene, routines)
        self._river = scene.has_river
        self._table = profiles_to_basic_reals(profiles)
        self._further_pieces = max(0, sum(map(len, profiles)) - _PIECES_AT_NO_COST)

    def _advance(self, steps: int) -> None:
        paint_land_use(self.machine, self.mesh, self._table, steps)
        if self._river and steps and self.step + steps == self.total_steps:
            draw_thames(self.machine, RIVER)

    def fissures(self) -> Bytes:
        screen_memory(self.machine)[:] = (
            0xFF  # Colour 15 is never painted, and this program reads none.
        )
        self.finish()
        x, y = SCREEN.pixel_centres((COLUMNS, ROWS))
        within_the_rim = np.hypot(x - ORIGIN[0], y[:, None] - ORIGIN[1]) < 0.9 * RADIUS
        return np.asarray((self.frame().pixels == 15) & within_the_rim, np.uint8)

    def _own_work(self) -> dict[str, int]:
        return {
            "land_use_triangle": self.step,
            "further_piece": self.step * self._further_pieces,
            "river": self._river and self.finished,
        }

    def _own_stats(self, pixels: list[int]) -> Stats:
        return {"shares": shares(LAND_USES, [pixels[colour] for colour in USE_COLOURS])}
