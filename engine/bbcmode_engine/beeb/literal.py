"""Decimal constants: how a listing writes them, and what BASIC II reads them as."""

import functools
import math
import re

from bbcmode_engine.beeb.real import rounded

_NUMBER = re.compile(r"(\d*)\.?(\d*)(?:E([+-]?\d\d?))?")
_WORKING_BITS = 40


def write_literal(value: float) -> str:
    """A number as a listing spells it, to the ten digits that a real can tell apart.

    >>> write_literal(0.0074), write_literal(-20.0), write_literal(0.00001)
    ('0.0074', '-20', '1E-05')
    """
    return f"{value + 0.0:.10G}" if abs(value) >= 1e-38 else "0"


def by_ten(mantissa: int, twos: int, upwards: bool) -> tuple[int, int]:
    """Multiply or divide a mantissa of 40 bits, times 2 to the `twos`."""
    # Ten is 8 (1 + 1/4), and a tenth is 1/16 (1 + 1/2) (1 + 1/2^4) (1 + 1/2^8) and so on.
    for factor in range(1 if upwards else 5):
        shift = 2 if upwards else 2 << factor if factor else 1
        mantissa += (mantissa + (1 << (shift - 1))) >> shift
        if mantissa >> _WORKING_BITS:
            mantissa >>= 1
            twos += 1
    return mantissa, twos + (3 if upwards else -4)


def read_literal(text: str) -> float:
    """The real that BASIC makes of an unsigned constant. It is not always the nearest one."""
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError(f"{text!r} is not a BASIC number")
    whole, fraction, tens = match[1], match[2], int(match[3] or 0)

    mantissa = 0
    for place, digit in enumerate(whole + fraction):
        if mantissa >> 32 < 24:  # Further digits are ignored once one more might not fit.
            mantissa = 10 * mantissa + int(digit)
            tens -= place >= len(whole)
        else:
            tens += place < len(whole)
    if mantissa == 0:
        return 0.0

    twos = mantissa.bit_length() - _WORKING_BITS
    mantissa <<= -twos
    for _ in range(abs(tens)):
        mantissa, twos = by_ten(mantissa, twos, tens > 0)
    return rounded(math.ldexp(mantissa, twos))


@functools.lru_cache(maxsize=1024)
def constant(value: float) -> float:
    """What BASIC computes with, when a listing is given this number."""
    return math.copysign(read_literal(write_literal(abs(value))), value)
