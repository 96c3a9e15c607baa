"""The emulated rendering of `landuse`, the demonstration city of the 1986 paper."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

import numpy as np

from bbcmode.scenes.contract.simulation import Stats, shares
from bbcmode.scenes.families.city.listing import fill_template, format_term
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
_BENDS_PER_LINE = 6
# The timing model charges only for pieces beyond this many. Nine short lines were measured to take
# as long as the paper's five.
_PIECES_IN_BASE_COST = 9
_MARKER_COLOUR = 15  # a logical colour that the program never paints
_RIM_FRACTION = 0.9  # of the radius; beyond it, unpainted pixels may simply be outside the city


def _profile_lines(name: str, pieces: tuple[Piece, ...]) -> list[str]:
    """Return BASIC that sets the variable `name` to a profile's value at the distance d."""
    lines = []
    lower_bound_test = ""
    for piece in pieces:
        distance = f"(d{format_term(-piece.start)})" if piece.start else "d"
        line = f"{name}={write_literal(piece.intercept)}{format_term(piece.slope, distance)}"
        if piece.slope or piece.intercept < piece.floor:
            floor = write_literal(piece.floor)
            line += f":IF {name}<{floor} THEN {name}={floor}"
        upper_bound_test = ""
        if not math.isinf(piece.up_to):
            upper_bound_test = f"IF d<={write_literal(piece.up_to)} THEN "
        lines.append(lower_bound_test + upper_bound_test + line)
        lower_bound_test = upper_bound_test.replace("<=", ">")
    return lines


def _river_routine() -> str:
    """Return the BASIC procedure that draws the Thames, with its bends as DATA."""
    pairs = [f"{x},{y}" for x, y in BENDS]
    starts = range(0, len(pairs), _BENDS_PER_LINE)
    data = ["DATA " + ", ".join(pairs[start : start + _BENDS_PER_LINE]) for start in starts]
    return fill_template(_HERE / "river.bas", bends=len(BENDS), data="\n".join(data))


class LandUseProgram(CityProgram):
    """The land-use listing, which draws the Thames over the city when it has finished."""

    file_name = "LANDUSE"
    stat_meanings: ClassVar[Mapping[str, str]] = {
        **CityProgram.stat_meanings,
        "shares": "each land use's fraction of the land in use",
    }

    def __init__(self, scene: CitySettings, profiles: Profiles) -> None:
        names = "commercial", "residential", "open"
        lines = []
        for name, pieces in zip(names, profiles, strict=True):
            lines += _profile_lines(name, pieces)
        routines = fill_template(
            _HERE / "landuse.bas",
            draw="RND(1000)" if scene.active_clustering is None else "INT(luck(0)*1000)+1",
            profiles="\n  ".join(lines),
        )
        if scene.has_river:
            super().__init__(scene, routines + _river_routine(), afterwards="PROCriver")
        else:
            super().__init__(scene, routines)
        self._has_river = scene.has_river
        self._profile_table = profiles_to_basic_reals(profiles)
        self._extra_pieces = max(0, sum(map(len, profiles)) - _PIECES_IN_BASE_COST)

    def _advance(self, steps: int) -> None:
        paint_land_use(self.machine, self.mesh, self._profile_table, steps)
        if self._has_river and steps and self.step + steps == self.total_steps:
            draw_thames(self.machine, RIVER)

    def fissures(self) -> Bytes:
        # This program never reads the screen, so it can start from one filled with the marker.
        screen_memory(self.machine)[:] = 0xFF  # two pixels of colour 15
        self.finish()
        x, y = SCREEN.pixel_centres((COLUMNS, ROWS))
        is_inside = np.hypot(x - ORIGIN[0], y[:, None] - ORIGIN[1]) < _RIM_FRACTION * RADIUS
        return np.asarray((self.frame().pixels == _MARKER_COLOUR) & is_inside, np.uint8)

    def _model_operation_counts(self) -> dict[str, int]:
        return {
            "land_use_triangle": self.step,
            "further_piece": self.step * self._extra_pieces,
            "river": self._has_river and self.finished,
        }

    def _model_stats(self, pixel_counts: list[int]) -> Stats:
        return {"shares": shares(LAND_USES, [pixel_counts[colour] for colour in USE_COLOURS])}
