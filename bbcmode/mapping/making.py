"""Chooses how to read a file as a map, by what is in it."""

import dataclasses

from bbcmode.files import age_map, picture, raster
from bbcmode.files.source import Source
from bbcmode.mapping import painting, squares, survey
from bbcmode.mapping.request import Account, MapOptions
from bbcmode_engine.city.age_map import AgeMap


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
