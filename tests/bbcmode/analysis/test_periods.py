"""Dates and periods as real registers write them."""

import pytest

from bbcmode.analysis.mapping.periods import read_date, read_period

BANDS = {
    (1919, 1946): "1919-45|BP_1919_1945|a1919bis1945|De 1919 à 1945|dal 1919 al 1945|1919 t/m 1945"
    "|entre 1919 y 1945|Built 1919 to 1945|1919..1945|Y1919-1945|England and Wales: 1919–1945",
    (1869, 1919): "Vor1919|BP_PRE_1919|Avant 1919|Antes de 1919|prima del 1919|voor 1919|<1919"
    "|1918 or earlier|1918 e precedenti|bis 1918|före 1919|przed 1919|Y_LT1919|earlier than 1919"
    "|1918 und davor|no later than 1918|aantal_voor_1919|1918 r. i wcześniej",
    (2001, 2011): "a2001undspaeter|2001 onwards|2001 et après|ab 2001|2001+|nach 2000|après 2000"
    "|dopo il 2000|2001 en later|Built 2001 or later|desde 2001|Y_GE2001|post-2000|2001-"
    "|aantal_vanaf_2001|2001 und jünger|not before 2001|2001 y siguientes",
    (1960, 1970): "1960s|1960er|années 1960|1960's",
    (1800, 1900): "C19|19th century|19. Jahrhundert|XIXe siècle|siglo XIX",
}


@pytest.mark.parametrize(
    ("text", "years"), [(text, years) for years in BANDS for text in BANDS[years].split("|")]
)
def test_a_band_is_the_same_in_a_heading_and_in_a_cell(text, years):
    assert read_period(text)[:2] == read_date(text)[:2] == years


@pytest.mark.parametrize(
    "text",
    [
        *("1975", "1975.0", "1.975", "~1975", "ca. 1975", "1975?", "1975-06", "1975-06-01"),
        *("1975-12-31T23:00:00Z", "1975/6/1 00:00:00+00", "01.06.1975", "6/30/1975 12:00:00 AM"),
        *("1 June 1975", "1. Okt. 1975", "Jun-1975", "19750601", "197506", "06/1975"),
    ],
)
def test_a_date_gives_its_year(text):
    assert read_date(text)[:2] == (1975, 1975)


@pytest.mark.parametrize("text", ["01/06/75", "NO DATA!", "előtt 1919", "1975;2003", "1990-1950"])
def test_ambiguous_text_gives_no_year(text):
    assert read_date(text) is None
