"""Chooses how to read a file as a map, by what is in it."""

import dataclasses
from typing import Any

import numpy as np

from bbcmode.analysis.mapping import painting, squares, survey
from bbcmode.analysis.mapping.request import Account, MapOptions
from bbcmode.basics.source import Source
from bbcmode.files import age_map, picture, raster
from bbcmode.scenes.contract.simulation import shares
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.city.house_choice import AGES


def make_map(source: Source, options: MapOptions) -> tuple[AgeMap, Account]:
    account = Account()
    if raster.is_raster(source):
        ages = squares.lay_out(survey.from_raster(source, options, account), options, account)
    elif picture.is_picture(source):
        ages = painting.from_picture(source, options, account)
    elif source.path.suffix.lower() == ".bin":
        ages = age_map.decode(source)
        account.read.append("A screen dump, at London's scale.")
    else:
        ages = squares.lay_out(survey.from_table(source, options, account), options, account)
    return dataclasses.replace(ages, credit=options.credit or ages.credit), account


def summary(ages: AgeMap) -> dict[str, Any]:
    pixels = np.bincount(ages.screen.ravel(), minlength=len(AGES) + 1)[1:]
    return {
        "centre": ages.centre,
        "crs": ages.crs,
        "units_per_km": ages.units_per_km,
        "shares": shares((f"age_{age}" for age in AGES), pixels),
    }
