"""The program that replaces an age map with house types."""

import itertools
from pathlib import Path

import numpy as np

from bbcmode.core.errors import Error
from bbcmode.drawing.frame import physical_colours
from bbcmode.scenes.contract.simulation import Stats, shares
from bbcmode.scenes.families.city.listing import fill, plus
from bbcmode.scenes.families.city.program import CityProgram
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.beeb.literal import write_literal
from bbcmode_engine.beeb.machine import screen_memory
from bbcmode_engine.beeb.modes import pack
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.city.geometry import RADIUS
from bbcmode_engine.city.house_choice import (
    AGES,
    FIRST_HOUSE_TYPE,
    HOUSE_TYPES,
    VACANT,
    Equations,
    HouseModel,
)
from bbcmode_engine.city.london import new_housing, paint_housing
from bbcmode_engine.record import Bytes

_HERE = Path(__file__).parent
_DRAWS = {"deterministic": "", "random": "draw=RND(1)", "hierarchical": "draw=luck(0)"}
_LARGEST_LOG_ODDS = 85  # Three such odds still sum to less than 1.7E38.


def _odds_statements(equations: Equations) -> list[str]:
    return [
        f"{name}=EXP({write_literal(constant)}{plus(distance, 'km')}{plus(age, 'age')})"
        for name, (constant, distance, age) in zip(
            ("converted", "terraced", "detached"), equations, strict=True
        )
    ]


def _odds_lines(model: HouseModel) -> list[str]:
    inner = _odds_statements(model.inner)
    if model.outer is None:
        return inner
    return [
        f"IF km<={write_literal(model.inner_km)} THEN {within} ELSE {beyond}"
        for within, beyond in zip(inner, _odds_statements(model.outer), strict=True)
    ]


def _check_range(model: HouseModel, farthest_km: float) -> None:
    for constant, distance, age in itertools.chain(*model.rings):
        rise = max(0, distance * farthest_km) + max(age * AGES[0], age * AGES[-1])
        if constant + rise > _LARGEST_LOG_ODDS or min(constant, distance, age) < -1e9:
            raise Error(
                f"Exp range: on this map the model's log-odds reach {constant + rise:.3g}, beyond "
                "BASIC's reals.\nCheck that it was fitted in kilometres and years, or use --modern."
            )


class LondonProgram(CityProgram):
    file_name = "LONDON"

    def __init__(self, scene: CitySettings, ages: AgeMap, model: HouseModel) -> None:
        random_choice = scene.has_random_choice
        _check_range(model, 1.25 * RADIUS / ages.units_per_km)
        physical = physical_colours(scene.legend)
        routines = fill(
            _HERE / "london.bas",
            units_per_km=ages.units_per_km,
            ages=",".join(map(str, AGES)),
            physical_colours=",".join(str(physical[colour]) for colour in range(VACANT, 13)),
            choice_locals="draw" if random_choice else "best,type%",
            draw=_DRAWS[scene.choice],
            odds="\n  ".join(_odds_lines(model)),
            choice=fill(_HERE / ("random.bas" if random_choice else "deterministic.bas")),
        )
        super().__init__(scene, routines)
        screen_memory(self.machine)[:] = pack(ages.screen)
        self.data_files["AGES"] = screen_memory(self.machine).tobytes()
        self._housing = new_housing(model, ages.units_per_km, random_choice)
        self._two_rings = model.outer is not None

    def _advance(self, steps: int) -> None:
        paint_housing(self.machine, self.mesh, self._housing, steps)

    def fissures(self) -> Bytes:
        self.finish()
        return np.isin(self.frame().pixels, range(1, VACANT)).astype(np.uint8)

    def _own_work(self) -> dict[str, int]:
        return {
            "housing_triangle": self.step,
            "random_draw": self.step * bool(self._housing.random_choice),
            "house_choice": self._housing.choices,
            "second_ring": self._housing.choices * self._two_rings,
        }

    def _own_stats(self, pixels: list[int]) -> Stats:
        return {
            "fissure_pixels": sum(pixels[1:VACANT]),
            "overwritten_reads": int(self._housing.overwritten_reads),
            "shares": shares(HOUSE_TYPES, pixels[FIRST_HOUSE_TYPE:][: len(HOUSE_TYPES)]),
        }
