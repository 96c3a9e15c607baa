"""Types random lines into the real BASIC, and compares its tokens with our tokeniser's."""

import random

from oaknut.basic import TOKEN_TO_KEYWORD

from bbcmode.files.listings import tokenise_line
from bbcmode_engine.basic.text import EMPTY_PROGRAM
from tools.rom.machine import RealMachine

_KEYWORDS = sorted(set(TOKEN_TO_KEYWORD.values()))
_OTHER_PIECES = (
    *" :,;.*&\"'()=+-$%#?!@[]\\^_`|~", " ", " ", ":", "0", "10", "007", "32767", "32768", "40000",
    "65546", "1.5", "1E3", "&FF", "&DEF", "A", "E", "X", "a", "name", "\x80", "\xf1",
)  # fmt: skip


def _random_piece(rng: random.Random) -> str:
    keyword = rng.choice(_KEYWORDS)
    start = keyword[: rng.randint(1, len(keyword))]
    return rng.choice([keyword, keyword, f"{start}.", start, *rng.sample(_OTHER_PIECES, 4)])


def make_lines(count: int, seed: int) -> list[str]:
    """Return numbered lines of keywords, abbreviations, names, numbers and punctuation."""
    rng = random.Random(seed)
    bodies = ("".join(_random_piece(rng) for _ in range(rng.randint(1, 12))) for _ in range(count))
    # A digit straight after the line's number would be part of it.
    return [f"10 {body}" if body[0].isdigit() else f"10{body}" for body in bodies]


def engine_tokens(line: str) -> str:
    """Return the program that holds just this line, in hexadecimal."""
    return (tokenise_line(line) + EMPTY_PROGRAM).hex()


def rom_tokens(lines: list[str]) -> list[str]:
    with RealMachine() as beeb:
        return [beeb.tokenise(line.encode("latin-1")).hex() for line in lines]
