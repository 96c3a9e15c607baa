"""Read when something was built, from a column's heading or a cell, in many languages."""

import datetime
import functools
import re
import unicodedata
from typing import NamedTuple

from bbcmode.files.tables.numerals import COMMA, POINT, read_number

_YEAR = r"(?<![\d.,])(1\d{3}|2[01]\d\d)(?!\d)"
_YEARS_BEFORE = 50  # How far back "before 1900" is taken to reach.
_YEARS_AFTER = 10  # How far on "after 2010" is taken to reach, but never beyond today.

_COMPACT_DATE = re.compile(r"(1\d{3}|2[01]\d\d)(0\d|1[0-2])([0-3]\d(\d{6})?)?(\.0)?")  # 19750601
_YEAR_FIRST_DATE = re.compile(r"(\d{4})(?:[-/.]\d\d?[-/.]\d|[-/](0\d|1[0-2])$)")  # 1975-06-01

# The words below are in English, German, Dutch, French, Spanish, Italian, Portuguese, Polish, Czech
# and the Nordic languages, without their accents. _UP_TO and _FROM include the year that they go
# with, as in "1900 or earlier". _BEFORE and _AFTER exclude it.
_AND = r"\d(?: r\.)?\W*(?:or|and|und|oder|en|of|et|ou|y|o|e|i|lub|a|eller|og|och|tai) ?"
_TO = "[-–—−/ ]|\\.\\.+|to|and|bis|und|tot|t/m|en|a|al|au|et|y|e|ate|hasta|until|till?|do|az"
_RANGE = re.compile(rf"{_YEAR}(?: s)?\s*(?:{_TO})\s*(\d{{4}}|\d\d)(?!\d|[-/.]\d)( s\b)?")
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
_ROMAN_NUMERALS = {
    numeral: century
    for century, numeral in enumerate(
        ["xi", "xii", "xiii", "xiv", "xv", "xvi", "xvii", "xviii", "xix", "xx", "xxi"], start=11
    )
}
# Words that do not change a year's meaning. Energy certificates write "England and Wales: 1930".
_HARMLESS_WORDS = re.compile(
    "ca|circa|approx|about|around|abt|built|in|est|um|etwa|vers|env|hacia|rond|ok"
    "|england|and|wales|scotland"
)
_MONTH = re.compile(
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mai|okt|dez|mrz|mrt|maa|mei|fev|avr|jui|aou"
    "|ene|abr|ago|dic|gen|mag|giu|lug|set|ott|out|maj|sty|lut|kwi|cze|lip|sie|wrz|paz|lis|gru"
)
_THIRDS_OF_CENTURY = "early|debut|fruh", "mid|milieu", "late|fin\\b|spat|ende"


class Period(NamedTuple):
    """The time from the start of one year to the start of another, so 1919-1939 ends at 1940.

    A single year or date has the same `start` and `end`.
    """

    start: float
    end: float
    has_no_start: bool = False  # It is only "before" some year, and `start` is a guess.

    @property
    def is_single_year(self) -> bool:
        return self.start == self.end


def this_year() -> int:
    return datetime.date.today().year


def _normalise(text: str) -> str:
    """Return text in lower case, without accents, and with spaces between letters and digits."""
    text = unicodedata.normalize("NFKD", text.casefold().replace("_", " ").replace("ø", "o"))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)", " ", text).strip()


def looks_dated(heading: str) -> bool:
    """Return whether a heading contains a year from 1500 to 2099."""
    return bool(re.search(r"(?<!\d)(1[5-9]|20)\d\d", heading))


def read_period(text: str) -> Period | None:
    """Read a range of years, an open-ended period, a decade or a century. A bare year gives None.

    >>> read_period("BP 1919-29")[:2], read_period("Vor1900")[:2], read_period("terraced")
    ((1919, 1930), (1850, 1900), None)
    """
    text = _normalise(text)
    if match := _RANGE.search(text):
        return _read_range(match)
    years = re.findall(_YEAR, text)
    if not years:
        return _read_century(text)
    if len(years) == 1:
        return _read_qualified_year(text, int(years[0]))
    return None


def _read_range(match: re.Match[str]) -> Period | None:
    """Read a match of _RANGE, such as 1919-1939, 1919-39 or 1920s to 1940s."""
    start, last = int(match[1]), int(match[2])
    if last <= 99:
        last = start + (last - start) % 100
    ends_with_decade = bool(match[3])
    if ends_with_decade:
        last += 9
    return Period(start, last + 1) if start <= last <= 2200 else None


