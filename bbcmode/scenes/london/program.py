"""The emulated rendering of `london`, which paints house types over a map of housing age."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

import numpy as np

from bbcmode.core.errors import Error
from bbcmode.drawing.frame import physical_colours
from bbcmode.scenes.contract.simulation import Stats, shares
from bbcmode.scenes.families.city.listing import fill_template, format_term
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
_DRAW_STATEMENTS = {"deterministic": "", "random": "draw=RND(1)", "hierarchical": "draw=luck(0)"}
_MAX_LOG_ODDS = 85  # Three such odds still sum to less than BASIC's largest real, 1.7E38.
_MIN_COEFFICIENT = -1e9
_MAX_REACH = 1.25 * RADIUS  # screen units; displaced corners can lie beyond the city's radius


def _odds_statements(equations: Equations) -> list[str]:
    """Return BASIC that computes each house type's odds against purpose-built flats."""
    statements = []
    names = "converted", "terraced", "detached"
    for name, (constant, distance, age) in zip(names, equations, strict=True):
        log_odds = write_literal(constant) + format_term(distance, "km") + format_term(age, "age")
        statements.append(f"{name}=EXP({log_odds})")
    return statements


def _odds_lines(model: HouseModel) -> list[str]:
    """Return the listing's lines for the odds, which test the distance if there are two rings."""
    inner = _odds_statements(model.inner)
    if model.outer is None:
        return inner
    return [
        f"IF km<={write_literal(model.inner_km)} THEN {within} ELSE {beyond}"
        for within, beyond in zip(inner, _odds_statements(model.outer), strict=True)
    ]


def _check_range(model: HouseModel, farthest_km: float) -> None:
    """Raise Error if the model's odds could overflow BASIC's reals anywhere on the map."""
    for constant, distance, age in itertools.chain(*model.rings):
        max_increase = max(0, distance * farthest_km) + max(age * AGES[0], age * AGES[-1])
        max_log_odds = constant + max_increase
        if max_log_odds > _MAX_LOG_ODDS or min(constant, distance, age) < _MIN_COEFFICIENT:
            raise Error(
                f"Exp range: on this map the model's log-odds reach {max_log_odds:.3g}, "
                "which would overflow in BASIC.\n"
                "Check that it was fitted in kilometres and years, or use --modern."
            )


class LondonProgram(CityProgram):
    """The London listing, run with the age map loaded into screen memory."""

    file_name = "LONDON"
    stat_meanings: ClassVar[Mapping[str, str]] = {
        **CityProgram.stat_meanings,
        "fissure_pixels": "pixels of the age map that are still showing",
        "overwritten_reads": "triangles that read an already painted pixel",
        "shares": "each house type's fraction of the painted housing",
    }

    def __init__(self, scene: CitySettings, ages: AgeMap, model: HouseModel) -> None:
        random_choice = scene.has_random_choice
        _check_range(model, _MAX_REACH / ages.units_per_km)
        physical = physical_colours(scene.legend)
        colours = range(VACANT, FIRST_HOUSE_TYPE + len(HOUSE_TYPES))
        routines = fill_template(
            _HERE / "london.bas",
            units_per_km=ages.units_per_km,
            ages=",".join(map(str, AGES)),
            physical_colours=",".join(str(physical[colour]) for colour in colours),
            choice_locals="draw" if random_choice else "best,type%",
            draw=_DRAW_STATEMENTS[scene.choice],
            odds="\n  ".join(_odds_lines(model)),
            choice=fill_template(_HERE / ("random.bas" if random_choice else "deterministic.bas")),
        )
        super().__init__(scene, routines)
        screen_memory(self.machine)[:] = pack(ages.screen)
        self.data_files["AGES"] = screen_memory(self.machine).tobytes()
        self._housing = new_housing(model, ages.units_per_km, random_choice)
        self._has_two_rings = model.outer is not None

    def _advance(self, steps: int) -> None:
        paint_housing(self.machine, self.mesh, self._housing, steps)

    def fissures(self) -> Bytes:
        self.finish()
        # The colours below VACANT, apart from 0, belong to the age map.
        return np.isin(self.frame().pixels, range(1, VACANT)).astype(np.uint8)

    def _model_operation_counts(self) -> dict[str, int]:
        return {
            "housing_triangle": self.step,
            "random_draw": self.step if self._housing.random_choice else 0,
            "house_choice": self._housing.choices,
            "second_ring": self._housing.choices if self._has_two_rings else 0,
        }

    def _model_stats(self, pixel_counts: list[int]) -> Stats:
        return {
            "fissure_pixels": sum(pixel_counts[1:VACANT]),
            "overwritten_reads": int(self._housing.overwritten_reads),
            "shares": shares(HOUSE_TYPES, pixel_counts[FIRST_HOUSE_TYPE:][: len(HOUSE_TYPES)]),
        }
