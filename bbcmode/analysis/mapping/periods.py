"""When something was built, as registers write it: in a column's heading, or in a cell."""

import datetime
import functools
import re
import unicodedata
from typing import NamedTuple

from bbcmode.files.tables.numerals import COMMA, POINT, read_number

_YEAR = r"(?<![\d.,])(1\d{3}|2[01]\d\d)(?!\d)"
_OPEN_YEARS = 50  # how far back "before 1900" is taken to reach
_ONWARD_YEARS = 10  # and how far on "after 2010" is, short of today

# In English, German, Dutch, French, Spanish, Italian, Portuguese, Polish, Czech and the Nordic
# languages, without their accents.
_AND = r"\d(?: r\.)?\W*(?:or|and|und|oder|en|of|et|ou|y|o|e|i|lub|a|eller|og|och|tai) ?"
_TO = "[-–—−/ ]|\\.\\.+|to|and|bis|und|tot|t/m|en|a|al|au|et|y|e|ate|hasta|until|till?|do|az"
_UP_TO = (
    rf"{_AND}(earlier|before|older|prior|fr[uü]e?her|ae?lter|eerder|ouder|avant|ant|prec|prima|"
    r"tidl?ig|wczes|driv|davor|daarvoor|vroeger|under|plus ancien|plus tot)|\bnot? (later|after)"
    r"|earlier(?! than)|up ?to|until|<=|≤|\b(bis|tot|t/m|jusqu|hasta|fino|entro|ate|do|till?|le)\b|"
    r"^-"
)
_BEFORE = (
    r"before|earlier|prior|older|<"
    r"|\b(pre|vor|voor|avant|av|ante\w*|prima|fore?|ennen|prz?ed|lt)\b"
)
_FROM = (
    rf"{_AND}(later|after|newer|spae?ter|neuer|nieuwer|apres|plus|post|despues|succ|oltre|dopo|"
    r"sen[ae]re|poz|danach|daarna|jue?nger|jonger|siguient|seguent|seguint|over|above)"
    r"|later(?! than)|onward|since|from|present|adelante|partir|\+|>=|≥|-$"
    r"|\b(ab|seit|vanaf|sinds|depuis|desde|dal|od|fran?|ge)\b"
)
_AFTER = (
    r"after|later|>|jalkeen"
    r"|\b(post|posteri\w*|nach|na|ap|apres|despues|depois|apos|dopo|e[ft]ter|po|gt)\b"
)
_DECADE = r"{0} ?('?s|er|tal\w*|luku)\b|(annees|anos|anni|jaren|lata) (de )?{0}"
_CENTURY = re.compile(
    r"\bc ?(\d\d)\b|\b(\d\d|x[vix]*) ?(?:th|st|\.|e|eme|de|ste)? ?(?:c\b|cent|jahrh|jh|siecle|eeuw|"
    r"sec|w\b|wiek)"
    r"|\b(?:siglo|secolo|seculo|s\.) ?(x[vix]*)\b"
)
_ROMAN = ["x", "xi", "xii", "xiii", "xiv", "xv", "xvi", "xvii", "xviii", "xix", "xx", "xxi"]
_ROUGHLY = re.compile(
    "ca|circa|approx|about|around|abt|built|in|est|um|etwa|vers|env|hacia|rond|ok"
    "|england|and|wales|scotland"
)
_MONTH = re.compile(
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mai|okt|dez|mrz|mrt|maa|mei|fev|avr|jui|aou"
    "|ene|abr|ago|dic|gen|mag|giu|lug|set|ott|out|maj|sty|lut|kwi|cze|lip|sie|wrz|paz|lis|gru"
)
_THIRDS = "early|debut|fruh", "mid|milieu", "late|fin\\b|spat|ende"


class Period(NamedTuple):
    """From the start of one year to the start of another. A plain year starts and ends at once."""

    start: float
    end: float
    has_no_start: bool = False


def this_year() -> int:
    return datetime.date.today().year


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKD", text.casefold().replace("_", " ").replace("ø", "o"))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)", " ", text).strip()


def looks_dated(name: str) -> bool:
    return bool(re.search(r"(?<!\d)(1[5-9]|20)\d\d", name))