def _read_qualified_year(text: str, year: int) -> Period | None:
    """Read one year with words that make it a period, such as "before 1900" or "the 1930s"."""
    text = re.sub(r"\bnot? (before|earlier than)", "from", text)
    if re.search(_UP_TO, text):
        return Period(year + 1 - _YEARS_BEFORE, year + 1, has_no_start=True)
    if re.search(_BEFORE, text):
        return Period(year - _YEARS_BEFORE, year, has_no_start=True)
    if re.search(_FROM, text):
        return _period_until_today(year, year + _YEARS_AFTER)
    if re.search(_AFTER, text):
        return _period_until_today(year + 1, year + 1 + _YEARS_AFTER)
    if re.search(_DECADE.format(year), text):
        return Period(year, year + 10)
    return None


def _period_until_today(start: int, end: int) -> Period:
    """Return a period that is cut short at the present year, but lasts at least one year."""
    return Period(start, max(start + 1, min(end, this_year())))


def _read_century(text: str) -> Period | None:
    """Read a century from the 11th to the 21st, or a third of one, such as "late 19th century"."""
    match = _CENTURY.search(text)
    if not match:
        return None
    numeral = next(filter(None, match.groups()))
    century = int(numeral) if numeral.isdecimal() else _ROMAN_NUMERALS.get(numeral, 0)
    if not 10 < century <= 21:
        return None
    start, end = 100 * (century - 1), 100 * century
    for third, words in enumerate(_THIRDS_OF_CENTURY):
        if re.search(words, text):
            start += 33 * third
            end = start + 34
    return _period_until_today(start, end)


def expand_short_years(heading: str) -> str:
    """Expand a heading's two-digit years, unless a lone one could be in either century.

    >>> [expand_short_years(name) for name in ("Log_av45", "95_tot_05", "19-45", "before 19")]
    ['log av 1945', '1995 tot 2005', '1919-1945', 'before 19']
    """
    heading = _normalise(heading)
    years = [int(year) for year in re.findall(r"\b\d\d\b", heading)]
    now = this_year() % 100
    is_ambiguous = len(years) == 1 and years[0] <= now
    if len(years) not in (1, 2) or looks_dated(heading) or is_ambiguous:
        return heading
    last = years[-1] + (2000 if years[-1] <= now else 1900)
    # Each becomes the latest year with those two digits that is not after the last.
    return re.sub(r"\b\d\d\b", lambda year: str(last - (last - int(year[0])) % 100), heading)


@functools.lru_cache(maxsize=1 << 16)
def read_date(text: str) -> Period | None:
    """Read a cell that holds a year, a date or a period. Any number counts as a year here.

    >>> [read_date(text).start for text in ("1975-06", "1/6/1975", "19750601", "c. 1975", "1,975")]
    [1975, 1975, 1975, 1975, 1975.0]
    """
    text = re.sub(r"[T ]\d\d?:\d\d.*", "", text).strip()  # Remove any time of day.
    if match := _COMPACT_DATE.fullmatch(text):
        return _single_year(int(match[1]))
    readings = (read_number(text, decimal_mark) for decimal_mark in (POINT, COMMA))
    if numbers := [number for number in readings if number is not None]:
        # "1,975" depends on the decimal mark, so take the reading that is more like a year.
        return _single_year(min(numbers, key=lambda number: abs(number - 1900)))
    if match := _YEAR_FIRST_DATE.match(text):
        year, lone_month = int(match[1]), match[2]
        # 1975-06 is a month, since no period ends before it starts. 2003-06 is read as a period,
        # which is near enough either way.
        if not lone_month or int(lone_month) <= year % 100:
            return _single_year(year)
    return read_period(text) or _read_year_among_words(text)


def _single_year(year: float) -> Period:
    return Period(year, year)


def _read_year_among_words(text: str) -> Period | None:
    """Read text with just one year in it, such as "circa 1900" or "3 May 1975"."""
    years = re.findall(r"(?<!\d)(1\d{3}|2[01]\d\d)(?!\d)", text)
    words = set(re.findall("[a-z]{2,}", _normalise(text)))
    # An unknown word might mean "before" or "after", unless a month shows this to be a date.
    is_date = all(map(_HARMLESS_WORDS.fullmatch, words)) or any(map(_MONTH.match, words))
    return _single_year(int(years[0])) if len(years) == 1 and is_date else None