def read_period(name: str) -> Period | None:
    """
    >>> read_period("BP 1919-29")[:2], read_period("Vor1900")[:2], read_period("terraced")
    ((1919, 1930), (1850, 1900), None)
    """
    name = _plain(name)
    if span := re.search(
        rf"{_YEAR}(?: s)?\s*(?:{_TO})\s*(\d{{4}}|\d\d)(?!\d|[-/.]\d)( s\b)?", name
    ):
        start, last = int(span[1]), int(span[2])
        last = (last if last > 99 else start + (last - start) % 100) + 9 * bool(span[3])
        return Period(start, last + 1) if start <= last <= 2200 else None
    years = re.findall(_YEAR, name)
    if len(years) != 1:
        return None if years else _century(name)
    year = int(years[0])
    name = re.sub(r"\bnot? (before|earlier than)", "from", name)
    if re.search(_UP_TO, name):
        return Period(year + 1 - _OPEN_YEARS, year + 1, True)
    if re.search(_BEFORE, name):
        return Period(year - _OPEN_YEARS, year, True)
    for words, start in (_FROM, year), (_AFTER, year + 1):
        if re.search(words, name):
            return Period(start, max(start + 1, min(start + _ONWARD_YEARS, this_year())))
    return Period(year, year + 10) if re.search(_DECADE.format(year), name) else None


def with_centuries(name: str) -> str:
    """A heading whose years have two digits. A lone year that could be in either century stays.

    >>> [with_centuries(name) for name in ("Log_av45", "95_tot_05", "19-45", "before 19")]
    ['log av 1945', '1995 tot 2005', '1919-1945', 'before 19']
    """
    name = _plain(name)
    years = [int(year) for year in re.findall(r"\b\d\d\b", name)]
    now = this_year() % 100
    if not 0 < len(years) <= 2 or looks_dated(name) or (len(years) == 1 and years[0] <= now):
        return name
    last = years[-1] + (2000 if years[-1] <= now else 1900)
    return re.sub(r"\b\d\d\b", lambda year: str(last - (last - int(year[0])) % 100), name)


def _century(name: str) -> Period | None:
    found = _CENTURY.search(name)
    word = found and next(filter(None, found.groups()))
    number = (
        int(word) if word and word.isdecimal() else 10 + _ROMAN.index(word) if word in _ROMAN else 0
    )
    if not 10 < number <= 21:
        return None
    start, end = 100 * (number - 1), 100 * number
    for third, words in enumerate(_THIRDS):
        if re.search(words, name):
            start, end = start + 33 * third, start + 33 * third + 34
    return Period(start, max(start + 1, min(end, this_year())))


@functools.lru_cache(maxsize=1 << 16)
def read_date(text: str) -> Period | None:
    """A year, a date or a band. Any number is a year here, however unlikely.

    >>> [read_date(text).start for text in ("1975-06", "1/6/1975", "19750601", "c. 1975", "1,975")]
    [1975, 1975, 1975, 1975, 1975.0]
    """
    text = re.sub(r"[T ]\d\d?:\d\d.*", "", text).strip()  # Its time of day says nothing.
    if packed := re.fullmatch(r"(1\d{3}|2[01]\d\d)(0\d|1[0-2])([0-3]\d(\d{6})?)?(\.0)?", text):
        return Period(int(packed[1]), int(packed[1]))
    numbers = [n for mark in (POINT, COMMA) if (n := read_number(text, mark)) is not None]
    if numbers:
        number = min(numbers, key=lambda each: abs(each - 1900))
        return Period(number, number)
    # 1975-06 is a month, since no band ends before it starts. 2003-06 is near enough either way.
    dated = re.match(r"(\d{4})(?:[-/.]\d\d?[-/.]\d|[-/](0\d|1[0-2])$)", text)
    if dated and (not dated[2] or int(dated[2]) <= int(dated[1]) % 100):
        return Period(int(dated[1]), int(dated[1]))
    if period := read_period(text):
        return period
    years = re.findall(r"(?<!\d)(1\d{3}|2[01]\d\d)(?!\d)", text)
    words = set(re.findall("[a-z]{2,}", _plain(text)))
    # A word that we do not know may turn the year into a bound, unless it is a date's month.
    is_a_date = all(map(_ROUGHLY.fullmatch, words)) or any(map(_MONTH.match, words))
    return Period(int(years[0]), int(years[0])) if len(years) == 1 and is_a_date else None
